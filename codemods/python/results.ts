/** Edits that make a UDF's results and its type agree. */

import { type DataType, isFloating, isIntegral, typeToDdl } from "../../engine/types.js";
import { misfitsIn, misfitsOf } from "../../languages/python/bodies/misfits.js";
import type { Results } from "../../languages/python/bodies/results.js";
import {
  elementsOf,
  isNumpy,
  type Shapes,
  withoutNone,
} from "../../languages/python/bodies/shapes.js";
import { moduleOf, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { outerRange } from "../../languages/python/syntax/ast.js";
import { findAll, stringValue } from "../../languages/python/syntax/walk.js";
import { makerCallOf } from "../../languages/python/udfs/maker-call.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import type { AdviceFix } from "../fix.js";
import { type Edit, insertion, replacement } from "../../text/edits.js";
import { appendArgument, smallFix, type Pen } from "./small-fix.js";

type Writer = (pen: Pen) => Edit[];

/** The code for a value, converted. */
type Conversion = (code: string, pen: Pen) => string;

const NUMERAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** Converts every result that doesn't fit. Null unless each has a conversion. */
export function conversionFix(site: UdfSite, results: Results, type: DataType): AdviceFix | null {
  const write = converting(site, results, type);
  const title = "Convert the result";
  return write && { title, safety: "suggestion", edits: () => smallFix(insideOf(results), write) };
}

/** Declares another type, and converts what doesn't fit even that. */
export function typeFix(site: UdfSite, results: Results, type: DataType): AdviceFix | null {
  const [declare, convert] = [declaring(site, type), converting(site, results, type)];
  const fn = insideOf(results);
  if (!declare || !convert) return null;
  const edits: AdviceFix["edits"] = () => {
    if (moduleOf(fn) === site.module)
      return smallFix(fn, (pen) => [...convert(pen), ...declare(pen)]);
    return [...smallFix(site.node, declare), ...smallFix(fn, convert)];
  };
  return { title: `Declare the type ${typeToDdl(type)}`, safety: "suggestion", edits };
}

/** A place at which the function's own names hide others. */
function insideOf({ body: { node } }: Results): Ast.Node {
  return node.type === "Lambda" ? node.body : (node.body[0] ?? node);
}

function declaring(site: UdfSite, type: DataType): Writer | null {
  const maker = makerCallOf(site);
  const { expression } = site.returnType;
  const ddl = (pen: Pen): string => pen.string(typeToDdl(type));
  if (!maker) return null;
  if (expression) return (pen) => [replacement(expression, ddl(pen))];
  const { call, callee, isDeferred } = maker;
  if (!call) return (pen) => [insertion(callee.end, `(${ddl(pen)})`)];
  const position = isDeferred ? 0 : site.form === "register" ? 2 : 1;
  if (call.args.length > position || call.keywords.some(({ arg }) => arg === "returnType"))
    return null;
  const isNext = call.args.length === position && call.keywords.length === 0;
  return (pen) => [appendArgument(call, (isNext ? "" : "returnType=") + ddl(pen))];
}

function converting(site: UdfSite, results: Results, type: DataType): Writer | null {
  const useArrow = site.useArrow === "unknown" ? null : site.useArrow;
  const taken = new Set(findAll(results.body.node, "Name").map(({ id }) => id));
  const free = (wanted: string): string => (taken.has(wanted) ? free(`${wanted}_`) : wanted);
  const writers = misfitsOf(results, type, useArrow).map(({ node, declared }): Writer | null => {
    if (node.type === "FunctionDef") return null;
    const literal = convertedLiteral(node, declared);
    if (literal !== null) return () => [replacement(node, literal)];
    const shapes = results.of(node);
    const brackets = otherBrackets(node, shapes, declared);
    if (brackets) return () => brackets;
    const convert = conversionOf(shapes, declared, free);
    return (
      convert && ((pen) => [converted(node, shapes, (code) => convert(code, pen), free("value"))])
    );
  });
  return writers.every((each) => each !== null)
    ? (pen) => writers.flatMap((write) => write(pen))
    : null;
}

/** A list for a struct, or a tuple for an array, that is written out and whose parts fit. */
function otherBrackets(node: Ast.Expression, shapes: Shapes, type: DataType): Edit[] | null {
  const isOnlyFault = misfitsIn(shapes, type, []).every(
    ({ path, fault }) => path.length === 0 && fault.kind === "class",
  );
  const isList = node.type === "List" && type.kind === "struct";
  if (!isOnlyFault || !(isList || (node.type === "Tuple" && type.kind === "array"))) return null;
  const first = node.elts[0];
  const isBare = first !== undefined && outerRange(first).start === node.start;
  const inner = isBare ? textOf(node) : textOf(node).slice(1, -1);
  const comma = node.elts.length === 1 && !/,\s*$/.test(inner) ? "," : "";
  return [replacement(node, isList ? `(${inner}${comma})` : `[${inner}]`)];
}

function converted(
  node: Ast.Expression,
  shapes: Shapes,
  convert: (code: string) => string,
  spare: string,
): Edit {
  const isBare = node.type === "Tuple" && !textOf(node).startsWith("(");
  const needsGroup = isBare || ["IfExp", "NamedExpr", "Lambda"].includes(node.type);
  const code = needsGroup ? `(${textOf(node)})` : textOf(node);
  if (!mayBeNone(shapes)) return replacement(node, convert(code));
  const guarded =
    node.type === "Name"
      ? `None if ${code} is None else ${convert(code)}`
      : `None if (${spare} := ${code}) is None else ${convert(spare)}`;
  const isFirstBranch = node.parent?.type === "IfExp" && node.parent.body === node;
  return replacement(node, isFirstBranch && !node.parentheses ? `(${guarded})` : guarded);
}

/** A column's value may be NULL, so what is passed through may be None. */
function mayBeNone(shapes: Shapes): boolean {
  return shapes.some(
    ({ kind, origin }) =>
      kind === "None" || kind === "unknown" || origin.parent?.type === "Parameter",
  );
}

/** A word such as "n/a" in the place of a number or a list stands for no value. */
function convertedLiteral(node: Ast.Expression, type: DataType): string | null {
  const text = stringValue(node);
  const written = text ?? textOf(node);
  if (text !== null && !NUMERAL.test(text))
    return ["array", "map", "struct"].includes(type.kind) || isFloating(type) || isIntegral(type)
      ? "None"
      : null;
  if (!NUMERAL.test(written)) return null;
  if (isFloating(type)) return written.includes(".") ? written : `${written}.0`;
  if (isIntegral(type)) return /^-?\d+(?=(\.0*)?$)/.exec(written)?.[0] ?? null;
  return type.kind === "boolean" ? (Number(written) === 0 ? "False" : "True") : null;
}

function conversionOf(
  shapes: Shapes,
  type: DataType,
  free: (name: string) => string,
): Conversion | null {
  const misfits = misfitsIn(shapes, type, []);
  if (misfits.length === 0) return (code) => code;
  const present = withoutNone(shapes);
  const by = (builtin: string, classes: RegExp): Conversion | null =>
    present.every(({ kind }) => classes.test(kind) || kind === "unknown")
      ? (code, pen) => `${pen.builtin(builtin)}(${code})`
      : null;
  const hasWord = present.some(({ origin }) => !NUMERAL.test(stringValue(origin) ?? "0"));
  const numbers = /^(int|bool|float|quotient|number|Decimal|numpy.*)$/;
  if (isFloating(type) || isIntegral(type))
    return hasWord
      ? null
      : by(isFloating(type) ? "float" : "int", new RegExp(`${numbers.source}|^str$`));
  if (type.kind === "boolean") return by("bool", numbers);
  if (type.kind === "string")
    return by("str", new RegExp(`${numbers.source}|^(str|date|datetime)$`));
  if (type.kind === "struct") {
    const isOnlyList = misfits.every(
      ({ path, fault }) => path.length === 0 && fault.kind === "class",
    );
    return isOnlyList ? by("tuple", /^(list|tuple)$/) : null;
  }
  return type.kind === "array" ? conversionOfArray(present, type.element, free) : null;
}

function conversionOfArray(
  shapes: Shapes,
  element: DataType,
  free: (name: string) => string,
): Conversion | null {
  const [first] = shapes;
  const isIterable = shapes.every(({ kind }) =>
    /^(list|tuple|set|range|iterator|ndarray|numpy)$/.test(kind),
  );
  if (!first || !isIterable) return null;
  // An elementwise function that is given a list gives an array.
  const arrays = shapes.map((shape) =>
    isNumpy(shape.kind) ? { ...shape, kind: "ndarray" as const } : shape,
  );
  const items = elementsOf(arrays, first.origin);
  if (misfitsIn(items, element, []).length === 0)
    return (code, pen) => `${pen.builtin("list")}(${code})`;
  if (arrays.every(({ kind }) => kind === "ndarray") && !isFloating(element))
    return (code) =>
      /^[\w.]+(\([^()]*\))?$/.test(code) ? `${code}.tolist()` : `(${code}).tolist()`;
  const name = free("item");
  const convert = conversionOf(items, element, (wanted) =>
    free(wanted === "item" ? "part" : wanted),
  );
  const guard = mayBeNone(items) ? `None if ${name} is None else ` : "";
  return convert && ((code, pen) => `[${guard}${convert(name, pen)} for ${name} in ${code}]`);
}
