/**
 * Before a fix changes or removes a name, each place where the project's text has that name must be
 * accounted for. An occurrence is a place that the analysis doesn't follow. Text can only count
 * against a fix. Here is what holds for the files of both languages.
 */

import type { Gap, Sources } from "./sources.js";

/**
 * What the place may do with the name, from the gravest:
 * - `use`: anything, so the name must keep its meaning
 * - `patch`: replace its value, which the code that reads it then gets
 * - `need`: no more than that the name exists
 * - `namesake`: most likely it means something else, which is still a reason to keep a definition
 */
export type Claim = "use" | "patch" | "need" | "namesake";

export interface Occurrence {
  readonly claim: Claim;
  readonly path: string;
  /** Null where it is the whole file or folder. */
  readonly offset: number | null;
  /** For users. It is followed by the place, as in "the string at". */
  readonly what: string;
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** Matches any of the words, but not within a longer one. */
export function wordPattern(...words: readonly string[]): string {
  return String.raw`(?<![\w\u0080-\uffff])(?:${words.map(escapeRegex).join("|")})(?![\w\u0080-\uffff])`;
}

const GAPS: Readonly<Record<Gap["kind"], string>> = {
  unreadable: "what can't be read in",
  "too-many-files": "the files beyond the limit (a unudf.toml marks a smaller project) in",
};

/** What can't be read may hold any name. */
export function inGaps(sources: Sources, from: string, among: "code" | "queries"): Occurrence[] {
  const gaps = sources.surroundings?.gaps(from, among) ?? [];
  return gaps.map(({ path, kind }) => ({ claim: "use", path, offset: null, what: GAPS[kind] }));
}

/** In queries, settings and scripts. `judge` gives what a file that has all of `words` may do. */
export function inTexts(
  sources: Sources,
  from: string,
  words: string,
  judge: (text: string, path: string) => { claim: Claim; pattern: RegExp } | null,
): Occurrence[] {
  const files = sources.surroundings?.textsThatMayMention(from, words) ?? [];
  return files.flatMap(({ path, text }) => {
    const verdict = judge(text, path);
    const offset = verdict ? text.search(verdict.pattern) : -1;
    return verdict && offset >= 0
      ? { claim: verdict.claim, path, offset, what: "the text at" }
      : [];
  });
}

export function firstClaiming(
  occurrences: Iterable<Occurrence>,
  ...claims: readonly Claim[]
): Occurrence | null {
  for (const each of occurrences) if (claims.includes(each.claim)) return each;
  return null;
}

/** "the string at line 3 of jobs/daily.py" */
export function describeOccurrence(sources: Sources, from: string, found: Occurrence): string {
  const { what, path, offset } = found;
  return `${what} ${sources.surroundings?.describePlace(path, offset, from) ?? path}`;
}

/** A clause after "assumes". */
export function assumingNoUse(
  sources: Sources,
  from: string,
  name: string,
  found: Occurrence,
): string {
  return `\`${name}\` isn't used by ${describeOccurrence(sources, from, found)}`;
}
