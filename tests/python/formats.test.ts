import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";
import * as trials from "./formats.trials.js";

describe.each(Object.entries(trials))("%s", (_, table) => testTrials(table));
