/** The hazards, in the order in which they are closed. */

import type { Creator } from "../../compiler/creator.js";
import { bindArguments, bindArgumentsOnEngine, checkArguments } from "./arguments.js";
import { checkConditions } from "./conditions.js";
import { checkCopies } from "./growth.js";
import type { HazardPass, Surroundings } from "./hazard.js";
import { separateCaseChanges } from "./letter-case.js";
import { checkNesting } from "./nesting.js";
import { keepSchema } from "./schema.js";

export const SPARK_HAZARDS: readonly HazardPass[] = [
  checkArguments,
  bindArguments,
  separateCaseChanges,
  keepSchema,
  checkConditions,
  checkCopies,
  checkNesting,
];

/** The engine keeps the order of filters, shares equal parts, and has no nullability in its schemas. */
export const ENGINE_HAZARDS: readonly HazardPass[] = [checkArguments, bindArgumentsOnEngine];

export function closeHazards(
  passes: readonly HazardPass[],
  creator: Creator,
  surroundings: Surroundings,
): Creator {
  return passes.reduce((result, pass) => pass(result, surroundings), creator);
}
