/** Small fixes for advice: a few edits in one file, with the imports that they need or leave unused. */

import { moduleOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { outerRange } from "../../languages/python/syntax/ast.js";
import { ancestorsOf, isStatement } from "../../languages/python/syntax/walk.js";
import { type Edit, insertion, type TextEdit } from "../../text/edits.js";
import { editsBetween } from "./difference.js";
import { Draft } from "./draft.js";
import { keepFormatted } from "./edits.js";
import { addFirstImport, addImport, firstCodeFor } from "./imports/editing.js";
import { anchorFor } from "./imports/namespace.js";
import { removeLeftovers } from "./leftovers.js";
import { stringLiteral } from "./print/literals.js";
import { formatExpression, type Style } from "./ruff.js";
import { withSpelling } from "./spelling.js";
import { styleOf } from "./style.js";

/** How code is written at one place of a file. */
export interface Pen {
  readonly style: Style;
  sparkFunction(name: string): string;
  builtin(name: string): string;
  string(value: string): string;
}

/** The edits that `write` gives, in the file of `place`. */
export function smallFix(place: Ast.Node, write: (pen: Pen) => readonly Edit[]): TextEdit[] {
  const module = moduleOf(place);
  const style = styleOf(module);
  const anchor = anchorFor(null, place);
  const string = (value: string): string => formatExpression(stringLiteral(value).text, style);
  const around = { place, anchor, hidden: new Set<string>(), idioms: new Map<string, string>() };
  const { result, imports } = withSpelling(around, (names) => write({ ...names, style, string }));

  const draft = new Draft(module);
  draft.apply(result);
  const user = [place, ...ancestorsOf(place)].filter(isStatement).at(-1);
  for (const wanted of new Map(imports.map((each) => [JSON.stringify(each), each])).values()) {
    const beside = anchor && draft.find(anchor);
    const first = user && draft.find(firstCodeFor(module, user));
    if (beside) draft.apply([addImport(draft, wanted, beside, style)]);
    else if (first) draft.apply([addFirstImport(draft.module, wanted, first)]);
    else throw new Error("an import has no place");
  }
  if (result.some(({ start, end }) => start < end)) removeLeftovers(draft, style);
  const edits = editsBetween(module.text, keepFormatted(draft, style));
  return edits.map((edit) => ({ ...edit, path: module.path }));
}

export function surround(node: Ast.Node, before: string, after: string): Edit[] {
  return [insertion(node.start, before), insertion(node.end, after)];
}

/** Adds an argument after the call's last. */
export function appendArgument(call: Ast.Call, argument: string): Edit {
  const ends = [...call.args, ...call.keywords].map((each) => outerRange(each).end);
  if (ends.length === 0) return insertion(call.end - 1, argument);
  return insertion(Math.max(...ends), `, ${argument}`);
}
