/** Reads the code that makes a Column. */
import * as T from "../../../engine/types.js";
import { takesName } from "../../../job/functions.js";
import type { Column, ColumnNode, Names } from "../../../job/graph.js";
import { makeColumn } from "../../../job/nodes.js";
import { typed, type Typing, UNTYPED, VECTOR } from "../../../job/typings.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { childrenOf, isExpression, returnedExpressions } from "../syntax/walk.js";
import { udfsDenotedBy } from "../udfs/recognize.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { displayValue, evaluateArgument, affixesOf } from "../udfs/values/containers.js";
import { rootEnvironment, sparkFunctionOf } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import { isSameFrame } from "../udfs/values/type-guards.js";
import { type Builder, nodeOf, originOf, type Role } from "./builder.js";
import { typeNamedBy, typeOfConstant } from "./constants.js";
import { COLUMN_METHODS, formOf, referenceOf } from "./forms.js";
import { sqlExpression } from "./sql.js";
import { registeredUdf, udfOf } from "./udfs.js";

/** Their names in Spark SQL, where those differ. */
const SQL_NAMES: Readonly<Record<string, string>> = {
  "==": "=",
  "&": "and",
  "|": "or",
  "~": "not",
  "**": "pow",
  isin: "in",
  isNull: "isnull",
  isNotNull: "isnotnull",
  isNaN: "isnan",
  eqNullSafe: "<=>",
  getItem: "[]",
  getField: "[]",
};
/** They take their columns one by one, or in one list. */
const TAKES_LIST = /^(array|struct|create_map|map_concat)$/;
const DEEPEST_LAMBDA = 30;
const FIRST_KEYWORDS = /^(col|str|condition)$/;

function sqlNameOf(name: string): string {
  return Object.hasOwn(SQL_NAMES, name) ? (SQL_NAMES[name] ?? name) : name;
}

export function namesOf(value: K.Possible): Names {
  return value.map((known) => K.stringOf([known]));
}

/** A value that is no code: a name, a constant, or what a caller passes. */
export function columnOfValue(known: K.Known, role: Role, builder: Builder): ColumnNode {
  if (role === "column" && K.isText(known)) return referenceTo(known, null, builder);
  const type = typeOfConstant(known, "literal");
  if (known.kind === "constant" && !(known.value instanceof Uint8Array))
    return { kind: "literal", type, value: known.value, isBare: true };
  if (type) return { kind: "literal", type, isBare: true };
  if (known.kind !== "input") return { kind: "opaque", args: [] };
  const isVariable = lambdasRead.has(known.parameter);
  return isVariable ? { kind: "variable" } : { kind: "opaque", args: [], isOutside: true };
}

function referenceTo(
  name: K.Known,
  receiver: { node: Ast.Expression; environment: K.Environment } | null,
  builder: Builder,
): ColumnNode {
  const frame = receiver && builder.frameAt(receiver.node, receiver.environment);
  const reference = {
    kind: "reference",
    name: K.stringOf([name]),
    affixes: affixesOf(name),
    frame,
  } as const;
  if (name.kind !== "text" || !name.column) return reference;
  const { types, frame: listed } = name.column;
  return {
    ...reference,
    checked({ origin }) {
      const read = nodeOf(origin);
      return isExpression(read) && isSameFrame(read, listed, read, rootEnvironment(read))
        ? typed(...types)
        : UNTYPED;
    },
  };
}

/** The arguments of a method that takes columns one by one or in one list. */
export function columnArguments(call: Ast.Call, environment: K.Environment): K.Possible {
  const given = displayValue(call.args, environment);
  const [first, ...others] = K.itemsOf(given) ?? [];
  const isList =
    first &&
    others.length === 0 &&
    first.every(({ kind }) => kind === "sequence" || kind === "many");
  return isList ? first : given;
}

export function columnsIn(list: K.Possible, node: Ast.Node, builder: Builder): Column[] {
  const items = K.itemsOf(list)?.map((item) => builder.column(item, node));
  return items ?? [builder.many(K.anyItemOf(list), node)];
}

/** The parameters of the functions that were read as Spark's lambdas. */
const lambdasRead = new WeakSet<Ast.Parameter>();

export class ColumnReader {
  constructor(
    private readonly code: K.Code,
    private readonly builder: Builder,
  ) {}

