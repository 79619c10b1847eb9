/** Cells whose code is saved in another form than it runs in, as behind `# MAGIC`. */

import { diffArrays } from "diff";
import { type Cell, sameOffsetIn, splitMargins } from "./cells.js";

export interface Translation {
  /** The code that a saved text stands for. */
  decode(saved: string): string;
  /** The text to save in place of `saved`, for new code. */
  encode(code: string, saved: string): string;
  /** Where an offset of the code lies in the saved text. */
  savedOffset(offset: number, code: string, saved: string): number;
}

/** A line that stays keeps its saved form, even where `encode` would give another. */
export function lineByLine(
  decode: (line: string) => string,
  encode: (line: string) => string,
): Translation {
  return {
    decode: (saved) => saved.split("\n").map(decode).join("\n"),
    encode(code, saved) {
      const lines = saved.split("\n");
      const changes = diffArrays(lines.map(decode), code.split("\n"));
      const written = changes.flatMap(({ added, removed, value }) => {
        if (added) return value.map(encode);
        const old = lines.splice(0, value.length);
        return removed ? [] : old;
      });
      return written.join("\n");
    },
    savedOffset: (offset, code, saved) => sameOffsetIn(saved, code, offset),
  };
}

/** Each line stands behind a word, such as `# MAGIC`, and a space. */
export function behind(prefix: string): Translation {
  return lineByLine(
    (line) => (line.startsWith(prefix) ? line.slice(prefix.length).replace(/^ /, "") : line),
    (line) => (line === "" ? prefix : `${prefix} ${line}`),
  );
}

export function indentation(margin: string): Translation {
  return lineByLine(
    (line) => (line.startsWith(margin) ? line.slice(margin.length) : line),
    (line) => (line === "" ? line : margin + line),
  );
}

/** The blank lines around the cell belong to the file, and are not translated. */
export function translatedCell(
  source: string,
  translation: Translation,
  read: (code: string) => Cell,
): Cell {
  const [above, saved, below] = splitMargins(source);
  const code = translation.decode(saved);
  const inner = read(code);
  const { problem, rewrite } = inner;
  return {
    source,
    shown: above + inner.shown + below,
    kind: inner.kind,
    problem: problem && { ...problem, offset: above.length + problem.offset },
    sourceOffset(offset) {
      if (offset < above.length) return offset;
      const inCode = inner.sourceOffset(offset - above.length);
      return above.length + translation.savedOffset(inCode, code, saved);
    },
    rewrite: rewrite && ((edited) => above + translation.encode(rewrite(edited), saved) + below),
  };
}
