import type { Advice, Rule } from "./advice.js";
import { analyzerFor } from "./analyzers.js";
import { languageOf } from "../text/file-kinds.js";
import type { SourceFile } from "./files/source-file.js";
import type { Workspace } from "./files/workspace.js";
import type { FileAnalysis, IsEnough, UdfFinding } from "./findings.js";
import type { SyntaxProblem } from "../text/lines.js";
import type { Range } from "../text/edits.js";
import { inMegabytes, LimitExceeded, MAX_CODE_LENGTH } from "../text/limits.js";
import { asSentence, ruleFor } from "./messages.js";
import type { Settings } from "./settings.js";
import { Suppressions, type Suppressor } from "./suppressions.js";

/** What kept a file, or a part of it, from being checked or fixed. */
export interface Problem {
  readonly rule: "syntax-error" | "unreadable-file" | "limit-exceeded" | "internal-error";
  readonly message: string;
  readonly offset: number;
}

export interface ReviewedUdf {
  readonly finding: UdfFinding;
  readonly suppressor: Suppressor | null;
}

export interface ReviewedAdvice extends Advice {
  readonly rule: string;
  readonly suppressor: Suppressor | null;
}

export interface Advised {
  readonly advice: readonly ReviewedAdvice[];
  /** The faults of rules themselves. */
  readonly problems: readonly Problem[];
}

const NO_ADVICE: Advised = { advice: [], problems: [] };

/** All that there is to say about a file, for the command, ESLint and the editor alike. */
export interface Review {
  readonly file: SourceFile;
  /** In the order of the text. */
  readonly udfs: readonly ReviewedUdf[];
  readonly problems: readonly Problem[];
  /** Set where its one problem kept the whole file from being checked. */
  readonly isUnchecked?: true;
  /** Runs the rule on first use. It never throws. */
  readonly adviceOf: (rule: Rule) => Advised;
}

export function problemFromError(error: unknown, offset = 0): Problem {
  const text = error instanceof Error ? error.message : String(error);
  if (error instanceof LimitExceeded) return skipped("limit-exceeded", text, offset);
  if (text.includes("Maximum call stack size")) {
    return { rule: "limit-exceeded", message: "The code is nested too deeply to check.", offset };
  }
  // For those who work on unudf, and need the stack.
  if (process.env["UNUDF_DEBUG"]) console.error(error);
  const message = `This is a fault in unudf, and the code is left as it is: ${asSentence(text)}`;
  return { rule: "internal-error", message, offset };
}

function syntaxError({ message, offset }: SyntaxProblem): Problem {
  return { rule: "syntax-error", message: asSentence(message), offset };
}

function skipped(rule: Problem["rule"], why: string, offset = 0): Problem {
  return { rule, message: `The file is not checked. ${asSentence(why)}`, offset };
}

function stopped(file: SourceFile, problem: Problem): Review {
  return { file, udfs: [], problems: [problem], isUnchecked: true, adviceOf: () => NO_ADVICE };
}

function adviser(
  analysis: FileAnalysis,
  removed: readonly ReviewedUdf[],
  suppressions: Suppressions,
): Review["adviceOf"] {
  const starts = new Set(removed.map(({ finding }) => finding.range.start));
  const stay = (udf: Range): boolean => !starts.has(udf.start);
  const run = (rule: Rule): Advised => {
    try {
      const advice = (analysis.advise?.(rule, stay) ?? []).map((each) => ({
        ...each,
        rule: rule.name,
        suppressor: suppressions.suppressorOf(rule.name, each.range),
      }));
      return { advice, problems: [] };
    } catch (error) {
      return { advice: [], problems: [problemFromError(error)] };
    }
  };
  const results = new Map<Rule, Advised>();
  return (rule) => {
    const result = results.get(rule) ?? run(rule);
    results.set(rule, result);
    return result;
  };
}

function analyze(
  file: SourceFile,
  workspace: Workspace,
  settings: Settings,
  isEnough?: IsEnough,
): Review {
  const { path, document } = file;
  const stop = (problem: Problem): Review => stopped(file, problem);
  if (document.fatal) {
    return stop(skipped("unreadable-file", document.fatal.message, document.fatal.offset));
  }
  if (document.text.length > MAX_CODE_LENGTH) {
    const [size, limit] = [inMegabytes(document.text.length), inMegabytes(MAX_CODE_LENGTH)];
    return stop(skipped("limit-exceeded", `It has ${size} of code, and the limit is ${limit}`));
  }

  const analyzer = analyzerFor(languageOf(path) ?? "python");
  const analysis = analyzer(path, workspace.asSources(), settings.target, isEnough);
  if (analysis.syntaxProblem) return stop(syntaxError(analysis.syntaxProblem));
  const suppressions = new Suppressions(path, document.text);
  const udfs = analysis.udfs
    .toSorted((a, b) => a.range.start - b.range.start)
    .map((udf) => ({
      finding: udf,
      suppressor: suppressions.suppressorOf(ruleFor(udf), udf.range),
    }));
  const isRewriting = settings.severities["prefer-column-functions"] !== "off";
  const removed = udfs.filter(
    ({ finding, suppressor }) => isRewriting && finding.status === "safe" && !suppressor,
  );
  return {
    file,
    udfs,
    adviceOf: adviser(analysis, removed, suppressions),
    problems: [
      ...[...document.brokenCells, ...(analysis.badHints ?? [])].map(syntaxError),
      ...(analysis.faults ?? []).map(({ error, offset }) => problemFromError(error, offset)),
    ],
  };
}

/** Never throws: a fault of ours becomes a problem of this file. */
export function reviewFile(
  file: SourceFile,
  workspace: Workspace,
  settings: Settings,
  isEnough?: IsEnough,
): Review {
  try {
    return analyze(file, workspace, settings, isEnough);
  } catch (error) {
    return stopped(file, problemFromError(error));
  }
}

/** The advice of the rules that are on, but for what a comment silences, in the order of the text. */
export function adviceIn(review: Review, settings: Settings): Advised {
  const results = settings.rules.map(review.adviceOf);
  const advice = results.flatMap((result) => result.advice).filter((each) => !each.suppressor);
  return {
    advice: advice.sort((a, b) => a.range.start - b.range.start),
    problems: results.flatMap((result) => result.problems),
  };
}
