/** Where the lines of a fix go. What they compute is tested by the fixtures, on Spark. */

import { expect, test } from "@jest/globals";
import type { ReplaceableUdf } from "../../../analysis/findings.js";
import { analyzePython } from "../../../analysis/python.js";
import { applyEdits } from "../../../text/edits.js";
import { DEFAULT_TARGET } from "../../../compiler/target.js";

const JOB = "/project/job.py";

/** Fixes a job's UDFs in passes, the first one first unless `pick` says otherwise. */
function fix(job: string, others: Record<string, string> = {}, pick = 0) {
  const entries = Object.entries(others).map(([name, text]) => [`/project/${name}`, text] as const);
  for (let text = job; ;) {
    const files = new Map([[JOB, text], ...entries]);
    const paths = [...files.keys()].filter((path) => path.endsWith(".py"));
    const sources = { read: (path: string) => files.get(path) ?? null, projectFiles: () => paths };
    const { udfs, syntaxProblem } = analyzePython(JOB, sources, DEFAULT_TARGET);
    expect(syntaxProblem).toBeNull();
    expect(udfs.filter(({ status }) => status === "none")).toEqual([]);
    if (udfs.length === 0) return text;
    text = applyEdits(text, (udfs.at(pick) as ReplaceableUdf).edits());
  }
}

const lines = (...all: string[]) => `${all.join("\n")}\n`;
const LOUD = "loud = udf(lambda s: s.upper())";
const DEF = ["def loud(s):", "    return upper(s)"];
const UDF = "from pyspark.sql.functions import udf";
const UPPER = "from pyspark.sql.functions import upper";

test("a file with no line break at its end", () => {
  expect(fix(`${UDF}\n${LOUD}`)).toBe(lines(UPPER, "", "", ...DEF).trimEnd());
});

