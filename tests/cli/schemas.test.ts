import { describe, expect, test } from "@jest/globals";
import { readSchemaFile } from "../../evidence/schemas/schema-file.js";
import { structOf, typeToDdl } from "../../engine/types.js";
import { Folder } from "../support/folder.js";
import { PARQUET } from "../support/parquet.js";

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
  ["JSON as a prompt shows it", `'${JSON_SCHEMA}'\n`],
  ["printSchema() in a comment", TREE.replace(/^/gm, "# ")],
  ["one column on each line", `# Orders\n\n${DDL.replaceAll(",\r", "")}\n`],
  [
    "CREATE TABLE",
    `-- it's (all) here\nCREATE TABLE a.b (${DDL.replace("bigint", "BIGINT NOT NULL\n COMMENT 'a, (b'")},
     PRIMARY KEY (id)) USING delta TBLPROPERTIES ('a' = 'b');`,
  ],
])("a schema file may hold %s", (_, content) => {
  const folder = new Folder({ "schema.txt": content });
  const { fields } = readSchemaFile(`${folder.path}/schema.txt`);
  const [vector] = fields.filter(({ name }) => name === "features");
  if (vector) expect(vector.type.kind).toBe("unsupported");
  expect(typeToDdl(structOf(fields.filter((field) => field !== vector)))).toBe(
    "struct<id:bigint,tags:array<string>,`unit price`:map<string,struct<net:decimal(5,2)>>>",
  );
});

test.each([
  [
    "DDL",
    "a array<string collate utf8_lcase>, b char(2), c interval day to second, d string collate UTF8_BINARY",
  ],
  [
    "printSchema()",
    `root
 |-- a: array (nullable = true)
 |    |-- element: string collate UTF8_LCASE (containsNull = true)
 |-- b: char(2) (nullable = true)
 |-- c: interval day to second (nullable = true)
 |-- d: string (nullable = true)`,
  ],
  [
    "JSON",
    JSON.stringify({
      fields: [
        {
          name: "a",
          type: { type: "array", elementType: "string" },
          metadata: { __COLLATIONS: { "a.element": "spark.UTF8_LCASE" } },
        },
        { name: "b", type: "string", metadata: { __CHAR_VARCHAR_TYPE_STRING: "char(2)" } },
        { name: "c", type: "interval day to second" },
        { name: "d", type: "string", metadata: { __CHAR_VARCHAR_TYPE_STRING: "varchar(9)" } },
      ],
    }),
  ],
])("%s keeps the types that the engine lacks", (_, content) => {
  expect(typeToDdl(readSchemaFile(new Folder({ "in.txt": content }).at("in.txt")))).toBe(
    "struct<a:array<string collate UTF8_LCASE>,b:char(2),c:interval day to second,d:string>",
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

describe("Parquet", () => {
  const files = { "job.py": JOB, "a.parquet": PARQUET, "t/k=1/part-0": PARQUET, "t/_SUCCESS": "" };

  test("gives its columns", () => {
    const schema = readSchemaFile(new Folder(files).at("a.parquet"));
    expect(typeToDdl(schema)).toBe("struct<id:bigint,tags:array<string>,at:timestamp_ntz>");
  });

  test.each(["a.parquet", "t"])("at %s serves --schema and the settings", async (path) => {
    expect(await statusOf(new Folder(files), "--schema", path)).toBe("safe");
    const toml = `schemas = ["${path}"]`;
    expect(await statusOf(new Folder({ ...files, "unudf.toml": toml }))).toBe("safe");
  });
});

test.each<[string, string | Buffer, string]>([
  ["a.ddl", "id int,\n\nn bigin", 'line 3: column `n`: Unsupported type "bigin"'],
  ["a.ddl", Buffer.from("id int,\ngröße int", "latin1"), "line 2: It is not valid UTF-8"],
  ["a.json", '{\n"fields": [,]}', "line 2 isn't valid JSON"],
  ["a.txt", "root\n |-- tags: array (nullable = true)", "the lines below `tags` are missing"],
  ["a.parquet", PARQUET.subarray(0, 100), "is no Parquet file, or is cut short"],
])("a fault in %s is named with its place", (name, content, message) => {
  expect(() => readSchemaFile(new Folder({ [name]: content }).at(name))).toThrow(message);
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
