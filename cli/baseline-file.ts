/** The stored form of a baseline. Users commit it, so every version must stay readable. */

import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describeError } from "../text/reading.js";
import { type Baseline, countOf, type Entry } from "./baseline.js";

const VERSION = 1;

function membersOf(value: unknown, what: string): [string, unknown][] {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    return Object.entries(value);
  }
  throw new Error(`${what} must be a JSON object`);
}

function parseJson(text: string): unknown {
  if (/^<{7} /m.test(text)) throw new Error("it has an unresolved merge conflict");
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (cause) {
    throw new Error(`it is not valid JSON (${describeError(cause)})`, { cause });
  }
}

function parseBaseline(text: string): Entry[] {
  const root = new Map(membersOf(parseJson(text), "it"));
  const version = root.get("unudf-baseline");
  if (typeof version !== "number") throw new Error("it is no baseline of unudf");
  if (version !== VERSION) {
    throw new Error(`it is of version ${version}, and this unudf reads version ${VERSION}`);
  }
  return membersOf(root.get("files"), "`files`").flatMap(([path, rules]) =>
    membersOf(rules, `the entry of ${path}`).flatMap(([rule, subjects]) =>
      membersOf(subjects, `${rule} in ${path}`).map(([subject, count]) => {
        if (typeof count !== "number" || !Number.isSafeInteger(count) || count < 1) {
          throw new Error(`the count of \`${subject}\` in ${path} must be a whole number above 0`);
        }
        return { path, rule, subject, count };
      }),
    ),
  );
}

/** Throws, with a line for the user, if the file is no baseline. */
export function readBaseline(
  name: string,
  paths: readonly string[],
  cwd: string,
  { mayBeMissing = false } = {},
): Baseline {
  const path = resolve(cwd, name);
  const run = { folder: dirname(path), cwd, checked: paths.map((each) => resolve(cwd, each)) };
  try {
    return { ...run, entries: parseBaseline(readFileSync(path, "utf8")) };
  } catch (cause) {
    const isMissing = (cause as NodeJS.ErrnoException).code === "ENOENT";
    if (isMissing && mayBeMissing) return { ...run, entries: [] };
    const advice = isMissing ? " `unudf baseline` writes one." : "";
    throw new Error(`The baseline ${name} can't be read: ${describeError(cause)}.${advice}`, {
      cause,
    });
  }
}

/** Sorted by code units, so that the order is the same in every locale. */
function nested(
  entries: readonly Entry[],
  key: "path" | "rule" | "subject",
  valueOf: (group: readonly Entry[]) => unknown,
): object {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) groups.set(entry[key], [...(groups.get(entry[key]) ?? []), entry]);
  const names = [...groups.keys()].sort();
  return Object.fromEntries(names.map((name) => [name, valueOf(groups.get(name) ?? [])]));
}

/** A line for each subject, and no totals, times or line numbers to churn in a diff. */
export function formatBaseline(entries: readonly Entry[]): string {
  const files = nested(entries, "path", (ofFile) =>
    nested(ofFile, "rule", (ofRule) => nested(ofRule, "subject", countOf)),
  );
  return `${JSON.stringify({ "unudf-baseline": VERSION, files }, null, 2)}\n`;
}
