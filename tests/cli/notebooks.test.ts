import { describe, expect, test } from "@jest/globals";
import { fixed, Folder } from "../support/folder.js";
import { codeCell, databricks, IMPORT, notebook, SAFE, sourcesOf, USE } from "../support/jobs.js";

const MARKDOWN = { cell_type: "markdown", metadata: {}, source: ["F.udf(lambda s: s) é"] };
const UDF = SAFE.trimEnd();
const CREATOR = expect.stringMatching(/^def shout\(s\):\n[^]*F.upper\(s\)$/);

describe("a Jupyter notebook", () => {
  test("is reported by cell, and names resolve across cells", async () => {
    const folder = new Folder({ "a.ipynb": notebook([MARKDOWN, IMPORT, `x = 1\n${SAFE}`, USE]) });
    expect((await folder.check()).udfs).toMatchObject([{ cell: 3, line: 2, status: "safe" }]);
    expect((await folder.unudf("check")).stdout).toMatch(
      /^a.ipynb:cell 3:2:9: .*\n {3}2 \| shout =/,
    );
  });

  const asciiOnly = (json: string) => json.replaceAll("é", "\\u00e9").replaceAll("<", "\\u003c");
  const joined = (_: string, value: unknown) =>
    Array.isArray(value) && typeof value[0] === "string" ? value.join("") : value;
  test.each<[string, (json: string) => string]>([
    ["as Jupyter saves it", (json) => json],
    ["minified", (json) => JSON.stringify(JSON.parse(json))],
    ["with tabs", (json) => JSON.stringify(JSON.parse(json), null, "\t")],
    ["with sources as strings", (json) => JSON.stringify(JSON.parse(json), joined, 2)],
    ["with escapes", asciiOnly],
    ["with CRLF and a mark", (json) => `\ufeff${json.replaceAll("\n", "\r\n")}`],
    ["with CRLF in its cells", (json) => json.replaceAll("\\n", "\\r\\n")],
  ])("%s changes in the fixed lines alone", async (_, form) => {
    const cells = [MARKDOWN, IMPORT, `z = "<é"\n\n\n${UDF}`, USE];
    const [, , edited] = sourcesOf(await fixed("a.ipynb", notebook(cells)));
    expect(edited).toMatch(/^z = "<é"\n+def shout/);
    const result = await fixed("a.ipynb", form(notebook(cells)));
    expect(String(result)).toBe(form(notebook(cells.with(2, edited))));
  });

  test("magics and other languages are passed over", async () => {
    const others = [
      "%pip install x\n!ls\nfiles = !ls\ndf?",
      "%%bash\nls | wc -l",
      "%sql\nselect * from t",
      "pip install pyspark",
      "# COMMAND ----------\nx = 1",
    ];
    const scala = codeCell("val x = 1", { microsoft: { language: "scala" } });
    const folder = new Folder({ "a.ipynb": notebook([...others, scala, IMPORT, UDF]) });
    expect((await folder.unudf("fix")).code).toBe(0);
    expect(sourcesOf(folder.read("a.ipynb"))).toEqual([...others, "val x = 1", IMPORT, CREATOR]);
  });

  test.each(["%%time", "%%pyspark", "%python"])("%s stays its cell's first line", async (magic) => {
    const [, cell] = sourcesOf(await fixed("a.ipynb", notebook([IMPORT, `${magic}\n${UDF}`])));
    expect(cell).toMatch(new RegExp(`^${magic}\ndef shout`));
  });

  test("a Scala notebook is passed over", async () => {
    const scala = notebook(["val f = udf((s: String) => s)"], {
      kernelspec: { language: "scala" },
    });
    expect(await new Folder({ "a.ipynb": scala }).check()).toMatchObject({
      udfs: [],
      messages: [],
    });
  });

  test("a broken cell is reported, and doesn't hide the rest", async () => {
    const folder = new Folder({ "a.ipynb": notebook([IMPORT, "x = 1\ny = = 2", UDF]) });
    expect((await folder.unudf("fix")).stdout).toMatch(/^a.ipynb:cell 2:2:5: error/);
    expect(sourcesOf(folder.read("a.ipynb"))).toEqual([IMPORT, "x = 1\ny = = 2", CREATOR]);
  });

  test("a use in a broken cell makes the fix unsafe", async () => {
    const folder = new Folder({ "a.ipynb": notebook([IMPORT, UDF, "print shout.func('a')"]) });
    const reason =
      "assumes `shout` isn't used by the cell that can't be checked, at line 1 of cell 3";
    expect((await folder.check()).udfs).toMatchObject([{ status: "unsafe", reason }]);
  });

  test.each([
    ['{\n "cells": [\n<<<<<<< udf', 3, "not valid JSON"],
    ['{"worksheets": ["udf"]}', 1, "format 4"],
  ])("%j gets a message", async (text, line, words) => {
    const { messages } = await new Folder({ "a.ipynb": text }).check();
    expect(messages).toMatchObject([{ line, message: expect.stringContaining(words) }]);
  });
});

