import { beforeAll, describe, expect, test } from "@jest/globals";
import { textOf } from "../../bench/editor/job.js";
import { PYTHON_JOB } from "../../bench/editor/python-job.js";
import { TYPESCRIPT_JOB } from "../../bench/editor/typescript-job.js";
import { analyzerFor, loadAnalyzer } from "../../analysis/analyzers.js";
import { languageOf } from "../../text/file-kinds.js";
import { compilingAnew, keepCompiledUdfs, cacheCounts } from "../../compiler/cache/cache.js";
import { DEFAULT_TARGET, type Target } from "../../compiler/target.js";
import { IMPORT } from "../support/jobs.js";

type Files = Record<string, string>;

beforeAll(async () => {
  await Promise.all([loadAnalyzer("python"), loadAnalyzer("typescript")]);
  keepCompiledUdfs();
});

/** The findings of the first file, and how many UDFs had to be compiled for them. */
function check(files: Files, target = DEFAULT_TARGET) {
  const paths = Object.keys(files).map((name) => `/project/${name}`);
  const sources = {
    read: (path: string) => files[path.replace("/project/", "")] ?? null,
    projectFiles: () => paths,
  };
  const [path = ""] = paths;
  const before = cacheCounts.misses;
  const { udfs } = analyzerFor(languageOf(path) ?? "python")(path, sources, target);
  return { udfs: JSON.parse(JSON.stringify(udfs)), compiled: cacheCounts.misses - before };
}

function checkAnew(files: Files, target?: Target) {
  return compilingAnew(
    () => true,
    () => check(files, target).udfs,
  );
}

function edited(files: Files, old: string, replacement: string): Files {
  const entries = Object.entries(files);
  return Object.fromEntries(entries.map(([name, text]) => [name, text.replace(old, replacement)]));
}

const PYTHON = {
  "job.py": `# unudf: columns name string
${IMPORT}from helpers import clean, Codes, Bad

SEPARATOR = "-"
PREFIXES = ["a", "b"]
# here

@F.udf("string")
def label(s):
    if s in PREFIXES or s == Codes.NONE:
        return None
    try:
        return clean(s) + SEPARATOR + str(len(s))
    except Bad:
        return "bad"

out = df.withColumn("label", label("name"))
`,
  "helpers.py": `class Codes:
    NONE = "none"

class Bad(KeyError):
    pass

def clean(s):
    return s.upper() + s[3]
`,
};

const TYPESCRIPT = {
  "job.ts": `// unudf: columns name string
import { udf } from "unudf/engine";
import { clean, Code } from "./helpers.js";

let separator = "-";
const PREFIXES = ["a", "b"];
declare const limit: number;
// here
const label = udf((s: string) => {
  if (PREFIXES.includes(s) || s === Code.None || Math.abs(limit) > 1) return null;
  return clean(s) + separator;
}, "string");
export const out = df.withColumn("label", label("name"));
`,
  "helpers.ts": `export enum Code { None = "none" }
export function clean(s: string): string { return s.toUpperCase(); }
`,
};

describe.each([
  {
    language: "Python",
    files: PYTHON,
    comment: "#",
    changes: [
      ["s.upper()", "s.lower()"],
      ['SEPARATOR = "-"', "SEPARATOR = 1"],
      ["# here", "PREFIXES.append(input())"],
      ["# here", "def len(s): return open(s)"],
      ["# here", "from elsewhere import *"],
      ['NONE = "none"', "NONE = open('f')"],
      ["Bad(KeyError)", "Bad(unseen.Error)"],
      ["name string", "name int"],
      ['label("name")', 'label("name", "name")'],
      ['udf("string")', 'udf("array<int>")'],
    ],
  },
  {
    language: "TypeScript",
    files: TYPESCRIPT,
    comment: "//",
    changes: [
      ["toUpperCase", "toLowerCase"],
      ["// here", 'separator = "+";'],
      ["// here", 'PREFIXES.push("c");'],
      ["// here", "send(PREFIXES);"],
      ["// here", "const Math = load();"],
      ["limit: number", "limit: object"],
      ['None = "none"', "None = load()"],
      ["name string", "name int"],
      ['}, "string")', '}, "array<int>")'],
    ],
  },
])("in $language", ({ files, comment, changes }) => {
  test("a UDF that has only moved isn't compiled again", () => {
    expect(check(files).udfs).toMatchObject([{ builtins: expect.arrayContaining(["upper"]) }]);
    const moved = edited(files, `${comment} here`, `${comment} over\n${comment} here`);
    expect(check(moved)).toEqual({ udfs: checkAnew(moved), compiled: 0 });
  });

  test.each(changes)("a kept UDF is dropped when %s becomes %s", (old, replacement) => {
    const before = check(files).udfs;
    const changed = edited(files, old, replacement);
    const gist = (udfs: Record<string, unknown>[]) => udfs.map((udf) => [udf.reason, udf.builtins]);
    expect(gist(checkAnew(changed))).not.toEqual(gist(before));
    expect(check(changed).udfs).toEqual(checkAnew(changed));

    // The place of a refusal moves with its text.
    const moved = Object.fromEntries(
      Object.entries(changed).map(([name, text]) => [name, `\n\n${text}`]),
    );
    expect(check(moved)).toEqual({ udfs: checkAnew(moved), compiled: 0 });
  });

  test("another target gets its own result", () => {
    check(files);
    const target = { ...DEFAULT_TARGET, assumptions: new Set(["ascii-text"] as const) };
    expect(check(files, target)).toEqual({ udfs: checkAnew(files, target), compiled: 1 });
  });
});

test.each([PYTHON_JOB, TYPESCRIPT_JOB])(
  "an edit of the long $name compiles one UDF at most",
  (job) => {
    const files = { [job.name]: textOf(job) };
    expect(check(files).compiled).toBe(40);
    const counts = Object.values(job.spots).map(
      (anchor) => check(edited(files, anchor, `${anchor}x`)).compiled,
    );
    expect(counts).toEqual([0, 0, 0, 1, 1, 1]);
  },
);

test("what is kept is bounded", () => {
  const numbered = (from: number, count: number) => {
    const udfs = Array.from({ length: count }, (_, i) => `F.udf(lambda: "${from + i}")\n`);
    return { "job.py": IMPORT + udfs.join("") };
  };
  check(numbered(0, 1));
  expect(check(numbered(0, 1)).compiled).toBe(0);
  check(numbered(1, 600));
  expect(check(numbered(0, 1)).compiled).toBe(1);
});
