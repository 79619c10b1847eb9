/** The shapes that an annotation claims. */
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isNone } from "../syntax/walk.js";
import * as S from "./shapes.js";

const PLAIN = /^(?:builtins|datetime|decimal)\.(bool|int|float|str|bytes|date|datetime|Decimal)$/;
const COLLECTION = /^(?:builtins|typing)\.(list|dict|set|tuple)$/i;

export function claimedShapes(node: Ast.Expression): S.Shapes {
  if (isNone(node)) return S.shaped("None", node);
  if (node.type === "BinOp") return S.union([node.left, node.right].map(claimedShapes));
  const isGeneric = node.type === "Subscript";
  const name = likelyExternalName(isGeneric ? node.value : node) ?? "";
  const written = !isGeneric ? [] : node.slice.type === "Tuple" ? node.slice.elts : [node.slice];
  const parts = written.map(claimedShapes);
  if (name === "typing.Optional") return S.union([...parts, S.shaped("None", node)]);
  if (name === "typing.Union") return S.union(parts);

  const kind = PLAIN.exec(name)?.[1] ?? COLLECTION.exec(name)?.[1]?.toLowerCase() ?? "unknown";
  const [first, second] = parts;
  const claim = (own: Partial<S.Shape> = {}): S.Shapes =>
    S.shaped(kind as S.Class, node, { ...own, isClaimed: true });
  if (!first || kind === "unknown") return claim();
  if (kind === "dict") return claim(second && { key: first, item: second });
  const isFixed = kind === "tuple" && written.every(({ type }) => type !== "Ellipsis");
  return claim(isFixed ? { items: parts, item: S.union(parts) } : { item: first });
}
