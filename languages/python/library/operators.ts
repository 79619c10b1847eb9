/** Finds the entry for an operator, and tells a TypeError from a gap in the library. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { cast, fails, NULL } from "../../../compiler/terms/build.js";
import { BIGINT, BOOLEAN, DOUBLE, STRING } from "../../../engine/types.js";
import { present } from "./arguments.js";
import { asObject, classOf, describe } from "./classes.js";
import { ANY, DEFINED, isUndefinedOn } from "./operand-classes.js";
import { DOMAINS } from "./domains.js";
import { checkMayBeTakenApart } from "./named.js";

const TAKING_APART = ["[]", "[:]", "in"];
const NEGATIONS: Readonly<Record<string, string>> = { "!=": "==", "is not": "is", "not in": "in" };

export function operate(operator: string, operands: readonly Value[], run: Run): Value {
  if (operator === "/ for its whole part" && classOf(operands[0] ?? NULL) !== "Decimal")
    return operate("/", operands, run);
  for (const operand of operands) {
    const own = asObject(operand)?.operate?.(operator, operands, run);
    if (own) return own;
  }
  if (operator === "not") return fails(run.truth(operands[0] ?? NULL));
  const negated = NEGATIONS[operator];
  if (negated) return fails(run.truth(run.operate(negated, ...operands)));

  if (TAKING_APART.includes(operator))
    checkMayBeTakenApart(operands[operator === "in" ? 1 : 0] ?? NULL);
  const defined = DEFINED[operator];
  const isFormatting = operator === "%" && classOf(operands[0] ?? NULL) === "str";
  operands.forEach((operand, i) => {
    const needsValue = defined?.some((classes) => classes[i] !== undefined && classes[i] !== ANY);
    if (needsValue && !(isFormatting && i > 0)) present(operand, run);
  });
  for (const domain of DOMAINS) {
    const result = domain.operators?.[operator]?.(operands, run);
    if (result) return result;
  }

  const shown = operands.slice(0, defined?.[0]?.length ?? 2);
  const what = `\`${operator}\` on ${shown.map(describe).join(" and ")}`;
  if (operands.some((operand) => operand.kind === "native")) refuse(`${what} has no translation`);
  if (isUndefinedOn(operator, operands.map(classOf)))
    run.mistyped("TypeError", `${what} raises a TypeError`, ...shown);
  const standIn = standInFor(operator, operands);
  return standIn
    ? run.refuseLater(`${what} has no translation`, standIn)
    : refuse(`${what} has no translation`);
}

/** A value of the class that the operator would give, with which the run can go on. */
function standInFor(operator: string, operands: readonly Value[]): Value | null {
  const source =
    operands.find((operand) => isTerm(operand) && operand.reads === "columns") ?? operands[0];
  if (!source || !isTerm(source)) return null;
  const opaque = cast(cast(source, STRING), DOUBLE);
  if (["str", "repr", "format"].includes(operator)) return cast(opaque, STRING);
  if (["==", "<", "<=", ">", ">=", "in"].includes(operator)) return cast(opaque, BOOLEAN);
  if (
    ["int", "floor", "ceil", "len"].includes(operator) ||
    (operator === "round" && operands.length === 1)
  )
    return cast(opaque, BIGINT);
  if (operator === "float") return opaque;
  const decimal = operands.find((operand) => classOf(operand) === "Decimal");
  return decimal ?? (operator === "round" ? source : null);
}
