import { structuredPatch } from "diff";
import type { SourceFile } from "../analysis/files/source-file.js";
import type { Colors } from "./terminal.js";

const UTF_8_MARK = Buffer.from("\ufeff");

function patchText({ bytes, saved }: SourceFile): string {
  return bytes?.subarray(0, UTF_8_MARK.length).equals(UTF_8_MARK) ? `\ufeff${saved}` : saved;
}

/** A unified diff of the files as they are saved, which `git apply` and `patch -p1` take. */
export function formatDiff(name: string, before: SourceFile, after: SourceFile): string {
  const { hunks } = structuredPatch(name, name, patchText(before), patchText(after), "", "", {
    context: 3,
  });
  const span = (start: number, count: number): string => `${count ? start : start - 1},${count}`;
  // The tab tells `patch` where a name with spaces ends.
  const label = name.replace(/^\//, "") + (name.includes(" ") ? "\t" : "");
  const lines = hunks.flatMap((hunk) => [
    `@@ -${span(hunk.oldStart, hunk.oldLines)} +${span(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  return `${[`--- a/${label}`, `+++ b/${label}`, ...lines].join("\n")}\n`;
}

export function colorDiff(diff: string, colors: Colors): string {
  if (!colors.isColorSupported) return diff;
  return diff.replace(/^.+/gm, (raw) => {
    const line = raw.replace(/[^\P{Cc}\t]/gu, "\ufffd");
    if (/^(--- a|\+\+\+ b)\//.test(line)) return colors.bold(line);
    if (line.startsWith("@@")) return colors.cyan(line);
    if (line.startsWith("+")) return colors.green(line);
    return line.startsWith("-") ? colors.red(line) : line;
  });
}
