/** The hazards, in the order in which they are closed. */

import { computeArgumentsOnce, computeArgumentsOnceOnEngine, checkArguments } from "./arguments.js";
import { checkConditions } from "./conditions.js";
import { checkCopies } from "./growth.js";
import type { HazardPass } from "./hazard.js";
import { separateCaseChanges } from "./letter-case.js";
import { checkNesting } from "./nesting.js";
import { checkPlanning } from "./planning.js";
import { checkReaders } from "./readers.js";
import { keepSchema } from "./schema.js";
import { checkSubtotals } from "./subtotals.js";

export const SPARK_HAZARDS: readonly HazardPass[] = [
  checkArguments,
  computeArgumentsOnce,
  separateCaseChanges,
  keepSchema,
  checkConditions,
  checkPlanning,
  checkReaders,
  checkSubtotals,
  checkCopies,
  checkNesting,
];

/** The engine keeps the order of filters, shares equal parts, and has no nullability in its schemas. */
export const ENGINE_HAZARDS: readonly HazardPass[] = [checkArguments, computeArgumentsOnceOnEngine];
