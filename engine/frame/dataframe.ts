import { Analyzer } from "../analysis.js";
import { sameName } from "../builtins/shared/structs.js";
import { castNode } from "../casts/cast.js";
import { col, Column, lit } from "../column.js";
import type { ColumnOrName, SortOrder } from "../column.js";
import { AnalysisError } from "../errors.js";
import { read } from "../execution/vector.js";
import type { Table } from "../execution/vector.js";
import type { Expression } from "../expression.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { parseExpression } from "../sql-parser.js";
import { BOOLEAN, quoteName, structOf, typeToDdl } from "../types.js";
import type { StructType } from "../types.js";
import { nullableExporterOf } from "../values/javascript.js";
import { formatSchema, formatTable } from "./display.js";
import { aggregate, deduplicate } from "./grouping.js";
import { joinOn, joinUsing } from "./join.js";
import type { JoinType } from "./join.js";
import { execute, explainStage, optimize } from "./optimizer.js";
import { allColumns, filter, namesOf, scan } from "./plan.js";
import type { Plan } from "./plan.js";
import { limit, sort, union } from "./rows.js";
import { rename, select, withColumns } from "./select.js";

export type Row = Record<string, unknown>;

export interface GroupedData {
  /** The keys, and then these columns. */
  agg(...columns: Column[]): DataFrame;
  /** The keys, and the number of rows as `count`. */
  count(): DataFrame;
}

/** Columns one by one, or in arrays. */
type Columns = (ColumnOrName | readonly ColumnOrName[])[];

function expressionsOf(columns: Columns): Expression[] {
  return columns.flat().map((column) => col(column).expression);
}

/**
 * A lazy table with a known schema. A method that gives a DataFrame checks names and types at
 * once, and computes nothing. Rows are computed by `collect`, `count`, `show` and the writers.
 */
export class DataFrame {
  constructor(
    private readonly plan: Plan,
    readonly settings: Settings,
  ) {}

  get schema(): StructType {
    return structOf(this.plan.fields);
  }

  get columns(): string[] {
    return namesOf(this.plan);
  }

  /** Each column's name, and its type as DDL. */
  get dtypes(): [name: string, type: string][] {
    return this.plan.fields.map(({ name, type }) => [name, typeToDdl(type)]);
  }

  select(...columns: Columns): DataFrame {
    return this.derive(select(this.plan, expressionsOf(columns), this.settings));
  }

  selectExpr(...sql: string[]): DataFrame {
    return this.derive(select(this.plan, sql.map(parseExpression), this.settings));
  }

  withColumn(name: string, column: Column): DataFrame {
    return this.withColumns({ [name]: column });
  }

  /** Every expression sees the columns as they were before. */
  withColumns(columns: Readonly<Record<string, Column>>): DataFrame {
    const named = Object.entries(columns).map(([name, c]) => [name, col(c).expression] as const);
    return this.derive(withColumns(this.plan, named, this.settings));
  }

  withColumnRenamed(existing: string, name: string): DataFrame {
    return this.toDF(...this.columns.map((old) => (sameName(old, existing) ? name : old)));
  }

  /** Renames every column. */
  toDF(...names: string[]): DataFrame {
    if (names.length === this.columns.length) return this.derive(rename(this.plan, names));
    throw new AnalysisError(`toDF needs ${this.columns.length} names, not ${names.length}`);
  }

  /** Ignores a name that no column has. */
  drop(...names: string[]): DataFrame {
    const kept = this.columns.flatMap((old, i) => (names.some((n) => sameName(n, old)) ? [] : [i]));
    return this.derive(select(this.plan, kept, this.settings));
  }

  /** Keeps the rows on which the condition is true. A string is read as SQL. */
  filter(condition: Column | string): DataFrame {
    const isSql = typeof condition === "string";
    const test = this.resolve(isSql ? new Column(parseExpression(condition)) : condition);
    if (test.type.kind !== "boolean" && test.type.kind !== "void") {
      throw new AnalysisError(`A filter must be a boolean, not ${typeToDdl(test.type)}`);
    }
    return this.derive(filter(this.plan, castNode(test, BOOLEAN, this.settings)));
  }

  where(condition: Column | string): DataFrame {
    return this.filter(condition);
  }

  /** Matches columns by position, and keeps duplicates. */
  union(other: DataFrame): DataFrame {
    return this.derive(union(this.plan, other.plan, this.settings));
  }

