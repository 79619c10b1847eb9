/**
 * A UDF's column is nullable, and has the declared type down to the last flag. Spark works those
 * flags out for a creator, which shows where later code compares or reuses the schema.
 */

import { bindOnce } from "../../compiler/speed/once.js";
import { applyIdiom, call as callTerm, cast, NULL } from "../../compiler/terms/build.js";
import { isSameParameter } from "../../compiler/terms/reads.js";
import { argOf, expansionOf, type Idiom, isCall, type Term } from "../../compiler/terms/term.js";
import { findBuiltin } from "../../engine/builtins/registry.js";
import { type DataType, STRING } from "../../engine/types.js";
import { type BoundCall, type JobCall, mayReadResult } from "../calls.js";
import type { Column, Origin } from "../graph.js";
import { allParts, columnsOf, type Evaluated, isCallOf, optionsOf, partsOf } from "../nodes.js";
import type { Query } from "../query.js";
import { valuesOfWhen } from "../result-types.js";
import { assuming, type HazardPass } from "./hazard.js";

/** Their output depends on whether a column is nullable. */
const SCHEMA_FORMATS = /jdbc|avro|bigquery|snowflake|redshift|sqldw|sqlserver|postgres|mysql/;
const SCHEMA_FUNCTIONS = ["to_avro", "to_protobuf"];

const NULLABLE: Idiom = {
  name: "nullable",
  doc: "The same values, in a column that Spark's schema marks as nullable.",
  parameters: [{ name: "column", type: STRING }],
  expand: ([value = NULL]) => callTerm("nullif", value, NULL),
};

interface Reader {
  readonly origin: Origin;
  readonly isTypesOnly: boolean;
}

function readersAfter({ sequel, query }: JobCall): Reader[] {
  const whole = (origin: Origin): Reader => ({ origin, isTypesOnly: false });
  const shows = (format: string | null): boolean => format === null || SCHEMA_FORMATS.test(format);
  return [
    ...sequel.schemaReads,
    ...sequel.steps.flatMap((step) =>
      step.kind === "write" && shows(step.format) ? whole(step.origin) : [],
    ),
    ...sequel.exits.flatMap((exit) =>
      exit.kind === "lost" && query.job.mayReadSchemaAfter(exit) ? whole(exit.origin) : [],
    ),
    ...sequel.steps
      .flatMap(columnsOf)
      .flatMap(({ column }) => allParts(column))
      .flatMap((part) => (isCallOf(part, SCHEMA_FUNCTIONS) ? whole(part.origin) : [])),
  ];
}

/** Spark casts a field that may be NULL to none that may not. */
function castAfter(call: JobCall): Origin | undefined {
  const mayBeNested = ({ column }: Evaluated): boolean =>
    column.kind === "cast" &&
    (column.typing.types ?? [null]).some((type) => !type || isNested(type));
  const holders = call.destinations.holders.map(({ of }) => of);
  const later = call.sequel.steps
    .flatMap(columnsOf)
    .flatMap(({ column, on }) => allParts(column).map((part) => ({ column: part, on })))
    .filter(mayBeNested)
    .filter((each) => mayReadResult(call.query.behind(each), call));
  const direct = holders.filter(
    (column) => column.kind === "cast" && column.typing.kind !== "string",
  );
  return [...direct, ...later.map(({ column }) => column)][0]?.origin;
}

function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

function holdsMap(type: DataType): boolean {
  if (type.kind === "array") return holdsMap(type.element);
  return type.kind === "struct"
    ? type.fields.some((each) => holdsMap(each.type))
    : type.kind === "map";
}