  read(): ColumnNode {
    const { node } = this.code;
    const isColumn = formOf(this.code) === "column";
    const reference = this.reference();
    if (reference)
      return isColumn
        ? reference
        : { kind: "opaque", args: [this.made(reference)], isLikeReference: true };
    if (node.type === "Call") return this.call(node);
    return (isColumn ? this.operation() : null) ?? this.opaque();
  }

  private made(node: ColumnNode): Column {
    return makeColumn(node, originOf(this.code.node));
  }

  private value(node: Ast.Expression): K.Possible {
    return evaluate(node, this.code.environment);
  }

  private operand(node: Ast.Expression): Column {
    return this.builder.column(this.value(node), node, "operand");
  }

  private reference(): ColumnNode | null {
    const reference = referenceOf(this.code);
    if (!reference) return null;
    const { environment } = this.code;
    const receiver = reference.receiver ? { node: reference.receiver, environment } : null;
    // `col` takes no Column, so in `col(c) if isinstance(c, str) else c` those go the other way.
    const names = reference.name.filter((name) => receiver !== null || formOf(name) !== "column");
    const options = names.map((name) => this.made(referenceTo(name, receiver, this.builder)));
    return { kind: "either", options };
  }

  private operation(): ColumnNode | null {
    const { node } = this.code;
    const call = (name: string, ...args: Column[]): ColumnNode => ({
      kind: "call",
      name: sqlNameOf(name),
      args,
    });
    switch (node.type) {
      case "Attribute": {
        const key = this.builder.column(K.constant(node.attr), node, "operand");
        return call("[]", this.operand(node.value), key);
      }
      case "Subscript":
        if (node.slice.type === "Slice") return call("substring", this.operand(node.value));
        return call("[]", this.operand(node.value), this.operand(node.slice));
      case "Compare": {
        const operands = [node.left, ...node.comparators].map((each) => this.operand(each));
        return call(node.ops[0] ?? "=", ...operands);
      }
      case "UnaryOp":
        return call(node.op === "~" ? "~" : "negative", this.operand(node.operand));
      case "BinOp":
        return call(node.op, this.operand(node.left), this.operand(node.right));
      default:
        return null;
    }
  }

  private opaque(typing?: Typing): ColumnNode {
    const { node } = this.code;
    const type = typeOfConstant(this.code, "literal");
    if (type) return { kind: "literal", type, isBare: true };
    const args =
      node.type === "Call"
        ? [
            ...(node.func.type === "Attribute" ? [this.operand(node.func.value)] : []),
            ...this.arguments(node, () => "column"),
          ]
        : childrenOf(node)
            .filter(isExpression)
            .map((each) => this.operand(each));
    return { kind: "opaque", args, ...(typing && { typing }) };
  }

  /** The positional arguments, and then those with keywords. */
  private arguments(call: Ast.Call, roleAt: (position: number) => Role): Column[] {
    const columns: Column[] = [];
    for (const argument of [...call.args, ...call.keywords]) {
      const isWrapped = argument.type === "Starred" || argument.type === "Keyword";
      const node = isWrapped ? argument.value : argument;
      const value = this.value(node);
      const isSpread = argument.type === "Starred" || (isWrapped && argument.arg === null);
      const isList = isSpread || value.some(({ kind }) => kind === "sequence" || kind === "many");
      const items = isList ? K.itemsOf(value) : [value];
      if (!items) columns.push(this.builder.many(K.anyItemOf(value), node, roleAt(columns.length)));
      for (const item of items ?? []) {
        columns.push(this.lambda(node) ?? this.builder.column(item, node, roleAt(columns.length)));
      }
    }
    return columns;
  }

  private lambda(node: Ast.Expression): Column | null {
    const meaning = node.type === "Lambda" || node.type === "Name" ? resolve(node) : null;
    if (meaning?.kind !== "function") return null;
    const { parameters } = meaning.node;
    const variables = parameters.map((parameter): [Ast.Name, K.Possible] => {
      lambdasRead.add(parameter);
      return [parameter.name, [{ kind: "input", parameter }]];
    });
    const inner = new K.Environment(this.code.environment, new Map(variables));
    const results = returnedExpressions(meaning.node).map((each) =>
      each && inner.depth < DEEPEST_LAMBDA ? evaluate(each, inner) : K.UNKNOWN,
    );
    return this.made({ kind: "lambda", body: this.builder.column(K.union(results), node) });
  }

