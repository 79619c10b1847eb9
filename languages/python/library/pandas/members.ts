/** The methods and the changes of a Series. They make new ones, so it reaches them as operators. */

import { positional } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { NULL } from "../../../../compiler/terms/build.js";
import { constantText } from "../arguments.js";
import type { PyObject, Operator } from "../domain.js";
import { accessorOf } from "./accessors.js";
import { withMasked } from "./changes.js";
import { forWholeBatch } from "./elements.js";
import { SERIES_METHODS } from "./methods.js";
import { isSeries, type Series } from "./series.js";

function callMethod(self: Series, name: string, args: Arguments, run: Run): Value {
  const method = Object.hasOwn(SERIES_METHODS, name) ? SERIES_METHODS[name] : undefined;
  const applies = self.name === "Series" || ["round", "tolist", "copy"].includes(name);
  if (!method || !applies) refuse(`\`${self.name}.${name}\` has no translation`);
  return forWholeBatch(() => method(self, args, run), run);
}

function memberOf(self: Series, name: string, run: Run): Value {
  const accessor = self.name === "Series" ? accessorOf(self.cell, name, run) : null;
  if (accessor) return accessor;
  if (!Object.hasOwn(SERIES_METHODS, name)) refuse(`\`${self.name}.${name}\` has no translation`);
  const method: PyObject = {
    kind: "native",
    name: "method",
    call: (args, now) => callMethod(self, name, args, now),
  };
  return method;
}

function onSeries(apply: (self: Series, others: readonly Value[], run: Run) => Value): Operator {
  return ([self = NULL, ...others], run) => (isSeries(self) ? apply(self, others, run) : null);
}

export const SERIES_OPERATORS: Readonly<Record<string, Operator>> = {
  "Series member": onSeries((self, [name = NULL], run) =>
    memberOf(self, constantText(name, "an attribute's name", run), run),
  ),
  "Series round": onSeries((self, digits, run) =>
    callMethod(self, "round", positional(...digits), run),
  ),
  "Series []=": onSeries((self, others, run) => withMasked(self, [self, ...others], run)),
};
