/** Table-driven tests of Python functions against CPython. */

import { expect, test } from "@jest/globals";
import { compareAll, type Outcome, type Trial } from "./comparison.js";

export type { Trial };

/** One test for each trial: it gets a safe fix, or what `expects` says, and the fix agrees with CPython. */
export function testTrials(trials: Readonly<Record<string, Trial & Expectations>>): void {
  const entries = Object.entries(trials);
  let outcomes: Outcome[] | undefined;
  entries.forEach(([title, { expects = "safe", reason, sql }], i) => {
    test(title, () => {
      outcomes ??= compareAll(entries.map(([, trial]) => trial));
      const outcome = outcomes[i];
      expect(outcome).toMatchObject({
        status: expects,
        ...(expects === "safe" && { reason: "", differences: [] }),
      });
      if (reason) expect(outcome?.reason).toMatch(reason);
      if (sql) expect(outcome?.sql).toBe(sql);
    });
  });
}

interface Expectations {
  readonly expects?: Outcome["status"];
  /** Part of the reason for a refusal, or of an unsafe fix's assumptions. */
  readonly reason?: string | RegExp;
  /** The exact output, where its shortness is the point. */
  readonly sql?: string;
}
