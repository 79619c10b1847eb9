/** What the analysis needs of a language. Each one's `language.ts` gives it. */

import type { Creator } from "../compiler/creator.js";
import type { Place } from "../compiler/refusal.js";
import type { Target } from "../compiler/target.js";
import type { HazardPass, Surroundings } from "../job/hazards/hazard.js";
import type { SyntaxProblem } from "../text/lines.js";
import type { Sources } from "./sources.js";

export type UdfKind = "plain" | "pandas" | "other";

export interface Language<File, Udf> {
  /** Null where there is no such file. */
  parse(path: string, sources: Sources): { file: File } | { problem: SyntaxProblem } | null;
  /** The UDFs that a file makes, in the order of the text. */
  findUdfs(file: File, target: Target): readonly Udf[];
  /** The place is that of the decorator, or of the call that makes the UDF. */
  describe(udf: Udf): { name: string; kind: UdfKind; place: Place };
  /** The function that it runs, which may be in another file. */
  bodyOf(udf: Udf): Place;
  /** Its body as one expression, for the types that reach its calls. It may throw a `Refusal`. */
  compile(udf: Udf, target: Target): Creator;
  /** Its calls, in the graph of the job. */
  surroundingsOf(udf: Udf, creator: Creator, target: Target): Surroundings;
  /** Those of the system that runs the language's jobs, in the order in which they are closed. */
  readonly hazards: readonly HazardPass[];
}

/** The creator that is right for a UDF in its job. It may throw a `Refusal`. */
export function creatorOf<File, Udf>(
  language: Language<File, Udf>,
  udf: Udf,
  target: Target,
): Creator {
  const compiled = language.compile(udf, target);
  const surroundings = language.surroundingsOf(udf, compiled, target);
  return language.hazards.reduce((creator, close) => close(creator, surroundings), compiled);
}
