import { describe } from "@jest/globals";
import { CONTROL_FLOW, LOOPS, VALUES, WITHOUT_HINTS } from "./core.trials.js";
import { testTrials } from "./differential.js";

describe("control flow", () => testTrials(CONTROL_FLOW));
describe("loops", () => testTrials(LOOPS));
describe("values", () => testTrials(VALUES));
describe("without hints", () => testTrials(WITHOUT_HINTS));

describe("a number that is returned as text rules out no type of number", () =>
  testTrials({
    "a sum": {
      source: "lambda x: x + 1",
      columns: "x double",
      returns: "string",
      hinted: false,
      expects: "unsafe",
    },
  }));

describe("NumPy's annotations", () =>
  testTrials({
    "name the kind of number": {
      source:
        "if False:\n    import numpy as np\ndef f(x: np.float64):\n    return (x - 1) * (x + 1) > 0",
      columns: "x float",
      returns: "boolean",
      hinted: false,
    },
  }));
