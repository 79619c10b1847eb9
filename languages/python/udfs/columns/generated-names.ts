/**
 * The names that Spark generates for expressions. Only forms that 3.5 and 4 print alike are here.
 * Inside a UDF's arguments Spark uses another printer, on which fewer forms are known.
 */
import { typeToDdl } from "../../../../engine/types.js";
import type * as Ast from "../../syntax/ast.js";
import { generatedNameOf } from "../declaration.js";
import { udfsDenotedBy } from "../recognize.js";
import { displayValue, evaluate, sparkFunctionOf } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { asType } from "../values/spark-types.js";
import { columnNameOf, formOf, namePartsOf, referenceOf } from "./forms.js";

const PLAIN_FUNCTIONS = /^(upper|lower|length|abs|year|month|hour|coalesce|concat|array)$/;
const OUTER_FUNCTIONS = /^(sum|min|max|avg|count|size|collect_list|collect_set)$/;
const OPERATORS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["+", "-", "*", "/", "<", "<=", ">", ">="].map((op) => [op, op])),
  "==": "=",
};
const DEEPEST = 10;

export function generatedColumnName(expression: Ast.Expression): string | null {
  return new Printer(false, 0).column(evaluate(expression));
}

class Printer {
  constructor(
    private readonly isArgument: boolean,
    private readonly depth: number,
  ) {}

  /** A Column, or a string that names one. */
  column(possible: K.Possible): string | null {
    const inner = new Printer(this.isArgument, this.depth + 1);
    const names = new Set(this.depth > DEEPEST ? [] : possible.map((known) => inner.print(known)));
    return names.size === 1 ? ([...names][0] ?? null) : null;
  }

  /** A Column, or a constant that becomes a literal. */
  private operand(possible: K.Possible): string | null {
    const value = K.constantOf(possible);
    if (value === undefined)
      return possible.every((known) => formOf(known) === "column") ? this.column(possible) : null;
    if (value === null) return "NULL";
    if (typeof value !== "number") return value instanceof Uint8Array ? null : String(value);
    const isPlain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7 && String(value).length < 12;
    return isPlain ? (Number.isInteger(value) ? `${value}.0` : String(value)) : null;
  }

  private print(known: K.Known): string | null {
    const reference = referenceOf(known);
    if (reference) {
      // In `a.b`, Spark drops `a` if it is a table's alias, and keeps it if it is a struct.
      const isWhole = namePartsOf(K.stringOf(reference.name) ?? "")?.length === 1;
      return isWhole ? columnNameOf(known) : null;
    }
    if (known.kind !== "code") return null;
    const { node, environment } = known;
    const at = (part: Ast.Expression): K.Possible => evaluate(part, environment);
    switch (node.type) {
      case "Call":
        return this.call(node, environment);
      case "BinOp":
        return this.binary(at(node.left), node.op, at(node.right));
      case "Compare":
        if (this.isArgument || node.ops.length > 1 || !node.comparators[0]) return null;
        return this.binary(at(node.left), node.ops[0] ?? "", at(node.comparators[0]));
      case "UnaryOp":
        return node.op === "~" && !this.isArgument
          ? around("(NOT ", this.column(at(node.operand)), ")")
          : null;
      default:
        return null;
    }
  }

  private binary(left: K.Possible, op: string, right: K.Possible): string | null {
    const isLeftColumn = left.every((known) => formOf(known) === "column");
    const [a, b] = [isLeftColumn ? this.column(left) : null, this.operand(right)];
    return a !== null && b !== null && OPERATORS[op] ? `(${a} ${OPERATORS[op]} ${b})` : null;
  }

  private list(call: Ast.Call, environment: K.Environment): string | null {
    const items =
      call.keywords.length === 0 ? K.itemsOf(displayValue(call.args, environment)) : null;
    const names = items?.map((item) => this.column(item));
    return names?.every((name) => name !== null) ? names.join(", ") : null;
  }

  private call(node: Ast.Call, environment: K.Environment): string | null {
    const { func, args } = node;
    const builtin = sparkFunctionOf(node);
    if (builtin === "lit") return args[0] ? this.operand(evaluate(args[0], environment)) : null;
    if (builtin !== null) {
      const isKnown =
        PLAIN_FUNCTIONS.test(builtin) || (!this.isArgument && OUTER_FUNCTIONS.test(builtin));
      const takesZone = this.isArgument && builtin === "hour";
      return isKnown && !takesZone
        ? around(`${builtin}(`, this.list(node, environment), ")")
        : null;
    }
    const udfs = udfsDenotedBy(func, environment);
    if (udfs) {
      const [name, ...others] = new Set(udfs.map(({ making }) => generatedNameOf(making)));
      if (!name || others.length > 0) return null;
      return around(`${name}(`, new Printer(true, this.depth).list(node, environment), ")");
    }
    if (func.type !== "Attribute") return null;
    const receiver = this.column(evaluate(func.value, environment));
    if (func.attr === "cast" && args[0]) {
      const type = asType(K.only(evaluate(args[0], environment)))?.type;
      if (!type || !/^(string|int|bigint|double|float|boolean|date)$/.test(type.kind)) return null;
      const ddl = typeToDdl(type);
      if (this.isArgument) return around("cast(", receiver, ` as ${ddl})`);
      return around("CAST(", receiver, ` AS ${ddl.toUpperCase()})`);
    }
    if (this.isArgument || !/^is(Not)?Null$/.test(func.attr)) return null;
    return around("(", receiver, func.attr === "isNull" ? " IS NULL)" : " IS NOT NULL)");
  }
}

function around(before: string, middle: string | null, after: string): string | null {
  return middle === null ? null : before + middle + after;
}
