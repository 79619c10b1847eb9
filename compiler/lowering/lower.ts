/** Lowers a UDF, for one choice of its inputs' types, to a single term. */

import type { DataType } from "../../engine/types.js";
import { refuse } from "../refusal.js";
import type { Tools } from "../tools.js";
import { and, call, caseOf, cast, NULL } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { callValue } from "./calls.js";
import { lowerFor } from "./loops.js";
import { type Interpreter, SymbolicRun } from "./run.js";
import { execute } from "./statements.js";
import { isTerm } from "./values.js";
import type { Value, Semantics, Exit, Outcome, Run } from "./model.js";

const INTERPRETER: Interpreter = { execute, call: callValue, loop: lowerFor };

export function startRun(semantics: Semantics, tools: Tools): Run {
  return new SymbolicRun(semantics, tools, INTERPRETER);
}

/**
 * `invoke` gives the UDF's result, or leaves by `return` exits. Rows that throw by accident get
 * NULL, and rows that throw on purpose an error.
 */
export function lower(
  invoke: () => Value,
  declared: DataType,
  run: Run,
): { term: Term; exits: readonly Exit[] } {
  const finish = (value: Value): Value =>
    run.each([value], ([plain = NULL]) => {
      const result = run.semantics.conform(plain, declared, run);
      if (isTerm(plain)) run.notes.inherit(plain, result);
      return run.leave({ kind: "return", value: result });
    });
  // Each return is converted where it stands, which keeps the exits in the source's order.
  const converted = (exit: Exit): readonly Exit[] => {
    const { outcome } = exit;
    if (outcome.kind !== "return") return [exit];
    const inner = run.trace(() => finish(outcome.value), exit.state).exits;
    return inner.map((each) => ({ ...each, when: and(exit.when, each.when) }));
  };
  const exits = run
    .trace(() => run.leave({ kind: "return", value: invoke() }))
    .exits.flatMap(converted);
  const branches = exits.map(({ when, outcome }) => ({ when, then: resultOf(outcome) }));
  return { term: cast(caseOf(branches), declared), exits };
}

function resultOf(outcome: Outcome): Term {
  if (outcome.kind === "throw")
    return outcome.message ? call("raise_error", outcome.message) : NULL;
  if (outcome.kind === "return" && isTerm(outcome.value)) return outcome.value;
  return refuse(`it has a \`${outcome.kind}\` outside a loop`);
}
