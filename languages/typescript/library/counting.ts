import { sequence } from "../../../compiler/lowering/values.js";
import { refuse } from "../../../compiler/refusal.js";
import { array, call, cast, integer, when } from "../../../compiler/terms/build.js";
import { numberOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, INT } from "../../../engine/types.js";
import { toIndex } from "./arithmetic.js";
import { boundsOf } from "./bounds.js";
import type { Items } from "./items.js";

/** The numbers that a counting loop goes through. */
export function range(start: Term, limit: Term, step: number, isInclusive: boolean): Items {
  const [first, bound] = [numberOf(start), numberOf(limit)];
  const sign = Math.sign(step);
  if (first !== null && bound !== null) {
    const count =
      Math.max(
        0,
        isInclusive ? Math.floor((bound - first) / step) + 1 : Math.ceil((bound - first) / step),
      ) || 0;
    if (count > 2000 || !Number.isInteger(first))
      refuse("its loop has too many rounds, or counts in fractions");
    return sequence(
      "list",
      Array.from({ length: count }, (_, i) => integer(first + i * step)),
    );
  }
  if (
    ![start, limit].every(
      (each) =>
        boundsOf(each).isWhole &&
        boundsOf(each).most <= 2 ** 32 &&
        boundsOf(each).least >= -(2 ** 32),
    )
  ) {
    refuse("the number of rounds of its loop is not known to be an integer");
  }
  const last = toIndex(isInclusive ? limit : call("-", cast(limit, BIGINT), integer(sign)));
  const from = toIndex(start);
  const positions = when(
    call(sign > 0 ? "<=" : ">=", from, last),
    call("sequence", from, last, ...(Math.abs(step) === 1 ? [] : [integer(step)])),
    array([], INT),
  );
  return { kind: "collection", flavor: "list", array: positions, item: (element) => element };
}
