import { STRING } from "../../engine/types.js";
import { applyIdiom, call, integer, not, text } from "../terms/build.js";
import { integerOf, textOf } from "../terms/constants.js";
import { canOverlap, lastOccurrences, unquotePattern } from "../terms/patterns.js";
import { argOf, hasSpread, type Idiom, isCall, isLiteral, type Term } from "../terms/term.js";
import { isOnly, isPresent, type Rule, type Rules } from "./scope.js";

const flatConcat: Rule = (term) => {
  if (!term.args.every((arg) => isOnly(arg, "string"))) return null;
  const parts: Term[] = [];
  for (const part of term.args.flatMap((arg) => (isCall(arg, "concat") ? arg.args : arg))) {
    const previous = parts.at(-1);
    if (previous?.kind === "literal" && part.kind === "literal") {
      parts[parts.length - 1] = call("concat", previous, part);
    } else if (!isLiteral(part, "")) {
      parts.push(part);
    }
  }
  const [only] = parts;
  if (!only) return text("");
  return parts.length === 1 && only.kind !== "spread" ? only : call("concat", ...parts);
};

/** `length(s) = 0` is `s = ""`, which also needs no count of the characters. */
const emptiness: Rule = (term) => {
  const [size, limit] = [argOf(term, 0), argOf(term, 1)];
  if (!isCall(size, "length") || !isOnly(argOf(size, 0), "string")) return null;
  const isEmpty = call("=", argOf(size, 0), text(""));
  const is = (operator: string, value: number): boolean =>
    isCall(term, operator) && isLiteral(limit, value);
  if (is("=", 0) || is("<=", 0) || is("<", 1)) return isEmpty;
  return is(">", 0) || is(">=", 1) ? not(isEmpty) : null;
};

const joinOfItems: Rule = (term, scope) => {
  const [list, separator] = [argOf(term, 0), argOf(term, 1)];
  if (term.args.length > 2 || !isCall(list, "array")) return null;
  if (!list.args.every((item) => isOnly(item, "string"))) return null;
  const isPlain = isLiteral(separator, "") && !hasSpread(list);
  if (isPlain && list.args.every((item) => isPresent(item, scope)))
    return call("concat", ...list.args);
  // Unlike `array_join`, `concat_ws` takes its separator only as plain text.
  return separator.reads === "columns" ? null : call("concat_ws", separator, ...list.args);
};

/** What a `split` at plain text cuts at, and from which end it makes its first cut. */
function separatorOf(
  parts: Term,
): { plain: string; cuts: "all" | "first" | "last" | "some" } | null {
  const [, pattern, limit] = parts.args;
  if (!isCall(parts, "split") || pattern?.kind !== "literal") return null;
  const source = textOf(pattern) ?? "";
  const plain = unquotePattern(source);
  if (plain !== null && !limit) return { plain, cuts: "all" };
  if (plain !== null && limit?.kind === "literal") {
    const most = integerOf(limit) ?? 0n;
    return most >= 2n ? { plain, cuts: most === 2n ? "first" : "some" } : null;
  }
  const last = unquotePattern(/^\(\?s\)(.+)\(\?!/s.exec(source)?.[1] ?? "");
  return last && !limit && source === lastOccurrences(last, 1)
    ? { plain: last, cuts: "last" }
    : null;
}

const firstPart: Rule = (term, { isFinishing }) => {
  const separator = isFinishing && isLiteral(argOf(term, 1), 0) && separatorOf(argOf(term, 0));
  if (!separator || separator.cuts === "last") return null;
  return call("substring_index", argOf(argOf(term, 0), 0), text(separator.plain), integer(1));
};

const lastPart: Rule = (term, { isFinishing }) => {
  const separator = isFinishing && isLiteral(argOf(term, 1), -1) && separatorOf(argOf(term, 0));
  if (!separator || !["all", "last"].includes(separator.cuts) || canOverlap(separator.plain))
    return null;
  return call("substring_index", argOf(argOf(term, 0), 0), text(separator.plain), integer(-1));
};

/** Joining the parts again replaces the separator, and joining the first few cuts the text. */
const joinOfParts: Rule = (term) => {
  const [list, joint] = [argOf(term, 0), argOf(term, 1)];
  const isHead = isCall(list, "slice") && isLiteral(argOf(list, 1), 1);
  const parts = isHead ? argOf(list, 0) : list;
  const separator = separatorOf(parts);
  if (term.args.length > 2 || separator?.cuts !== "all") return null;
  const [whole, plain] = [argOf(parts, 0), text(separator.plain)];
  if (!isHead) return call("replace", whole, plain, joint);
  const count = argOf(list, 2);
  const isFixed = count.kind === "literal" && (integerOf(count) ?? -1n) >= 0n;
  return isFixed && joint === plain && !canOverlap(separator.plain)
    ? call("substring_index", whole, plain, count)
    : null;
};

const countOfMatches: Rule = (term, { isFinishing }) => {
  const list = argOf(term, 0);
  if (!isFinishing || !isCall(list, "regexp_extract_all") || !isLiteral(argOf(list, -1), 0))
    return null;
  return call("regexp_count", argOf(list, 0), argOf(list, 1));
};

export const KEEP_CASE: Idiom = {
  name: "keep_case",
  doc: "The same text. Spark would skip an upper before a lower, which matters for ß.",
  parameters: [{ name: "text", type: STRING }],
  expand: ([value = text("")]) => call("substr", value, integer(1)),
};

/** `upper` or `lower`, of text whose case was just changed the other way. */
export function recased(name: "upper" | "lower", changed: Term): Term {
  return call(name, applyIdiom(KEEP_CASE, changed));
}

const secondCaseChange: Rule = (term, { target }) => {
  const [name, inner] = [isCall(term, "upper") ? "upper" : "lower", argOf(term, 0)] as const;
  if (!isCall(inner, "upper", "lower")) return null;
  if (isCall(inner, name)) return inner;
  return target.assumptions.has("ascii-text") ? call(name, argOf(inner, 0)) : recased(name, inner);
};

export const TEXT_RULES: Rules = {
  lower: [secondCaseChange],
  upper: [secondCaseChange],
  get: [firstPart],
  try_element_at: [lastPart],
  array_size: [countOfMatches],
  concat: [flatConcat],
  array_join: [joinOfItems, joinOfParts],
  ...Object.fromEntries(["=", "<", "<=", ">", ">="].map((name) => [name, [emptiness]])),
};