  unionByName(other: DataFrame, { allowMissingColumns = false } = {}): DataFrame {
    const extra = other.columns.filter((name) => !this.has(name));
    const aligned = (frame: DataFrame): DataFrame =>
      frame.select(
        [...this.columns, ...extra].map((name) => {
          if (frame.has(name)) return new Column({ kind: "column", name });
          if (allowMissingColumns) return lit(null).alias(name);
          throw new AnalysisError(`Only one side of the union has the column ${quoteName(name)}`);
        }),
      );
    return aligned(this).union(aligned(other));
  }

  /** Joins on the columns of the given names, or on a condition over names that are unique. */
  join(
    other: DataFrame,
    on: Column | string | readonly string[],
    how: JoinType = "inner",
  ): DataFrame {
    return this.derive(
      on instanceof Column
        ? joinOn(this.plan, other.plan, on.expression, how, this.settings)
        : joinUsing(this.plan, other.plan, [on].flat(), how, this.settings),
    );
  }

  crossJoin(other: DataFrame): DataFrame {
    return this.join(other, [], "cross");
  }

  groupBy(...columns: Columns): GroupedData {
    const keys = expressionsOf(columns);
    const agg = (...results: Column[]): DataFrame =>
      this.derive(aggregate(this.plan, keys, expressionsOf(results), this.settings));
    return { agg, count: () => agg(new Column(parseExpression("count(*) AS count"))) };
  }

  agg(...columns: Column[]): DataFrame {
    return this.groupBy().agg(...columns);
  }

  /** A stable sort. A plain column ascends, with NULL first. */
  orderBy(...columns: (ColumnOrName | SortOrder)[]): DataFrame {
    const keys = columns
      .map((key) => (typeof key === "string" || key instanceof Column ? col(key).asc() : key))
      .map((order) => ({ ...order, node: this.resolve(order.column) }));
    return this.derive(sort(this.plan, keys));
  }

  sort(...columns: (ColumnOrName | SortOrder)[]): DataFrame {
    return this.orderBy(...columns);
  }

  distinct(): DataFrame {
    return this.derive(deduplicate(this.plan, allColumns(this.plan)));
  }

  /** Keeps the first row for each value of the named columns, or of all. */
  dropDuplicates(...names: string[]): DataFrame {
    const keys = names.map((name) => this.resolve(new Column({ kind: "column", name })));
    return keys.length === 0 ? this.distinct() : this.derive(deduplicate(this.plan, keys));
  }

  limit(count: number): DataFrame {
    return this.derive(limit(this.plan, count));
  }

  /** Applies a function of a DataFrame, so that it fits in a chain. */
  transform(apply: (frame: DataFrame) => DataFrame): DataFrame {
    return apply(this);
  }

  /** Computes the rows on first use, and keeps them. */
  cache(): DataFrame {
    let table: Table | undefined;
    return this.derive(scan("Scan cache", this.plan.fields, () => (table ??= this.toTable())));
  }

  /** Computes every column, and gives the engine's own vectors. Do not change them. */
  toTable(): Table {
    return execute(optimize(this.plan, allColumns(this.plan), this.settings));
  }

  /** Plain objects. Of two columns with one name, the later wins. */
  collect(): Row[] {
    const { length, vectors } = this.toTable();
    const toObject = nullableExporterOf(this.schema);
    return Array.from({ length }, (_, row) => toObject(vectors.map((v) => read(v, row))) as Row);
  }

  /** Computes only the columns that decide which rows there are. */
  count(): number {
    return execute(optimize(this.plan, [], this.settings)).length;
  }

  /** What `show` prints. `truncate` is the widest a cell may be: true is 20, and false any. */
  showString(rows: number = 20, truncate: boolean | number = true): string {
    const table = this.limit(rows + 1).toTable();
    const width = truncate === true ? 20 : Number(truncate);
    return formatTable(this.columns, table, rows, width, this.settings);
  }

  show(rows?: number, truncate?: boolean | number): void {
    console.log(this.showString(rows, truncate));
  }

  /** What `explain` prints: the stages, from the result down to the sources. */
  explainString(): string {
    return explainStage(optimize(this.plan, allColumns(this.plan), this.settings));
  }

  explain(): void {
    console.log(this.explainString());
  }

  printSchema(): void {
    console.log(formatSchema(this.plan.fields));
  }

  private has(name: string): boolean {
    return this.columns.some((own) => sameName(own, name));
  }

  private resolve(column: Column): Resolved {
    return new Analyzer(this.schema, this.settings).resolve(col(column).expression);
  }

  private derive(plan: Plan): DataFrame {
    return new DataFrame(plan, this.settings);
  }
}
