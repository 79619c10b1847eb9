import type { Target } from "../compiler/target.js";
import type { UdfKind } from "../languages/language.js";
import type { Sources } from "../languages/sources.js";
import type { Range, TextEdit } from "../text/edits.js";
import type { SyntaxProblem } from "../text/lines.js";
import type { Advice, Rule } from "./advice.js";

interface FoundUdf {
  readonly name: string;
  readonly kind: UdfKind;
  /** What to underline: the decorator, or the call that makes the UDF. */
  readonly range: Range;
}

export interface ReplaceableUdf extends FoundUdf {
  readonly status: "safe" | "unsafe";
  /** For an unsafe fix, what it assumes and how to make it safe. */
  readonly reason: string | null;
  /** The built-ins that replace it, as the language spells them. */
  readonly builtins: readonly string[];
  /** The function that the UDF runs, which may be in another file. */
  readonly body?: Range & { readonly path: string };
  /** Edits that don't overlap, and that leave the project working when applied on their own. */
  edits(): readonly TextEdit[];
}

export interface RemainingUdf extends FoundUdf {
  readonly status: "none";
  readonly reason: string;
  /** The construct at fault, which may be in another file. */
  readonly cause: Range & { readonly path: string };
}

export type UdfFinding = ReplaceableUdf | RemainingUdf;

/** A crash of ours on one UDF. It says nothing of whether that has a fix. */
export interface Fault {
  readonly error: unknown;
  readonly offset: number;
}

export interface FileAnalysis {
  readonly udfs: readonly UdfFinding[];
  readonly faults?: readonly Fault[];
  /** The first syntax error. A file that has one is never edited. */
  readonly syntaxProblem: SyntaxProblem | null;
  /** The comments for unudf that don't parse. */
  readonly badHints?: readonly SyntaxProblem[];
  /** What a rule says of the file. It is shown only the UDFs that `stay`. */
  advise?(rule: Rule, stay: (udf: Range) => boolean): readonly Advice[];
}

/** Lets an analysis stop at a finding, as a pass of `fix` needs no more than the first it can use. */
export type IsEnough = (udf: UdfFinding) => boolean;

/** One language's analysis. ESLint, the command and the editor all go through it. */
export type Analyzer = (
  path: string,
  sources: Sources,
  target: Target,
  isEnough?: IsEnough,
) => FileAnalysis;
