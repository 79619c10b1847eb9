import { describe } from "@jest/globals";
import { CONTROL_FLOW, LOOPS, VALUES, WITHOUT_HINTS } from "./core.trials.js";
import { testTrials } from "./differential.js";

describe("control flow", () => testTrials(CONTROL_FLOW));
describe("loops", () => testTrials(LOOPS));
describe("values", () => testTrials(VALUES));
describe("without hints", () => testTrials(WITHOUT_HINTS));
