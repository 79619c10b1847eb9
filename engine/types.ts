/** Spark's data types, under the names that Spark prints in DDL. */

export type IntegralKind = "tinyint" | "smallint" | "int" | "bigint";
export type FloatingKind = "float" | "double";
export type AtomicKind =
  IntegralKind | FloatingKind | "void" | "boolean" | "string" | "binary" | "date" | "timestamp";

export interface AtomicType {
  readonly kind: AtomicKind;
}

export interface DecimalType {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

export interface ArrayType {
  readonly kind: "array";
  readonly element: DataType;
}

export interface MapType {
  readonly kind: "map";
  readonly key: DataType;
  readonly value: DataType;
}

export interface StructField {
  readonly name: string;
  readonly type: DataType;
}

export interface StructType {
  readonly kind: "struct";
  readonly fields: readonly StructField[];
}

/** A type that Spark has and the engine lacks, such as `timestamp_ntz`, `char(3)` or `variant`. */
export interface UnsupportedType {
  readonly kind: "unsupported";
  readonly ddl: string;
}

export type DataType =
  AtomicType | DecimalType | ArrayType | MapType | StructType | UnsupportedType;

export const VOID: AtomicType = { kind: "void" };
export const BOOLEAN: AtomicType = { kind: "boolean" };
export const TINYINT: AtomicType = { kind: "tinyint" };
export const SMALLINT: AtomicType = { kind: "smallint" };
export const INT: AtomicType = { kind: "int" };
export const BIGINT: AtomicType = { kind: "bigint" };
export const FLOAT: AtomicType = { kind: "float" };
export const DOUBLE: AtomicType = { kind: "double" };
export const STRING: AtomicType = { kind: "string" };
export const BINARY: AtomicType = { kind: "binary" };
export const DATE: AtomicType = { kind: "date" };
export const TIMESTAMP: AtomicType = { kind: "timestamp" };
export const TIMESTAMP_NTZ = unsupported("timestamp_ntz");

export const INTEGRAL_BITS: Readonly<Record<IntegralKind, number>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
};

export function decimalOf(precision: number, scale: number): DecimalType {
  return { kind: "decimal", precision, scale };
}

export function arrayOf(element: DataType): ArrayType {
  return { kind: "array", element };
}

export function mapOf(key: DataType, value: DataType): MapType {
  return { kind: "map", key, value };
}

export function structOf(fields: readonly StructField[]): StructType {
  return { kind: "struct", fields };
}

export function unsupported(ddl: string): UnsupportedType {
  return { kind: "unsupported", ddl };
}

/** Spark's default collation gives the plain string. The name may be qualified. */
export function collatedString(collation: string): DataType {
  const name = collation.replace(/^.*\./, "").toUpperCase();
  return name === "UTF8_BINARY" ? STRING : unsupported(`string collate ${name}`);
}

/** The type, with each part that holds no other replaced. */
export function mapLeaves(type: DataType, replace: (leaf: DataType) => DataType): DataType {
  switch (type.kind) {
    case "array":
      return arrayOf(mapLeaves(type.element, replace));
    case "map":
      return mapOf(mapLeaves(type.key, replace), mapLeaves(type.value, replace));
    case "struct":
      return structOf(type.fields.map((f) => ({ ...f, type: mapLeaves(f.type, replace) })));
    default:
      return replace(type);
  }
}

/** The parts of a type that hold no other. */
export function leavesOf(type: DataType): DataType[] {
  if (type.kind === "array") return leavesOf(type.element);
  if (type.kind === "map") return [type.key, type.value].flatMap(leavesOf);
  return type.kind === "struct" ? type.fields.flatMap((field) => leavesOf(field.type)) : [type];
}

export function unsupportedIn(type: DataType): UnsupportedType[] {
  return leavesOf(type).filter((leaf) => leaf.kind === "unsupported");
}

/** `char(n)`, whose values Spark pads with spaces, as it does what they are compared with. */
export function isPadded(type: DataType): boolean {
  return type.kind === "unsupported" && type.ddl.startsWith("char(");
}

export function isCollated(type: DataType): boolean {
  return type.kind === "unsupported" && type.ddl.includes(" collate ");
}

export function isIntegral(type: DataType): type is { kind: IntegralKind } {
  return type.kind in INTEGRAL_BITS;
}

export function isFloating(type: DataType): type is { kind: FloatingKind } {
  return type.kind === "float" || type.kind === "double";
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === "decimal";
}

/** A name as Spark SQL reads it: in backticks unless it is a plain word. */
export function quoteName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** The type as DDL text, which Spark parses back to the same type. */
export function typeToDdl(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "array":
      return `array<${typeToDdl(type.element)}>`;
    case "map":
      return `map<${typeToDdl(type.key)},${typeToDdl(type.value)}>`;
    case "struct": {
      const fields = type.fields.map((f) => `${quoteName(f.name)}:${typeToDdl(f.type)}`);
      return `struct<${fields.join(",")}>`;
    }
    case "unsupported":
      return type.ddl;
    default:
      return type.kind;
  }
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeToDdl(a) === typeToDdl(b));
}
