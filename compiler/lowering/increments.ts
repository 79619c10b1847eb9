/** Sees a value as an earlier one with something added: `total + x`, `text + "."`, one more item. */

import {
  BIGINT,
  type DataType,
  DOUBLE,
  isFloating,
  isIntegral,
  sameType,
} from "../../engine/types.js";
import { array, call, caseOf, cast, double, integer, itemsOf, text } from "../terms/build.js";
import { isLosslessCast } from "../terms/ranges.js";
import { argOf, branchesOf, isCall, type Term } from "../terms/term.js";

/** What adds nothing to a value of this type, or null if there is no adding to it. */
export function noIncrement(type: DataType): Term | null {
  if (type.kind === "string") return text("");
  if (type.kind === "array") return array([], type.element);
  if (isIntegral(type)) return integer(0);
  return isFloating(type) ? double(0) : null;
}

export function addIncrement(base: Term, increment: Term): Term {
  if (isFloating(base.type)) return call("+", cast(base, DOUBLE), increment);
  if (isIntegral(base.type)) return call("+", cast(base, BIGINT), increment);
  return call("concat", base, increment);
}

/** The term that `addIncrement` must add to `base` to get `value`, or null. */
export function incrementOf(value: Term, base: Term): Term | null {
  const nothing = noIncrement(base.type);
  if (!nothing || isIntegral(value.type) !== isIntegral(base.type)) return null;
  if (value === base) return nothing;
  const isIdle = value.kind === "cast" && sameType(value.type, argOf(value, 0).type);
  if (isIdle || isLosslessCast(value)) return incrementOf(argOf(value, 0), base);
  if (value.kind === "case") {
    const { branches, otherwise } = branchesOf(value);
    const last = incrementOf(otherwise, base);
    const taken = branches.flatMap(({ when, then }) => {
      const increment = incrementOf(then, base);
      return increment ? { when, then: increment } : [];
    });
    return last && taken.length === branches.length ? caseOf(taken, last) : null;
  }
  if (isCall(value, "concat")) {
    const first = incrementOf(argOf(value, 0), base);
    const parts = first && [first, ...value.args.slice(1)].filter((part) => part !== nothing);
    return parts && (parts.length > 1 ? call("concat", ...parts) : (parts[0] ?? nothing));
  }
  if (isCall(value, "+", "-")) return addend(value, base, nothing);
  const [items, earlier] = [itemsOf(value), itemsOf(base)];
  const continues = items && earlier?.every((item, i) => item === items[i]);
  return continues ? array(items.slice(earlier?.length)) : null;
}

function addend(sum: Term, base: Term, nothing: Term): Term | null {
  const first = incrementOf(argOf(sum, 0), base);
  const second = argOf(sum, 1);
  if (!first) return null;
  const isPlus = isCall(sum, "+");
  const wide = isFloating(sum.type) ? DOUBLE : BIGINT;
  if (first === nothing) return isPlus ? second : call("negative", cast(second, wide));
  // Floats round at each step, so two steps are not one.
  return isFloating(sum.type) ? null : call(isPlus ? "+" : "-", cast(first, wide), second);
}