test("lines that end in CRLF stay so outside the edit", () => {
  const fixed = fix(`# Loud.\r\n${UDF}\r\n\r\n${LOUD}\r\nprint(1)\r\n`);
  expect(fixed.replaceAll("\r", "")).toBe(
    lines("# Loud.", UPPER, "", "", ...DEF, "", "", "print(1)"),
  );
  expect(fixed).toMatch(/^# Loud\.\r\n.*print\(1\)\r\n$/s);
});

test("an import under `try` is extended there", () => {
  const guarded = (line: string) => ["try:", `    ${line}`, "except ImportError:", "    pass"];
  expect(fix(lines(...guarded(UDF), LOUD))).toBe(lines(...guarded(UPPER), "", "", ...DEF));
});

test("a first import goes below the heading, and leaves other branches' imports alone", () => {
  const heading = ["#!/usr/bin/env python", '"""Doc."""', "from __future__ import annotations"];
  const branches = ["if remote:", `    ${UDF}`, "else:", `    ${UDF}`];
  expect(fix(lines(...heading, "", ...branches, LOUD))).toBe(
    lines(...heading, "", "from pyspark.sql import functions as F", "", ...branches, "", "") +
      lines("def loud(s):", "    return F.upper(s)"),
  );
});

test("comments within an import stay", () => {
  const list = (...names: string[]) => ["from pyspark.sql.functions import (", ...names, ")"];
  const before = lines(...list("    expr,  # for SQL", "    udf,"), "expr('1')", LOUD);
  expect(fix(before)).toBe(
    lines(...list("    expr,  # for SQL"), UPPER, "expr('1')", "", "", ...DEF),
  );
});

test.each([
  ["was unused before", "import os", "", {}],
  ["is exported", "", '__all__ = ["udf"]', {}],
  ["is deleted", "", "del udf", {}],
  ["is read by reflection", "", 'globals()["udf"]', {}],
  ["is read by another file", "", "", { "other.py": "import job\njob.udf" }],
  ["reaches another file by a star", "", "", { "other.py": "from job import *\nprint(udf)" }],
])("an import that %s stays", (_, extra, later, others) => {
  expect(fix(lines(extra, UDF, LOUD, later), others)).toContain(extra || "import udf, upper");
});

test("a file that doesn't parse counts only if it seems to import this one", () => {
  const job = lines(UDF, LOUD);
  expect(fix(job, { "old.py": 'print "a job with a udf, in upper case"' })).toContain(UPPER);
  expect(fix(job, { "old.py": "import job\nprint job.udf" })).toContain("import udf, upper");
});

test("`vars` of an object reads no import", () => {
  expect(fix(lines(UDF, LOUD, "vars(options)"))).toContain(UPPER);
});

test("the import of a file that does something when imported stays", () => {
  const job = lines(UDF, "from rules import shout", "loud = udf(shout)");
  const rules = lines("def shout(s):", "    return s.upper()");
  expect(fix(job, { "rules.py": rules })).not.toContain("rules");
  expect(fix(job, { "rules.py": `${rules}configure()\n` })).toContain("from rules import shout");
});

test("no new import takes a name from a file that imports this one with a star", () => {
  const other = lines("def upper(s): ...", "from job import *", "upper(1)");
  expect(fix(lines(UDF, LOUD), { "other.py": other })).toContain("return F.upper(s)");
});

test("a def for a UDF in an `elif` goes above the whole `if`", () => {
  const before = ["def run(df, a):", "    if a:", "        pass"];
  const fixed = fix(lines(UDF, ...before, "    elif [udf(lambda s: s.upper())]:", "        pass"));
  expect(fixed).toContain(lines("        return upper(s)", "", ...before.slice(1)));
});

test("in a notebook, a first import goes in the UDF's own cell", () => {
  const cells = ["# Databricks notebook source", "import os", "# COMMAND ----------", ""];
  const fixed = fix(lines(...cells, "dbutils.library.restartPython()", ...cells.slice(2), LOUD));
  expect(fixed).toMatch(
    /restartPython\(\)\n# COMMAND -+\n\nfrom pyspark.sql import functions as F\n/,
  );
});

test("the project's line length is kept to, but a linter's doesn't undo Ruff's layout", () => {
  const body = 's.upper() + "a rather long piece of text" + s.lower() + "and more"';
  const job = lines(UDF, "", "", "@udf", "def loud(s):", `    return ${body}`);
  expect(fix(job, { "ruff.toml": "line-length = 120" })).toContain("return concat(upper(s), ");
  expect(fix(job, { ".flake8": "max-line-length = 120" })).toContain("return concat(\n");
  expect(fix(`${job}x=1\n`, { ".flake8": "max-line-length = 120" })).toContain("concat(upper(s), ");
});

test("the order of the fixes doesn't show", () => {
  const job = lines(
    UDF,
    "",
    "tidy = udf(lambda s: s.strip())",
    "word = udf(lambda s: s.title().strip())",
    LOUD,
  );
  expect(fix(job, {}, -1)).toBe(fix(job));
  expect(fix(job).match(/^def _strip/gm)).toHaveLength(1);
});

test("a helper that was edited by hand is neither trusted nor overwritten", () => {
  const own = ["def _strip(text):", "    return text"];
  const fixed = fix(lines(UDF, ...own, "_strip(1)", "tidy = udf(lambda s: s.strip())"));
  expect(fixed).toContain(lines(...own));
  expect(fixed).toContain("return _strip_2(s)");
});

test("an unused import in another function stays, though the fix frees its namesake", () => {
  const other = ["def other():", `    ${UDF}`, "    return 1"];
  expect(fix(lines(...other, "def job():", `    ${UDF}`, `    ${LOUD}`))).toContain(
    lines(...other),
  );
});

test("an import that fills its lines keeps doing so", () => {
  const used = ["approx_count_distinct", "monotonically_increasing_id", "regexp_extract_all"];
  const list = (last: string) =>
    lines(`from pyspark.sql.functions import (${used[0]}, ${used[1]},`, `    ${used[2]}, ${last})`);
  expect(fix(list("udf") + lines(used.join(), LOUD))).toContain(list("upper"));
});

test("helpers go below the imports for type checkers, and above a section's heading", () => {
  const top = [UDF, "if TYPE_CHECKING:", "    import os", "", "# Tables", "", "A = 1"];
  expect(fix(lines(...top, "tidy = udf(lambda s: s.strip())"))).toMatch(
    /import os\n\n\ndef _strip[^#]*\n# Tables\n\nA = 1/,
  );
});

const CODES = lines(
  'NAMES = {"a": "first"}',
  "def name_of(code):",
  '    """The name of a code.\n\n    >>> name_of("A")\n    \'first\'\n    """',
  "    return NAMES[code.lower()]",
);

test.each([
  ["from codes import name_of", "name_of", /from codes import NAMES\n[^]* in NAMES.items/],
  ["import codes", "codes.name_of", /import codes\n[^]* in codes.NAMES.items/],
  ["from codes import name_of\nNAMES = 1", "name_of", /# Written out from NAMES/],
])("after %j, another file's constant is read by name if it can be", (line, name, expected) => {
  const fixed = fix(lines(UDF, line, `named = udf(${name})`), { "codes.py": CODES });
  expect(fixed).toMatch(expected);
  expect(fixed).toContain('    """The name of a code."""\n');
});

test("a function that several UDFs wrap gets one creator", () => {
  const uses = ["a", "b"].map(
    (name) => `    df = df.withColumn("${name}", udf(name_of)("${name}"))`,
  );
  const job = lines(UDF, "from codes import name_of", "def job(df):", ...uses);
  expect(fix(job, { "codes.py": CODES }).match(/(def )?create_\w+_col\w*/g)).toEqual([
    "def create_name_of_col",
    "create_name_of_col",
    "create_name_of_col",
  ]);
});
