import { expect, test } from "@jest/globals";
import fc from "fast-check";

import { parseDataType, parseSchema, supportedType } from "../../engine/ddl.js";
import * as T from "../../engine/types.js";
import { type DataType, typeToDdl } from "../../engine/types.js";

test.each([
  ["LONG", "bigint"],
  [" Integer ", "int"],
  ["varchar(10)", "string"],
  ["CHARACTER(3)", "char(3)"],
  ["string collate utf8_binary", "string"],
  ["varchar(3) COLLATE system.builtin.unicode_ci", "string collate UNICODE_CI"],
  ["timestamp without time zone", "timestamp_ntz"],
  ["INTERVAL DAY TO SECOND", "interval day to second"],
  ["interval int, time time( 6 )", "struct<interval:int,time:time(6)>"],
  ["map<string, variant>", "map<string,variant>"],
  ["decimal", "decimal(10,0)"],
  ["NUMERIC( 5 , 2 )", "decimal(5,2)"],
  ["map<string, array<short>>", "map<string,array<smallint>>"],
  ["struct<>", "struct<>"],
  ["struct<`a``b`: byte NOT NULL COMMENT 'x, y', c real>", "struct<`a``b`:tinyint,c:float>"],
  ["a int, b: string", "struct<a:int,b:string>"],
])("reads the type %s", (text, ddl) => {
  expect(typeToDdl(parseDataType(text))).toBe(ddl);
  expect(typeToDdl(parseDataType(ddl))).toBe(ddl);
});

test("the engine takes char(n) for a string, and refuses the other types that it lacks", () => {
  expect(supportedType(parseDataType("array<char(2)>"))).toEqual(T.arrayOf(T.STRING));
  expect(() => supportedType(parseSchema("a int, b variant"))).toThrow(
    'Unsupported type "variant"',
  );
});

test("a schema is a list of fields or a struct", () => {
  expect(parseSchema("struct int, date date")).toEqual(parseSchema("STRUCT<struct:int,date:date>"));
});

test.each([
  ["a int, b strin", 'Unsupported type "strin" at offset 9'],
  ["a array<int", 'Expected ">" at offset 11'],
  ["a int,", "Expected a field name at offset 6"],
  ["a int b", "Unexpected text at offset 6"],
  ["a decimal(39,0)", "at most 38 digits at offset 2"],
  ["a constructor", "Unsupported type"],
])("says where %s goes wrong", (text, message) => {
  expect(() => parseSchema(text)).toThrow(message);
});

const anyType = fc.letrec<{ type: DataType }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(T.STRING, T.INT, T.BIGINT, T.DOUBLE, T.DATE, T.TIMESTAMP, T.decimalOf(12, 2)),
    tie("type").map(T.arrayOf),
    tie("type").map((value) => T.mapOf(T.STRING, value)),
    fc
      .array(fc.record({ name: fc.string({ unit: "binary", minLength: 1 }), type: tie("type") }), {
        maxLength: 3,
      })
      .map((fields) => T.structOf(fields.map((field) => ({ ...field })))),
  ),
})).type;

test("any type is read back from its DDL, whatever its fields are called", () => {
  const roundTrip = (type: DataType) => expect(parseDataType(typeToDdl(type))).toEqual(type);
  fc.assert(
    fc.property(anyType, (type) => void roundTrip(type)),
    { seed: 1, numRuns: 1000 },
  );
});

test("damaged DDL is read, or gets a message with its place", () => {
  const damaged = fc
    .tuple(anyType.map(typeToDdl), fc.nat(), fc.nat(3), fc.constantFrom(..."<>(),:` '\\a9", ""))
    .map(([ddl, at, cut, added]) => {
      const start = at % ddl.length;
      return ddl.slice(0, start) + added + ddl.slice(start + cut);
    });
  const outcomes = fc.sample(damaged, { seed: 1, numRuns: 3000 }).map((text) => {
    try {
      return typeToDdl(parseDataType(text)) && "read";
    } catch (error) {
      return /at offset \d+/.test(String(error)) ? "placed" : `${text}: ${String(error)}`;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(["read", "placed"]));
});
