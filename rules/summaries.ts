/** What there is to list about every rule. It loads nothing of ESLint, which the wheel lacks. */

import type { Rule } from "../analysis/advice.js";
import { DEFAULT_SEVERITIES } from "../analysis/messages.js";
import { RULES } from "./catalog.js";

type UdfRuleName = keyof typeof DEFAULT_SEVERITIES;

export const DESCRIPTIONS: Readonly<Record<UdfRuleName, string>> = {
  "prefer-column-functions": "Replace a row-at-a-time UDF with built-in Column functions",
  "no-udf": "Report each UDF that has no fix, with the reason why it stays",
};

export const RULE_SUMMARIES: readonly Pick<Rule, "name" | "description" | "severity">[] = [
  ...(Object.keys(DESCRIPTIONS) as UdfRuleName[]).map((name) => ({
    name,
    description: DESCRIPTIONS[name],
    severity: DEFAULT_SEVERITIES[name],
  })),
  ...RULES,
];
