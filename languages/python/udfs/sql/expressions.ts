/** The types of simple SQL expressions. */
import * as T from "../../../../engine/types.js";
import type { BinaryOperator } from "../../syntax/ast.js";
import { isSameName, MAYBE_THERE, NOT_THERE, present, type Found } from "../columns/projections.js";
import { fixedResultOf } from "../columns/functions.js";
import { arithmeticTypes } from "../columns/type-rules.js";
import { typed, UNTYPED, type Scene, type Typing } from "../columns/type-sets.js";
import { typeNamedBy, typeOfColumn } from "../columns/typing.js";
import { constant } from "../values/known.js";
import { isIdentifier, piecesOf, textOfPieces, wordOf, type Piece } from "./tokens.js";

const LITERALS: readonly (readonly [RegExp, T.DataType])[] = [
  [/^\d{1,9}$/, T.INT],
  [/^\d{1,18}l$/i, T.BIGINT],
  [/^\d+(\.\d*)?d$/i, T.DOUBLE],
  [/^'[^]*'$/, T.STRING],
  [/^(true|false)$/i, T.BOOLEAN],
];
const KEYWORDS = /^(null|current_\w+)$/i;

/** `column` types a name as it is written, with its backticks. */
export function typeOfSql(pieces: readonly Piece[], column: (name: string) => Typing): Typing {
  for (const operators of [
    ["+", "-"],
    ["*", "/", "%"],
  ]) {
    const at = pieces.findLastIndex(
      (piece) => typeof piece === "string" && operators.includes(piece),
    );
    if (at <= 0) continue;
    const [left, right] = [pieces.slice(0, at), pieces.slice(at + 1)];
    return arithmeticTypes(
      pieces[at] as BinaryOperator,
      typeOfSql(left, column),
      typeOfSql(right, column),
    );
  }
  const [first, second] = pieces;
  if (pieces.length === 1 && typeof first === "string") {
    const literal = LITERALS.find(([form]) => form.test(first))?.[1];
    if (literal) return typed(literal);
    return isIdentifier(first) && !KEYWORDS.test(first) ? column(first) : UNTYPED;
  }
  if (pieces.length === 1 && first) return typeOfSql(first as readonly Piece[], column);
  if (pieces.length !== 2 || typeof second !== "object") return UNTYPED;
  if (!/^(try_)?cast$/.test(wordOf(first))) {
    const fixed = fixedResultOf(wordOf(first));
    return fixed ? typed(fixed) : UNTYPED;
  }
  const as = second.findLastIndex((piece) => wordOf(piece) === "as");
  return as < 0 ? UNTYPED : typeNamedBy(constant(textOfPieces(second.slice(as + 1))));
}

export function typeOfSqlText(text: string, scene: Scene): Typing {
  return typeOfSql(piecesOf(text), (name) => typeOfColumn(constant(name), scene));
}

/** What one argument of `selectExpr` says of a column. */
export function columnOfSqlItem(
  text: string | null,
  name: string,
  scene: Scene,
  input: (name: string) => Found,
): Found {
  const pieces = piecesOf(text ?? "");
  const last = pieces.at(-1);
  if (pieces.length === 1 && last === "*") return input(name);
  if (!isIdentifier(last) || (pieces.length > 1 && wordOf(pieces.at(-2)) !== "as"))
    return MAYBE_THERE;
  if (!isSameName(wordOf(last), name)) return NOT_THERE;
  return present(
    typeOfSqlText(textOfPieces(pieces.length === 1 ? pieces : pieces.slice(0, -2)), scene),
  );
}
