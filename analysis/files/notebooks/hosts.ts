/** The source files that Databricks and Fabric save, in whatever language a notebook has. */

import { extname } from "node:path";
import { hostHeaderOf } from "../../../text/file-kinds.js";
import { type CellLanguage, firstLineOf, languageNamed, readCell } from "./cell-magics.js";
import { type Cell, commentedCell } from "./cells.js";
import type { SourceFormat } from "./source-notebook.js";
import { behind, type Translation, translatedCell } from "./translation.js";

/** `comment` starts a comment in the file's own language. */
function magicLines(comment: string): Translation {
  const magic = behind(`${comment} MAGIC`);
  const title = `${comment} DBTITLE`;
  return {
    ...magic,
    decode: (saved) => magic.decode(saved.replace(title, "# DBTITLE")),
    encode: (code, saved) =>
      magic.encode(code, saved.replace(title, "# DBTITLE")).replace("# DBTITLE", title),
  };
}

function readHostCell(source: string, comment: string, language: CellLanguage): Cell {
  // `%run` must have its cell to itself, so nothing may be put there.
  const read = (code: string): Cell =>
    /^%run\b/.test(firstLineOf(code)) ? commentedCell(code, "foreign") : readCell(code, language);
  const isMagic = new RegExp(String.raw`^(\s*${comment} DBTITLE.*)?\s*${comment} MAGIC\b`);
  if (!isMagic.test(source)) return read(source);
  const cell = translatedCell(source, magicLines(comment), read);
  // A command that we don't know is no syntax error of the user's.
  return cell.problem && !/MAGIC\s+%%?py/.test(source) ? { ...cell, problem: null } : cell;
}

function databricks(comment: string, language: CellLanguage): SourceFormat {
  return {
    marker: new RegExp(`^${comment} COMMAND ----------$`),
    read: ({ source }) => readHostCell(source, comment, language),
  };
}

function fabric(comment: string, language: CellLanguage): SourceFormat {
  return {
    marker: new RegExp(String.raw`^${comment} (?:(?:PARAMETERS )?CELL|MARKDOWN|METADATA) \*+ *$`),
    read({ marker, source }, next) {
      const isProse = /MARKDOWN|METADATA/.test(marker) || source.trim() === "";
      if (isProse) return commentedCell(source, "prose", "# ");
      const metadata = next?.marker.includes("METADATA") ? next.source : "";
      const own = /"language":\s*"([^"]+)"/.exec(metadata)?.[1];
      // Only a cell behind `MAGIC` can be in another language than the file.
      const isMagic = source.trimStart().startsWith(`${comment} MAGIC`);
      return readHostCell(source, comment, isMagic && own ? languageNamed(own) : language);
    },
    holdsParameters: ({ marker }) => marker.includes("PARAMETERS"),
    isCell: ({ marker }) => /CELL|MARKDOWN/.test(marker),
  };
}

/** Null for a file that doesn't start with a host's header. */
export function hostFormatOf(path: string, saved: string): SourceFormat | null {
  const header = hostHeaderOf(saved);
  if (!header) return null;
  const { comment, host, line } = header;
  const format = host === "Databricks" ? databricks : fabric;
  return {
    ...format(comment, languageNamed(extname(path))),
    header: { saved: line, shown: `# ${host} notebook source` },
  };
}

/** The code of such a file for a search by text, which is had without parsing it. */
export function codeOfHostFile(saved: string): string {
  return saved.replace(/^(?:#|--|\/\/) MAGIC ?/gm, "").replace(/%run\s+/g, "%run ");
}
