/** What a negative number to a fractional power gives. It can be carried along, and little else. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, integer, NULL } from "../../../compiler/terms/build.js";
import { isFloating } from "../../../engine/types.js";
import { present } from "./arguments.js";
import { isNumber } from "./classes.js";
import type { PyObject } from "./domain.js";

const CARRIED = ["+", "-", "*", "/", "neg", "pos"];
const UNDEFINED = ["<", "<=", ">", ">=", "//", "%", "int", "float", "round", "floor", "ceil"];

function unknown(): never {
  return refuse(
    "a negative number to a fractional power is complex, which has no translation here",
  );
}

function operate(operator: string, operands: readonly Value[], run: Run): Value | null {
  if (operator === "is" || operator === "is not") return null;
  if (!operands.every((operand) => operand === COMPLEX || isNumber(operand))) return unknown();
  if (UNDEFINED.includes(operator)) return run.throw("TypeError");
  if (!CARRIED.includes(operator)) return unknown();
  operands.forEach((operand) => present(operand, run));
  const [, divisor] = operands;
  if (operator === "/" && isNumber(divisor))
    run.throwIf(call("=", divisor, integer(0)), "ZeroDivisionError");
  return COMPLEX;
}

export const COMPLEX: PyObject = {
  kind: "native",
  name: "complex",
  operate,
  truth: unknown,
  // Pickle makes it NULL, and Arrow raises.
  conform: (declared) => (isFloating(declared) ? NULL : unknown()),
};