describe("a Databricks source file", () => {
  const cells = ["# MAGIC %md\n# MAGIC # udf\n", "!ls\n", "select * from t\n", IMPORT, SAFE, USE];

  test("is reported by cell, at the lines of the file", async () => {
    const { udfs, messages } = await new Folder({ "a.py": databricks(cells) }).check();
    expect(udfs).toMatchObject([{ cell: 5, line: 19, column: 9 }]);
    expect(messages[0]).toMatchObject({ cell: 3, line: 11, rule: "syntax-error" });
  });

  test.each(["\n", "\r\n"])("with %j changes in the fixed cell alone", async (end) => {
    const form = (text: string) => text.replaceAll("\n", end);
    const [above, below] = form(databricks(cells)).split(form(UDF));
    const result = String(await fixed("a.py", above + form(UDF) + below));
    expect(result.slice(0, above.length) + result.slice(-below.length)).toBe(above + below);
    expect(result.slice(above.length, -below.length).replaceAll(end, "\n")).toEqual(CREATOR);
  });
});

describe("notebooks that share their globals through %run", () => {
  const running = (...names: string[]) => names.map((name) => `# MAGIC %run ./${name}\n`);

  test("a creator uses no name that the running notebook rebinds", async () => {
    const library = [
      "from pyspark.sql.functions import col, udf, upper, when\n",
      'shout = udf(lambda s: s.upper() if s else "-")\n',
    ];
    const loop = "for col in names:\n    show(df.filter(shout(col) == str))\nstr = 1\n";
    const folder = new Folder({
      "library.py": databricks(library),
      "main.py": databricks([...running("library"), loop]),
    });
    await folder.unudf("fix");
    expect(folder.read("library.py")).toContain("F.col(s) if isinstance(s, builtins.str)");
  });

  test("two of them get no creators of the same name", async () => {
    const library = (name: string, method: string) =>
      databricks([
        IMPORT,
        `def ${name}(df):\n    return df.withColumn("code", F.udf(lambda s: s.${method}() if s.isalpha() else s.lower() + s.upper())("s"))\n`,
      ]);
    const folder = new Folder({
      "first.py": library("first", "upper"),
      "second.py": library("second", "lower"),
      "main.py": databricks([...running("first", "second"), "second(first(df))\n"]),
    });
    await folder.unudf("fix");
    const names = ["first.py", "second.py"].map(
      (path) => /def (create\w+)/.exec(folder.read(path))?.[1],
    );
    expect(names).toEqual(["create_code_col", expect.stringMatching(/^create_code_col./)]);
  });

  test("a function that a Scala cell calls by name stays registered", async () => {
    const cells = [
      'spark.udf.register("loud", lambda s: s.upper())\nspark.sql("select loud(s) as s from t")\n',
      '# MAGIC %scala\n# MAGIC df.orderBy(callUDF("loud", col("s")))\n',
    ];
    const { udfs } = await new Folder({ "a.py": databricks(cells) }).check("--spark", "4.0");
    expect(udfs).toMatchObject([{ status: "none" }]);
  });
});
