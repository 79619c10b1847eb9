import { refuse } from "../compiler/refusal.js";
import type { SourceFile } from "./files/source-file.js";
import type { Workspace } from "./files/workspace.js";
import { syntaxOf } from "./syntax.js";
import { applyEdits, type TextEdit } from "../text/edits.js";

function editFile(path: string, edits: readonly TextEdit[], workspace: Workspace): SourceFile {
  const file = workspace.open(path);
  if (!file || file.document.text !== workspace.read(path)) {
    refuse(`its fix edits ${path}, which has changed since it was read`);
  }
  const { text, fatal, brokenCells } = file.document;
  if (fatal) refuse(`its fix edits ${path}, which can't be read`);

  const edited = file.withText(applyEdits(text, edits));
  const problem =
    edited.document.fatal ??
    edited.document.brokenCells[brokenCells.length] ??
    syntaxOf(path, edited.document.text).problem;
  if (!problem) return edited;
  if (syntaxOf(path, text).problem) refuse(`its fix edits ${path}, which doesn't parse`);
  throw new Error(`the fixed code would not parse (${problem.message})`);
}

/**
 * The files as one finding's edits leave them, each parsed again. Throws a Refusal where a file
 * can't take its edits, and an Error where the edits are at fault.
 */
export function editedFiles(edits: readonly TextEdit[], workspace: Workspace): SourceFile[] {
  const paths = new Set(edits.map((edit) => edit.path));
  const files = [...paths].map((path) => {
    const own = edits.filter((edit) => edit.path === path);
    return editFile(path, own, workspace);
  });
  const changed = files.filter((file) => file.document.text !== workspace.read(file.path));
  if (changed.length === 0) throw new Error("a fix changes nothing");
  return changed;
}
