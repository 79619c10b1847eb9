import { call, not, text } from "../terms/build.js";
import { argOf, hasSpread, isCall, isLiteral, type Term } from "../terms/term.js";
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

export const TEXT_RULES: Rules = {
  concat: [flatConcat],
  array_join: [joinOfItems],
  ...Object.fromEntries(["=", "<", "<=", ">", ">="].map((name) => [name, [emptiness]])),
};
