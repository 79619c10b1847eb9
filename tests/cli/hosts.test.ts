/** Notebooks as Databricks, Fabric, Synapse, papermill, jupytext and nbconvert save and run them. */

import { describe, expect, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { fixed, Folder } from "../support/folder.js";
import { codeCell, IMPORT, notebook, SAFE, sourcesOf, USE } from "../support/jobs.js";

const CREATOR = "def shout(s):\n    return F.upper(s)\n";
const behind = (prefix: string, code: string) =>
  code.replace(/^.*\n/gm, (line) => (line === "\n" ? `${prefix}\n` : `${prefix} ${line}`));

function databricks(comment: string, cells: readonly string[]): string {
  return `${comment} Databricks notebook source\n${cells.join(`\n${comment} COMMAND ----------\n\n`)}`;
}

/** A cell is its code, or its kind and its code. */
function fabric(comment: string, cells: readonly (string | readonly [string, string])[]): string {
  const block = (kind: string, text: string) => `\n${comment} ${kind} ${"*".repeat(20)}\n\n${text}`;
  const metadata = block("METADATA", `${comment} META {}\n`);
  const blocks = cells.map((cell) =>
    typeof cell === "string" ? block("CELL", cell) : block(...cell),
  );
  return `${comment} Fabric notebook source\n${metadata}${blocks.join(metadata)}${metadata}`;
}

function synapse(cells: readonly (string | object)[], language = "python"): string {
  const properties = JSON.parse(notebook(cells, { language_info: { name: language } })) as object;
  return JSON.stringify({ name: "Daily", properties }, null, "\t");
}

const magic = (comment: string, first: string, code: string) =>
  behind(`${comment} MAGIC`, `${first}\n${code}`);
const inDatabricks = (comment: string) => (code: string) =>
  databricks(
    comment,
    [IMPORT, code, USE].map(
      (each) => `${comment} DBTITLE 1,A title\n${magic(comment, "%python", each)}`,
    ),
  );
const inFabric = (comment: string) => (code: string) =>
  fabric(comment, [
    ["MARKDOWN", `${comment} Why udf?\n`],
    ...[IMPORT, code].map((each) => magic(comment, "%%pyspark", each)),
  ]);
const quoted = (code: string) => code.replaceAll("\n", "\\n");

describe("a UDF is fixed, and all other bytes are kept,", () => {
  const FORMS: [string, (code: string) => string][] = [
    ["a.py", inDatabricks("#")],
    ["a.sql", inDatabricks("--")],
    ["a.scala", inDatabricks("//")],
    ["a.r", inDatabricks("#")],
    ["A.Notebook/notebook-content.py", (code) => fabric("#", [IMPORT, code, USE])],
    ["A.Notebook/notebook-content.py", inFabric("#")],
    ["A.Notebook/notebook-content.sql", inFabric("--")],
    ["notebook/Daily.json", (code) => synapse([IMPORT, code, USE])],
    [
      "Daily.json",
      (code) => synapse(["val a = 1", `%%pyspark\n${IMPORT}`, `%%pyspark\n${code}`], "scala"),
    ],
    [
      "a.ipynb",
      (code) =>
        notebook([`%python\n${IMPORT}`, `%python\n${code}`], { language_info: { name: "sql" } }),
    ],
    ["a.ipynb", (code) => notebook([IMPORT, behind(" ", code)])],
    [
      "a.py",
      (code) =>
        `# %%\n# %pip install a\n${IMPORT}\n# %%\n# %%time\n${code}\n# %% [markdown]\n# 5 % 2\n`,
    ],
    ["a.py", (code) => `# %%\n${IMPORT}\n# %%\n# %%time\n${behind("#", code)}`],
    [
      "a.py",
      (code) =>
        `# In[1]:\n\n\n${IMPORT}\n\n# In[2]:\n\n\nget_ipython().run_cell_magic('time', '', '${quoted(code)}')\n\n# Prose\n`,
    ],
  ];

  test.each(FORMS)("in %s (form %#)", async (name, form) => {
    expect(String(await fixed(name, form(SAFE)))).toBe(form(CREATOR));
    const withCrLf = (code: string) => form(code).replaceAll("\n", "\r\n");
    expect(String(await fixed(name, withCrLf(SAFE)))).toBe(withCrLf(CREATOR));
  });

  test.each(FORMS.filter(([name]) => /\.(py|ipynb)$/.test(name)))(
    "by ESLint in %s (form %#)",
    async (name, form) => {
      const folder = new Folder({ [name]: form(SAFE) });
      await eslint(folder, { fix: true });
      expect(folder.read(name)).toBe(form(CREATOR));
    },
  );
});

test("a finding behind MAGIC has its place in the file", async () => {
  const text = inFabric("--")(SAFE);
  const line = text.split("\n").findIndex((each) => each.includes("F.udf")) + 1;
  const { udfs } = await new Folder({ "a.sql": text }).check("a.sql");
  expect(udfs).toMatchObject([{ cell: 3, line, column: "-- MAGIC shout = F".length }]);
});

test("ordinary JSON and SQL files are not checked", async () => {
  const folder = new Folder({
    "a.json": '{"udf": ',
    "schema.json": '{"title": "udf", "properties": {"cells": {"type": "array"}}}',
    "pipeline/Daily.json": '{"name": "udf", "properties": {"activities": []}}',
    "a.sql": "-- udf\nselect 1",
    "A.scala": "val f = udf((s: String) => s)",
  });
  expect(await folder.check()).toEqual({ files: 0, udfs: [], messages: [] });
});

test.each([
  "if a:\n# %%\n    b = 1\n    # %d is a number\n",
  "# %%\nnames = [\n    # %s is a name\n]\n",
  "a = [\n# %%\n1]\n# %time f()\n",
])("a script that only looks like a notebook is read as a script: %j", async (code) => {
  expect(String(await fixed("a.py", `${IMPORT}${SAFE}c = 0\n${code}`))).toContain(code);
  const { udfs, messages } = await new Folder({ "a.py": `${IMPORT}${SAFE}c = 0\n${code}` }).check();
  expect([udfs[0].status, messages.length]).toEqual(["safe", 1]);
});

test("a report is never written over a notebook", async () => {
  const folder = new Folder({ "Daily.json": synapse([IMPORT]) });
  expect((await folder.unudf("check --sarif-file Daily.json")).code).toBe(2);
});

describe("%run is followed", () => {
  const LIBRARY = `from pyspark.sql.functions import udf\nfrom pyspark.sql.types import StringType\n\nshout = udf(lambda s: s.upper(), StringType())\n`;
  const CALL = 'df.select(shout("a")).show()\nStringType()\n';
  const inFolder = (name: string, cells: string[]) => ({
    [`${name}.Notebook/notebook-content.py`]: fabric("#", cells),
  });

  test.each<[string, Record<string, string>]>([
    [
      "in Fabric",
      { ...inFolder("a/Text", [LIBRARY]), ...inFolder("b/Main", ["%run Text\n", CALL]) },
    ],
    [
      "with parameters",
      { ...inFolder("Text", [LIBRARY]), ...inFolder("Main", ['%run Text {\n"a": 1\n}\n', CALL]) },
    ],
    [
      "with spaces",
      { ...inFolder("My text", [LIBRARY]), ...inFolder("Main", ["%run My text\n", CALL]) },
    ],
    [
      "by a new name",
      {
        ...inFolder("Notebook 1", [LIBRARY]),
        "Notebook 1.Notebook/.platform": '{"metadata": {"displayName": "Text"}}',
        ...inFolder("Main", ["%run Text\n", CALL]),
      },
    ],
    [
      "in Synapse",
      {
        "notebook/Text.json": synapse([LIBRARY]),
        "notebook/Main.json": synapse(["%run /shared/Text", CALL]),
      },
    ],
    [
      "between SQL notebooks",
      {
        "text.sql": databricks("--", [magic("--", "%python", LIBRARY)]),
        "main.sql": databricks("--", [
          "-- MAGIC %run\n-- MAGIC ./text\n",
          magic("--", "%python", CALL),
        ]),
      },
    ],
  ])("%s", async (_, files) => {
    const folder = new Folder({ ...files, "unudf.toml": "" });
    await folder.unudf("fix");
    const texts = Object.keys(files).map((name) => folder.read(name));
    expect(texts[0]).toMatch(/import StringType[^]*def shout/);
    expect(texts.at(-1)).toContain("<lambda>(a)");
  });
});

describe("the code after a line magic", () => {
  const statusOf = async (...cells: string[]) =>
    (await new Folder({ "a.ipynb": notebook([IMPORT, ...cells]) }).check()).udfs[0].status;

  test.each([
    "%time ",
    "%timeit -n 3 -r2 ",
    "%timeit out = ",
    "%prun -s time ",
    "out = %time ",
    "%lprun -f f ",
    "if a:\n    %memit ",
  ])("%j is read", async (lead) => {
    expect(await statusOf(SAFE, `${lead}shout.func("a")`)).toBe("none");
    const [, , cell] = sourcesOf(
      await fixed("a.ipynb", notebook([IMPORT, SAFE, `${lead}df.select(shout("a")).show()`])),
    );
    expect(cell).toBe(`${lead}df.select(shout("a").alias("<lambda>(a)")).show()`);
  });

  test("gives its types", async () => {
    const frames =
      'a = spark.createDataFrame([], "s string")\nb = spark.createDataFrame([], "s array<int>")';
    const size = 'size = F.udf(lambda v: len(v), "int")\na.withColumn("n", size("s"))';
    expect(await statusOf(frames, size)).toBe("safe");
    expect(await statusOf(frames, size, '%time b.withColumn("n", size("s"))')).toBe("none");
  });

  test("keeps the function that it calls", async () => {
    const cells = [
      IMPORT,
      "def loud(s):\n    return s.upper()\n\nshout = F.udf(loud)",
      "%timeit loud('a')",
    ];
    expect(sourcesOf(await fixed("a.ipynb", notebook(cells)))[1]).toMatch(/def loud[^]*def shout/);
  });

  test("may make a UDF, whose creator goes above it", async () => {
    const line =
      '%time df.withColumn("b", F.udf(lambda s: s.upper() if s.isalpha() else s.lower() + s.upper())("a"))';
    const [, cell] = sourcesOf(await fixed("a.ipynb", notebook([IMPORT, line])));
    expect(cell).toMatch(/^def create_b_col[^]*\n%time df.withColumn\("b", create_b_col\("a"\)\)$/);
  });

  test.each([
    (code: string) => `# %%\n${IMPORT}${SAFE}\n# %%\n# %time ${code}\n`,
    (code: string) => `${IMPORT}${SAFE}get_ipython().run_line_magic('time', '${code}')\n`,
  ])("is edited in a script (form %#)", async (form) => {
    const after = form('df.select(shout("a").alias("<lambda>(a)")).show()').split("\n").at(-2);
    expect(String(await fixed("a.py", form('df.select(shout("a")).show()')))).toContain(
      `\n${after}\n`,
    );
  });
});

describe("a parameter is known only at run time", () => {
  // A regex is translated, so its value must be known.
  const UDF = `import re\n${IMPORT}strip = F.udf(lambda s: re.sub(noise, "", s))\n`;
  const DEFAULT = 'noise = "a+"\n';
  const tagged = (code: string, tag = "parameters") => codeCell(code, { tags: [tag] });

  test.each<[string, string]>([
    ["a.ipynb", notebook([tagged(DEFAULT), UDF])],
    ["a.ipynb", notebook([tagged('letter = "a"'), 'noise = letter + "+"', UDF])],
    ["a.ipynb", notebook([tagged(DEFAULT), 'noise += "b"', UDF])],
    ["a.ipynb", notebook([tagged("strict = True"), `${DEFAULT}if strict:\n    noise = "b"`, UDF])],
    ["a.json", synapse([tagged(DEFAULT), UDF])],
    ["a.py", fabric("#", [["PARAMETERS CELL", DEFAULT], UDF])],
    ["a.py", `# %% tags=["parameters"]\n${DEFAULT}\n# %%\n${UDF}`],
    ["a.py", `# + tags=["parameters"]\n${DEFAULT}# -\n\n${UDF}`],
  ])("in %s (form %#)", async (name, text) => {
    expect((await new Folder({ [name]: text }).check()).udfs).toMatchObject([{ status: "none" }]);
  });

  test("so a creator reads it by name, even where it is empty", async () => {
    const udf = `${IMPORT}keep = F.udf(lambda s: s.upper() not in skipped, "boolean")`;
    const [, cell] = sourcesOf(await fixed("a.ipynb", notebook([tagged("skipped = []"), udf])));
    expect(cell).toMatch(/def keep[^]*return .*\bskipped\b/);
  });

  test("but a value of another cell is a constant", async () => {
    const text = notebook([tagged("day = 1"), tagged(DEFAULT, "setup"), UDF]);
    expect((await new Folder({ "a.ipynb": text }).check()).udfs).toMatchObject([
      { status: "safe" },
    ]);
  });
});

describe("a SQL cell that calls a registered function", () => {
  const REGISTER = magic("--", "%python", 'spark.udf.register("shout", lambda s: s.upper())\n');
  test.each([
    ["use a;\nselect shout(a) as b from t\n", "safe"],
    ["-- MAGIC %sql select shout(a) as b from t\n", "safe"],
    ["select 1;\nselect a from t\norder by shout(a)\n", "none"],
    ["select a from t order by shout\n(a)\n", "none"],
    [magic("--", "%python", "rows = %sql select a from t order by shout(a)\n"), "none"],
    ["select shout(a || b) from t\n", "none"],
  ])("as %j leaves it %s", async (query, status) => {
    const folder = new Folder({ "a.sql": databricks("--", [REGISTER, query]) });
    expect((await folder.check("--spark", "4.0")).udfs).toMatchObject([{ status }]);
  });

  test("counts in a notebook that runs it", async () => {
    const folder = new Folder({
      "a.sql": databricks("--", [REGISTER, "select shout(a) as b from t\n"]),
      "b.sql": databricks("--", ["-- MAGIC %run ./a\n", "select a from t order by shout(a)\n"]),
    });
    expect((await folder.check("--spark", "4.0")).udfs).toMatchObject([{ status: "none" }]);
  });
});
