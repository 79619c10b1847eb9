/** Which scenarios a fix has to serve. */

import { Refusal } from "../refusal.js";
import type { Scenario } from "./scenario.js";
import type { PossibleTypes } from "../udf.js";

/** Lowers the misfits that were only inferred, unless types that fit leave no use for them. */
export function withMisfitsIfNeeded(scenarios: readonly Scenario[]): readonly Scenario[] {
  const working = scenarios.filter(({ verdict }) => verdict === "works");
  const fits = meant(working).some(isLowered) && !working.every((each) => each.isConverted);
  return fits ? scenarios : scenarios.map((each) => each.lowerNow?.() ?? each);
}

/** An input has the types on which the body works and fits the declared type. */
export function plausible(
  scenarios: readonly Scenario[],
  call: readonly PossibleTypes[],
): Scenario[] {
  if (!call.some((input) => input.guessed)) return [...scenarios];
  const ranked = scenarios.toSorted((a, b) => a.penalty - b.penalty);
  if (call.every((input) => !input.guessed || input.annotated)) return ranked;
  const working = ranked.filter(({ verdict }) => verdict === "works");
  const misfits = ranked.filter(({ verdict }) => verdict === "misfit");
  if (meant(working).some(isLowered)) {
    // Where no type gives the declared one, a misfit is no sign that its type is wrong.
    return working.every((each) => each.isConverted) ? [...working, ...misfits] : working;
  }
  if (meant(misfits).some(isLowered)) return [...misfits, ...working];
  const [refused] = meant([...working, ...misfits]);
  if (refused) return [refused];
  const unlikely = ranked.filter(({ verdict }) => verdict === "unlikely");
  if (meant(unlikely).length > 0) return [...unlikely, ...working, ...misfits];
  return scenarios.slice(0, 1).map((scenario) => {
    const place = scenario.result instanceof Refusal ? scenario.result.place : null;
    return {
      ...scenario,
      result: new Refusal(
        "it works on none of the usual column types; declare its inputs' types",
        place,
      ),
    };
  });
}

function isLowered({ result }: Scenario): boolean {
  return !(result instanceof Refusal);
}

/** That every type ends in the same handler shows only that the real one wasn't tried. */
function meant(scenarios: readonly Scenario[]): Scenario[] {
  return scenarios.filter((each) => !each.hidesTypeError);
}
