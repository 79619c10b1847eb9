/** Small fixes for advice: a few edits in one file, with the imports that they need. */

import type { TS } from "../../../languages/typescript/morph.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import type { Edit, TextEdit } from "../../../text/edits.js";
import { difference, replaced, withLineFeeds } from "./fix.js";
import { Formatter } from "./formatting.js";
import { FileSpeller } from "./spelling.js";
import { countUses, withImports } from "./tidying.js";

/** How code is written at one place of a file. */
export interface Pen {
  engine(name: string): string;
  string(value: string): string;
  statement(code: string): string;
}

/** The edits that `write` gives, in the file of `place`. */
export function smallFix(
  place: TS.Node,
  names: Names,
  write: (pen: Pen) => readonly Edit[],
): TextEdit[] {
  const file = place.getSourceFile();
  const format = new Formatter(file.fileName, withLineFeeds(file.text));
  const speller = new FileSpeller(place, names.checker, []);
  const edits = write({
    engine: (name) => speller.engine(name),
    string: (value) =>
      /["'].*["']/s.exec(format.expression(`[${JSON.stringify(value)}]`, ""))?.[0] ?? "",
    statement: (code) => format.statements(code),
  });
  return finishMending(file, replaced(file.text, edits), speller, format);
}

/** The edits that give the file this text, with the imports that the speller found missing. */
export function finishMending(
  file: TS.SourceFile,
  text: string,
  speller: FileSpeller,
  format: Formatter,
): TextEdit[] {
  const missing = [...speller.missing.values()];
  const changes = { missing, before: countUses(file), isInert: () => false };
  return difference(file, format.file(withImports(file.fileName, text, changes, format)));
}

export function rewritten(node: TS.Node, text: string): Edit {
  return { start: node.getStart(), end: node.end, text };
}
