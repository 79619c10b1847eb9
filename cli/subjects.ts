/**
 * What a finding is about, in words that outlast moved lines, a formatter and a reworded message.
 * Users' baselines store these, so a change here needs a new version of that format.
 */

import type { Range } from "../text/edits.js";
import type { Review } from "../analysis/review.js";

export const WHOLE_FILE = "(file)";

/** What formatters add and take away. It is neither compared nor counted. */
const LAYOUT = /[\s(),]/g;
const START_OF_CODE = /^(?:[\s(),]*[^\s(),]){0,60}(?:[\s(),]*$)?/u;
const MOST_CODE_READ = 2000;

function startOfCode(code: string): string {
  const plain = code
    .replace(/\\\n/g, " ")
    .replace(/\s+/g, " ")
    .replace(/(?<=[([{]) |,? ?(?=[)\]}])| (?=\.)/g, "")
    .replaceAll('"', "'");
  return START_OF_CODE.exec(plain)?.[0].trim() ?? "";
}

/** The length of the arguments that a text starts with, or 0 if it starts with none. */
function lengthOfArguments(text: string): number {
  if (!text.startsWith("(")) return 0;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/[()]|(["'])(?:\\.|[^\\\n])*?\1/g)) {
    if (token === "(") depth++;
    if (token === ")" && --depth === 0) return index + 1;
  }
  return text.length;
}

/** A method's name alone would be the same for every finding of its rule. */
function codeAt({ start, end }: Range, text: string): string {
  const code = text.slice(start, start + MOST_CODE_READ);
  const [marked, rest] = [code.slice(0, end - start), code.slice(end - start)];
  return marked.endsWith(")") ? marked : marked + rest.slice(0, lengthOfArguments(rest));
}

/** The name of the UDF whose making holds the range, or else the start of the range's code. */
export function subjectAt({ start, end }: Range, { file, udfs }: Review): string {
  const udf = udfs.findLast(({ finding: { range } }) => range.start <= start && end <= range.end);
  const name = udf?.finding.name ?? "";
  const isNamed = /^[\p{IDC}$]+$/u.test(name);
  // A slice would keep the whole text alive.
  return structuredClone(isNamed ? name : startOfCode(codeAt({ start, end }, file.document.text)));
}

/** Equal for subjects that differ in layout alone. */
export function subjectKey(rule: string, subject: string): string {
  return `${rule} ${subject.replace(LAYOUT, "")}`;
}
