/** The classes of `pyspark.sql.types`, and DDL text. */
import { parseDataType, ParseError } from "../../../../engine/ddl.js";
import * as T from "../../../../engine/types.js";
import { callOf } from "../../names/arguments.js";
import { definitionsOf } from "../../names/definitions.js";
import { follow, type Arrival } from "../../names/flow.js";
import { textOf } from "../../names/project.js";
import { likelyExternalName } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { statementOf } from "../../syntax/walk.js";
import { evaluateArgument } from "./containers.js";
import * as K from "./known.js";
import { UNKNOWN, type Environment, type Known, type Possible, type TypeObject } from "./known.js";
import { roundsOf } from "./rounds.js";

const ATOMIC_CLASSES: Readonly<Record<string, T.DataType>> = {
  NullType: T.VOID,
  BooleanType: T.BOOLEAN,
  ByteType: T.TINYINT,
  ShortType: T.SMALLINT,
  IntegerType: T.INT,
  LongType: T.BIGINT,
  FloatType: T.FLOAT,
  DoubleType: T.DOUBLE,
  StringType: T.STRING,
  BinaryType: T.BINARY,
  DateType: T.DATE,
  TimestampType: T.TIMESTAMP,
  TimestampNTZType: T.TIMESTAMP_NTZ,
};

/** Their arguments, if any, change nothing that matters here. */
const OTHER_CLASSES: Readonly<Record<string, T.DataType>> = {
  VarcharType: T.STRING,
  DayTimeIntervalType: T.unsupported("interval day to second"),
  YearMonthIntervalType: T.unsupported("interval year to month"),
  CalendarIntervalType: T.unsupported("interval"),
  TimeType: T.unsupported("time"),
  VariantType: T.unsupported("variant"),
  GeometryType: T.unsupported("geometry"),
  GeographyType: T.unsupported("geography"),
};

/** The type whose class an expression names, as `StringType` does. */
export function atomicTypeOfClass(node: Ast.Expression): T.DataType | null {
  const name = /^pyspark\.sql\.types\.(\w+Type)$/.exec(likelyExternalName(node) ?? "")?.[1];
  return ATOMIC_CLASSES[name ?? ""] ?? null;
}

function typeObject(type: T.DataType, notNull: TypeObject["notNull"] = []): TypeObject {
  return { kind: "type", type, notNull };
}

/** The facts of a part, as seen from the type that holds it. */
function notNullBelow(step: string, part: TypeObject, isNullable: boolean): (readonly string[])[] {
  return [...(isNullable ? [] : [[step]]), ...part.notNull.map((path) => [step, ...path])];
}

/** A type object, or DDL text read as one. */
export function asType(known: Known | null): TypeObject | null {
  if (known?.kind === "type") return known;
  if (known?.kind !== "constant" || typeof known.value !== "string") return null;
  try {
    const type = parseDataType(known.value);
    return typeObject(type, /\bnot\s+null\b/i.test(known.value) ? fieldPaths(type) : []);
  } catch (error) {
    if (error instanceof ParseError || error instanceof RangeError) return null;
    throw error;
  }
}

/** The engine's types drop `NOT NULL`, so any field of such DDL may have it. */
function fieldPaths(type: T.DataType): string[][] {
  const below = (step: string, part: T.DataType): string[][] =>
    fieldPaths(part).map((path) => [step, ...path]);
  if (type.kind === "array") return below("element", type.element);
  if (type.kind === "map") return below("value", type.value);
  return type.kind === "struct"
    ? type.fields.flatMap((f) => [[f.name], ...below(f.name, f.type)])
    : [];
}

class Arguments {
  constructor(
    private readonly call: Ast.Call,
    private readonly environment: Environment,
  ) {}

  at(index: number, keyword: string): Possible | null {
    return evaluateArgument(this.call, index, keyword, this.environment);
  }

  type(index: number, keyword: string): TypeObject | null {
    const known = K.only(this.at(index, keyword) ?? UNKNOWN);
    if (known?.kind === "type") return known;
    // A library's own type, such as `VectorUDT()`.
    const made = known?.kind === "code" && known.node.type === "Call" ? known.node.func : null;
    const name = made && /(\w+)UDT$/.exec(textOf(made))?.[1];
    return name ? typeObject(T.unsupported(name === "Vector" ? "vector" : "udt")) : null;
  }

  /** A flag that isn't surely true counts as forbidding NULL. */
  allowsNull(index: number, keyword: string): boolean {
    const flag = this.at(index, keyword);
    return !flag || K.constantOf(flag) === true;
  }

  integer(index: number, keyword: string, fallback: number): number | null {
    const given = this.at(index, keyword);
    const value = given ? K.constantOf(given) : BigInt(fallback);
    return typeof value === "bigint" ? Number(value) : null;
  }
}

