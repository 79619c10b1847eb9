/** A `udf(…)` as far as it can be read, for advice: what isn't known is null, and no refusal. */

import { Refusal } from "../../../compiler/refusal.js";
import type { DataType } from "../../../engine/types.js";
import type { TS } from "../morph.js";
import type { Names } from "../project/names.js";
import { callOf, type FunctionNode } from "../syntax.js";
import { declaredTypeOf, labelOf } from "./definitions.js";
import { destinationsOf } from "./flow.js";

export interface ReadUdf {
  readonly definition: TS.CallExpression;
  readonly name: string;
  readonly body: FunctionNode | null;
  readonly type: DataType | null;
  readonly calls: readonly TS.CallExpression[];
  /** Where it is used without being called. */
  readonly otherUses: readonly TS.Node[];
}

export function readUdf(definition: TS.CallExpression, names: Names): ReadUdf {
  const [given] = definition.arguments;
  const uses = destinationsOf(definition, names);
  return {
    definition,
    name: labelOf(definition, names),
    body: given ? names.functionOf(given) : null,
    type: typeOf(definition, names),
    calls: uses.flatMap((use) => callOf(use) ?? []),
    otherUses: uses.filter((use) => !callOf(use)),
  };
}

function typeOf(definition: TS.CallExpression, names: Names): DataType | null {
  try {
    return declaredTypeOf(definition, names);
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
