/** What the code puts into a list, a set or a dict after making it. */
import { callOf } from "../names/arguments.js";
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { keyOf } from "./operators.js";
import * as S from "./shapes.js";

type ShapesOf = (expression: Ast.Expression) => S.Shapes;

const ADDING = /^(append|add|insert|extend)$/;
const CHANGING = /^(update|setdefault|pop\w*|remove|clear|sort|reverse|append|add|insert|extend)$/;

export function withContents(made: S.Shape, { loads }: Variable, of: ShapesOf): S.Shape {
  if (!/^(list|set|dict)$/.test(made.kind)) return made;
  const changed = loads.reduce((shape, load) => afterUse(shape, load, of), made);
  // One that stays empty must be filled in a way that we don't see.
  return changed.item?.length === 0 ? { kind: made.kind, origin: made.origin } : changed;
}

function afterUse(shape: S.Shape, load: Ast.Name, of: ShapesOf): S.Shape {
  const { kind, origin } = shape;
  const { parent } = load;
  if (parent?.type === "Subscript" && parent.value === load) {
    if (parent.ctx !== "load") return afterStore(shape, parent, of);
    return isChanged(parent) ? { kind, origin } : shape;
  }
  const call = parent?.type === "Attribute" && CHANGING.test(parent.attr) ? callOf(parent) : null;
  if (!call || parent?.type !== "Attribute") return shape;
  const old = shape.item ?? S.unknown(origin);
  const given = call.args.at(-1);
  if (kind === "dict" || parent.attr === "update") return { kind, origin };
  if (!ADDING.test(parent.attr) || !given) return { kind, origin, item: old };
  const added = parent.attr === "extend" ? S.elementsOf(of(given), call) : of(given);
  return { kind, origin, item: S.union([old, added]) };
}

function isChanged(part: Ast.Expression): boolean {
  const { parent } = part;
  if (parent?.type === "Attribute") return CHANGING.test(parent.attr);
  const isContainer = parent?.type === "Subscript" && parent.value === part;
  return isContainer && (parent.ctx !== "load" || isChanged(parent));
}

/** What a store may overwrite is only a placeholder, and so is dropped. */
function afterStore(shape: S.Shape, target: Ast.Subscript, of: ShapesOf): S.Shape {
  const { kind, origin, entries, item = S.unknown(origin) } = shape;
  const statement = target.parent;
  if (statement?.type !== "Assign" || target.slice.type === "Slice") return { kind, origin };
  const value = of(statement.value);
  const name = keyOf(target.slice);
  const key = S.union([shape.key ?? S.unknown(origin), of(target.slice)]);
  if (entries && typeof name === "string") {
    const all = new Map(entries).set(name, value);
    return { kind, origin, key, entries: all, item: S.union([...all.values()]) };
  }
  const stored = S.union([item.length > 0 ? S.unknown(origin) : [], value]);
  return kind === "dict" ? { kind, origin, key, item: stored } : { kind, origin, item: stored };
}
