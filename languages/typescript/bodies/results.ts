/** What a UDF's function returns, by the checker, and whether the engine takes it for a type. */

import * as T from "../../../engine/types.js";
import { type TS, ts } from "../morph.js";
import { descendants, type FunctionNode, unwrap } from "../syntax.js";

/** Each sort of value, as a message names it. */
export const SORT_NAMES = {
  null: "null",
  boolean: "a boolean",
  number: "a number",
  fraction: "a number that may have a fraction",
  bigint: "a bigint",
  string: "text",
  Date: "a Date",
  Uint8Array: "bytes",
  array: "an array",
  object: "an object",
  Map: "a Map",
  Set: "a Set",
  Promise: "a Promise",
  unknown: "a value",
} as const;

export interface Value {
  readonly sort: keyof typeof SORT_NAMES;
  /** The expression that gives it, or that gives what holds it. */
  readonly node: TS.Node;
  /** False where `node` only holds it. */
  readonly isWhole: boolean;
  readonly item?: readonly Value[];
  readonly items?: readonly (readonly Value[])[];
  readonly fields?: ReadonlyMap<string, readonly Value[]>;
}

const METHODS: readonly (readonly [Value["sort"], RegExp])[] = [
  ["string", /^(to(Upper|Lower)Case|trim(Start|End)?|pad(Start|End)|replace(All)?|toFixed|join)$/],
  ["boolean", /^(includes|(starts|ends)With|is(Safe)?Integer|isNaN|isFinite|some|every)$/],
  ["number", /^((last)?[iI]ndexOf|findIndex|charCodeAt|getTime)$/],
  ["array", /^split$/],
];
const DEEPEST = 4;
const FRACTIONAL =
  /^(Math\.(random|sqrt|cbrt|exp|log\w*|a?(sin|cos|tan)\w*|hypot)|(Number\.)?parseFloat)$/;

export function resultsOf(fn: FunctionNode, checker: TS.TypeChecker): Value[] {
  if (!fn.body || fn.asteriskToken) return [{ sort: "unknown", node: fn, isWhole: false }];
  if (ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Async)
    return [{ sort: "Promise", node: fn, isWhole: false }];
  const returned = ts.isBlock(fn.body)
    ? descendants(fn.body, (node) => !ts.isFunctionLike(node))
        .filter(ts.isReturnStatement)
        .flatMap(({ expression }) => expression ?? [])
    : [fn.body];
  return returned.flatMap((node) => valuesOf(node, checker));
}

function valuesOf(written: TS.Expression, checker: TS.TypeChecker): Value[] {
  const node = unwrap(written);
  const of = (part: TS.Expression): Value[] => valuesOf(part, checker);
  if (ts.isConditionalExpression(node)) return [...of(node.whenTrue), ...of(node.whenFalse)];
  if (ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)) {
    const items = node.elements.map(of);
    return [{ sort: "array", node, isWhole: true, items, item: items.flat() }];
  }
  const values = valuesOfType(checker.getTypeAtLocation(node), node, checker, 0);
  return values.map((value) => {
    const sort = value.sort === "unknown" ? sortByName(node) : value.sort;
    if (sort === "number" && isFractional(node)) return { ...value, sort: "fraction" };
    if (!ts.isObjectLiteralExpression(node) || !value.fields) return { ...value, sort };
    const fields = new Map(value.fields);
    for (const property of node.properties.filter(ts.isPropertyAssignment)) {
      const name = ts.isComputedPropertyName(property.name) ? null : property.name.text;
      if (name !== null) fields.set(name, of(property.initializer));
    }
    return { ...value, fields };
  });
}

/** The checker has only the library of ES5, and a JavaScript parameter has no type at all. */
function sortByName(node: TS.Expression): Value["sort"] {
  const callee = ts.isCallExpression(node) ? node.expression : node;
  if (!ts.isPropertyAccessExpression(callee)) return "unknown";
  const member = callee.name.text;
  if (callee === node) return member === "length" ? "number" : "unknown";
  if (callee.expression.getText() === "Math") return "number";
  return METHODS.find(([, names]) => names.test(member))?.[0] ?? "unknown";
}

function isFractional(written: TS.Expression): boolean {
  const node = unwrap(written);
  if (ts.isNumericLiteral(node)) return !Number.isInteger(Number(node.text));
  if (ts.isCallExpression(node)) return FRACTIONAL.test(node.expression.getText());
  if (!ts.isBinaryExpression(node)) return false;
  const operator = node.operatorToken.getText();
  // `(n - (n % 2)) / 2` and `(n * (n + 1)) / 2` are written to divide evenly.
  if (operator === "/") return !ts.isBinaryExpression(unwrap(node.left));
  return /^[-+*]$/.test(operator) && (isFractional(node.left) || isFractional(node.right));
}

function valuesOfType(
  type: TS.Type,
  node: TS.Node,
  checker: TS.TypeChecker,
  depth: number,
): Value[] {
  if (type.isUnion()) return type.types.flatMap((each) => valuesOfType(each, node, checker, depth));
  const value = { sort: sortOf(type, checker), node, isWhole: depth === 0 };
  if (depth >= DEEPEST) return [value];
  const inner = (part: TS.Type | undefined): Value[] =>
    part ? valuesOfType(part, node, checker, depth + 1) : [];
  if (value.sort === "object") {
    if (type.getStringIndexType()) return [{ ...value, item: inner(type.getStringIndexType()) }];
    const properties = type.getProperties();
    const fields = new Map(
      properties.map((each) => [each.name, inner(checker.getTypeOfSymbol(each))]),
    );
    return [{ ...value, fields }];
  }
  if (!["array", "Set", "Map"].includes(value.sort)) return [value];
  const parts = checker.getTypeArguments(type as TS.TypeReference).map(inner);
  const isFixed =
    checker.isTupleType(type) && type.getProperty(String(parts.length - 1)) !== undefined;
  if (isFixed) return [{ ...value, items: parts, item: parts.flat() }];
  return [{ ...value, item: value.sort === "Map" ? (parts[1] ?? []) : parts.flat() }];
}

