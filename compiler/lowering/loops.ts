/** Loops. One over a known number of items is unrolled; `array-loops.ts` takes the others. */

import { refuse } from "../refusal.js";
import { NULL } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { lowerArrayLoop } from "./array-loops.js";
import type { Value, Outcome, Run } from "./model.js";

const MOST_ITEMS = 2000;
const MOST_ROUNDS = 40;
/** A condition that has grown this far round by round would never make a usable fix. */
const LARGEST_CONDITION = 20_000;

const isBreak = (outcome: Outcome): boolean => outcome.kind === "break";
const isContinue = (outcome: Outcome): boolean => outcome.kind === "continue";
const goOn = (): Value => NULL;

/** `otherwise` runs unless the body breaks. */
export function lowerFor(
  iterable: Value,
  name: string,
  body: (item: Value) => void,
  run: Run,
  otherwise: () => Value = goOn,
): void {
  const round = (item: Value): Value => {
    const once = (): Value => {
      body(item);
      return NULL;
    };
    return run.intercept(once, isContinue, goOn);
  };
  const allRounds = (): Value =>
    run.each([iterable], ([plain = NULL]) => {
      const items = run.semantics.iterate(plain, run);
      if (items.kind === "collection") lowerArrayLoop(items, name || "x", round, run);
      else if (items.items.length > MOST_ITEMS)
        refuse(`it loops over more than ${MOST_ITEMS} constants`);
      else items.items.forEach(round);
      return NULL;
    });
  run.intercept(allRounds, isBreak, goOn, otherwise);
}

export function lowerWhile(test: () => Term, body: () => Value, run: Run): void {
  const allRounds = (): Value => {
    for (let count = 0; count < MOST_ROUNDS; count++) {
      const condition = test();
      if (count > 0 && condition.size > LARGEST_CONDITION) break;
      run.branch(condition, goOn, () => run.leave({ kind: "break" }));
      run.intercept(body, isContinue, goOn);
    }
    return refuse("the number of rounds of this `while` loop depends on the data");
  };
  run.intercept(allRounds, isBreak, goOn);
}
