/** Prints an expression as Spark SQL, which gives the same values on a real cluster. */

import { AnalysisError } from "./errors.js";
import type { Datum, Expression, MapDatum } from "./expression.js";
import { childrenOf } from "./traversal.js";
import { quoteName, typeToDdl } from "./types.js";
import type { DataType } from "./types.js";
import { dateToText, localTimeToText } from "./values/calendar.js";
import { decimalToText, digitCount } from "./values/decimal.js";
import { doubleToText, floatToText } from "./values/numbers.js";
import { asBuffer } from "./values/text.js";
import { zoneOf } from "./values/zones.js";

export const INFIX_OPERATORS: ReadonlySet<string> = new Set(
  "+ - * / % = <=> < <= > >= & | ^ and or div".split(" "),
);

/** Words that Spark reads as something else where a name could stand. */
const KEYWORDS: ReadonlySet<string> = new Set(
  `all and any as authorization between both case cast check collate collation column constraint
  create cross current_date current_time current_timestamp current_user default distinct div else
  end escape except exists false fetch filter for foreign from full grant group having in inner
  intersect interval into is join lateral leading left like natural not null offset on only or order
  outer overlaps primary references right rlike select session_user some table then time to trailing
  true union unique unknown user using when where with`.split(/\s+/),
);

type Renames = ReadonlyMap<string, string>;

export function isKeyword(name: string): boolean {
  return KEYWORDS.has(name.toLowerCase());
}

function nameToSql(name: string): string {
  return isKeyword(name) ? `\`${name}\`` : quoteName(name);
}

function textToSql(text: string): string {
  // Spark replaces ${…} in the text of a query, even inside a literal.
  const escaped = text.replace(/['\\]|\$(?=\{)|[^\P{C}]|[^\S ]/gu, (character) => {
    if (character === "'" || character === "\\") return `\\${character}`;
    const units = character.split("").map((unit) => unit.charCodeAt(0).toString(16));
    return units.map((unit) => `\\u${unit.padStart(4, "0")}`).join("");
  });
  return `'${escaped}'`;
}

function literalToSql(value: Datum, type: DataType): string {
  const cast = (sql: string): string => `CAST(${sql} AS ${typeToDdl(type)})`;
  if (value === null) return type.kind === "void" ? "NULL" : cast("NULL");
  switch (type.kind) {
    case "tinyint":
      return `${value as number}Y`;
    case "smallint":
      return `${value as number}S`;
    case "bigint":
      return `${value as bigint}L`;
    case "float":
      return cast(`'${floatToText(value as number)}'`);
    case "double": {
      const text = doubleToText(value as number);
      const isPlain = Number.isFinite(value) && !Object.is(value, -0);
      return isPlain ? `${text}D` : cast(`'${text}'`);
    }
    case "decimal": {
      const text = `${decimalToText(value as bigint, type.scale)}BD`;
      const precision = Math.max(digitCount(value as bigint), type.scale);
      return precision === type.precision ? text : cast(text);
    }
    case "string":
      return textToSql(value as string);
    case "binary":
      return `X'${asBuffer(value as Uint8Array).toString("hex")}'`;
    case "date":
      return `DATE '${dateToText(value as number)}'`;
    case "timestamp":
      return `TIMESTAMP '${localTimeToText(zoneOf("UTC").toLocal(value as bigint))}Z'`;
    case "array": {
      const items = (value as Datum[]).map((item) => literalToSql(item, type.element));
      const needsType = items.length === 0 && type.element.kind !== "void";
      return needsType ? cast("array()") : `array(${items.join(", ")})`;
    }
    case "map": {
      const { keys, values } = value as MapDatum;
      const entries = keys.map(
        (key, i) =>
          `${literalToSql(key, type.key)}, ${literalToSql(values[i] ?? null, type.value)}`,
      );
      return entries.length === 0 ? cast("map()") : `map(${entries.join(", ")})`;
    }
    case "struct": {
      const fields = type.fields.map(
        (f, i) => `${textToSql(f.name)}, ${literalToSql((value as Datum[])[i] ?? null, f.type)}`,
      );
      return `named_struct(${fields.join(", ")})`;
    }
    default:
      return JSON.stringify(value);
  }
}

const OTHER_OPERATORS = ["not", "isnull", "isnotnull", "in", "~"];

/** Whether its SQL needs parentheses to stand beside an operator. */
function isOperation(expression: Expression): boolean {
  if (expression.kind === "alias") return isOperation(expression.operand);
  if (expression.kind !== "call") return false;
  return INFIX_OPERATORS.has(expression.name) || OTHER_OPERATORS.includes(expression.name);
}

