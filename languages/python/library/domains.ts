/** Every table of the library. Where two apply, the earlier is asked first. */

import { ARITHMETIC } from "./arithmetic.js";
import { COMPARISONS } from "./comparisons.js";
import { COLLECTIONS } from "./containers/collections.js";
import { ITERTOOLS } from "./containers/itertools.js";
import { RECORDS } from "./containers/records.js";
import { CALENDARS } from "./dates/calendars.js";
import { DATETIME } from "./dates/datetime.js";
import { ZONES } from "./dates/zones.js";
import { DECIMAL } from "./decimals/decimal.js";
import { DICTS } from "./dicts.js";
import type { Domain } from "./domain.js";
import { EXTREMES } from "./extremes.js";
import { FUNCTOOLS } from "./functools.js";
import { ITERABLES } from "./iterables.js";
import { JSON_MODULE } from "./json/json.js";
import { LISTS } from "./lists.js";
import { MATH } from "./math.js";
import { NUMBERS } from "./numbers.js";
import { RE } from "./regex/re.js";
import { NUMPY } from "./numpy/numpy.js";
import { PANDAS } from "./pandas/pandas.js";
import { RESULTS } from "./results.js";
import { SETS } from "./sets.js";
import { SORTING } from "./sorting.js";
import { STATISTICS } from "./statistics.js";
import { readObjectsWith } from "./storage.js";
import { SUBSCRIPTS } from "./subscripts.js";
import { TEXT_DOMAINS } from "./text-domains.js";
import { TYPES } from "./types.js";

export const DOMAINS: readonly Domain[] = [
  ARITHMETIC,
  COMPARISONS,
  NUMBERS,
  MATH,
  TYPES,

  ...TEXT_DOMAINS,

  DATETIME,
  CALENDARS,
  ZONES,
  DECIMAL,

  LISTS,
  SUBSCRIPTS,
  DICTS,
  SETS,
  ITERABLES,
  EXTREMES,
  SORTING,
  RECORDS,
  COLLECTIONS,
  ITERTOOLS,
  STATISTICS,

  FUNCTOOLS,
  JSON_MODULE,
  RE,
  NUMPY,
  PANDAS,

  RESULTS,
];

readObjectsWith(DOMAINS);
