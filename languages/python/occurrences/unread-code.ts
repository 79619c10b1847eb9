/** A name in code that runs, but that no tree shows: magics, and the cells that can't be read. */

import { type Occurrence, wordPattern } from "../../occurrences.js";
import { magicsOf, notebookOf } from "../names/notebooks.js";
import type { PythonModule } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { contains } from "../syntax/walk.js";

/** These take no Python, but for what `{…}` and `$…` put into them. */
const TAKES_TEXT = /^(!|%(pip|conda|run|cd|ls|env|sx|system|sql|load_ext|matplotlib|config)\b)/;
const ASKS_FOR_HELP = /^\?|^[\w.]+\?+$|^%p(info2?|doc|source|def)\b/;
const FILLED_IN = /\{[^{}]*\}|\$\w+/g;

/** The first line of a cell whose body is read may have code too, as after `%%timeit`. */
const CELL_MAGIC = /^# MAGIC\s+%%?\w+(.*)/;

/** `stems` are the names of the module that has the name, by which a shell may import it. */
export function* inUnreadCode(
  module: PythonModule,
  name: string,
  stems: readonly string[],
): Generator<Occurrence> {
  const { path, text, comments } = module;
  const [word, stem] = [new RegExp(wordPattern(name)), new RegExp(wordPattern(...stems))];
  const at = (offset: number, what: string, claim: Occurrence["claim"] = "use"): Occurrence => ({
    claim,
    path,
    offset,
    what,
  });
  const isRunFrom = (other: string): boolean =>
    word.test(other.match(FILLED_IN)?.join() ?? "") ||
    (/\bimport\b/.test(other) && stem.test(other));

  for (const { start, end } of magicsOf(module)) {
    const magic = text.slice(start, end);
    if (!word.test(magic)) continue;
    if (ASKS_FOR_HELP.test(magic)) yield at(start, "the magic at", "need");
    else if (!TAKES_TEXT.test(magic) || isRunFrom(magic)) yield at(start, "the magic at");
  }

  const { unread = [], foreign = [], sql = [], prose = [] } = notebookOf(module) ?? {};
  for (const cell of [...unread, ...foreign, ...sql]) {
    const code = text.slice(cell.start, cell.end);
    const offset = code.search(word);
    if (offset < 0 || !(unread.includes(cell) || isRunFrom(code))) continue;
    yield at(cell.start + offset, "the cell that can't be checked, at");
  }

  const isInOtherCell = (comment: Ast.Range): boolean =>
    [...foreign, ...sql, ...prose].some((cell) => contains(cell, comment));
  for (const comment of comments) {
    if (!word.test(comment.text) || isInOtherCell(comment)) continue;
    if (/^#\s*type:/.test(comment.text)) yield at(comment.start, "the comment at", "need");
    // Jupytext's, in a script whose cells can't be told apart.
    if (/^# %[a-z]/.test(comment.text) && /^# ?%%/m.test(text))
      yield at(comment.start, "the magic at");
    if (!comment.text.startsWith("# MAGIC")) continue;
    const code = CELL_MAGIC.exec(comment.text)?.[1] ?? comment.text;
    if (word.test(code) && !comment.text.includes("%run")) yield at(comment.start, "the magic at");
  }
}
