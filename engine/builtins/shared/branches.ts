import { caseNode } from "../../resolved.js";
import type { Resolved } from "../../resolved.js";
import { BOOLEAN } from "../../types.js";
import type { Call } from "../call.js";

/** The arguments are condition, value, condition, value, …, and the default. */
export function resolveCase(call: Call): Resolved {
  const isValue = (index: number): boolean => index % 2 === 1 || index === call.args.length - 1;
  const type = call.commonType(call.types.filter((_, index) => isValue(index)));
  const args = call.args.map((arg, index) => {
    if (isValue(index)) return call.cast(arg, type);
    if (arg.type.kind === "boolean" || arg.type.kind === "void") return call.cast(arg, BOOLEAN);
    return call.refuse("a condition must be a boolean");
  });
  return caseNode(args, type);
}