  private call(call: Ast.Call): ColumnNode {
    const { func } = call;
    const builtin = sparkFunctionOf(call);
    if (builtin !== null && formOf(this.code) === "column") return this.builtin(builtin, call);

    const external = likelyExternalName(func);
    if (external === "pyspark.ml.functions.array_to_vector") return this.opaque(VECTOR);
    if (external === "pyspark.ml.functions.vector_to_array") {
      const isDouble = call.args.length + call.keywords.length === 1;
      return this.opaque(typed(...(isDouble ? [T.DOUBLE] : [T.DOUBLE, T.FLOAT]).map(T.arrayOf)));
    }
    const udfs = external === null ? udfsDenotedBy(func, this.code.environment) : null;
    if (udfs) {
      const args = this.arguments(call, () => "column");
      return { kind: "udf", udf: udfOf(udfs), args, hasKeywords: call.keywords.length > 0 };
    }
    const isMethod = func.type === "Attribute" && !external && COLUMN_METHODS.test(func.attr);
    return isMethod ? this.method(func, call) : this.opaque();
  }

  private argument(call: Ast.Call, index: number, keyword: string): K.Possible {
    return evaluateArgument(call, index, keyword, this.code.environment) ?? K.UNKNOWN;
  }

  private builtin(name: string, call: Ast.Call): ColumnNode {
    const { builder } = this;
    if (name === "lit") return this.literal(this.argument(call, 0, "col"), call);
    if (name === "expr") {
      const text = this.argument(call, 0, "str");
      return { kind: "either", options: sqlExpression(text, call, this.code.environment, builder) };
    }
    const args =
      TAKES_LIST.test(name) && call.keywords.length === 0
        ? columnsIn(columnArguments(call, this.code.environment), call, builder)
        : this.arguments(call, (position) => (takesName(name, position) ? "column" : "operand"));
    if (name === "call_udf" || name === "call_function") {
      const called = K.stringOf(this.argument(call, 0, "funcName"))?.toLowerCase();
      const udf = name === "call_udf" || called === undefined ? registeredUdf(called, call) : null;
      const rest = args.slice(1);
      return udf
        ? { kind: "udf", udf, args: rest }
        : { kind: "call", name: called ?? "", args: rest };
    }
    const [keyword] = call.keywords;
    if (call.args.length === 0 && keyword && !FIRST_KEYWORDS.test(keyword.arg ?? ""))
      args.unshift(builder.column(K.UNKNOWN, call));
    return {
      kind: "call",
      name: sqlNameOf(name),
      args,
      isShifted: keyword !== undefined,
      ...(name === "from_json" && { typing: typeNamedBy(this.argument(call, 1, "schema")) }),
    };
  }

  /** `lit` gives a Column back as it is. What else it gets is a plain value. */
  private literal(value: K.Possible, call: Ast.Call): ColumnNode {
    const options = value.map((known): Column => {
      if (formOf(known) === "column") return this.builder.column([known], call);
      const plain = known.kind === "code" ? null : columnOfValue(known, "operand", this.builder);
      const type = typeOfConstant(known, "literal");
      return this.made(
        plain?.kind === "literal" ? { ...plain, isBare: false } : { kind: "literal", type },
      );
    });
    return { kind: "either", options };
  }

  private method({ value, attr }: Ast.Attribute, call: Ast.Call): ColumnNode {
    const operand = this.operand(value);
    switch (attr) {
      case "alias":
      case "name": {
        const names = K.itemsOf(displayValue(call.args, this.code.environment));
        return { kind: "alias", operand, names: names?.map(namesOf) ?? null };
      }
      case "cast":
      case "astype":
      case "try_cast": {
        const typing = typeNamedBy(this.argument(call, 0, "dataType"));
        return { kind: "cast", operand, typing, isLenient: attr === "try_cast" };
      }
      case "when":
      case "otherwise":
        return { kind: "call", name: "when", args: this.branches(call, operand) };
      default: {
        const args = [operand, ...this.arguments(call, () => "operand")];
        return { kind: "call", name: sqlNameOf(attr), args };
      }
    }
  }

  /** The earlier branches count as one, whose condition isn't shown. */
  private branches(call: Ast.Call, earlier: Column): Column[] {
    const unseen = this.made({ kind: "literal", type: T.BOOLEAN });
    return [unseen, earlier, ...this.arguments(call, () => "operand")];
  }
}
