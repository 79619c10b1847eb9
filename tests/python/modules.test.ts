import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";
import * as trials from "./modules.trials.js";

describe.each(Object.entries(trials))("%s", (_, table) => testTrials(table));
