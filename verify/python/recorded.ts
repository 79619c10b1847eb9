/** Reads what `unudf_recorder.py` recorded of a printed creator as the engine's expression. */

import { signaturesOf } from "../../codemods/python/print/signatures.js";
import { allBuiltins } from "../../engine/builtins/registry.js";
import { parseDataType } from "../../engine/ddl.js";
import type { Datum, Expression } from "../../engine/expression.js";
import type { DataType } from "../../engine/types.js";
import { CannotRun } from "../subject.js";

export type Recorded =
  | { readonly kind: "plain"; readonly type: DataType; readonly value: string | boolean | null }
  | {
      readonly kind: "function" | "method" | "operator" | "variable" | "lambda" | "list";
      readonly name: string;
      readonly args: readonly Recorded[];
    };

const OPERATORS: Readonly<Record<string, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  truediv: "/",
  mod: "%",
  and: "and",
  or: "or",
  eq: "=",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
  neg: "negative",
  invert: "not",
  getitem: "[]",
};

const METHODS: Readonly<Record<string, string>> = {
  isNull: "isnull",
  isNotNull: "isnotnull",
  eqNullSafe: "<=>",
  getItem: "[]",
  bitwiseAND: "&",
  bitwiseOR: "|",
  bitwiseXOR: "^",
  substr: "substring",
};

const call = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });

/** A plain value is a literal here. */
export function toEngine(node: Recorded): Expression {
  switch (node.kind) {
    case "plain":
      return { kind: "literal", value: datumOf(node), type: node.type };
    case "variable":
      return { kind: "variable", name: node.name };
    case "lambda":
      return {
        kind: "lambda",
        parameters: node.name.split(","),
        body: toEngine(argument(node.args, 0)),
      };
    case "list":
      return call("array", ...node.args.map(toEngine));
    case "operator": {
      const args = node.args.map(toEngine);
      return node.name === "ne"
        ? call("not", call("=", ...args))
        : call(OPERATORS[node.name] ?? node.name, ...args);
    }
    case "method":
      return fromMethod(node.name, toEngine(argument(node.args, 0)), node.args.slice(1));
    case "function":
      return fromFunction(node.name, node.args);
  }
}

/** A plain str names a column here. */
function toColumn(node: Recorded): Expression {
  return node.kind === "plain" && node.type.kind === "string"
    ? { kind: "column", name: textOf(node) }
    : toEngine(node);
}

function fromMethod(name: string, self: Expression, args: readonly Recorded[]): Expression {
  const value = (position: number): Expression => toEngine(argument(args, position));
  switch (name) {
    case "alias":
      return { kind: "alias", operand: self, name: textOf(argument(args, 0)) };
    case "cast":
    case "try_cast":
      return {
        kind: "cast",
        operand: self,
        type: parseDataType(textOf(argument(args, 0))),
        lenient: name !== "cast",
      };
    case "getField":
      return { kind: "field", operand: self, name: textOf(argument(args, 0)) };
    case "between":
      return call("and", call(">=", self, value(0)), call("<=", self, value(1)));
    case "isin":
      return call("in", self, ...flattened(args).map(toEngine));
    case "when":
    case "otherwise":
      if (self.kind !== "case" || self.otherwise)
        throw new CannotRun(`the creator calls \`${name}\` on what is no \`when\``);
      if (name === "otherwise") return { ...self, otherwise: value(0) };
      return { ...self, branches: [...self.branches, { when: value(0), then: value(1) }] };
    default:
      return call(METHODS[name] ?? name, self, ...args.map(toEngine));
  }
}

function fromFunction(name: string, given: readonly Recorded[]): Expression {
  const args = ["array", "struct", "create_map"].includes(name) ? flattened(given) : given;
  switch (name) {
    case "col":
      return toColumn(argument(args, 0));
    case "lit":
      return toEngine(argument(args, 0));
    case "when":
      return {
        kind: "case",
        branches: [{ when: toEngine(argument(args, 0)), then: toEngine(argument(args, 1)) }],
        otherwise: null,
      };
    case "call_function":
      return call(textOf(argument(args, 0)), ...args.slice(1).map(toColumn));
    case "struct": {
      const fields = args.map(toColumn).map((value, i) => ({
        name: "name" in value && value.kind !== "call" ? value.name : `col${i + 1}`,
        value,
      }));
      return { kind: "struct", fields };
    }
    default:
      for (const builtin of [name, ...allBuiltins().map((each) => each.name)]) {
        const modes = signaturesOf(builtin, args.length).find(
          (signature) => signature.name === name,
        )?.modes;
        if (modes)
          return call(
            builtin,
            ...args.map((arg, i) =>
              "cnf".includes(modes[i] ?? "c") ? toColumn(arg) : toEngine(arg),
            ),
          );
      }
      throw new CannotRun(`the engine doesn't know \`${name}\` with ${args.length} arguments`);
  }
}

function flattened(args: readonly Recorded[]): readonly Recorded[] {
  const [only] = args;
  return args.length === 1 && only?.kind === "list" ? only.args : args;
}

function argument(args: readonly Recorded[], position: number): Recorded {
  const found = args[position];
  if (!found) throw new CannotRun("the creator leaves out an argument");
  return found;
}

function textOf(node: Recorded): string {
  if (node.kind !== "plain" || typeof node.value !== "string")
    throw new CannotRun("the creator gives no text where PySpark needs it");
  return node.value;
}

function datumOf({ type, value }: Recorded & { kind: "plain" }): Datum {
  if (typeof value !== "string" || type.kind === "string") return value;
  if (type.kind === "binary") return Buffer.from(value, "hex");
  return ["bigint", "decimal", "timestamp"].includes(type.kind) ? BigInt(value) : Number(value);
}
