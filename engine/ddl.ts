import { Scanner } from "./scanner.js";
import { arrayOf, decimalOf, mapOf, STRING, structOf } from "./types.js";
import type { AtomicKind, DataType, StructField, StructType } from "./types.js";

export { ParseError } from "./errors.js";

const ATOMIC_NAMES: ReadonlyMap<string, AtomicKind> = new Map([
  ["void", "void"],
  ["boolean", "boolean"],
  ["tinyint", "tinyint"],
  ["byte", "tinyint"],
  ["smallint", "smallint"],
  ["short", "smallint"],
  ["int", "int"],
  ["integer", "int"],
  ["bigint", "bigint"],
  ["long", "bigint"],
  ["float", "float"],
  ["real", "float"],
  ["double", "double"],
  ["string", "string"],
  ["binary", "binary"],
  ["date", "date"],
  ["timestamp", "timestamp"],
  ["timestamp_ltz", "timestamp"],
]);

const STARTS_AS_SCHEMA = /^\s*(?:`|\w+\s*:|\w+\s+\w)/;

/** Reads `array<int>`. As in PySpark, a list of fields (`a int, b string`) is a struct. */
export function parseDataType(text: string): DataType {
  const scanner = new Scanner(text);
  const type = STARTS_AS_SCHEMA.test(text) ? readFields(scanner) : readDataType(scanner);
  scanner.expectEnd();
  return type;
}

/** Reads `a int, b string`, or the same as `struct<…>`. */
export function parseSchema(text: string): StructType {
  const scanner = new Scanner(text);
  const isStruct = scanner.match(/struct\s*</iy) !== undefined;
  const schema = isStruct ? readStructBody(scanner) : readFields(scanner);
  scanner.expectEnd();
  return schema;
}

export function readDataType(scanner: Scanner): DataType {
  const word = scanner.word() ?? scanner.fail("Expected a type");
  const start = scanner.offset - word.length;
  const name = word.toLowerCase();
  switch (name) {
    case "decimal":
    case "dec":
    case "numeric":
      return readDecimal(scanner, start);
    case "char":
    case "character":
    case "varchar":
      scanner.expect("(");
      readNumber(scanner);
      scanner.expect(")");
      return STRING;
    case "array": {
      scanner.expect("<");
      const element = readDataType(scanner);
      scanner.expect(">");
      return arrayOf(element);
    }
    case "map": {
      scanner.expect("<");
      const key = readDataType(scanner);
      scanner.expect(",");
      const value = readDataType(scanner);
      scanner.expect(">");
      return mapOf(key, value);
    }
    case "struct":
      scanner.expect("<");
      return readStructBody(scanner);
    default:
      return { kind: ATOMIC_NAMES.get(name) ?? scanner.fail(`Unsupported type "${word}"`, start) };
  }
}

function readNumber(scanner: Scanner): number {
  return Number(scanner.match(/\d+/y) ?? scanner.fail("Expected a number"));
}

function readDecimal(scanner: Scanner, start: number): DataType {
  if (!scanner.accept("(")) return decimalOf(10, 0);
  const precision = readNumber(scanner);
  const scale = scanner.accept(",") ? readNumber(scanner) : 0;
  scanner.expect(")");
  if (precision > 38) scanner.fail("A decimal has at most 38 digits", start);
  if (scale > precision) scanner.fail("A decimal's scale exceeds its precision", start);
  return decimalOf(precision, scale);
}

function readStructBody(scanner: Scanner): StructType {
  if (scanner.accept(">")) return structOf([]);
  const type = readFields(scanner);
  scanner.expect(">");
  return type;
}

function readFields(scanner: Scanner): StructType {
  const fields: StructField[] = [];
  do {
    const name = scanner.name() ?? scanner.fail("Expected a field name");
    scanner.accept(":");
    fields.push({ name, type: readDataType(scanner) });
    if (scanner.accept("not")) scanner.expect("null");
    if (scanner.accept("comment") && scanner.string() === undefined) {
      scanner.fail("Expected the comment's text");
    }
  } while (scanner.accept(","));
  return structOf(fields);
}
