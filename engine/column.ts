import { parseDataType, supportedType } from "./ddl.js";
import { AnalysisError } from "./errors.js";
import type { Expression } from "./expression.js";
import { literalOf } from "./literals.js";
import type { Literal } from "./literals.js";
import { expressionToSql } from "./sql.js";
import type { DataType } from "./types.js";

export type { Literal } from "./literals.js";

/** A Column, or the name of one. */
export type ColumnOrName = Column | string;
/** A Column, or a plain value. Here a string is text, not a name. */
export type ColumnOrLiteral = Column | Literal;
export type Lambda = (first: Column, second: Column, third: Column) => ColumnOrLiteral;
export type Argument = ColumnOrLiteral | Lambda;

/** A Column with a direction, for `orderBy`. */
export interface SortOrder {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** An expression over the columns of a row. It is resolved only when a DataFrame uses it. */
export class Column {
  constructor(readonly expression: Expression) {}

  plus(other: ColumnOrLiteral): Column {
    return this.call("+", other);
  }

  minus(other: ColumnOrLiteral): Column {
    return this.call("-", other);
  }

  multiply(other: ColumnOrLiteral): Column {
    return this.call("*", other);
  }

  divide(other: ColumnOrLiteral): Column {
    return this.call("/", other);
  }

  mod(other: ColumnOrLiteral): Column {
    return this.call("%", other);
  }

  equalTo(other: ColumnOrLiteral): Column {
    return this.call("=", other);
  }

  notEqual(other: ColumnOrLiteral): Column {
    return this.equalTo(other).call("not");
  }

  /** Equality under which NULL equals NULL. It is never NULL itself. */
  eqNullSafe(other: ColumnOrLiteral): Column {
    return this.call("<=>", other);
  }

  lt(other: ColumnOrLiteral): Column {
    return this.call("<", other);
  }

  leq(other: ColumnOrLiteral): Column {
    return this.call("<=", other);
  }

  gt(other: ColumnOrLiteral): Column {
    return this.call(">", other);
  }

  geq(other: ColumnOrLiteral): Column {
    return this.call(">=", other);
  }

  /** Includes both ends. */
  between(lower: ColumnOrLiteral, upper: ColumnOrLiteral): Column {
    return this.geq(lower).and(this.leq(upper));
  }

  and(other: ColumnOrLiteral): Column {
    return this.call("and", other);
  }

  or(other: ColumnOrLiteral): Column {
    return this.call("or", other);
  }

  bitwiseAND(other: ColumnOrLiteral): Column {
    return this.call("&", other);
  }

  bitwiseOR(other: ColumnOrLiteral): Column {
    return this.call("|", other);
  }

  bitwiseXOR(other: ColumnOrLiteral): Column {
    return this.call("^", other);
  }

  /** Takes the items, or one array or set of them. */
  isin(...items: ColumnOrLiteral[] | [Iterable<ColumnOrLiteral>]): Column {
    const [first] = items;
    const isList = items.length === 1 && (Array.isArray(first) || first instanceof Set);
    const list = (isList ? first : items) as Iterable<ColumnOrLiteral>;
    return callColumn("in", [this, ...list], () => false);
  }

  isNull(): Column {
    return this.call("isnull");
  }

  isNotNull(): Column {
    return this.call("isnotnull");
  }

  isNaN(): Column {
    return this.call("isnan");
  }

  contains(other: ColumnOrLiteral): Column {
    return this.call("contains", other);
  }

  startsWith(other: ColumnOrLiteral): Column {
    return this.call("startswith", other);
  }

  endsWith(other: ColumnOrLiteral): Column {
    return this.call("endswith", other);
  }

  like(pattern: ColumnOrLiteral): Column {
    return this.call("like", pattern);
  }

  ilike(pattern: ColumnOrLiteral): Column {
    return this.call("ilike", pattern);
  }

  rlike(pattern: ColumnOrLiteral): Column {
    return this.call("rlike", pattern);
  }

  /** Counts from 1. */
  substr(start: ColumnOrLiteral, length: ColumnOrLiteral): Column {
    return this.call("substring", start, length);
  }

  cast(type: string | DataType): Column {
    return this.castTo(type, false);
  }

  /** NULL where `cast` would fail in ANSI mode. */
  tryCast(type: string | DataType): Column {
    return this.castTo(type, true);
  }