/** Whether Spark is sure to mark the term as nullable. */
function isNullable(term: Term, isArgumentNullable: (parameter: Term) => boolean): boolean {
  const inPart = (part: Term): boolean => isNullable(part, isArgumentNullable);
  switch (term.kind) {
    case "literal":
      return term.value === null;
    case "parameter":
      return !term.variadic && isArgumentNullable(term);
    case "idiom":
      return inPart(expansionOf(term));
    case "cast":
    case "field":
      return term.args.some(inPart);
    case "case":
      return term.args.some((arg, i) => (i % 2 === 1 || i === term.args.length - 1) && inPart(arg));
    case "call":
      if (isCall(term, "coalesce")) return term.args.every(inPart);
      // Spark looks into an array that is spelled out, and into no other.
      if (isCall(term, "get", "[]") && !isCall(argOf(term, 0), "array")) return true;
      return isAlwaysNullable(term.name) || (passesNull(term.name) && term.args.some(inPart));
    default:
      return false;
  }
}

/** Whether an argument is nullable. A column that comes in is, unless its schema is seen to say otherwise. */
function isNullableValue({ column, on }: Evaluated, query: Query): boolean {
  const inPart = (part: Column): boolean => isNullableValue({ column: part, on }, query);
  const inOption = (option: Column): boolean => {
    switch (option.kind) {
      case "reference":
        return query.definitionsRead(option, on).every((each) => {
          if (each.kind === "computed") return !each.isNamed || isNullableValue(each, query);
          return (
            each.kind === "unknown" || !("forbidsNull" in each.frame && each.frame.forbidsNull)
          );
        });
      case "call":
        if (option.name === "coalesce") return option.args.every(inPart);
        if (option.name === "when")
          return option.args.length % 2 === 0 || valuesOfWhen(option.args).some(inPart);
        return (
          isAlwaysNullable(option.name) || (passesNull(option.name) && option.args.some(inPart))
        );
      case "literal":
        return option.type?.kind === "void";
      default:
        return option.kind === "udf" || option.kind === "opaque" || partsOf(option).some(inPart);
    }
  };
  return query.step(() => optionsOf(column).every(inOption), false);
}

function isAlwaysNullable(builtin: string): boolean {
  return /^(\/|%|try_(add|subtract|multiply|divide|to_\w+)|nullif|sum|avg|min|max|lag|lead|from_json|get_json_object)$/.test(
    builtin,
  );
}

function passesNull(builtin: string): boolean {
  const isConnective = ["and", "or", "not", "over", "[]"].includes(builtin);
  return isConnective || /^(strict|propagates)$/.test(findBuiltin(builtin)?.nulls ?? "");
}

function getsNullable(parameter: Term, calls: readonly BoundCall[]): boolean {
  return calls.every(({ call, arguments: given }) => {
    const own = given.filter(({ parameters }) =>
      parameters.some((p) => isSameParameter(p, parameter)),
    );
    const values = own.flatMap((argument) => argument.values);
    return values.length > 0 && values.every((value) => isNullableValue(value, call.query));
  });
}

export const keepSchema: HazardPass = (creator, surroundings) => {
  const { calls, forbidsNull } = surroundings;
  let { body } = creator;
  const isSure = isNullable(body, (parameter) => getsNullable(parameter, calls));
  if (isSure && !isNested(body.type)) return creator;

  const readers = calls.flatMap(({ call }) => readersAfter(call));
  if (forbidsNull) {
    const origin = readers[0]?.origin ?? calls.map(({ call }) => castAfter(call)).find(Boolean);
    const clause = (where: string): string =>
      `the code at ${where} doesn't rely on the parts of the declared type that forbid NULL, which become nullable`;
    return origin ? assuming(creator, clause(surroundings.describe(origin))) : creator;
  }
  // A cast makes every element, value and field nullable.
  if (readers.length > 0 && isNested(body.type) && body.kind !== "cast")
    body = cast(body, body.type);
  if (!isSure && readers.some(({ isTypesOnly }) => !isTypesOnly)) {
    // `nullif` compares, which maps don't.
    body = holdsMap(body.type)
      ? bindOnce(body, "value", (value) => value)
      : applyIdiom(NULLABLE, body);
  }
  return { ...creator, body };
};
