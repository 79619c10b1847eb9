/** Picks the code that the page shows of each fix. */

import { type Excerpt, type ExcerptLine, excerptsOf, sideOf } from "../../text/excerpts.js";
import { type Language, languageOf } from "../../text/file-kinds.js";
import type { SourceFile } from "../../analysis/files/source-file.js";
import type { Workspace } from "../../analysis/files/workspace.js";
import type { ReplaceableUdf } from "../../analysis/findings.js";
import type { Range } from "../../text/edits.js";
import { displayPath } from "../terminal.js";

export type Line = Pick<ExcerptLine, "change" | "text">;

/** Each side is a list of passages, between which lines may be left out. */
export interface Comparison {
  readonly path: string;
  readonly before: readonly (readonly Line[])[];
  readonly after: readonly (readonly Line[])[];
}

export interface Changes {
  readonly language: Language;
  /** The UDF and its creator. */
  readonly main: Comparison;
  /** Imports, helpers and uses, by file. */
  readonly others: readonly Comparison[];
}

/** Statements with no blank line between them, on one side of an excerpt. */
interface Block {
  readonly excerpt: Excerpt;
  readonly lines: ExcerptLine[];
}

const DEFINED = /^(?:export )?(?:def|function) (\p{IDC}+)/u;

function blocksOf(excerpts: readonly Excerpt[], side: "before" | "after"): Block[] {
  const blocks: Block[] = [];
  for (const excerpt of excerpts) {
    const lines = sideOf(excerpt, side);
    let start = 0;
    for (let next = 1; next <= lines.length; next++) {
      const startsAnew = lines[next - 1]?.text === "" && /^\S/.test(lines[next]?.text ?? "");
      if (!startsAnew && next < lines.length) continue;
      blocks.push({ excerpt, lines: sideOf(lines.slice(start, next), side) });
      start = next;
    }
  }
  return blocks;
}

function overlaps(lines: readonly ExcerptLine[], { start, end }: Range): boolean {
  return lines.some(
    ({ change, offset, end: last }) => change !== "added" && offset < end && start < last,
  );
}

function defines({ lines }: Block, names: readonly string[]): boolean {
  return lines.some(({ text }) => names.includes(DEFINED.exec(text)?.[1] ?? ""));
}

/** The function of the UDF's name, or else the code in the UDF's place and the functions that it calls. */
function creatorIn(after: readonly Block[], udf: ReplaceableUdf): Block[] {
  const named = after.filter((block) => defines(block, [udf.name]));
  if (named.length > 0) return named;
  const own = after.filter(({ excerpt }) => overlaps(excerpt, udf.range));
  const words = own.flatMap(({ lines }) =>
    lines.flatMap(({ text }) => text.match(/\p{IDC}+/gu) ?? []),
  );
  // The fix of a registered UDF may be all in the queries that call it.
  return after.filter((block) => own.length === 0 || own.includes(block) || defines(block, words));
}

/** The whole lines of a function that the fix leaves where it is. */
function keptLines(text: string, { start, end }: Range): Line[] {
  const lines = text.slice(text.slice(0, start).lastIndexOf("\n") + 1, end).split("\n");
  return sideOf(
    lines.map((line) => ({ change: "kept", text: line, offset: start, end })),
    "before",
  );
}

/** `files` are as the fix leaves them, and `workspace` has them as they were. */
export function changesOf(
  udf: ReplaceableUdf,
  path: string,
  files: readonly SourceFile[],
  workspace: Workspace,
  cwd: string,
): Changes {
  const sides = files.map((file) => {
    const excerpts = excerptsOf(workspace.read(file.path) ?? "", file.document.text);
    const [before, after] = [blocksOf(excerpts, "before"), blocksOf(excerpts, "after")];
    return { path: file.path, before, after };
  });
  const { before = [], after = [] } = sides.find((each) => each.path === path) ?? {};
  const { body } = udf;
  const holdsBody = ({ lines }: Block): boolean => body?.path === path && overlaps(lines, body);
  const shown = new Set([
    ...before.filter((block) => overlaps(block.lines, udf.range) || holdsBody(block)),
    ...creatorIn(after, udf),
  ]);
  const compare = (side: (typeof sides)[number], isMain: boolean): Comparison => {
    const passages = (blocks: readonly Block[]): Line[][] =>
      blocks.filter((block) => shown.has(block) === isMain).map(({ lines }) => lines);
    const name = displayPath(side.path, cwd);
    return { path: name, before: passages(side.before), after: passages(side.after) };
  };

  const main = compare({ path, before, after }, true);
  const isKept = body && !before.some(holdsBody);
  const kept = isKept ? [keptLines(workspace.read(body.path) ?? "", body)] : [];
  return {
    language: languageOf(path) ?? "python",
    main: { ...main, before: [...kept, ...main.before] },
    others: sides
      .map((side) => compare(side, false))
      .filter((other) => other.before.length + other.after.length > 0),
  };
}