export function makeType(
  qualified: string,
  call: Ast.Call,
  environment: Environment,
): Possible | null {
  const name = qualified.slice("pyspark.sql.types.".length);
  const args = new Arguments(call, environment);
  if (Object.hasOwn(ATOMIC_CLASSES, name) && call.args.length + call.keywords.length === 0) {
    return [typeObject(ATOMIC_CLASSES[name] as T.DataType)];
  }
  const collation = args.at(name === "StringType" ? 0 : 1, "collation");
  if (collation && /^(String|Char|Varchar)Type$/.test(name)) {
    return [typeObject(T.collatedString(K.stringOf(collation) ?? "unknown"))];
  }
  if (Object.hasOwn(OTHER_CLASSES, name)) return [typeObject(OTHER_CLASSES[name] as T.DataType)];
  switch (name) {
    case "CharType":
      return [typeObject(T.unsupported(`char(${args.integer(0, "length", 1) ?? 1})`))];
    case "DecimalType": {
      const [precision, scale] = [args.integer(0, "precision", 10), args.integer(1, "scale", 0)];
      return precision === null || scale === null
        ? null
        : [typeObject(T.decimalOf(precision, scale))];
    }
    case "ArrayType": {
      const element = args.type(0, "elementType");
      if (!element) return null;
      const notNull = notNullBelow("element", element, args.allowsNull(1, "containsNull"));
      return [typeObject(T.arrayOf(element.type), notNull)];
    }
    case "MapType": {
      const [key, value] = [args.type(0, "keyType"), args.type(1, "valueType")];
      if (!key || !value) return null;
      const notNull = notNullBelow("value", value, args.allowsNull(2, "valueContainsNull"));
      return [typeObject(T.mapOf(key.type, value.type), notNull)];
    }
    case "StructField": {
      const [label, of] = [K.stringOf(args.at(0, "name") ?? UNKNOWN), args.type(1, "dataType")];
      if (label === null || !of) return null;
      return [{ kind: "field", name: label, of, isNullable: args.allowsNull(2, "nullable") }];
    }
    case "StructType": {
      const fields = K.itemsOf(args.at(0, "fields") ?? K.sequence([]));
      const struct = fields
        ?.map(K.only)
        .reduce<Known | null>(withField, typeObject(T.structOf([])));
      return struct ? [struct] : null;
    }
    case "_parse_datatype_string": {
      const type = asType(K.only(args.at(0, "s") ?? UNKNOWN));
      return type && [type];
    }
    default:
      return null;
  }
}

function withField(struct: Known | null, field: Known | null): TypeObject | null {
  if (struct?.kind !== "type" || struct.type.kind !== "struct" || field?.kind !== "field")
    return null;
  const fields = [...struct.type.fields, { name: field.name, type: field.of.type }];
  const notNull = [...struct.notNull, ...notNullBelow(field.name, field.of, field.isNullable)];
  return typeObject(T.structOf(fields), notNull);
}

/** `struct.add(field)` or `struct.add(name, type, nullable)` */
export function addField(struct: Known, call: Ast.Call, environment: Environment): Possible {
  const args = new Arguments(call, environment);
  let field = K.only(args.at(0, "field") ?? UNKNOWN);
  if (field?.kind === "constant" && typeof field.value === "string") {
    const of = asType(K.only(args.at(1, "data_type") ?? UNKNOWN));
    field = of && {
      kind: "field",
      name: field.value,
      of,
      isNullable: args.allowsNull(2, "nullable"),
    };
  }
  const added = withField(struct, field);
  return added ? [added] : UNKNOWN;
}

/**
 * `add` changes a struct in place. Statements that add to a variable before it is read are applied,
 * and any other `add` on it makes it unknown.
 */
export function withAddedFields(
  load: Ast.Name,
  possible: Possible,
  environment: Environment,
): Possible {
  if (!possible.some(isStruct)) return possible;
  let result = possible;
  const definitions = definitionsOf(load);
  for (const definition of definitions) {
    if (definition.kind !== "store") continue;
    const block = statementOf(definition.name)?.parent;
    for (const { node } of follow(definition.name)) {
      const calls = addsOn(node);
      if (node === load || (calls.length === 0 && !exposesFields(node))) continue;
      const statement = calls.at(-1)?.parent;
      if (statement?.type === "Assign" && rebinds(statement, load.id) && node.start > load.start)
        continue;
      if (statement?.type !== "Expr" || definitions.length > 1 || statement.end > load.start)
        return UNKNOWN;

      const loop = statement.parent;
      const isPlainLoop = loop?.type === "For" && loop.parent === block && loop.body.length === 1;
      const rounds =
        loop === block ? [environment] : isPlainLoop ? roundsOf(loop, environment) : null;
      if (!rounds || (block?.type !== "Module" && block?.type !== "FunctionDef")) return UNKNOWN;
      for (const round of rounds) {
        for (const call of calls)
          result = K.each(result, (struct) => addField(struct, call, round));
      }
    }
  }
  return result;
}

/** The value of an expression that was reached by another way than its variable. */
export function unlessAddedTo(origin: Ast.Expression, possible: Possible): Possible {
  const isChanged = ({ node }: Arrival): boolean => addsOn(node).length > 0 || exposesFields(node);
  return possible.some(isStruct) && follow(origin).some(isChanged) ? UNKNOWN : possible;
}

function isStruct(known: Known): boolean {
  return known.kind === "type" && known.type.kind === "struct";
}

function rebinds({ targets }: Ast.Assign, name: string): boolean {
  return targets.some((target) => target.type === "Name" && target.id === name);
}

/** The calls of `node.add(…).add(…)`. */
function addsOn(node: Ast.Node): Ast.Call[] {
  const { parent } = node;
  const call = parent?.type === "Attribute" && parent.attr === "add" ? callOf(parent) : null;
  return call ? [call, ...addsOn(call)] : [];
}

/** `struct.fields.append(…)` and the like. */
function exposesFields({ parent }: Ast.Node): boolean {
  if (parent?.type !== "Attribute" || parent.attr !== "fields") return false;
  return parent.ctx !== "load" || parent.parent?.type === "Attribute";
}
