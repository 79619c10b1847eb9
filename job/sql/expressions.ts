/** Reads Spark SQL's expressions into the graph. What it doesn't know is a call of `sql`, or `failing sql`. */

import * as T from "../../engine/types.js";
import type { Column, ColumnNode, Udf } from "../graph.js";
import type { Typing } from "../typings.js";
import { HOLE, isIdentifier, type Piece, splitAtCommas, textOfPieces, wordOf } from "./tokens.js";

export interface SqlContext {
  /** Gives a node its origin. */
  column(node: ColumnNode): Column;
  typeNamed(ddl: string): Typing;
  /** The UDF that is registered under a name, in lower case. */
  udfNamed(name: string): Udf | null;
}

const LITERALS: readonly (readonly [RegExp, T.DataType])[] = [
  [/^\d{1,9}$/, T.INT],
  [/^\d{1,18}l$/i, T.BIGINT],
  [/^\d+(\.\d*)?d$/i, T.DOUBLE],
  [/^'[^]*'$/, T.STRING],
  [/^(true|false)$/i, T.BOOLEAN],
];
const KEYWORDS = new RegExp(
  String.raw`^(null|current_\w+|case|when|then|else|end|and|or|not|is|in|between|[ir]?like|regexp|as` +
    String.raw`|distinct|over|div|interval|select|from|where|by|asc|desc|exists|all|any)$`,
  "i",
);
/** From the loosest to the tightest. */
const OPERATORS = [["or"], ["and"], ["+", "-"], ["*", "/", "%"]];
/** With one of these beside them, arithmetic operators aren't the outermost. */
const LOOSER =
  /^([=<>!|&^[]|->|is|in|between|[ir]?like|regexp|not|case|div|over|select|interval)$/i;

/** An item of a `select`, which may have an alias. */
export function readItem(pieces: readonly Piece[], context: SqlContext): Column {
  const [before, last] = [pieces.at(-2), pieces.at(-1)];
  const aliased = (names: string[] | null, length: number): Column => {
    const operand = readExpression(pieces.slice(0, -length), context);
    const given = names?.map((name) => [name]) ?? null;
    return context.column({ kind: "alias", operand, names: given });
  };
  if (wordOf(before) === "as" && typeof before === "string") {
    if (typeof last === "object")
      return aliased(
        splitAtCommas(last).map(([n]) => wordOf(n)),
        2,
      );
    return aliased(isIdentifier(last) ? [wordOf(last)] : null, 2);
  }
  const followsValue =
    typeof before === "object" || wordOf(before) === "end" || (isName(before) && isName(last));
  return followsValue && isName(last)
    ? aliased([wordOf(last)], 1)
    : readExpression(pieces, context);
}

function isName(piece: Piece | undefined): boolean {
  return isIdentifier(piece) && !KEYWORDS.test(piece);
}

export function readExpression(pieces: readonly Piece[], context: SqlContext): Column {
  const [first] = pieces;
  if (pieces.length === 1 && typeof first === "object" && !first.includes(","))
    return readExpression(first, context);
  return context.column(nodeOf(pieces, context));
}

function nodeOf(pieces: readonly Piece[], context: SqlContext): ColumnNode {
  const [first, second] = pieces;
  if (pieces.length === 1 && typeof first === "string") {
    const type = LITERALS.find(([form]) => form.test(first))?.[1];
    if (type) return { kind: "literal", type };
    if (first.includes(HOLE)) return { kind: "opaque", args: [] };
  }
  const path = pathOf(pieces);
  if (path !== null) return { kind: "reference", name: path, frame: null };
  if (pieces.length === 2 && isName(first) && typeof second === "object")
    return callOf(wordOf(first), second, context);

  const words = pieces.map(wordOf);
  const isPlain = (operators: readonly string[]): boolean =>
    operators.includes("or") || operators.includes("and")
      ? !words.some((word) => /^(case|between|select|->)$/.test(word))
      : !words.some((word) => LOOSER.test(word));
  for (const operators of OPERATORS.filter(isPlain)) {
    const at = pieces.findLastIndex(
      (piece, i) => !isName(piece) && operators.includes(words[i] ?? ""),
    );
    if (at <= 0) continue;
    const args = [pieces.slice(0, at), pieces.slice(at + 1)];
    return {
      kind: "call",
      name: words[at] ?? "",
      args: args.map((side) => readExpression(side, context)),
    };
  }
  if (
    /^is( not)? null$/.test(words.slice(words.indexOf("is")).join(" ")) &&
    words.indexOf("is") > 0
  ) {
    const operand = pieces.slice(0, words.indexOf("is"));
    const name = words.at(-2) === "not" ? "isnotnull" : "isnull";
    if (!operand.some((piece) => KEYWORDS.test(wordOf(piece))))
      return { kind: "call", name, args: [readExpression(operand, context)] };
  }
  const comparison = words.some((word) => KEYWORDS.test(word)) ? null : sidesOf(pieces);
  if (comparison)
    return {
      kind: "call",
      name: "=",
      args: comparison.map((side) => readExpression(side, context)),
    };
  // A window's function keeps its type.
  const args = operandsIn(pieces, context);
  if (words[2] === "over" && pieces.length === 4) return { kind: "call", name: "over", args };
  const mayFail = words.some((word) => /^([/%[]|div|:)$/.test(word));
  const literals = (words.includes("case") ? [] : pieces)
    .filter((piece) => typeof piece === "string" && LITERALS.some(([form]) => form.test(piece)))
    .map((piece) => readExpression([piece], context));
  // These change their operands' case or type, so each is taken to read all of them.
  const operators = ["ilike", "between", "in"]
    .filter((name) => words.includes(name))
    .map((name) => context.column({ kind: "call", name, args: [...args, ...literals] }));
  return {
    kind: "call",
    name: mayFail ? "failing sql" : "sql",
    args: operators.length > 0 ? operators : args,
  };
}

/** The sides of one comparison, of whatever kind. */
function sidesOf(pieces: readonly Piece[]): [Piece[], Piece[]] | null {
  const isSign = (piece: Piece): boolean => typeof piece === "string" && /^[=<>!]$/.test(piece);
  const [first, last] = [pieces.findIndex(isSign), pieces.findLastIndex(isSign)];
  const isOne = first > 0 && pieces.slice(first, last).every(isSign) && !pieces.includes("->");
  return isOne ? [pieces.slice(0, first), pieces.slice(last + 1)] : null;
}

/** `a`, `t.a` or `t.*` */
function pathOf(pieces: readonly Piece[]): string | null {
  const isPath = pieces.every((piece, index) => {
    if (index % 2 === 1) return piece === ".";
    return isName(piece) || (piece === "*" && index === pieces.length - 1);
  });
  return isPath && pieces.length % 2 === 1 ? textOfPieces(pieces, "") : null;
}

function callOf(name: string, inner: readonly Piece[], context: SqlContext): ColumnNode {
  const as = inner.findLastIndex((piece) => wordOf(piece) === "as");
  if (/^(try_)?cast$/.test(name) && as > 0) {
    const typing = context.typeNamed(textOfPieces(inner.slice(as + 1)));
    const operand = readExpression(inner.slice(0, as), context);
    return { kind: "cast", operand, typing, isLenient: name !== "cast" };
  }
  const args = splitAtCommas(inner).map((item) => readItem(item, context));
  const udf = context.udfNamed(name);
  if (udf) return { kind: "udf", udf, args };
  return { kind: "call", name, args };
}

/** The names, calls and groups among pieces that aren't understood as a whole. */
export function operandsIn(pieces: readonly Piece[], context: SqlContext): Column[] {
  const operands: Column[] = [];
  for (let start = 0, end = 1; start < pieces.length; start = end++) {
    const piece = pieces[start];
    if (typeof piece === "object") {
      operands.push(...splitAtCommas(piece).map((item) => readExpression(item, context)));
    } else if (isName(piece) || piece?.includes(HOLE)) {
      while (pieces[end] === "." && isName(pieces[end + 1])) end += 2;
      // A function's schema is left out.
      const isCall = typeof pieces[end] === "object";
      const own = isCall ? pieces.slice(end - 1, ++end) : pieces.slice(start, end);
      const parts = isName(own[0]) ? [own] : own.map((each) => [each]);
      operands.push(...parts.map((part) => readExpression(part, context)));
    }
  }
  return operands;
}
