import { expect, test } from "@jest/globals";

import { parseDataType, parseSchema } from "../../engine/ddl.js";
import { typeToDdl } from "../../engine/types.js";

test.each([
  ["LONG", "bigint"],
  [" Integer ", "int"],
  ["varchar(10)", "string"],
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
