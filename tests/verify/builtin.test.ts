import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, jest, test } from "@jest/globals";
import type { VerifiedUdf } from "../../cli/verified-udf.js";
import { Verifier } from "../../verify/verifier.js";
import { Folder } from "../support/folder.js";
import { OPTIONS, PLANTS, verifyPlant } from "./planted.js";

jest.setTimeout(120_000);

const verifier = new Verifier({ ...OPTIONS, engine: "builtin", python: "python3" });
afterAll(() => verifier.close());

describe.each(PLANTS)("$title in $file", (plant) => {
  test("is caught, with its smallest row", async () => {
    const { verdict, difference, reason } = await verifyPlant(verifier, plant, true);
    expect({ verdict, reason }).toEqual({ verdict: "different", reason: null });
    expect(difference?.row[0]).toMatch(plant.row);
    expect(difference?.row[0].length).toBeLessThan(18);
  });

  test("isn't there in the real fix", async () => {
    expect(await verifyPlant(verifier, plant, false)).toMatchObject({
      verdict: "same",
      reason: null,
    });
  });
});

async function verified(folder: Folder, ...args: string[]) {
  const outcome = await folder.unudf([
    "verify",
    "--format",
    "json",
    "--timed-rows",
    "2000",
    ...args,
  ]);
  return { ...outcome, udfs: (JSON.parse(outcome.stdout || "{}") as { udfs: VerifiedUdf[] }).udfs };
}

const HEAD = "from pyspark.sql import functions as F\n";
const USE = `\ndef transform(df):\n    return df.withColumn("out", f("code"))\n`;

describe("the command", () => {
  test("runs what a UDF needs from other modules, and never a module's top level", async () => {
    const folder = new Folder();
    const written = join(folder.path, "written");
    const write = `open(${JSON.stringify(written)}, "w")\n`;
    folder.write(
      "names.py",
      `${write}NAMES = {"a": "first"}\n\ndef name(code):\n    return NAMES.get(code, "none")\n`,
    );
    folder.write(
      "job.py",
      `${HEAD}import names\n${write}f = F.udf(lambda code: names.name(code.lower()))${USE}`,
    );
    folder.write(
      "job.ts",
      `import { writeFileSync } from "node:fs";
       import { createDataFrame, udf } from "unudf/engine";
       writeFileSync(${JSON.stringify(written)}, "");
       const RATE = 2;
       const f = udf((n: number | null) => (n === null ? null : n * RATE), "double");
       createDataFrame([], "n double").withColumn("out", f("n")).show();\n`,
    );
    const { code, udfs } = await verified(folder);
    expect(udfs).toMatchObject([
      { path: "job.py", verdict: "same", speedUp: null },
      { path: "job.ts", verdict: "same", speedUp: expect.any(Number) },
    ]);
    expect([code, existsSync(written)]).toEqual([0, false]);
  });

  test("leaves a UDF whose value only the job can compute", async () => {
    const job = `${HEAD}def make(suffix: str):\n    return F.udf(lambda code: code + suffix)\n\nf = make(input())${USE}`;
    const { udfs } = await verified(new Folder({ "job.py": job }));
    expect(udfs).toMatchObject([{ verdict: "not-run" }]);
  });

  test("exits with 1 where an unsafe fix differs on the given data", async () => {
    const job = `# unudf: columns code bigint, limit double\n${HEAD}f = F.udf(lambda code, limit: code > limit, "boolean")${USE.replace('"code"', '"code", "limit"')}`;
    const folder = new Folder({
      "job.py": job,
      "rows.csv": "Code,limit\n9007199254740993,9007199254740992\n1,2\n",
    });
    const { code, udfs } = await verified(folder, "--data", "rows.csv");
    expect(udfs).toMatchObject([
      {
        status: "unsafe",
        verdict: "different",
        dataRows: 2,
        difference: { original: "true", fixed: "false" },
      },
    ]);
    expect(code).toBe(1);
    expect((await folder.unudf("verify --data rows.csv")).stdout).toMatch(
      /f +job.py:3 +unsafe +different[^]*the UDF {2}true[^]*1 different/,
    );
  });

  test("stops a UDF at its time limit", async () => {
    const folder = new Folder({ "job.py": `${HEAD}f = F.udf(lambda code: code.lower())${USE}` });
    const { udfs } = await verified(folder, "--timeout", "0");
    expect(udfs).toMatchObject([
      { verdict: "not-run", reason: expect.stringContaining("time limit") },
    ]);
  });

  test.each([
    [["--python", "no-such-python"], "verify needs Python"],
    [["--data", "missing.csv"], "missing.csv"],
    [["--data", "rows.xlsx"], "--data takes"],
  ])("says in one line what is wrong with %j", async (args, message) => {
    const { code, stderr } = await verified(
      new Folder({ "job.py": `${HEAD}f = F.udf(lambda code: code.lower())${USE}` }),
      ...args,
    );
    expect([code, stderr.trimEnd().split("\n")]).toEqual([2, [expect.stringContaining(message)]]);
  });
});
