/** A function that can't tell an int from a bigint needs no lowering of its own for the narrower. */

import { arrayOf, BIGINT, type DataType, DOUBLE, isIntegral, mapOf } from "../../engine/types.js";
import { Refusal } from "../refusal.js";
import { sampleNumberOf } from "../terms/constants.js";
import { substitute } from "../terms/lambdas.js";
import type { Notes } from "../terms/notes.js";
import { EXACT_IN_FLOAT } from "../terms/ranges.js";
import { isCall, subterms, type Term } from "../terms/term.js";
import type { Scenario } from "./scenario.js";

export function widestOf(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(widestOf(type.element));
  if (type.kind === "map") return mapOf(type.key, widestOf(type.value));
  return type.kind === "float" ? DOUBLE : isIntegral(type) ? BIGINT : type;
}

/** The scenario for narrower inputs, where their widths can't matter. */
export function narrowed(wide: Scenario, inputs: readonly Term[], notes: Notes): Scenario | null {
  const { result, verdict, assumptions } = wide;
  // What speaks against a wide column may lie in a branch that no narrow one reaches.
  if (verdict !== "works" || result instanceof Refusal || assumptions.length > 0) return null;
  const changed = wide.inputs.filter((input, i) => input !== inputs[i]);
  const isBlind = (user: Term): boolean =>
    changed.every((input) => !user.args.includes(input) || ignoresWidth(user, input));
  if (!subterms(result).every(isBlind)) return null;
  const replacements = new Map(wide.inputs.map((input, i) => [input, inputs[i] ?? input]));
  return { ...wide, inputs, result: substitute(result, replacements, notes) };
}

function ignoresWidth(user: Term, input: Term): boolean {
  if (user.kind === "cast") {
    const isPrinted = user.type.kind === "string" && isIntegral(input.type);
    return isPrinted || isIntegral(user.type) || user.type.kind === "double";
  }
  if (isCall(user, "isnull", "isnotnull", "isnan", "array_size")) return true;
  const isSmall = (arg: Term): boolean =>
    arg === input || Math.abs(sampleNumberOf(arg) ?? NaN) < EXACT_IN_FLOAT.most;
  return isCall(user, "=", "<=>", "<", "<=", ">", ">=") && user.args.every(isSmall);
}
