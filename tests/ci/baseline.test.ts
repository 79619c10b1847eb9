import { renameSync, rmSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { RULES } from "../../rules/catalog.js";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB, notebook, SAFE, STAYS, UNSAFE } from "../support/jobs.js";
import { exampleOf } from "../support/manual.js";

const FILE = "unudf-baseline.json";
const NAMELESS = 'df.select(F.udf(lambda s: s.lower(), "string")("name"))\n';

async function adopted(files) {
  const folder = new Folder(files);
  expect(await folder.unudf("baseline")).toMatchObject({ code: 0, stderr: "" });
  return folder;
}

async function newFindings(folder, ...paths) {
  const { messages } = await folder.check("--baseline", FILE, ...paths);
  return messages.map(({ path, line }) => `${path}:${line}`);
}

const listed = (folder) => JSON.parse(folder.read(FILE)).files;

// Users have committed this text. It may never stop matching.
const VERSION_1 = `{
  "unudf-baseline": 1,
  "files": {
    "jobs/old.py": {
      "syntax-error": {
        "(file)": 1
      }
    },
    "jobs/ü.py": {
      "prefer-column-functions": {
        "F.udf(lambda s: s.lower(), 'string')": 2,
        "shout": 1
      }
    }
  }
}
`;
const VERSION_1_JOBS = { "jobs/ü.py": JOB + NAMELESS + NAMELESS, "jobs/old.py": "print 'udf'\n" };

test("version 1 is written and read", async () => {
  const folder = await adopted(VERSION_1_JOBS);
  expect(folder.read(FILE)).toBe(VERSION_1);
  const { code, stdout } = await folder.unudf(`check --baseline ${FILE}`);
  expect(code).toBe(0);
  expect(stdout).toContain("The baseline hides 4 findings.");
});

test("only a new finding fails, and no note buries it", async () => {
  const folder = await adopted({ "job.py": JOB + STAYS });
  folder.write("job.py", JOB + STAYS + UNSAFE);
  const { code, stdout } = await folder.unudf(`check --baseline ${FILE}`);
  expect(code).toBe(1);
  expect(stdout.match(/^job.py:\d+/gm)).toEqual(["job.py:6"]);
});

test.each([
  ["moved lines", `# 🎉\n\n${IMPORT}${NAMELESS}\n\n${SAFE}`],
  ["other line ends", (IMPORT + SAFE + NAMELESS).replaceAll("\n", "\r\n")],
  ["an edit to a named UDF", IMPORT + SAFE.replace("s.upper()", "len(s)") + NAMELESS],
  [
    "a formatter",
    `${IMPORT}${SAFE}df.select(\n  F.udf(\n    lambda s :(s.lower()),\n    'string',\n  )("name")\n)\n`,
  ],
])("it survives %s", async (_, text) => {
  const folder = await adopted({ "job.py": IMPORT + SAFE + NAMELESS });
  folder.write("job.py", text);
  expect(await folder.check("--baseline", FILE)).toMatchObject({
    messages: [],
    baseline: { known: 2, gone: 0 },
  });
});

test.each(RULES)("it knows a finding of $name that has moved", async ({ name }) => {
  const files = exampleOf(name);
  const folder = await adopted(files);
  expect(listed(folder)["job.py"]).toHaveProperty([name]);
  folder.write("job.py", `import os\n\n${files["job.py"].replaceAll('"', "'")}`);
  expect(await folder.check("--baseline", FILE)).toMatchObject({
    messages: [],
    baseline: { gone: 0 },
  });
});

test("it survives moved cells", async () => {
  const folder = await adopted({ "a.ipynb": notebook([IMPORT + SAFE]) });
  folder.write("a.ipynb", notebook(["x = 1", IMPORT, SAFE]));
  expect(await newFindings(folder)).toEqual([]);
});

test("one more of a kind reports them all, since any may be the new one", async () => {
  const folder = await adopted({ "job.py": IMPORT + NAMELESS });
  folder.write("job.py", IMPORT + NAMELESS + NAMELESS);
  expect(await newFindings(folder)).toEqual(["job.py:2", "job.py:3"]);
});

test("findings on the same method are told apart by its arguments", async () => {
  const loop = (value) => `for c in df.columns:\n    df = df.withColumn(c, ${value})\n`;
  const folder = await adopted({ "job.py": IMPORT + loop('F.lit(")")') });
  expect(listed(folder)["job.py"]).toEqual({
    "no-with-column-in-loop": { "withColumn(c, F.lit(')'))": 1 },
  });
  folder.write("job.py", IMPORT + loop("F.trim(c)") + loop('F.lit(")")'));
  expect(await newFindings(folder)).toEqual(["job.py:3"]);
});

