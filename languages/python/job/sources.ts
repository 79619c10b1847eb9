/** The columns of frames that don't come from another frame. */
import * as T from "../../../engine/types.js";
import type { Boundary } from "../../../job/graph.js";
import { isSameName } from "../../../job/names.js";
import { ABSENT, among, anyOf, typed, UNTYPED, type Typing } from "../../../job/typings.js";
import { argumentAt, callOf, hasStars } from "../names/arguments.js";
import { moduleOf, textOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { displayValue, evaluateArgument } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { asType } from "../udfs/values/spark-types.js";
import type { Builder } from "./builder.js";
import { hintedTypes } from "./hints.js";
import { countStepsSetting, mayBeRemade, mayBeRemadeBefore } from "./made-columns.js";
import { typeOfConstant } from "./constants.js";

type Declared = ReturnType<Boundary["column"]>;

const NOT_THERE: Declared = { ...ABSENT, isPresent: false };
export const MAYBE_THERE: Declared = { ...UNTYPED, isPresent: false };

function present(typing: Typing): Declared {
  return { ...typing, isPresent: true };
}

/** A column of a frame that comes from outside the project, as the hints describe it. */
function columnOfInput(name: string, places: readonly Ast.Node[]): Declared {
  const types = hintedTypes(name, places);
  return types ? { ...typed(...types), isPresent: false } : MAYBE_THERE;
}

export function columnOfParameter(
  name: string,
  parameter: Ast.Parameter,
  builder: Builder,
): Declared {
  const { places } = builder;
  const found = columnOfInput(name, [parameter, ...places]);
  const { types } = found;
  const fn = parameter.parent as Ast.FunctionNode;
  return types && mayBeRemadeBefore(fn, { name, types, places, builder }) ? MAYBE_THERE : found;
}

/** A frame of unknown descent may have been through any step but the call's own. */
function columnOfUnknownFrame(name: string, step: Ast.Node | null, builder: Builder): Declared {
  const places = [...builder.places, ...(step ? [step] : [])];
  const found = columnOfInput(name, places);
  const { types } = found;
  return types && mayBeRemade({ name, types, places, builder }) ? MAYBE_THERE : found;
}

export function columnOfSchema(schema: K.Possible, name: string): Declared {
  const all = schema.map((known) => {
    const type = asType(known)?.type;
    if (type?.kind !== "struct") return MAYBE_THERE;
    const field = type.fields.find((each) => isSameName(each.name, name));
    return field ? present(typed(field.type)) : NOT_THERE;
  });
  return { ...anyOf(all), isPresent: all.every(({ isPresent }) => isPresent) };
}

/** What a call that reads or creates a frame says of its columns. Null for any other call. */
export function sourceOf(
  call: Ast.Call,
  environment: K.Environment,
  builder: Builder,
): Boundary | null {
  const declared = declaredBy(call, environment);
  return (
    declared && {
      column: (name) => withHints(declared(name), name, call, environment, builder),
      layout: textOfMethod(call) === "createDataFrame" ? layoutOfData(call, environment) : null,
      forbidsNull: mayForbidNull(call, environment),
      isStored: textOfMethod(call) !== "createDataFrame",
      reader: readerOf(call, environment),
    }
  );
}

function declaredBy(
  call: Ast.Call,
  environment: K.Environment,
): ((name: string) => Declared) | null {
  if (call.func.type !== "Attribute") return null;
  const { attr, value: receiver } = call.func;
  const argument = (index: number, keyword: string): K.Possible | null =>
    evaluateArgument(call, index, keyword, environment);
  if (attr === "createDataFrame")
    return (name) => columnOfData(argument(0, "data"), argument(1, "schema"), name);
  if (attr === "range")
    return (name) => (isSameName(name, "id") ? present(typed(T.BIGINT)) : NOT_THERE);
  if (attr === "toDF" && receiver.type === "Call" && textOfMethod(receiver) === "parallelize") {
    const names =
      call.args.length > 1 ? displayValue(call.args, environment) : argument(0, "schema");
    return (name) => columnOfData(evaluateArgument(receiver, 0, "c", environment), names, name);
  }
  const settings = /^(load|csv|json|parquet|orc|text|table|jdbc)$/.test(attr)
    ? readerSettings(call)
    : null;
  return settings && ((name) => columnOfReader(settings, environment, name));
}

const DATABASES = /jdbc|postgres|mysql|mariadb|sqlserver|sqldw|oracle|redshift|snowflake|teradata/i;

function readerOf(call: Ast.Call, environment: K.Environment): Boundary["reader"] {
  const isDatabase = (setting: Ast.Call): boolean => {
    const method = textOfMethod(setting);
    const format = evaluateArgument(setting, method === "format" ? 0 : 99, "format", environment);
    return method === "jdbc" || DATABASES.test((format && K.stringOf(format)) ?? "");
  };
  const settings = readerSettings(call) ?? [];
  if (settings.some(isDatabase)) return "database";
  const mayParse = settings.length > 0 && /^(csv|json|load)$/.test(textOfMethod(call));
  return mayParse && /DROPMALFORMED|FAILFAST|corrupt_?record/i.test(moduleOf(call).text)
    ? "checking"
    : null;
}

function mayForbidNull(call: Ast.Call, environment: K.Environment): boolean {
  if (textOfMethod(call) !== "createDataFrame") return textOfMethod(call) === "range";
  const schema = evaluateArgument(call, 1, "schema", environment) ?? [];
  const isNames = ({ kind }: K.Known): boolean => kind === "sequence" || kind === "many";
  return schema.some((known) => !isNames(known) && asType(known)?.notNull.length !== 0);
}

function layoutOfData(call: Ast.Call, environment: K.Environment): string[] | null {
  const argument = (index: number, keyword: string): K.Possible =>
    evaluateArgument(call, index, keyword, environment) ?? K.UNKNOWN;
  const type = asType(K.only(argument(1, "schema")))?.type;
  if (type?.kind === "struct") return type.fields.map(({ name }) => name);
  // With fewer names than cells, Spark names the other columns itself.
  const names = K.itemsOf(argument(1, "schema"))?.map(K.stringOf);
  const [row = K.UNKNOWN] = K.itemsOf(argument(0, "data")) ?? [];
  const isWhole = K.only(row)?.kind === "sequence" && K.itemsOf(row)?.length === names?.length;
  return isWhole && names?.every((name) => name !== null) ? names : null;
}

function withHints(
  found: Declared,
  name: string,
  call: Ast.Call,
  environment: K.Environment,
  builder: Builder,
): Declared {
  const attr = textOfMethod(call);
  if (found.types) return found;
  const hinted = (): Declared => {
    const data = /^(createDataFrame|json|csv)$/.test(attr) ? argumentAt(call, 0, "data") : null;
    if (data && comesFromFrame(data, environment)) return MAYBE_THERE;
    const mayBeView = attr === "table" && moduleOf(call).text.includes("TempView(");
    return mayBeView || readsOwnOutput(call, environment)
      ? columnOfUnknownFrame(name, call, builder)
      : columnOfInput(name, [call, ...builder.places]);
  };
  const declared = hinted();
  if (!declared.types) return found;
  // A hint may speak of a partition column, or of what the text stands for.
  const mayBeText = found.shape === TEXT_OR_PARTITION.shape;
  return {
    ...(mayBeText ? anyOf([typed(T.STRING), declared]) : declared),
    isPresent: found.isPresent,
  };
}

/** Rows that went through Python come back with whatever types it gave them. */
function comesFromFrame(
  data: Ast.Expression,
  environment: K.Environment,
  seen = new Set<Ast.Node>(),
): boolean {
  if (seen.has(data) || evaluate(data, environment).every(K.isText)) return false;
  seen.add(data);
  if (/\.(rdd|toPandas|collect)\b/.test(textOf(data))) return true;
  const names = findAll(data, "Name").filter(({ ctx }) => ctx === "load");
  return [data, ...names]
    .flatMap((part) => evaluate(part, environment))
    .some((known) => known.kind === "code" && comesFromFrame(known.node, known.environment, seen));
}

const WRITES = ["save", "csv", "json", "parquet", "orc", "saveAsTable", "writeTo"];

/** Whether the file also writes the path or the table that a call reads. */
function readsOwnOutput(read: Ast.Call, environment: K.Environment): boolean {
  const [source] = read.args;
  if (!source) return false;
  const known = K.stringOf(evaluate(source, environment));
  const isSource = (target: Ast.Expression): boolean =>
    textOf(target) === textOf(source) || (known !== null && K.stringOf(evaluate(target)) === known);
  return WRITES.flatMap((method) => moduleOf(read).scopes.attributes.get(method) ?? []).some(
    (method) => {
      const target = callOf(method)?.args[0];
      return target !== undefined && /\.\s*write/.test(textOf(method)) && isSource(target);
    },
  );
}

function textOfMethod({ func }: Ast.Call): string {
  return func.type === "Attribute" ? func.attr : "";
}

/** The calls of `spark.read.option(…).csv(…)`, last first. Null if it isn't such a chain. */
function readerSettings(call: Ast.Call): Ast.Call[] | null {
  if (call.func.type !== "Attribute") return null;
  const { value } = call.func;
  if (value.type === "Attribute" && /^read(Stream)?$/.test(value.attr)) return [call];
  const earlier = value.type === "Call" ? readerSettings(value) : null;
  return earlier && [call, ...earlier];
}

function columnOfReader(
  calls: readonly Ast.Call[],
  environment: K.Environment,
  name: string,
): Declared {
  const [last] = calls;
  const format = last ? textOfMethod(last) : "";
  const setting = calls.find((call) => textOfMethod(call) === "schema");
  const index = format === "load" ? 2 : /^(csv|json)$/.test(format) ? 1 : 99;
  const written =
    (last && argumentAt(last, index, "schema")) ?? (setting && argumentAt(setting, 0, "schema"));
  if (!written) {
    if (format === "text" && isSameName(name, "value")) return present(typed(T.STRING));
    return { ...typeInCsv(calls, environment, name), isPresent: false };
  }
  const found = columnOfSchema(evaluate(written, environment), name);
  // Partition columns come from folder names, whatever the schema says.
  return found.types?.length === 0 ? MAYBE_THERE : found;
}

const INFERRED = [T.STRING, T.DOUBLE, T.BIGINT, T.INT, T.TIMESTAMP, T.DATE, T.decimalOf(12, 0)];
/** Any path may be a folder, whose partition columns have their types inferred. */
const TEXT_OR_PARTITION = among(...INFERRED);

/** Unless it is asked to infer types, Spark reads every column of a CSV file as text. */
function typeInCsv(calls: readonly Ast.Call[], environment: K.Environment, name: string): Typing {
  const text = (call: Ast.Call, index: number, keyword: string): string | null =>
    K.stringOf(evaluateArgument(call, index, keyword, environment) ?? K.UNKNOWN);
  const namesCsv = (call: Ast.Call): boolean => {
    const method = textOfMethod(call);
    const format =
      method === "format"
        ? text(call, 0, "source")
        : method === "load"
          ? text(call, 1, "format")
          : method;
    return /^(com\.databricks\.spark\.)?csv$/i.test(format ?? "");
  };
  if (!calls.some(namesCsv)) return UNTYPED;
  // A star may hide a schema.
  if (calls.slice(0, 1).some(hasStars)) return UNTYPED;
  const mayInfer = (call: Ast.Call): boolean =>
    hasStars(call) ||
    call.keywords.some(({ arg }) => /inferschema/i.test(arg ?? "")) ||
    (textOfMethod(call) === "option"
      ? /inferschema/i.test(text(call, 0, "key") ?? "inferSchema")
      : call.args.length > 1);
  if (calls.some(mayInfer)) return among(...INFERRED, T.BOOLEAN);
  return /^_c\d+$/.test(name) ? typed(T.STRING) : TEXT_OR_PARTITION;
}

function columnOfData(data: K.Possible | null, schema: K.Possible | null, name: string): Declared {
  const labels = schema && K.itemsOf(schema)?.map(K.stringOf);
  if (schema && !labels) return columnOfSchema(schema, name);
  const index = labels?.findIndex((label) => label !== null && isSameName(label, name)) ?? -1;
  if (labels && index < 0) return MAYBE_THERE;

  const rows = K.itemsOf(data ?? K.UNKNOWN);
  const cells = rows?.flatMap((row) =>
    row.flatMap((known) => cellOf(known, labels ? index : name)),
  );
  const typing = cells ? inferredType(cells) : UNTYPED;
  return { ...typing, isPresent: Boolean(labels) || typing.types !== null };
}

function cellOf(row: K.Known, key: number | string): K.Possible {
  if (row.kind === "sequence" && typeof key === "number") return row.items[key] ?? K.UNKNOWN;
  if (row.kind === "mapping") {
    // Spark sorts a dict's keys before it gives the columns their names.
    const names = row.entries.map(([name]) => K.stringOf(name));
    const name = typeof key === "string" ? key : names.includes(null) ? null : names.sort()[key];
    return name ? K.itemAt([row], K.constant(name)) : K.UNKNOWN;
  }
  const call = row.kind === "code" && row.node.type === "Call" ? row.node : null;
  if (row.kind !== "code" || !call || likelyExternalName(call.func) !== "pyspark.sql.Row")
    return K.UNKNOWN;
  const cell =
    typeof key === "string"
      ? argumentAt(call, 99, key)
      : hasStars(call)
        ? null
        : (call.args[key] ?? call.keywords[key]?.value);
  return cell ? evaluate(cell, row.environment) : K.UNKNOWN;
}

/** Spark infers one type from the values that aren't None. */
function inferredType(cells: K.Possible): Typing {
  const values = cells.filter((cell) => cell.kind !== "constant" || cell.value !== null);
  if (values.length > 0 && values.every((cell) => cell.kind === "sequence" && cell.isList)) {
    const [element] = inferredType(K.anyItemOf(values)).types ?? [];
    return element ? typed(T.arrayOf(element)) : UNTYPED;
  }
  const types = values.map((cell) => typeOfConstant(cell, "cell"));
  const typing = types.every((type) => type !== null) ? typed(...types) : UNTYPED;
  return typing.types?.length === 1 ? typing : UNTYPED;
}

export function unseenStepsAt({ places: [call] }: Builder): (name: string) => number {
  return (name) => (call ? countStepsSetting(name, call) : 0);
}

/** For a frame that comes out of code that can't be read. */
export function unknownBoundary(step: Ast.Node | null, builder: Builder): Boundary {
  return {
    column: (name) => columnOfUnknownFrame(name, step, builder),
    unseenSteps: unseenStepsAt(builder),
  };
}
