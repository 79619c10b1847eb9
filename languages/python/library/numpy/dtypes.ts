import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { constantText } from "../arguments.js";
import type { Cell } from "./cells.js";

const NAME = /^(?:builtins\.|numpy\.)?(?:(int)(8|16|32|64)?|(float)(32|64)?|(bool|str)_?|double)$/;

/** What `float`, `np.int32` or `"float64"` names. */
export function dtypeOf(value: Value, run: Run): Pick<Cell, "kind" | "bits"> {
  const name = value.kind === "native" ? value.name : constantText(value, "the dtype", run);
  const match = NAME.exec(name) ?? refuse(`the dtype \`${name}\` has no translation`);
  const kind = (match[1] ?? match[3] ?? match[5] ?? "float") as Cell["kind"];
  return { kind, bits: Number(match[2] ?? match[4] ?? 64) };
}
