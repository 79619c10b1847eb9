/** Reads every type that Spark's DDL can name, those that the engine lacks too. */

import { ParseError } from "./errors.js";
import { Scanner } from "./scanner.js";
import {
  arrayOf,
  collatedString,
  decimalOf,
  isPadded,
  mapLeaves,
  mapOf,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  typeToDdl,
  unsupported,
} from "./types.js";
import type { AtomicKind, DataType, StructField, StructType } from "./types.js";

export { ParseError };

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
  ["binary", "binary"],
  ["date", "date"],
  ["timestamp_ltz", "timestamp"],
]);

/** `vector` and `udt` are how Spark prints a type that a library defines. */
const UNSUPPORTED_NAME =
  /^(timestamp_ntz|time|variant|object|geometry|geography|udt|(vector|matrix)(udt)?)$/;
/** These may have a precision or a coordinate system in brackets. */
const HAS_DETAIL = /^(time|geo)/;
const UNIT = "(?:year|month|day|hour|minute|second)";
const INTERVAL_UNITS = new RegExp(String.raw`${UNIT}(?:\s+to\s+${UNIT})?\b`, "iy");
const TIME_ZONE = /(?:without|with\s+local)\s+time\s+zone\b/iy;

/** A type of several words looks like a field's name and its type. */
const TYPE_OF_WORDS = String.raw`string\s+collate\s|interval\s+${UNIT}\b|timestamp\s+with`;
const STARTS_AS_SCHEMA = new RegExp(
  String.raw`^\s*(?!${TYPE_OF_WORDS}|\s)(?:\x60|\w+\s*:|\w+\s+\w)`,
  "i",
);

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

/** The type as the engine holds it. Like Spark outside a table, it takes `char(n)` for a string. */
export function supportedType<Type extends DataType>(type: Type): Type {
  const supported = (leaf: DataType): DataType => {
    if (leaf.kind !== "unsupported") return leaf;
    if (isPadded(leaf)) return STRING;
    const ddl = typeToDdl(type);
    throw new ParseError(`Unsupported type "${leaf.ddl}"`, ddl, ddl.indexOf(leaf.ddl));
  };
  return mapLeaves(type, supported) as Type;
}

export function readDataType(scanner: Scanner): DataType {
  const word = scanner.word() ?? scanner.fail("Expected a type");
  const start = scanner.offset - word.length;
  const name = word.toLowerCase();
  const detail = HAS_DETAIL.test(name) ? scanner.match(/\(\s*\w+\s*\)/y) : undefined;
  if (detail !== undefined) {
    scanner.match(TIME_ZONE);
    return unsupported(name + detail.replace(/\s/g, "").toLowerCase());
  }
  switch (name) {
    case "decimal":
    case "dec":
    case "numeric":
      return readDecimal(scanner, start);
    case "string":
      return readCollation(scanner);
    case "varchar":
      // Its limit is checked only when a table is written.
      readLength(scanner);
      return readCollation(scanner);
    case "char":
    case "character": {
      const length = readLength(scanner);
      const collated = readCollation(scanner);
      return collated === STRING ? unsupported(`char(${length})`) : collated;
    }
    case "interval":
      return unsupported(`interval ${scanner.match(INTERVAL_UNITS) ?? ""}`.trim().toLowerCase());
    case "timestamp":
      return /^without/i.test(scanner.match(TIME_ZONE) ?? "") ? TIMESTAMP_NTZ : TIMESTAMP;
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
      if (UNSUPPORTED_NAME.test(name)) return unsupported(name);
      return { kind: ATOMIC_NAMES.get(name) ?? scanner.fail(`Unsupported type "${word}"`, start) };
  }
}

function readLength(scanner: Scanner): number {
  scanner.expect("(");
  const length = readNumber(scanner);
  scanner.expect(")");
  return length;
}

function readCollation(scanner: Scanner): DataType {
  if (!scanner.accept("collate")) return STRING;
  const name = scanner.match(/[\w.`]+/y) ?? scanner.fail("Expected a collation");
  return collatedString(name.replaceAll("`", ""));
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