function operandToSql(expression: Expression, renames: Renames): string {
  const sql = print(expression, renames);
  return isOperation(expression) ? `(${sql})` : sql;
}

/** AND and OR bind less tightly than any other operator. */
function conditionToSql(expression: Expression, connective: string, renames: Renames): string {
  const name = expression.kind === "call" ? expression.name : "";
  const isTighter = expression.kind === "call" && name !== "and" && name !== "or";
  return (isTighter || name === connective ? print : operandToSql)(expression, renames);
}

function callToSql(name: string, args: readonly Expression[], renames: Renames): string {
  const listed = (parts: readonly Expression[]): string =>
    parts.map((part) => print(part, renames)).join(", ");
  if (INFIX_OPERATORS.has(name)) {
    const operands = args.map((arg, i) =>
      name === "and" || name === "or"
        ? conditionToSql(arg, i === 0 ? name : "", renames)
        : operandToSql(arg, renames),
    );
    return operands.join(` ${name.toUpperCase()} `);
  }
  const [subject, ...rest] = args;
  const first = (): string => (subject ? operandToSql(subject, renames) : "");
  switch (name) {
    case "not":
      return `NOT ${first()}`;
    case "isnull":
      return `${first()} IS NULL`;
    case "isnotnull":
      return `${first()} IS NOT NULL`;
    case "in":
      return rest.length === 0 ? "false" : `${first()} IN (${listed(rest)})`;
    case "[]":
      return `${first()}[${listed(rest)}]`;
    case "~":
      return `~${first()}`;
    case "count_distinct":
      return `count(DISTINCT ${listed(args)})`;
    default:
      return `${name}(${listed(args)})`;
  }
}

function collectColumnNames(expression: Expression, names: Set<string>): Set<string> {
  if (expression.kind === "column") names.add(expression.name.toLowerCase());
  for (const child of childrenOf(expression)) collectColumnNames(child, names);
  return names;
}

function lambdaToSql(parameters: readonly string[], body: Expression, outer: Renames): string {
  // In SQL a parameter hides a column or an outer parameter of the same name, in any case.
  const taken = collectColumnNames(body, new Set([...outer.values()].map((n) => n.toLowerCase())));
  const renames = new Map(outer);
  const names = parameters.map((parameter) => {
    let name = parameter;
    while (taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    renames.set(parameter, name);
    return nameToSql(name);
  });
  return `${names.length === 1 ? names.join() : `(${names.join(", ")})`} -> ${print(body, renames)}`;
}

function print(expression: Expression, renames: Renames): string {
  const sql = (part: Expression): string => print(part, renames);
  switch (expression.kind) {
    case "column":
      return nameToSql(expression.name);
    case "variable":
      return nameToSql(renames.get(expression.name) ?? expression.name);
    case "literal":
      return literalToSql(expression.value, expression.type);
    case "call":
      return callToSql(expression.name, expression.args, renames);
    case "cast": {
      const keyword = expression.lenient ? "TRY_CAST" : "CAST";
      return `${keyword}(${sql(expression.operand)} AS ${typeToDdl(expression.type)})`;
    }
    case "case": {
      const parts = expression.branches.map((b) => `WHEN ${sql(b.when)} THEN ${sql(b.then)}`);
      const { otherwise } = expression;
      const isPlainNull = otherwise?.kind === "literal" && otherwise.type.kind === "void";
      if (otherwise && !isPlainNull) parts.push(`ELSE ${sql(otherwise)}`);
      return `CASE ${parts.join(" ")} END`;
    }
    case "field":
      return `${operandToSql(expression.operand, renames)}.${nameToSql(expression.name)}`;
    case "struct": {
      const fields = expression.fields.map((f) => `${textToSql(f.name)}, ${sql(f.value)}`);
      return `named_struct(${fields.join(", ")})`;
    }
    case "lambda":
      return lambdaToSql(expression.parameters, expression.body, renames);
    case "alias":
      return sql(expression.operand);
    case "star":
      return expression.operand ? `${sql(expression.operand)}.*` : "*";
    case "udf":
      throw new AnalysisError(`The UDF ${expression.udf.name} is JavaScript, and has no SQL form`);
  }
}

/** With no parentheses around it, for a place where no operator stands beside it. */
export function bareSql(expression: Expression): string {
  return print(expression, new Map());
}

/** An alias is kept only at the top, where SQL allows one. */
export function expressionToSql(expression: Expression): string {
  const sql = operandToSql(expression, new Map());
  return expression.kind === "alias" ? `${sql} AS ${nameToSql(expression.name)}` : sql;
}
