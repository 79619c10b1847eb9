/** Small fixes for advice: a few edits in one file, with the imports that they need. */

import type { TS } from "../../../languages/typescript/morph.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import type { TextEdit } from "../../findings.js";
import { difference, replaced, withLineFeeds } from "./fix.js";
import { Formatter } from "./formatting.js";
import type { Replacement } from "./placing.js";
import { FileSpeller } from "./spelling.js";
import { countUses, withImports } from "./tidying.js";

/** How code is written at one place of a file. */
export interface Pen {
  engine(name: string): string;
  string(value: string): string;
  statement(code: string): string;
}

/** The edits that `write` gives, in the file of `place`. */
export function mend(
  place: TS.Node,
  names: Names,
  write: (pen: Pen) => readonly Replacement[],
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
  const changes = {
    missing: [...speller.missing.values()],
    before: countUses(file),
    isInert: () => false,
  };
  const text = withImports(file.fileName, replaced(file.text, edits), changes, format);
  return difference(file, format.file(text));
}

export function rewritten(node: TS.Node, text: string): Replacement {
  return { start: node.getStart(), end: node.end, text };
}

export function inserted(offset: number, text: string): Replacement {
  return { start: offset, end: offset, text };
}
