/** The class of an operator's result. */
import type * as Ast from "../syntax/ast.js";
import * as S from "./shapes.js";

const NUMBERS: readonly S.Class[] = ["bool", "int", "float", "quotient", "number", "Decimal"];

export function binaryShapes(
  node: Ast.BinOp | Ast.AugAssign,
  left: S.Shapes,
  right: S.Shapes,
): S.Shapes {
  return S.each(left, (a) =>
    S.each(right, (b) => {
      const result = ofCollections(node, a, b) ?? S.shaped(classOf(node.op, a.kind, b.kind), node);
      return a.isClaimed || b.isClaimed
        ? result.map((shape) => ({ ...shape, isClaimed: true }))
        : result;
    }),
  );
}

function ofCollections(node: Ast.BinOp | Ast.AugAssign, a: S.Shape, b: S.Shape): S.Shapes | null {
  const collection = [a, b].find(({ kind }) => /^(list|tuple|set|dict)$/.test(kind));
  if (!collection || S.isNumpy(a.kind) || S.isNumpy(b.kind)) return null;
  if (node.op === "%") return S.shaped("str", node);
  if (collection.kind === "dict") return S.shaped("dict", node);
  const parts = node.op === "*" ? [collection] : [a, b];
  return S.shaped(collection.kind, node, { item: S.elementsOf(parts, node) });
}

function classOf(op: Ast.BinaryOperator, a: S.Class, b: S.Class): S.Class {
  const has = (kind: S.Class): boolean => a === kind || b === kind;
  if (has("ndarray")) return "ndarray";
  if (has("vector")) return "unknown";
  if (has("numpy")) return "numpy";
  if (has("str")) return op === "/" ? "unknown" : "str";
  if (has("bytes")) return "bytes";
  if (has("Decimal")) return "Decimal";
  if (has("date") || has("datetime") || has("timedelta")) return classOfTimes(op, a, b);
  if (S.isNumpy(a) || S.isNumpy(b)) return classOfNumpy(op, a, b);
  if (/[&|^<>@]/.test(op)) {
    if (a === "bool" && b === "bool") return "bool";
    return has("int") ? "int" : "unknown";
  }
  if (has("float")) return op === "%" && a === "unknown" ? "number" : "float";
  if ([a, b].every((kind) => kind === "int" || kind === "bool"))
    return op === "/" ? "float" : op === "**" ? "number" : "int";
  if (op === "/" || has("quotient")) return "quotient";
  const isNumeric = NUMBERS.includes(a) || NUMBERS.includes(b);
  return isNumeric || !/^[-+%]$/.test(op) ? "number" : "unknown";
}

function classOfTimes(op: Ast.BinaryOperator, a: S.Class, b: S.Class): S.Class {
  if (a === "timedelta" && b === "timedelta") return op === "+" || op === "-" ? a : "unknown";
  if (b === "timedelta") return a === "date" || a === "datetime" ? a : "unknown";
  return op === "-" && a === b ? "timedelta" : "unknown";
}

function classOfNumpy(op: Ast.BinaryOperator, a: S.Class, b: S.Class): S.Class {
  if (/[&|^]/.test(op)) return S.isNumpy(a) ? a : b;
  const isWhole = op !== "/" && [a, b].every((kind) => /(int|bool)$/.test(kind));
  return isWhole ? "numpy-int" : "numpy-float";
}

export function comparisonShapes(node: Ast.Compare, operands: S.Shapes): S.Shapes {
  if (node.ops.some((op) => /^(is|in|not)/.test(op))) return S.shaped("bool", node);
  if (operands.some(({ kind }) => kind === "ndarray")) return S.shaped("ndarray", node);
  return S.shaped(operands.some(({ kind }) => S.isNumpy(kind)) ? "numpy-bool" : "bool", node);
}

export function subscriptShapes(node: Ast.Subscript, containers: S.Shapes): S.Shapes {
  const { slice } = node;
  return S.each(containers, (container) => {
    const { kind, item } = container;
    if (slice.type !== "Slice") return partOf(container, keyOf(slice), node);
    if (kind === "list" || kind === "tuple") return S.shaped(kind, node, item && { item });
    if (kind === "str" || kind === "bytes") return S.shaped(kind, node);
    return S.shaped(kind === "ndarray" || kind === "vector" ? "ndarray" : "unknown", node);
  });
}

export function keyOf(node: Ast.Expression | undefined): string | number | null {
  if (node?.type === "UnaryOp" && node.op === "-") {
    const magnitude = keyOf(node.operand);
    return typeof magnitude === "number" ? -magnitude : null;
  }
  const value = node?.type === "Constant" ? node.value : null;
  return typeof value === "string" ? value : typeof value === "bigint" ? Number(value) : null;
}

/** `container[key]`. A null key is one that isn't known. */
export function partOf(container: S.Shape, key: string | number | null, at: Ast.Node): S.Shapes {
  const { kind, entries, items, item } = container;
  const exact = typeof key === "string" ? entries?.get(key) : key !== null && items?.at(key);
  if (exact) return exact;
  // Which field of a record is meant can't be told.
  if (kind === "Row" || (kind === "tuple" && item && item.length > 1)) return S.unknown(at);
  if (kind !== "dict") return S.elementsOf([container], at);
  return item?.length ? item : S.unknown(at);
}
