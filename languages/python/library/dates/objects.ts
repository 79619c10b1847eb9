/** What the classes of `datetime` have in common as Python objects. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Sequence, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, FALSE } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { forEachConstant, present } from "../arguments.js";
import { describe } from "../classes.js";
import type { Builtin, PyObject } from "../domain.js";

const COMPARISONS = ["==", "<", "<=", ">", ">="];
const ARITHMETIC = ["+", "-", "*", "/", "//", "%", "**"];
const OWN_CLASSES = ["datetime", "timedelta", "time"];

export function entryOf<Entry>(
  table: Readonly<Record<string, Entry>>,
  name: string,
): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export function method(body: Builtin): Value {
  return { kind: "native", name: "method", call: (args, run) => forEachConstant(body, args, run) };
}

export function isComparison(operator: string): boolean {
  return COMPARISONS.includes(operator);
}

export function compare(operator: string, a: Term, b: Term): Term {
  return call(operator === "==" ? "=" : operator, a, b);
}

/** For operands that no method of these classes takes. Gives null to leave them to the library. */
export function mismatch(operator: string, operands: readonly Value[], run: Run): Value | null {
  const isForeign = (value: Value): boolean =>
    value.kind === "native" && !OWN_CLASSES.includes(value.name);
  if (operands.some(isForeign) || (operator === "%" && operands[0]?.kind !== "native")) return null;
  if (operator === "==") {
    run.fit.penalize();
    return FALSE;
  }
  if (![...COMPARISONS, ...ARITHMETIC, "int", "float", "len"].includes(operator)) return null;
  for (const operand of operands) present(operand, run);
  const problem = `\`${operator}\` on ${operands.map(describe).join(" and ")} raises a TypeError`;
  const columns = operands.filter((operand) => operand.kind !== "native");
  return run.mistyped("TypeError", problem, ...(columns.length > 0 ? columns : operands));
}

/** A named tuple. Each field is computed when it is read. */
export function record(
  name: string,
  fields: Readonly<Record<string, (run: Run) => Value>>,
): PyObject {
  const items = (run: Run): Sequence =>
    sequence(
      "tuple",
      Object.values(fields).map((field) => field(run)),
    );
  const self: PyObject = {
    kind: "native",
    name,
    member: (field, run) =>
      entryOf(fields, field)?.(run) ?? refuse(`\`${name}.${field}\` has no translation`),
    iterate: items,
    operate: (operator, [first, ...rest], run) =>
      first === self && ["[]", "[:]", "==", "len"].includes(operator)
        ? run.operate(operator, items(run), ...rest)
        : null,
  };
  return self;
}
