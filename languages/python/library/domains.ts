/** Every table of the library. Where two apply, the earlier is asked first. */

import { ARITHMETIC } from "./arithmetic.js";
import { COMPARISONS } from "./comparisons.js";
import { DICTS } from "./dicts.js";
import type { Domain } from "./domain.js";
import { FUNCTOOLS } from "./functools.js";
import { ITERABLES } from "./iterables.js";
import { LISTS } from "./lists.js";
import { NUMBERS } from "./numbers.js";
import { RE } from "./regex/re.js";
import { RESULTS } from "./results.js";
import { SETS } from "./sets.js";
import { SUBSCRIPTS } from "./subscripts.js";
import { TEXT_DOMAINS } from "./text-domains.js";
import { TYPES } from "./types.js";

export const DOMAINS: readonly Domain[] = [
  ARITHMETIC,
  COMPARISONS,
  NUMBERS,
  TYPES,

  ...TEXT_DOMAINS,

  SUBSCRIPTS,
  LISTS,
  DICTS,
  SETS,
  ITERABLES,

  FUNCTOOLS,
  RE,

  RESULTS,
];
