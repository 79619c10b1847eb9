/** A long map or array of constants keeps the form of a dict or a list, with one `lit` for all. */

import { isCall, type Term } from "../../../compiler/terms/term.js";
import { plainToColumn } from "./captured.js";
import { atom, type Code, type Spelling } from "./code.js";
import { isPlainlyTyped, plainLiteral } from "./literals.js";

const FEWEST_CONSTANTS = 7;

export function printTable(term: Term, spelling: Spelling): Code | null {
  const { args } = term;
  if (!isCall(term, "map", "array") || args.length < FEWEST_CONSTANTS) return null;
  if (!args.every((arg) => arg.kind === "literal")) return null;
  if (!args.every(({ value, type }) => isPlainlyTyped(value, type))) return null;

  const items = args.map(({ value, type }) => plainLiteral(value, type, spelling).text);
  if (isCall(term, "array"))
    return plainToColumn(atom(`[${items.join(", ")}]`), term.type, spelling);
  const entries = items.flatMap((key, i) => (i % 2 === 0 ? `${key}: ${items[i + 1] ?? ""}` : []));
  return plainToColumn(atom(`{${entries.join(", ")}}`), term.type, spelling);
}
