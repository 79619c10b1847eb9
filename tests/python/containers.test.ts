import { describe } from "@jest/globals";
import { DICTS, EXTREMES, ITERTOOLS, LISTS, MATH, SETS, SORTING } from "./containers.trials.js";
import { testTrials } from "./differential.js";

describe("math", () => testTrials(MATH));
describe("min and max", () => testTrials(EXTREMES));
describe("sorting", () => testTrials(SORTING));
describe("lists", () => testTrials(LISTS));
describe("sets", () => testTrials(SETS));
describe("dictionaries", () => testTrials(DICTS));
describe("itertools", () => testTrials(ITERTOOLS));
