import { describe, expect, test } from "@jest/globals";
import { readTextSchema } from "../../codemods/schemas.js";
import { typeToDdl } from "../../engine/types.js";
import { Folder } from "../support/folder.js";

const JOB = `from pyspark.sql import functions as F

count = F.udf(lambda value: len(value), "int")


def transform(df):
    return df.withColumn("n", count("tags"))
`;

const DDL =
  "id bigint,\r\ntags array<string>,\r\n`unit price` map<string,struct<net:decimal(5,2)>>";

const TREE = `>>> df.printSchema()
root
 |-- id: long (nullable = true)
 |-- tags: array (nullable = true)
 |    |-- element: string (containsNull = true)
 |-- features: vector (nullable = true)
 |-- unit price: map (nullable = false)
 |    |-- key: string
 |    |-- value: struct (valueContainsNull = true)
 |    |    |-- net: decimal(5,2) (nullable = true)
`;

const price = { type: "struct", fields: [{ name: "net", type: "decimal(5,2)" }] };
const JSON_SCHEMA = JSON.stringify({
  type: "struct",
  fields: [
    { name: "id", type: "long", nullable: true, metadata: {} },
    { name: "tags", type: { type: "array", elementType: "string", containsNull: true } },
    { name: "features", type: { type: "udt" } },
    { name: "unit price", type: { type: "map", keyType: "string", valueType: price } },
  ],
});

const statusOf = async (folder: Folder, ...args: string[]) =>
  (await folder.check(...args)).udfs[0].status;

test.each([
  ["DDL", DDL],
  ["printSchema()", TREE],
  [
    "printSchema() as PowerShell saves it",
    Buffer.from(`\ufeff${TREE.replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["JSON", JSON_SCHEMA],
])("a schema file may hold %s", (_, content) => {
  const folder = new Folder({ "schema.txt": content });
  expect(typeToDdl(readTextSchema(`${folder.path}/schema.txt`))).toBe(
    "struct<id:bigint,tags:array<string>,`unit price`:map<string,struct<net:decimal(5,2)>>>",
  );
});

describe("a schema makes a guess safe", () => {
  test("by --schema", async () => {
    const folder = new Folder({ "job.py": JOB, "in.ddl": DDL });
    expect([await statusOf(folder), await statusOf(folder, "--schema", "in.ddl")]).toEqual([
      "unsafe",
      "safe",
    ]);
  });

  test("by the settings", async () => {
    const folder = new Folder({
      "job.py": JOB,
      "in.json": JSON_SCHEMA,
      "unudf.toml": 'schemas = ["in.json"]',
    });
    expect(await statusOf(folder)).toBe("safe");
  });
});

test.each([["id bigin"], [""], ["{}"], ["root\n |    |-- id: long"]])(
  "a schema file of %j gets one line",
  async (content) => {
    const { code, stderr } = await new Folder({ "job.py": JOB, "in.ddl": content }).unudf(
      "check --schema in.ddl",
    );
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^unudf: .*in\.ddl: [^\n]+\n$/)]);
  },
);

test("a hint that doesn't parse is reported", async () => {
  const { messages } = await new Folder({
    "job.py": `# unudf: columns tags aray<string>\n${JOB}`,
  }).check();
  expect(messages[0]).toMatchObject({
    line: 1,
    rule: "syntax-error",
    message: expect.stringContaining("aray"),
  });
});