  getField(name: string): Column {
    return new Column({ kind: "field", operand: this.expression, name });
  }

  /** A map's value for a key, or an array's element counted from 0. */
  getItem(key: ColumnOrLiteral): Column {
    return this.call("[]", key);
  }

  alias(name: string): Column {
    return new Column({ kind: "alias", operand: this.expression, name });
  }

  as(name: string): Column {
    return this.alias(name);
  }

  when(condition: Column, value: ColumnOrLiteral): Column {
    const open = this.openCase("when");
    const branch = { when: lit(condition).expression, then: lit(value).expression };
    return new Column({ ...open, branches: [...open.branches, branch] });
  }

  otherwise(value: ColumnOrLiteral): Column {
    return new Column({ ...this.openCase("otherwise"), otherwise: lit(value).expression });
  }

  asc(): SortOrder {
    return { column: this, descending: false, nullsFirst: true };
  }

  ascNullsLast(): SortOrder {
    return { column: this, descending: false, nullsFirst: false };
  }

  desc(): SortOrder {
    return { column: this, descending: true, nullsFirst: false };
  }

  descNullsFirst(): SortOrder {
    return { column: this, descending: true, nullsFirst: true };
  }

  /** The expression as Spark SQL, for `selectExpr` or `expr` on a real cluster. */
  toSql(): string {
    return expressionToSql(this.expression);
  }

  private call(name: string, ...others: ColumnOrLiteral[]): Column {
    return callColumn(name, [this, ...others], () => false);
  }

  private castTo(target: string | DataType, lenient: boolean): Column {
    const type = supportedType(typeof target === "string" ? parseDataType(target) : target);
    return new Column({ kind: "cast", operand: this.expression, type, lenient });
  }

  private openCase(method: string): Extract<Expression, { kind: "case" }> {
    if (this.expression.kind === "case" && !this.expression.otherwise) return this.expression;
    throw new AnalysisError(`${method}() can only follow when()`);
  }
}

const NAME_PART = /`((?:[^`]|``)*)`(?=\.|$)|[^.]+/g;

/**
 * The column of that name; a Column is returned as it is. As in Spark, `a.b` is the field `b` of
 * `a`, `a.*` is all its fields, and backticks quote a name that holds a dot.
 */
export function col(column: ColumnOrName): Column {
  if (column instanceof Column) return column;
  if (typeof column !== "string") {
    throw new AnalysisError(`Expected a Column or a column's name, not ${String(column)}`);
  }
  let operand: Expression | null = null;
  for (const [text, quoted] of column.matchAll(NAME_PART)) {
    const name = quoted?.replaceAll("``", "`") ?? text;
    if (text === "*") operand = { kind: "star", operand };
    else operand = operand ? { kind: "field", operand, name } : { kind: "column", name };
  }
  return new Column(operand ?? { kind: "column", name: column });
}

/** A constant; a Column is returned as it is. `lit(1)` is an int, and `lit(1, "double")` is not. */
export function lit(value: ColumnOrLiteral, type?: string | DataType): Column {
  const column = value instanceof Column ? value : new Column(literalOf(value));
  return type === undefined ? column : column.cast(type);
}

/** Starts a chain of branches. Without `otherwise`, a row that matches none gives NULL. */
export function when(condition: Column, value: ColumnOrLiteral): Column {
  return new Column({ kind: "case", branches: [], otherwise: null }).when(condition, value);
}

let lambdaDepth = 0;

function lambdaOf(lambda: Lambda): Expression {
  const suffix = lambdaDepth === 0 ? "" : String(lambdaDepth + 1);
  const names = ["x", "y", "z"].map((letter) => letter + suffix);
  const variables = names.map((name) => new Column({ kind: "variable", name }));
  lambdaDepth++;
  try {
    const body = lit(lambda(...(variables as [Column, Column, Column]))).expression;
    return { kind: "lambda", parameters: names.slice(0, Math.max(1, lambda.length)), body };
  } finally {
    lambdaDepth--;
  }
}

export function callColumn(
  name: string,
  args: readonly Argument[],
  takesName: (index: number) => boolean,
): Column {
  const expressions = args.map((arg, index) => {
    if (typeof arg === "function") return lambdaOf(arg);
    return (typeof arg === "string" && takesName(index) ? col(arg) : lit(arg)).expression;
  });
  return new Column({ kind: "call", name, args: expressions });
}
