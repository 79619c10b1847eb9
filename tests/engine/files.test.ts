import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { afterAll, expect, test } from "@jest/globals";
import * as F from "unudf/engine";

const folder = mkdtempSync(join(tmpdir(), "unudf-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

function fileWith(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const schema = "s string, n bigint, x double, price decimal(5,2), at timestamp";
const frame = F.createDataFrame(
  [
    ['a,"b"\r\n😀', 2n ** 63n - 1n, NaN, "1.50", new Date(1_700_000_000_123)],
    ["", -1n, 1e300, "0.00", new Date(0)],
    [null, null, null, null, null],
  ],
  schema,
  { timeZone: "Asia/Tokyo" },
);

test("CSV and JSON lines read back what was written", () => {
  F.writeCsv(frame, join(folder, "out.csv"));
  F.writeJsonLines(frame, join(folder, "out.jsonl"));
  expect(F.readCsv(join(folder, "out.csv"), { schema }).collect()).toEqual(frame.collect());
  expect(F.readJsonLines(join(folder, "out.jsonl"), { schema }).collect()).toEqual(frame.collect());
});

test("CSV columns are matched by the header, and are strings without a schema", () => {
  const path = fileWith("header.csv", "\ufeffB;a\r\nx;1\r\n\r\n");
  expect(F.readCsv(path, { delimiter: ";", schema: "a int, b string" }).collect()).toEqual([
    { a: 1, b: "x" },
  ]);
  expect(F.readCsv(path, { delimiter: ";" }).collect()).toEqual([{ B: "x", a: "1" }]);
});

test("the types of JSON lines are inferred from every line", () => {
  const path = fileWith(
    "mixed.jsonl",
    '{"a":1,"b":[1],"c":1}\n\n{"b":[1.5],"c":"x","d":{"e":true}}',
  );
  expect(F.readJsonLines(path).dtypes).toEqual([
    ["a", "bigint"],
    ["b", "array<double>"],
    ["c", "string"],
    ["d", "struct<e:boolean>"],
  ]);
});

test("bad input is reported with its file and line", async () => {
  const typed = { schema: "a int" };
  expect(() => F.readCsv(fileWith("a.csv", "a\n1\nx\n"), typed)).toThrow(
    'a.csv:3: column a: "x" is not of the type int',
  );
  expect(() => F.readCsv(fileWith("b.csv", "a,b\n1,2,3\n"))).toThrow("b.csv:2: 3 cells, and not 2");
  expect(() => F.readCsv(fileWith("c.csv", "b\n1\n"), typed)).toThrow(
    "c.csv:1: there is no column a",
  );
  expect(() => F.readCsv(fileWith("d.csv", new Uint8Array([0xe9])))).toThrow(F.FileError);
  expect(() => F.readCsv(join(folder, "none.csv"))).toThrow("none.csv: ENOENT");
  expect(() => F.readJsonLines(fileWith("a.jsonl", "{}\n{} {}"))).toThrow(
    "a.jsonl:2: not one JSON",
  );
  expect(() => F.readJsonLines(fileWith("b.jsonl", '{"a":[]}'), typed)).toThrow(
    "b.jsonl:1: the value of a",
  );
  await expect(F.readParquet(fileWith("a.parquet", "not parquet"))).rejects.toThrow(F.FileError);
});

test("a write never damages a file that exists", () => {
  const path = fileWith("kept.csv", "kept");
  expect(() => F.writeCsv(frame, path)).toThrow("it exists");
  expect(() => F.writeCsv(frame.select(F.raiseError("no")), path, { overwrite: true })).toThrow(
    "no",
  );
  expect(readFileSync(path, "utf8")).toBe("kept");
  expect(readdirSync(folder).filter((name) => name.endsWith(".partial"))).toEqual([]);
});
