import type { Value, Expression } from "../../../compiler/lowering/model.js";
import {
  bool,
  double,
  FALSE,
  integer,
  literal,
  NULL,
  text,
  TRUE,
} from "../../../compiler/terms/build.js";
import { BINARY } from "../../../engine/types.js";
import { groupby } from "../library/containers/runs.js";
import { type Dict, updated, withEntry } from "../library/dicts.js";
import { unzip } from "../library/iterables.js";
import type * as Ast from "../syntax/ast.js";
import { liftPop } from "./assignments.js";
import { liftArguments, builtinCallAt, liftItems } from "./calls.js";
import { liftComprehension } from "./comprehensions.js";
import { liftFunction } from "./functions.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  nativeFunction,
  operationAt,
  stepAt,
  unsupportedAt,
} from "./lifter.js";
import { externalName } from "./queries.js";

const UNARY: Readonly<Record<Ast.UnaryOperator, string>> = {
  not: "not",
  "-": "neg",
  "+": "pos",
  "~": "~",
};
const CONVERSIONS = { s: "str", r: "repr", a: "ascii" } as const;

export function liftExpression(node: Ast.Expression, lifter: Lifter): Expression {
  const lift = (part: Ast.Expression): Expression => liftExpression(part, lifter);
  switch (node.type) {
    case "Constant":
      // A constant that Spark can't hold is refused only if it is reached.
      return expressionAt(node, { kind: "outer", evaluate: () => constantValue(node.value) });
    case "Name": {
      const local = lifter.localOf(node);
      return local ? localAt(node, local) : captureAt(node, lifter);
    }
    case "Attribute":
      if (isCaptured(node, lifter)) return captureAt(node, lifter);
      return expressionAt(node, { kind: "member", object: lift(node.value), name: node.attr });
    case "Subscript": {
      const { slice } = node;
      if (slice.type !== "Slice") return operationAt(node, "[]", lift(node.value), lift(slice));
      const bounds = [slice.lower, slice.upper, slice.step].map((bound) =>
        bound ? lift(bound) : constantAt(node, NULL),
      );
      return operationAt(node, "[:]", lift(node.value), ...bounds);
    }
    case "Call":
      return (
        liftPop(node, lifter) ??
        liftSpecialCall(node, lifter) ??
        expressionAt(node, {
          kind: "call",
          callee: lift(node.func),
          args: liftArguments(node, lifter),
        })
      );
    case "BinOp":
      return operationAt(node, operatorOf(node), lift(node.left), lift(node.right));
    case "UnaryOp":
      if (node.op === "not" && node.operand.type === "BoolOp") {
        const [then, otherwise] = [constantAt(node, FALSE), constantAt(node, TRUE)];
        return expressionAt(node, {
          kind: "conditional",
          test: lift(node.operand),
          then,
          otherwise,
        });
      }
      return operationAt(node, UNARY[node.op], lift(node.operand));
    case "BoolOp":
      return node.values
        .map(lift)
        .reduceRight((right, left) => expressionAt(node, { kind: node.op, left, right }));
    case "Compare":
      return liftComparison(node, lifter);
    case "IfExp":
      return expressionAt(node, {
        kind: "conditional",
        test: lift(node.test),
        then: lift(node.body),
        otherwise: lift(node.orelse),
      });
    case "NamedExpr": {
      const local = lifter.localOf(node.target);
      if (!local) return unsupportedAt(node, `it assigns the outer variable \`${node.target.id}\``);
      return expressionAt(node, {
        kind: "block",
        body: [assignmentAt(node, local, lift(node.value))],
        result: localAt(node, local),
      });
    }
    case "JoinedStr":
      return liftFormatted(node, lifter);
    case "Lambda":
      return expressionAt(node, { kind: "function", definition: liftFunction(node, lifter) });
    case "List":
    case "Tuple":
    case "Set":
      return liftDisplay(node, lifter);
    case "Dict":
      return liftDict(node, lifter);
    case "ListComp":
    case "SetComp":
    case "DictComp":
    case "GeneratorExp":
      return liftComprehension(node, lifter);
    case "Opaque":
      return unsupportedAt(node, `${node.description} has no translation`);
    case "Await":
    case "Yield":
    case "YieldFrom":
      return unsupportedAt(
        node,
        `\`${node.type === "Await" ? "await" : "yield"}\` has no translation`,
      );
    default:
      return unsupportedAt(node, "this expression has no translation");
  }
}

