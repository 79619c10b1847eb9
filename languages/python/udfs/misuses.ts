/** Calls of `udf` and `pandas_udf` that fail, or that don't do what they seem to. */
import { argumentAt, callOf, hasStars } from "../names/arguments.js";
import { memoized, textOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, isNone, returnedExpressions, stringValue } from "../syntax/walk.js";
import { formOf } from "../job/forms.js";
import { makerCallOf } from "./maker-call.js";
import { udfsDenotedBy } from "./recognize.js";
import { makerNamedBy, sessionOf } from "./makers.js";
import type { UdfSite } from "./site.js";
import { evaluate } from "./values/evaluate.js";
import { asType } from "./values/spark-types.js";

export type Misuse = { readonly node: Ast.Node } & (
  | { readonly kind: "keyword"; readonly node: Ast.Keyword; readonly meant: string | null }
  /** The second argument of a decorator, which loses to the first. */
  | { readonly kind: "second-type"; readonly first: Ast.Expression }
  | { readonly kind: "swapped"; readonly node: Ast.Expression; readonly fn: Ast.Expression }
  | { readonly kind: "surplus" | "no-type" | "type-of-registered" | "called-function" }
  | { readonly kind: "type-class"; readonly isAtomic: boolean }
  | { readonly kind: "not-a-type"; readonly meant: string | null }
);

const KEYWORDS: Readonly<Record<string, readonly string[]>> = {
  udf: ["f", "returnType", "useArrow"],
  pandas_udf: ["f", "returnType", "functionType"],
  register: ["name", "f", "returnType"],
};

/** Python's and pandas' names for types, and Spark's for the same. */
const FOREIGN_TYPES: Readonly<Record<string, string | null>> = {
  str: "string",
  text: "string",
  bool: "boolean",
  bytes: "binary",
  datetime: "timestamp",
  int32: "int",
  int64: "bigint",
  float32: "float",
  float64: "double",
  number: null,
  list: null,
  dict: null,
  array: null,
  map: null,
};
const PYTHON_CLASSES: Readonly<Record<string, string | null>> = {
  ...FOREIGN_TYPES,
  int: "bigint",
  float: "double",
};

/** The first misuse, where `callee` names a maker. */
export const misuseAt = memoized<Ast.Expression, Misuse | null>(findMisuse, null);

function findMisuse(callee: Ast.Expression): Misuse | null {
  const maker = sessionOf(callee) ? "register" : makerNamedBy(callee)?.name;
  const keywords = KEYWORDS[maker ?? ""];
  const call = callOf(callee);
  if (!keywords) return null;
  if (!call) {
    const isBare = maker === "pandas_udf" && callee.parent?.type === "Decorator";
    return isBare ? { kind: "no-type", node: callee } : null;
  }
  if (hasStars(call)) return null;
  const stray = call.keywords.find(({ arg }) => !keywords.includes(arg ?? ""));
  if (stray) {
    const plain = (name: string | null): string => (name ?? "").replaceAll("_", "").toLowerCase();
    const meant = keywords.find((each) => plain(each) === plain(stray.arg)) ?? null;
    return { kind: "keyword", node: stray, meant };
  }
  const surplus = call.args[maker === "udf" ? 2 : 3];
  if (surplus) return { kind: "surplus", node: surplus };

  const shift = maker === "register" ? 1 : 0;
  const [first, second] = [argumentAt(call, shift, "f"), argumentAt(call, shift + 1, "returnType")];
  if (maker === "register" && first && second && !isNone(second) && udfsDenotedBy(first))
    return { kind: "type-of-registered", node: second };
  if (maker !== "register" && first && (call.parent?.type === "Decorator" || isType(first)))
    return misuseOfType(first) ?? (second && misuseOfSecond(first, second));
  if (first && givesNoFunction(first)) return { kind: "called-function", node: first };
  if (second) return misuseOfType(second);
  const isUntyped = maker === "pandas_udf" && (!first || resolve(first).kind === "function");
  return isUntyped ? { kind: "no-type", node: call } : null;
}

function isType(node: Ast.Expression): boolean {
  if (resolve(node).kind === "function") return false;
  return evaluate(node).every((known) => asType(known) !== null);
}

function misuseOfSecond(first: Ast.Expression, second: Ast.Expression): Misuse | null {
  if (isNone(first)) return misuseOfType(second);
  if (isType(second)) return { kind: "second-type", node: second, first };
  return resolve(second).kind === "function" ? { kind: "swapped", node: first, fn: second } : null;
}

function misuseOfType(node: Ast.Expression): Misuse | null {
  const parts = [...findAll(node, "Name"), ...findAll(node, "Attribute")];
  for (const part of parts.filter(isGivenAsType(node))) {
    const name = /^pyspark\.sql\.types\.(\w+)Type$/.exec(likelyExternalName(part) ?? "")?.[1];
    if (name)
      return {
        kind: "type-class",
        node: part,
        isAtomic: !/^(Array|Map|Struct|Char|Varchar)$/.test(name),
      };
  }
  const builtin = /^builtins\.(\w+)$/.exec(likelyExternalName(node) ?? "")?.[1];
  if (builtin && Object.hasOwn(PYTHON_CLASSES, builtin))
    return { kind: "not-a-type", node, meant: PYTHON_CLASSES[builtin] ?? null };
  const text = stringValue(node)?.toLowerCase() ?? "";
  if (Object.hasOwn(FOREIGN_TYPES, text))
    return { kind: "not-a-type", node, meant: FOREIGN_TYPES[text] ?? null };
  const quoted = /^([a-z]+)type(\(\))?$/.exec(text)?.[1];
  const meant = quoted && asType({ kind: "constant", value: quoted }) ? quoted : null;
  return quoted ? { kind: "not-a-type", node, meant } : null;
}

/** The type itself, or an argument of one of Spark's types within it. */
function isGivenAsType(root: Ast.Expression): (part: Ast.Expression) => boolean {
  return (part) => {
    const call = part.parent?.type === "Keyword" ? part.parent.parent : part.parent;
    const isArgument = call?.type === "Call" && call.func !== part;
    return (
      part === root ||
      (isArgument && /^pyspark\.sql\.types\./.test(likelyExternalName(call.func) ?? ""))
    );
  };
}

/** `udf(clean("name"))`, where `clean` is no factory of functions. */
function givesNoFunction(node: Ast.Expression): boolean {
  if (node.type !== "Call") return false;
  if (evaluate(node).every((known) => formOf(known) === "column")) return true;
  const callee = resolve(node.func);
  if (callee.kind !== "function" || textOf(callee.node).includes("yield")) return false;
  const isPlain = (value: Ast.Expression | null): boolean =>
    value === null ||
    /^(Constant|JoinedStr|BinOp|Compare|List|ListComp|Dict|Tuple)$/.test(value.type);
  const returned = returnedExpressions(callee.node);
  const takesColumn = node.args.some((each) =>
    evaluate(each).every((known) => formOf(known) === "column"),
  );
  const makesFunction =
    findAll(callee.node, "Lambda").length + findAll(callee.node, "FunctionDef").length > 1;
  return returned.length > 0 && (returned.every(isPlain) || (takesColumn && !makesFunction));
}

/** Such a UDF gets no other advice until that is mended. */
export function isMisused(site: UdfSite): boolean {
  const maker = makerCallOf(site);
  return maker !== null && misuseAt(maker.callee) !== null;
}
