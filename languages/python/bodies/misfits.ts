/** The results of a UDF that don't fit a type, each with the smallest expression that holds it. */
import type { DataType, StructType } from "../../../engine/types.js";
import type * as Ast from "../syntax/ast.js";
import { returnedExpressions, stringValue } from "../syntax/walk.js";
import { type Effects, effectsOf } from "./effects.js";
import type { Results } from "./results.js";
import type { Shape, Shapes } from "./shapes.js";

export interface Misfit {
  readonly shape: Shape;
  readonly declared: DataType;
  /** Which part of the result it is, outermost first: "an element", "the field `a`". */
  readonly path: readonly string[];
  readonly fault:
    | { readonly kind: "class"; readonly effects: Effects }
    | { readonly kind: "length"; readonly length: number }
    | { readonly kind: "key"; readonly key: string; readonly field: string }
    | { readonly kind: "order" };
}

/** An expression within a `return`, with the type that its value should have. */
export interface MisfitPlace {
  readonly node: Ast.Expression | Ast.FunctionDef;
  readonly declared: DataType;
  readonly misfit: Misfit;
}

/** `useArrow` is the UDF's own: a result that the chosen way keeps or converts is no misfit. */
export function misfitsOf(
  results: Results,
  declared: DataType,
  useArrow: boolean | null,
): MisfitPlace[] {
  const matters = ({ fault }: Misfit): boolean => {
    if (fault.kind !== "class" || useArrow === null) return true;
    return useArrow ? fault.effects.arrow !== "converts" : fault.effects.pickle !== "keeps";
  };
  const first = misfitsIn(results.shapes, declared, []).find(matters);
  if (!first) return [];

  const search = (node: Ast.Expression, type: DataType, path: readonly string[]): MisfitPlace[] => {
    const found = misfitsIn(results.of(node), type, path).filter(matters);
    const own = node.type === "IfExp" ? null : found.find((each) => each.path === path);
    const parts = own ? null : partsOf(node, type);
    if (parts)
      return parts.flatMap((part) => search(part.node, part.type, [...path, ...part.step]));
    const misfit = own ?? found[0];
    return misfit ? [{ node, declared: type, misfit }] : [];
  };
  const fn = results.body.node;
  if (first.shape.origin === fn && fn.type === "FunctionDef")
    return [{ node: fn, declared, misfit: first }];
  return returnedExpressions(fn).flatMap((node) => (node ? search(node, declared, []) : []));
}

interface Part {
  readonly node: Ast.Expression;
  readonly type: DataType;
  readonly step: readonly string[];
}

const ELEMENT = "an element";
const VALUE = "a value";

function fieldStep(name: string): string {
  return `the field \`${name}\``;
}

/** The expressions that make the parts of a value, where they are written out. */
function partsOf(node: Ast.Expression, type: DataType): Part[] | null {
  if (node.type === "IfExp")
    return [node.body, node.orelse].map((each) => ({ node: each, type, step: [] }));
  const isDisplay = node.type === "List" || node.type === "Tuple";
  const items = isDisplay && node.elts.every((each) => each.type !== "Starred") ? node.elts : null;
  if (type.kind === "array") {
    const elements = node.type === "ListComp" ? [node.elt] : items;
    return elements?.map((each) => ({ node: each, type: type.element, step: [ELEMENT] })) ?? null;
  }
  if (type.kind !== "struct") return null;
  const isRecord =
    node.type === "Dict" && node.entries.every(({ key }) => stringValue(key) !== null);
  if (!isRecord && !items) return null;
  return type.fields.flatMap((field, position) => {
    const written = isRecord
      ? node.entries.findLast(({ key }) => stringValue(key) === field.name)?.value
      : items?.[position];
    return written ? { node: written, type: field.type, step: [fieldStep(field.name)] } : [];
  });
}

export function misfitsIn(shapes: Shapes, declared: DataType, path: readonly string[]): Misfit[] {
  return shapes.flatMap((shape) => {
    if (shape.isClaimed) return [];
    const effects = effectsOf(shape.kind, declared);
    const own: Misfit[] = effects
      ? [{ shape, declared, path, fault: { kind: "class", effects } }]
      : [];
    if (effects && effects.pickle !== "keeps") return own;
    // What no way of passing results takes comes before what only one refuses.
    return [...misfitsOfParts(shape, declared, path), ...own];
  });
}

function misfitsOfParts(shape: Shape, declared: DataType, path: readonly string[]): Misfit[] {
  switch (declared.kind) {
    case "array":
      return misfitsIn(shape.item ?? [], declared.element, [...path, ELEMENT]);
    case "map":
      return misfitsIn(shape.item ?? [], declared.value, [...path, VALUE]);
    case "struct": {
      const fault = faultOfRecord(shape, declared);
      if (fault) return [{ shape, declared, path, fault }];
      return declared.fields.flatMap(({ name, type }, position) => {
        const part = shape.kind === "dict" ? shape.entries?.get(name) : shape.items?.[position];
        return misfitsIn(part ?? [], type, [...path, fieldStep(name)]);
      });
    }
    default:
      return [];
  }
}

function faultOfRecord(
  { kind, items, entries }: Shape,
  { fields }: StructType,
): Misfit["fault"] | null {
  if (items && items.length !== fields.length) return { kind: "length", length: items.length };
  if (!entries) return null;
  const [keys, names] = [[...entries.keys()], fields.map(({ name }) => name)];
  const key = keys.find((each) => !names.includes(each));
  const field = names.find((each) => !keys.includes(each));
  if (kind === "dict")
    return key !== undefined && field !== undefined ? { kind: "key", key, field } : null;
  const isShuffled = key === undefined && keys.some((each, position) => each !== names[position]);
  return isShuffled ? { kind: "order" } : null;
}
