/** Shows a UDF's creator, or why the UDF stays. */

import { basename } from "node:path";
import { type Hover, MarkupKind } from "vscode-languageserver";
import { type Excerpt, excerptsOf, sideOf } from "../text/excerpts.js";
import { languageOf } from "../text/file-kinds.js";
import { type Place, Refusal } from "../compiler/refusal.js";
import { filesAfter, type Listed } from "./actions.js";
import type { Finding } from "./examination.js";
import type { OpenFile, Spot } from "./open-file.js";
import type { TextBuffer } from "./text-buffer.js";
import type { View } from "./view.js";

const MOST_LINES = 40;

type Part = { readonly prose: string } | { readonly code: string };

/** A decorator stands for its function, so the line of the `def` counts too. */
function reaches({ buffer, start, end }: Spot, offset: number): boolean {
  if (offset < start) return false;
  const header = /^(?:[^\r\n]*(?:\r\n?|\n))*?[ \t]*(?:async )?(?:def|class) [^(:]*/;
  const isDecorator = buffer.text[start] === "@";
  const beyond = isDecorator ? header.exec(buffer.text.slice(end, end + 1000)) : null;
  return offset <= end + (beyond?.[0].length ?? 0);
}

/** The innermost UDF at an offset. */
export function udfAt(
  file: OpenFile,
  findings: readonly Listed[],
  buffer: TextBuffer,
  offset: number,
): Listed | undefined {
  return findings.findLast(({ isOfUdf, range }) => {
    const spot = isOfUdf ? file.spotOf(range) : null;
    return spot?.buffer === buffer && reaches(spot, offset);
  });
}

/** The new code nearest to the UDF. Imports and long helpers are the first to be left out. */
function newCode(before: string, after: string, offset: number): string {
  const distanceOf = (excerpt: Excerpt): number =>
    Math.min(...excerpt.map((line) => Math.abs(line.offset - offset)));
  const all = excerptsOf(before, after)
    .map((excerpt) => ({
      distance: distanceOf(excerpt),
      lines: sideOf(excerpt, "after").map(({ text }) => text),
    }))
    .filter(({ lines }) => lines.length > 0);
  let room = MOST_LINES;
  const shown = all
    .toSorted((a, b) => a.distance - b.distance)
    .filter(({ lines }, rank) => (room -= lines.length) >= 0 || rank === 0);
  return all
    .filter((each) => shown.includes(each))
    .map(({ lines }) => lines.join("\n"))
    .join("\n\n");
}

function causeOf(cause: Place, view: View): Part[] {
  const source = view.workspace.open(cause.path);
  if (!source) return [];
  const { cell, line } = source.document.locate(cause.start);
  const place = [
    ...(cause.path === view.file.path ? [] : [basename(cause.path)]),
    ...(cell === null ? [] : [`cell ${cell}`]),
    `line ${line}`,
  ];
  return [
    { prose: `Because of ${place.join(", ")}:` },
    { code: source.document.lineAt(cause.start).trim() },
  ];
}

function partsOf({ message, cause, range, fixes: [fix] }: Finding, view: View): Part[] {
  const { path, document } = view.file.source;
  if (!fix) {
    const isElsewhere = cause && (cause.path !== path || cause.start !== range.start);
    return [{ prose: message }, ...(isElsewhere ? causeOf(cause, view) : [])];
  }
  try {
    const files = filesAfter(fix, view);
    const after = files.find((file) => file.path === path)?.document.text ?? document.text;
    const others = files.filter((file) => file.path !== path).map((file) => basename(file.path));
    const title = fix.safety === "safe" ? "unudf's safe fix gives:" : "unudf's unsafe fix gives:";
    return [
      { prose: title },
      { code: newCode(document.text, after, range.start) },
      ...(others.length > 0 ? [{ prose: `It also edits ${others.join(", ")}.` }] : []),
    ];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [{ prose: `unudf can't make the fix: ${error.message}.` }];
  }
}

/** Our messages quote code in backticks. All else in them may be a user's, and stays text. */
function asMarkdown(part: Part, language: string): string {
  if ("prose" in part) {
    return part.prose
      .replace(/\s+/g, " ")
      .replace(/(?<!`)`[^`]+`(?!`)|[\\`*_[\]<>&|~$#!]/g, (match) =>
        match.length > 1 ? match : `\\${match}`,
      );
  }
  const longest = Math.max(2, ...(part.code.match(/`+/g) ?? []).map((run) => run.length));
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${part.code}\n${fence}`;
}

export function hoverOn(udf: Listed, view: View, takesMarkdown: boolean): Hover | null {
  const finding = view
    .examineAnew(udf.range.start)
    .findings.find(({ isOfUdf, range }) => isOfUdf && range.start === udf.range.start);
  if (!finding) return null;
  const language = languageOf(view.file.path) ?? "python";
  const texts = partsOf(finding, view).map((part) => {
    if (takesMarkdown) return asMarkdown(part, language);
    return "prose" in part ? part.prose : part.code;
  });
  const kind = takesMarkdown ? MarkupKind.Markdown : MarkupKind.PlainText;
  return { contents: { kind, value: texts.join("\n\n") } };
}
