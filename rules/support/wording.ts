/** What the rules' messages share. */

import { basename } from "node:path";
import type { Advice } from "../../analysis/advice.js";
import type { Range } from "../../text/edits.js";
import { moduleOf, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import type { TS } from "../../languages/typescript/morph.js";

const LONGEST_QUOTE = 40;

export function quoted(code: string): string {
  const line = code.replace(/\s+/g, " ");
  return line.length > LONGEST_QUOTE ? `\`${line.slice(0, LONGEST_QUOTE)}…\`` : `\`${line}\``;
}

export function listed(words: readonly string[], conjunction: "and" | "or"): string {
  const last = words.at(-1) ?? "";
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${conjunction} ${last}` : last;
}

/** Code that a message is about. If it is in another file, the UDF is underlined in its place. */
export interface Spot {
  readonly range: Range;
  /** The code in backticks, and the name of that other file. */
  readonly shown: string;
}

export function pythonSpot(node: Ast.Node, site: UdfSite): Spot {
  const module = moduleOf(node);
  const isHere = module === site.module;
  const { start, end } = isHere ? node : site.node;
  const shown = quoted(textOf(node)) + (isHere ? "" : ` in ${basename(module.path)}`);
  return { range: { start, end }, shown };
}

export function typeScriptSpot(node: TS.Node, definition: TS.Node): Spot {
  const file = node.getSourceFile();
  const isHere = file === definition.getSourceFile();
  const underlined = isHere ? node : definition;
  const shown = quoted(node.getText()) + (isHere ? "" : ` in ${basename(file.fileName)}`);
  return { range: { start: underlined.getStart(), end: underlined.end }, shown };
}

/** Several UDFs may share a function, and so a cause. */
export function onePerPlace(advice: readonly Advice[]): Advice[] {
  const byPlace = new Map(
    advice.toReversed().map((each) => [`${each.range.start}-${each.range.end}`, each]),
  );
  return [...byPlace.values()].reverse();
}
