/** A pandas Timestamp that a function gets for an element, and the NaT for a missing one. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { NULL } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { take } from "../arguments.js";
import type { PyObject } from "../domain.js";
import { NAN } from "../numpy/cells.js";

/** On these a Timestamp agrees with a datetime, and pandas' versions agree on NaT. */
const FIELDS = new Set("year month day hour minute second microsecond".split(" "));
const METHODS = new Set(["weekday", "isoweekday", "strftime"]);

function other(): never {
  return refuse("this use of a pandas Timestamp has no translation");
}

function stamp(member: (name: string, run: Run) => Value): PyObject {
  return {
    kind: "native",
    name: "Timestamp",
    operate: (operator, operands) =>
      operator.startsWith("is") && operands.includes(NULL) ? null : other(),
    truth: other,
    member(name, run) {
      const isKnown = FIELDS.has(name) || METHODS.has(name);
      return isKnown ? member(name, run) : other();
    },
  };
}

export function timestampOf(term: Term): PyObject {
  return stamp((name, run) => run.semantics.member(term, name, run));
}

export const NOT_A_TIME = stamp((name) => {
  const call: PyObject["call"] = (args, run) => {
    if (name === "strftime") run.throw("ValueError");
    take(args);
    return NAN;
  };
  return FIELDS.has(name) ? NAN : { kind: "native", name: "method", call };
});
