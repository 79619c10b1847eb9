/** Runs one rule on a small project, for the rules' own tests and for their fixtures. */

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Rule } from "../../analysis/advice.js";
import type { AdviceFix } from "../../codemods/fix.js";
import { loadAnalyzer } from "../../analysis/analyzers.js";
import { editedFiles } from "../../analysis/edits.js";
import { languageOf } from "../../text/file-kinds.js";
import { Projects } from "../../analysis/files/projects.js";
import { Disk, Workspace } from "../../analysis/files/workspace.js";
import { reviewFile } from "../../analysis/review.js";
import { mayConcern } from "../../analysis/scan.js";
import { type Overrides, SettingsFinder } from "../../analysis/settings.js";
import { Refusal } from "../../compiler/refusal.js";
import type { Modules } from "./fixtures/fixture.js";

export interface Fix extends Pick<AdviceFix, "title" | "safety"> {
  /** The reported file, once this fix alone is made. */
  readonly output: string;
  /** The whole project then. */
  readonly modules: Modules;
}

export interface Report {
  readonly path: string;
  readonly line: number;
  readonly underlined: string;
  readonly message: string;
  /** Without those that refuse. */
  readonly fixes: readonly Fix[];
}

function reportsIn(folder: string, modules: Modules, rule: Rule, options: Overrides): Report[] {
  const settings = new SettingsFinder([rule], options);
  const workspace = new Workspace(new Disk(new Projects([folder])));
  const make = (fix: AdviceFix, path: string): Fix[] => {
    try {
      const edited = workspace.with(editedFiles(fix.edits(), workspace));
      const saved = (name: string): string => edited.open(join(folder, name))?.saved ?? "";
      const texts = Object.entries(modules).map(([name, text]) => [
        name,
        languageOf(name) ? saved(name) : text,
      ]);
      const after = Object.fromEntries(texts) as Modules;
      return [{ title: fix.title, safety: fix.safety, output: saved(path), modules: after }];
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  };

  return Object.keys(modules).flatMap((path) => {
    const file = languageOf(path) && workspace.open(join(folder, path));
    if (!file) return [];
    const review = reviewFile(file, workspace, settings.for(file.path));
    const { advice, problems } = review.adviceOf(rule);
    const [problem] = [...review.problems, ...problems];
    if (problem) throw new Error(`${path}: ${problem.message}`);
    if (advice.length > 0 && !mayConcern(file, [rule])) {
      throw new Error(`The command would skip ${path}, since the rule's scan misses it.`);
    }
    return advice
      .filter(({ suppressor }) => !suppressor)
      .toSorted((a, b) => a.range.start - b.range.start)
      .map(({ range, message, fixes = [] }) => ({
        path,
        line: file.document.locate(range.start).line,
        underlined: file.document.text.slice(range.start, range.end),
        message,
        fixes: fixes.flatMap((fix) => make(fix, path)),
      }));
  });
}

/**
 * What the rule reports, with each fix made. A string is the text of `job.py`. It throws if the
 * code or a fix doesn't parse, or if the rule fails.
 */
export async function lint(
  rule: Rule,
  code: string | Modules,
  options: Overrides = {},
): Promise<Report[]> {
  const modules = typeof code === "string" ? { "job.py": code } : code;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "unudf-rule-")));
  try {
    for (const [name, text] of Object.entries({ "unudf.toml": "", ...modules })) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
      const language = languageOf(name);
      if (language) await loadAnalyzer(language);
    }
    return reportsIn(folder, modules, rule, options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A template without its first line break, and without the indentation of its first line. */
export function code(strings: TemplateStringsArray, ...values: readonly string[]): string {
  const [margin = ""] = /(?<=^\n) */.exec(strings.raw[0] ?? "") ?? [];
  const raw = strings.raw.map((part) => part.replaceAll(`\n${margin}`, "\n"));
  return `${String.raw({ raw }, ...values).trim()}\n`;
}
