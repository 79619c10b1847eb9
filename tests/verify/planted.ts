/** Jobs whose fixes the tests spoil, to see that `verify` notices. */

import { loadAnalyzer } from "../../analysis/analyzers.js";
import { applyEdits } from "../../text/edits.js";
import { Session } from "../../cli/session.js";
import type { Verifier } from "../../verify/verifier.js";
import { Folder } from "../support/folder.js";

const PYTHON = `# unudf: columns name string, age int
from pyspark.sql import functions as F

clean = F.udf(lambda name: name.strip())


@F.udf("string")
def group(age):
    if age is None:
        return "unknown"
    return "minor" if age <= 17 else "adult"


def transform(df):
    return df.withColumn("name", clean("name")).withColumn("group", group("age"))
`;

const TYPESCRIPT = `import { createDataFrame, udf } from "unudf/engine";

const clean = udf((name: string | null) => (name === null ? null : name.trim()), "string");
const group = udf((age: number | null) => {
  if (age === null) return "unknown";
  return age <= 17 ? "minor" : "adult";
}, "string");

export const people = createDataFrame([], "name string, age int")
  .withColumn("name", clean("name"))
  .withColumn("group", group("age"));
`;

export interface Plant {
  readonly title: string;
  readonly file: string;
  readonly udf: string;
  readonly right: RegExp;
  readonly wrong: string;
  readonly row: RegExp;
}

const blank = /^string ".*\\(t|n|u)/;

export const PLANTS: Plant[] = [
  {
    title: "trim for strip",
    file: "job.py",
    udf: "clean",
    right: /return _strip\(/,
    wrong: "return F.trim(",
    row: blank,
  },
  {
    title: "< for <=",
    file: "job.py",
    udf: "group",
    right: /<= 17/,
    wrong: "< 17",
    row: /^int 17$/,
  },
  {
    title: "a lost NULL guard",
    file: "job.py",
    udf: "group",
    right: /age\.isNull\(\)/,
    wrong: "F.lit(False)",
    row: /^int NULL$/,
  },
  {
    title: "spaces alone for trim",
    file: "job.ts",
    udf: "clean",
    right: /\\t/,
    wrong: "",
    row: blank,
  },
  {
    title: "lt for leq",
    file: "job.ts",
    udf: "group",
    right: /\.leq\(/,
    wrong: ".lt(",
    row: /^int 17$/,
  },
  {
    title: "a lost NULL guard",
    file: "job.ts",
    udf: "group",
    right: /\.isNull\(\)/,
    wrong: ".lt(-1e12)",
    row: /^int NULL$/,
  },
];

/** Verifies the fix as it is, or with the fault planted in its printed text. */
export async function verifyPlant(verifier: Verifier, plant: Plant, isSpoiled: boolean) {
  await Promise.all([loadAnalyzer("python"), loadAnalyzer("typescript")]);
  const folder = new Folder({ "job.py": PYTHON, "job.ts": TYPESCRIPT });
  const silent = { write: () => undefined };
  const session = new Session(
    [plant.file],
    {},
    { cwd: folder.path, env: {}, stdout: silent, stderr: silent },
  );
  const [{ file, udfs }] = await session.reviews();
  const start = udfs.find(({ finding }) => finding.name === plant.udf)?.finding.range.start ?? -1;
  return verifier.verify(
    { path: file.path, start },
    session.workspace,
    session.settings.for(file.path).target,
    (edits) => {
      if (!isSpoiled) return edits;
      const text = applyEdits(file.document.text, edits);
      if (!plant.right.test(text)) throw new Error(`nothing to spoil in\n${text}`);
      return [
        {
          path: file.path,
          start: 0,
          end: file.document.text.length,
          text: text.replace(plant.right, plant.wrong),
        },
      ];
    },
  );
}

export const OPTIONS = {
  timeZone: "America/New_York",
  env: process.env,
  seconds: 600,
  seed: 0,
  timedRows: 0,
  data: null,
};
