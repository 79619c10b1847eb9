/** UDFs that are made through another file of the project. */

import { expect, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";

const HOUSE = `from functools import partial, wraps
from pyspark.sql import functions as F
from pyspark.sql.functions import udf as renamed

alias = F.udf
waiting = F.udf(returnType="int")
preset = partial(F.udf, returnType="int")
short = lambda fn: F.udf(fn, "int")


def wrapper(fn, kind="int"):
    """Make a column function."""
    return F.udf(fn, kind)


def typed(kind):
    def decorate(fn):
        return F.udf(fn, kind)

    return decorate


def of_type(kind):
    return F.udf(returnType=kind)


def lenient(fn):
    @F.udf("int")
    @wraps(fn)
    def inner(s):
        return None if s is None else fn(s)

    return inner
`;
const BODY = "def size(s):\n    return len(s.lower())\n";
const USE = '\n\ndef job(df):\n    return df.select(size("name"))\n';
const FIXED =
  /^def size\(s\):\n {4}return F.length\(F.lower\(s\)\)(.*)\n[^]*size\("name"\).alias\("(.*)"\)/m;

const folderWith = (job: string) => new Folder({ "house.py": HOUSE, "job.py": job + USE });

test.each([
  [`from house import renamed\n\n@renamed("int")\n${BODY}`, "", "size(name)"],
  [`from house import alias as make\n\n@make("int")\n${BODY}`, "", "size(name)"],
  [`from house import *\n\n@waiting\n${BODY}`, "", "size(name)"],
  [`import house\n\n@house.preset\n${BODY}`, "", "size(name)"],
  [`from house import wrapper\n\n@wrapper\n${BODY}`, "", "size(name)"],
  [`from house import typed\n\n@typed("long")\n${BODY}`, '.cast("long")', "size(name)"],
  [`from house import of_type\n\n@of_type("string")\n${BODY}`, '.cast("string")', "size(name)"],
  [
    `from house import wrapper\n\nsize = wrapper(lambda s: len(s.lower()), "long")\n`,
    '.cast("long")',
    "<lambda>(name)",
  ],
  [`from house import short\n\nsize = short(lambda s: len(s.lower()))\n`, "", "<lambda>(name)"],
])("%j is found and fixed", async (job, cast, oldName) => {
  const folder = folderWith(job);
  await folder.unudf("fix");
  expect(FIXED.exec(folder.read("job.py"))?.slice(1)).toEqual([cast, oldName]);
  expect(folder.read("house.py")).toBe(HOUSE);
});

test("each use of a wrapper has its own type, and one that does more has no fix", async () => {
  const job = `from house import lenient, wrapper
a = wrapper(lambda s: s.lower(), "string")
b = wrapper(lambda s: s.lower() == "b", kind="boolean")
@lenient
${BODY}`;
  const { udfs } = await folderWith(job).check();
  expect(udfs.filter(({ path }) => path === "job.py")).toMatchObject([
    { name: "a", status: "safe" },
    { name: "b", status: "safe" },
    { name: "size", status: "none", reason: "`lenient` does more than make a UDF of it" },
  ]);
});

test("a namesake of a wrapper is no UDF", async () => {
  const folder = folderWith(`from elsewhere import wrapper\n\n@wrapper\n${BODY}`);
  expect((await folder.check("job.py")).udfs).toEqual([]);
});

test("ESLint finds it too", async () => {
  const messages = await eslint(folderWith(`from house import wrapper\n\n@wrapper\n${BODY}`), {});
  expect(messages).toMatchObject([{ line: 3, message: expect.stringContaining("`size`") }]);
});
