/**
 * The names that Spark generates for expressions. Only forms that 3.5 and 4 print alike are here.
 * Inside a UDF's arguments Spark uses another printer, on which fewer forms are known.
 */

import { typeToDdl } from "../engine/types.js";
import type { Column, ColumnOf } from "./graph.js";
import { referencedName } from "./names.js";
import { optionsOf } from "./nodes.js";

const PLAIN_FUNCTIONS = /^(upper|lower|length|abs|year|month|hour|coalesce|concat|array)$/;
const OUTER_FUNCTIONS = /^(sum|min|max|avg|count|size|collect_list|collect_set)$/;
const ARITHMETIC = ["+", "-", "*", "/"];
const COMPARISONS = ["<", "<=", ">", ">=", "="];
const TESTS: Readonly<Record<string, readonly [string, string]>> = {
  not: ["(NOT ", ")"],
  isnull: ["(", " IS NULL)"],
  isnotnull: ["(", " IS NOT NULL)"],
};
const DEEPEST = 10;

/** Null where it can't be known. */
export function generatedNameOf(column: Column): string | null {
  return new Printer(false, 0).print(column);
}

class Printer {
  constructor(
    private readonly isArgument: boolean,
    private readonly depth: number,
  ) {}

  print(column: Column): string | null {
    const inner = new Printer(this.isArgument, this.depth + 1);
    const options = this.depth > DEEPEST ? [] : optionsOf(column);
    const names = new Set(options.map((option) => inner.option(option)));
    return names.size === 1 ? ([...names][0] ?? null) : null;
  }

  private option(column: Column): string | null {
    switch (column.kind) {
      case "reference":
        // In `a.b`, Spark drops `a` if it is a table's alias, and keeps it if it is a struct.
        return referencedName(column);
      case "literal":
        return printLiteral(column);
      case "call":
        return column.isShifted ? null : this.call(column);
      case "cast":
        return this.cast(column);
      case "udf": {
        const { name } = column.udf;
        const args = new Printer(true, this.depth).list(column.args);
        return name && !column.hasKeywords ? around(`${name}(`, args, ")") : null;
      }
      default:
        return null;
    }
  }

  private list(args: readonly Column[], separator = ", "): string | null {
    const names = args.map((arg) => this.print(arg));
    return names.every((name) => name !== null) ? names.join(separator) : null;
  }

  private call({ name, args }: ColumnOf<"call">): string | null {
    if (ARITHMETIC.includes(name) || (COMPARISONS.includes(name) && !this.isArgument)) {
      // Python turns `1 + x` around, or doesn't, by the operator.
      const isTurned = args
        .slice(0, 1)
        .flatMap(optionsOf)
        .some((left) => left.kind === "literal" && left.isBare);
      return isTurned ? null : around("(", this.list(args, ` ${name} `), ")");
    }
    const test = Object.hasOwn(TESTS, name) && !this.isArgument ? TESTS[name] : undefined;
    if (test) return around(test[0], this.list(args), test[1]);
    const isKnown = PLAIN_FUNCTIONS.test(name) || (!this.isArgument && OUTER_FUNCTIONS.test(name));
    const takesZone = this.isArgument && name === "hour";
    return isKnown && !takesZone ? around(`${name}(`, this.list(args), ")") : null;
  }

  private cast({ operand, typing, isLenient }: ColumnOf<"cast">): string | null {
    const [type, another] = typing.types ?? [];
    const ddl = type && !another && !isLenient ? typeToDdl(type) : "";
    if (!/^(string|int|bigint|double|float|boolean|date)$/.test(ddl)) return null;
    if (this.isArgument) return around("cast(", this.print(operand), ` as ${ddl})`);
    return around("CAST(", this.print(operand), ` AS ${ddl.toUpperCase()})`);
  }
}

function printLiteral({ value }: ColumnOf<"literal">): string | null {
  if (value === undefined) return null;
  if (value === null) return "NULL";
  if (typeof value !== "number") return String(value);
  const isPlain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7 && String(value).length < 12;
  if (!isPlain) return null;
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function around(before: string, middle: string | null, after: string): string | null {
  return middle === null ? null : before + middle + after;
}
