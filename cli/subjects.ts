/**
 * What a finding is about, in words that outlast moved lines, a formatter and a reworded message.
 * Users' baselines store these, so a change here needs a new version of that format.
 */

import type { Range } from "../codemods/findings.js";
import type { Review } from "../codemods/review.js";

export const WHOLE_FILE = "(file)";

/** Whitespace doesn't count, so that a formatter can't move the cut. */
const START_OF_CODE = /^(?:\s*\S){0,60}/u;
const MOST_CODE_READ = 2000;

function startOfCode(code: string): string {
  const plain = code
    .replace(/\\\n/g, " ")
    .replace(/\s+/g, " ")
    .replace(/(?<=[([{]) |,? ?(?=[)\]}])| (?=\.)/g, "")
    .replaceAll('"', "'");
  return START_OF_CODE.exec(plain)?.[0].trim() ?? "";
}

/** The name of the UDF whose making holds the range, or else the start of the range's code. */
export function subjectAt({ start, end }: Range, { file, udfs }: Review): string {
  const udf = udfs.findLast(({ finding: { range } }) => range.start <= start && end <= range.end);
  const name = udf?.finding.name ?? "";
  const isNamed = /^[\p{IDC}$]+$/u.test(name);
  const code = file.document.text.slice(start, Math.min(end, start + MOST_CODE_READ));
  // A slice would keep the whole text alive.
  return structuredClone(isNamed ? name : startOfCode(code));
}

/** Equal for subjects that differ in whitespace alone. */
export function subjectKey(rule: string, subject: string): string {
  return `${rule} ${subject.replace(/\s/g, "")}`;
}
