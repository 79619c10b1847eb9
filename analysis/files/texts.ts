/** The files of a project that are no code of ours, but may name some. */

import { statSync } from "node:fs";
import { isQueryFile } from "../../text/file-kinds.js";
import { MAX_SETTINGS_BYTES } from "../../text/limits.js";
import { SourceFile } from "./source-file.js";
import { WordIndex } from "./word-filter.js";

function isData(path: string): boolean {
  try {
    return !isQueryFile(path) && statSync(path).size > MAX_SETTINGS_BYTES;
  } catch {
    return false;
  }
}

/** In a string of JSON, YAML or Scala, `\n` would cling to the next word. The length stays. */
function withoutEscapes(text: string): string {
  return text.replace(/\\[nrt]/g, "  ");
}

/** Reads them all, so it is made only once a fix depends on it. */
export class Texts {
  /** The queries that can't be read. */
  readonly unreadable: string[] = [];
  private readonly texts = new Map<string, string>();
  private readonly index: WordIndex;

  constructor(paths: readonly string[]) {
    for (const path of paths) {
      const file = isData(path) ? null : SourceFile.fromDisk(path);
      if (file?.isReadable) this.texts.set(path, withoutEscapes(file.saved));
      else if (file && isQueryFile(path)) this.unreadable.push(path);
    }
    this.index = new WordIndex([...this.texts.keys()], (path) => this.texts.get(path) ?? "");
  }

  /** At least those that have all the words. */
  search(words: string): { path: string; text: string }[] {
    return this.index.search(words).map((path) => ({ path, text: this.texts.get(path) ?? "" }));
  }
}
