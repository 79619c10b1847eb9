import { resolve } from "node:path";
import type { TSESTree } from "@typescript-eslint/utils";
import type { Rule } from "../../analysis/advice.js";
import { isJsonNotebook, isSource } from "../../text/file-kinds.js";
import { Projects } from "../../analysis/files/projects.js";
import { SourceFile } from "../../analysis/files/source-file.js";
import { Disk, Workspace } from "../../analysis/files/workspace.js";
import type { Range } from "../../text/edits.js";
import { MESSAGES, type MessageId } from "../../analysis/messages.js";
import { type Review, type ReviewedUdf, reviewFile } from "../../analysis/review.js";
import { mayConcern } from "../../analysis/scan.js";
import { SettingsError, SettingsFinder } from "../../analysis/settings.js";
import type { Suppressor } from "../../analysis/suppressions.js";
import { RULES } from "../catalog.js";
import type { Context } from "./create-rule.js";

/** ESLint never says when a run ends, and an editor's ESLint lives for days. */
const DISK_LIFETIME_MS = 5000;
let recent: { readonly disk: Disk; readonly cwd: string; readonly expiry: number } | null = null;

function diskFor(cwd: string): Disk {
  if (recent?.cwd !== cwd || Date.now() > recent.expiry) {
    recent = { disk: new Disk(new Projects([cwd])), cwd, expiry: Date.now() + DISK_LIFETIME_MS };
  }
  return recent.disk;
}

/** The analysis of the text that ESLint is looking at. */
export interface LintedFile extends Review {
  readonly workspace: Workspace;
  readonly settings: SettingsFinder;
}

/** Each message starts with the cell, where there is one: a line of JSON tells people little. */
export function templatesOf<Id extends MessageId>(...ids: Id[]): Record<Id, string> {
  const entries = ids.map((id) => [id, `{{cell}}${MESSAGES[id]}`]);
  return Object.fromEntries(entries) as Record<Id, string>;
}

/** The `loc` and `data` of a report on a range of the file. */
export function placed<Id extends MessageId>(
  context: Context<Id>,
  { document, path }: SourceFile,
  range: Range,
  data: Readonly<Record<string, string>>,
): { loc: TSESTree.SourceLocation; data: Record<string, string> } {
  const at = (offset: number): TSESTree.Position =>
    context.sourceCode.getLocFromIndex(document.savedOffset(offset));
  const { cell, line } = document.locate(range.start);
  const inCell = isJsonNotebook(path) ? `, line ${line}` : "";
  return {
    loc: { start: at(range.start), end: at(range.end) },
    data: { ...data, cell: cell === null ? "" : `Cell ${cell}${inCell}: ` },
  };
}

function lint(context: Context<"problem">, file: SourceFile): LintedFile | SettingsError | null {
  const { path } = file;
  try {
    const settings = new SettingsFinder(RULES, context.options[0]);
    if (settings.isExcluded(path)) return null;
    const workspace = new Workspace(diskFor(context.cwd)).with([file]);
    return { ...reviewFile(file, workspace, settings.for(path)), workspace, settings };
  } catch (error) {
    if (error instanceof SettingsError) return error;
    throw error;
  }
}

interface Shared {
  readonly file: SourceFile;
  /** Rules with the same options share one analysis. */
  readonly byOptions: Map<string, LintedFile | null>;
}

const bySourceCode = new WeakMap<object, Shared>();

function sharedBy({ sourceCode, cwd, filename }: Context<"problem">): Shared {
  const shared = bySourceCode.get(sourceCode) ?? {
    file: SourceFile.fromText(resolve(cwd, filename), sourceCode.text),
    byOptions: new Map(),
  };
  bySourceCode.set(sourceCode, shared);
  return shared;
}

/** Null where there is nothing to look at. The first rule to ask reports the file's problems. */
export function lintedFile(
  context: Context<"problem">,
  rules: readonly Rule[] = [],
): LintedFile | null {
  const { file, byOptions } = sharedBy(context);
  if (!isSource(file.path, file.saved)) return null;
  if (!mayConcern(file, rules, new Workspace(diskFor(context.cwd)))) return null;
  const key = JSON.stringify(context.options[0] ?? {});
  const known = byOptions.get(key);
  if (known !== undefined) return known;

  const result = lint(context, file);
  if (result instanceof SettingsError) {
    const loc = context.sourceCode.getLocFromIndex(0);
    context.report({ loc, messageId: "problem", data: { cell: "", message: result.message } });
  } else if (result && byOptions.size === 0) {
    for (const { message, offset } of result.problems) {
      const range = { start: offset, end: offset };
      context.report({ messageId: "problem", ...placed(context, result.file, range, { message }) });
    }
  }
  const linted = result instanceof SettingsError ? null : result;
  byOptions.set(key, linted);
  return linted;
}

/** ESLint applies its own directives, and must see the report to know that they are in use. */
export function isToReport(suppressor: Suppressor | null, file: SourceFile): boolean {
  return !suppressor || (suppressor === "eslint" && !isJsonNotebook(file.path));
}

export function udfsToReport({ udfs, file }: LintedFile): ReviewedUdf[] {
  return udfs.filter(({ suppressor }) => isToReport(suppressor, file));
}