function sortOf(type: TS.Type, checker: TS.TypeChecker): Value["sort"] {
  const has = (flags: TS.TypeFlags): boolean => (type.flags & flags) !== 0;
  if (has(ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void)) return "null";
  if (has(ts.TypeFlags.StringLike)) return "string";
  if (type.isNumberLiteral() && !Number.isInteger(type.value)) return "fraction";
  if (has(ts.TypeFlags.NumberLike)) return "number";
  if (has(ts.TypeFlags.BooleanLike)) return "boolean";
  if (has(ts.TypeFlags.BigIntLike)) return "bigint";
  if (!has(ts.TypeFlags.Object) || type.getCallSignatures().length > 0) return "unknown";
  if (checker.isArrayLikeType(type)) return "array";
  const name = (type.getSymbol()?.name ?? "").replace(/^Readonly/, "");
  if (/^(Date|Uint8Array|Map|Set|Promise)$/.test(name)) return name as Value["sort"];
  const isOwn = type
    .getSymbol()
    ?.declarations?.every((each) => !each.getSourceFile().isDeclarationFile);
  return isOwn === true || type.getStringIndexType() ? "object" : "unknown";
}

export interface Misfit {
  readonly value: Value;
  readonly declared: T.DataType;
  /** Which part of the result it is, outermost first. */
  readonly path: readonly string[];
  readonly fault:
    | { readonly kind: "sort" }
    | { readonly kind: "length"; readonly length: number }
    | { readonly kind: "key"; readonly key: string; readonly field: string };
}

/** The sorts that the engine takes for a type. */
function sortsFor(type: T.DataType): readonly Value["sort"][] {
  if (T.isIntegral(type)) return ["number", "bigint"];
  if (T.isFloating(type)) return ["number", "fraction", "bigint"];
  const sorts: Partial<Record<T.DataType["kind"], Value["sort"][]>> = {
    boolean: ["boolean"],
    decimal: ["string", "number", "fraction", "bigint"],
    string: ["string", "number", "fraction", "bigint", "boolean"],
    binary: ["Uint8Array"],
    date: ["Date", "string"],
    timestamp: ["Date", "string"],
    array: ["array"],
    map: ["Map", "object"],
    struct: ["array", "object"],
  };
  return sorts[type.kind] ?? [];
}

export function misfitsIn(
  values: readonly Value[],
  declared: T.DataType,
  path: readonly string[] = [],
): Misfit[] {
  return values.flatMap((value): Misfit[] => {
    const { sort, item = [], items, fields } = value;
    const own = (fault: Misfit["fault"]): Misfit[] => [{ value, declared, path, fault }];
    if (sort === "null" || sort === "unknown") return [];
    if (!sortsFor(declared).includes(sort)) return own({ kind: "sort" });
    if (declared.kind === "array")
      return misfitsIn(item, declared.element, [...path, "an element"]);
    if (declared.kind === "map")
      return misfitsIn([...item, ...[...(fields?.values() ?? [])].flat()], declared.value, [
        ...path,
        "a value",
      ]);
    if (declared.kind !== "struct") return [];

    if (items && items.length !== declared.fields.length)
      return own({ kind: "length", length: items.length });
    const field = fields && declared.fields.find(({ name }) => !fields.has(name))?.name;
    const key = [...(fields?.keys() ?? [])].find(
      (each) => !declared.fields.some(({ name }) => name === each),
    );
    if (field !== undefined && key !== undefined) return own({ kind: "key", key, field });
    return declared.fields.flatMap(({ name, type }, position) =>
      misfitsIn(fields?.get(name) ?? items?.[position] ?? [], type, [
        ...path,
        `the field \`${name}\``,
      ]),
    );
  });
}

const PLAIN_TYPES: Partial<Record<Value["sort"], T.DataType>> = {
  boolean: T.BOOLEAN,
  number: T.DOUBLE,
  fraction: T.DOUBLE,
  bigint: T.BIGINT,
  string: T.STRING,
  Date: T.TIMESTAMP,
  Uint8Array: T.BINARY,
};

/** The type that takes all the values as they are, if there is one. */
export function typeOf(values: readonly Value[]): T.DataType | null {
  const present = values.filter(({ sort }) => sort !== "null");
  const [first] = present;
  if (!first) return null;
  const plain = PLAIN_TYPES[first.sort];
  if (plain) return present.every(({ sort }) => PLAIN_TYPES[sort] === plain) ? plain : null;
  if (present.some(({ sort }) => sort !== first.sort)) return null;
  if (first.sort === "array") {
    const element = typeOf(present.flatMap(({ item = [] }) => item));
    return element && T.arrayOf(element);
  }
  const names = [...new Set(present.flatMap(({ fields }) => [...(fields?.keys() ?? [])]))];
  const fields = names.flatMap((name) => {
    const type = typeOf(present.flatMap((value) => value.fields?.get(name) ?? []));
    return type ? { name, type } : [];
  });
  return names.length > 0 && fields.length === names.length ? T.structOf(fields) : null;
}
