/** The number of rows in a batch, which only a few calls can take. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import { refuse } from "../../../../compiler/refusal.js";
import type { PyObject } from "../domain.js";
import { perRow } from "./rows.js";

/** `len` of a Series, which may only say how often to repeat a constant. */
export const BATCH_SIZE: PyObject = {
  kind: "native",
  name: "length of a batch",
  truth: across,
  operate(operator, operands) {
    const list = operands.find((operand) => operand.kind === "sequence");
    const [item, more] = list?.flavor === "list" ? list.items : [];
    return operator === "*" && item && isTerm(item) && !more
      ? perRow("list", (use) => use(item))
      : across();
  },
};

export function across(): never {
  return refuse("it works across the rows of a batch");
}