/** The calls whose meaning depends on where they stand, or whose arguments aren't all values. */
function liftSpecialCall(node: Ast.Call, lifter: Lifter): Expression | null {
  const { func, args, parent } = node;
  const spelled = func.type === "Attribute" ? func.attr : func.type === "Name" ? func.id : "";
  const name = /^(cast|groupby|zip)$/.test(spelled) ? externalName(func) : null;
  const [first, value] = args;
  if (
    name === "builtins.zip" &&
    first?.type === "Starred" &&
    !value &&
    node.keywords.length === 0
  ) {
    const rows = [{ value: liftExpression(first.value, lifter) }];
    return expressionAt(node, {
      kind: "call",
      callee: constantAt(node, nativeFunction(unzip)),
      args: rows,
    });
  }
  if (name === "typing.cast" && value && args.length === 2) return liftExpression(value, lifter);
  const isLoopedOver =
    (parent?.type === "For" || parent?.type === "Comprehension") && parent.iter === node;
  if (name !== "itertools.groupby" || !isLoopedOver) return null;
  const callee = constantAt(node, nativeFunction(groupby));
  return expressionAt(node, { kind: "call", callee, args: liftArguments(node, lifter) });
}

function operatorOf({ op, parent }: Ast.BinOp): string {
  const isCut =
    op === "/" &&
    parent?.type === "Call" &&
    parent.args.length === 1 &&
    /^(builtins\.int|math\.(floor|ceil|trunc))$/.test(externalName(parent.func) ?? "");
  return isCut ? "/ for its whole part" : op;
}

function constantValue(value: Ast.ConstantValue): Value {
  switch (typeof value) {
    case "boolean":
      return bool(value);
    case "bigint":
      return integer(value);
    case "number":
      return double(value);
    case "string":
      return text(value);
    default:
      return value === null ? NULL : literal(value, BINARY);
  }
}

function isCaptured(node: Ast.Expression, lifter: Lifter): boolean {
  return node.type === "Attribute"
    ? isCaptured(node.value, lifter)
    : node.type === "Name" && !lifter.localOf(node);
}

function captureAt(node: Ast.Name | Ast.Attribute, { surroundings }: Lifter): Expression {
  return expressionAt(node, { kind: "outer", evaluate: (run) => surroundings.capture(node, run) });
}

/** `a < b < c` is `a < b and b < c`, with `b` evaluated once. */
function liftComparison(node: Ast.Compare, lifter: Lifter): Expression {
  let left = liftExpression(node.left, lifter);
  const tests = node.comparators.map((operand, i) => {
    const [first, value] = [left, liftExpression(operand, lifter)];
    const operator = node.ops[i] ?? "==";
    if (i === node.ops.length - 1) return operationAt(node, operator, first, value);
    const kept = lifter.temporary();
    left = localAt(operand, kept);
    const second = expressionAt(operand, {
      kind: "block",
      body: [assignmentAt(operand, kept, value)],
      result: left,
    });
    return operationAt(node, operator, first, second);
  });
  return tests.reduceRight((right, first) =>
    expressionAt(node, { kind: "and", left: first, right }),
  );
}

function liftFormatted(node: Ast.JoinedStr, lifter: Lifter): Expression {
  const parts = node.values.map((part) => {
    if (part.type === "Constant") return liftExpression(part, lifter);
    const value = liftExpression(part.value, lifter);
    const converted = part.conversion
      ? operationAt(part, CONVERSIONS[part.conversion], value)
      : value;
    if (!part.formatSpec) return operationAt(part, "format", converted, constantAt(part, text("")));
    return operationAt(part, "format", converted, liftFormatted(part.formatSpec, lifter));
  });
  return parts.length > 0
    ? parts.reduce((a, b) => operationAt(node, "+", a, b))
    : constantAt(node, text(""));
}

function liftDisplay(node: Ast.List | Ast.Tuple | Ast.SetDisplay, lifter: Lifter): Expression {
  const display = (items: readonly Ast.Expression[], flavor: "list" | "tuple"): Expression =>
    expressionAt(node, { kind: "sequence", flavor, items: liftItems(items, lifter) });
  const hasStar = node.elts.some((item) => item.type === "Starred");
  if (!hasStar && node.type !== "Set")
    return display(node.elts, node.type === "List" ? "list" : "tuple");
  const parts = node.elts.map((item) =>
    item.type === "Starred"
      ? builtinCallAt(item, "list", liftExpression(item.value, lifter))
      : display([item], "list"),
  );
  const list = hasStar
    ? parts.reduce((a, b) => operationAt(node, "+", a, b))
    : display(node.elts, "list");
  return node.type === "List" ? list : builtinCallAt(node, node.type.toLowerCase(), list);
}

function liftDict(node: Ast.Dict, lifter: Lifter): Expression {
  // Inside a tuple a value may stay one of several alternatives, which an argument can't.
  const entries = node.entries.map((entry) => {
    const value = liftExpression(entry.value, lifter);
    if (!entry.key) return value;
    const items = [{ value: liftExpression(entry.key, lifter) }, { value }];
    return expressionAt(entry, { kind: "sequence", flavor: "tuple", items });
  });
  return stepAt(node, entries, (values, run) =>
    values.reduce<Dict>(
      (mapping, value, i) => {
        const [key = NULL, item = NULL] = value.kind === "sequence" ? value.items : [];
        if (node.entries[i]?.key) return withEntry(mapping, key, item, run);
        return updated(mapping, { positional: [value], named: new Map() }, run);
      },
      { kind: "mapping", entries: [] },
    ),
  );
}