test("a moved file keeps its entries, and a copy gets none", async () => {
  const folder = await adopted({ "a.py": JOB });
  folder.write("copy.py", JOB);
  expect(await newFindings(folder)).toEqual(["copy.py:3"]);
  renameSync(folder.at("a.py"), folder.at("b.py"));
  expect(await newFindings(folder)).toHaveLength(1);
  rmSync(folder.at("copy.py"));
  expect(await newFindings(folder, "b.py")).toEqual([]);
  await folder.unudf("baseline --prune");
  expect(Object.keys(listed(folder))).toEqual(["b.py"]);
});

test("paths count from the baseline's folder, wherever the command runs", async () => {
  const folder = new Folder({ "src/job.py": JOB, "ci/keep": "" });
  await folder.unudf("baseline --baseline ci/known.json");
  expect(Object.keys(JSON.parse(folder.read("ci/known.json")).files)).toEqual(["../src/job.py"]);
  const args = ["check", "--baseline", folder.at("ci/known.json"), folder.at("src")];
  expect(await new Folder().unudf(args)).toMatchObject({ code: 0 });
});

test("--prune takes out what is gone, adds nothing, and keeps what wasn't checked", async () => {
  const folder = await adopted({ "a/x.py": JOB + UNSAFE, "a/y.py": JOB, "ab/z.py": JOB });
  folder.write("a/x.py", JOB + NAMELESS);
  rmSync(folder.at("a/y.py"));
  expect((await folder.unudf(`check --baseline ${FILE} a`)).stdout).toContain("2 more, now gone");
  const { stdout } = await folder.unudf("baseline --prune a");
  expect(stdout).toBe(`${FILE} lists 2 findings: 0 added, 2 removed.\n`);
  const shout = { "prefer-column-functions": { shout: 1 } };
  expect(listed(folder)).toEqual({ "a/x.py": shout, "ab/z.py": shout });
  expect((await folder.unudf("baseline a/x.py")).stdout).toContain(
    "3 findings: 1 added, 0 removed",
  );
});

test("`fix` makes its fixes, and passes over the known findings that are left", async () => {
  const folder = await adopted({ "job.py": JOB + UNSAFE });
  expect(await folder.unudf(`fix --baseline ${FILE}`)).toMatchObject({ code: 0 });
  expect(folder.read("job.py")).toContain("def shout(s):");
});

test("naming the files, as pre-commit does, finds nothing that the folder's baseline lacks", async () => {
  const folder = await adopted({ "a.py": "print 'no concern'\n", "b.py": "print 'udf'\n" });
  expect(await newFindings(folder, "a.py", "b.py")).toEqual([]);
  folder.write("a.py", "print 'udf'\n");
  expect(await newFindings(folder, "a.py", "b.py")).toEqual(["a.py:1"]);
});

test("a name is only a name", async () => {
  const folder = await adopted({ "job.py": IMPORT + SAFE.replace("shout", "__proto__") });
  expect(folder.read(FILE)).toContain('"__proto__": 1');
  expect(await newFindings(folder)).toEqual([]);
});

describe("bad input", () => {
  test.each([
    ['{"name": "app"}', "it is no baseline of unudf"],
    ["[]", "it must be a JSON object"],
    ["{", "it is not valid JSON"],
    ["{\n<<<<<<< HEAD\n", "it has an unresolved merge conflict"],
    ['{"unudf-baseline": 2}', "it is of version 2, and this unudf reads version 1"],
    [VERSION_1.replace('"shout": 1', '"shout": -1'), "the count of `shout` in jobs/ü.py must be"],
  ])("%j is refused, and never overwritten", async (text, reason) => {
    const folder = new Folder({ "job.py": JOB, [FILE]: text });
    for (const command of ["check", "fix", "baseline"]) {
      const { code, stderr } = await folder.unudf(`${command} --baseline ${FILE}`);
      expect(code).toBe(2);
      expect(stderr).toContain(`The baseline ${FILE} can't be read: ${reason}`);
    }
    expect([folder.read(FILE), folder.read("job.py")]).toEqual([text, JOB]);
  });

  test.each([
    [`check --baseline ${FILE}`, "`unudf baseline` writes one"],
    ["baseline --prune", "`unudf baseline` writes one"],
    ["baseline --baseline no/such.json", "no/such.json can't be written"],
    ["baseline --baseline job.py", "job.py is the name of a source file"],
  ])("%s says why not", async (command, reason) => {
    const outcome = await new Folder({ "job.py": JOB }).unudf(command);
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
  });
});
