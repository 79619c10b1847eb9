/**
 * What compiling a UDF asks about the code around it, beyond the methods of `Names`. An editor's
 * server keeps a compiled UDF for as long as the answers stay the same.
 */

import { query } from "../../../compiler/cache/cache.js";
import type { Syntax } from "../../../compiler/cache/encoder.js";
import { BOOLEAN, type DataType, DOUBLE, STRING } from "../../../engine/types.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { enclosingFunction, placeOf, quote } from "../syntax.js";
import { staticColumn } from "../udfs/columns.js";
import { type Threat, threatTo } from "./constancy.js";

/** The place of the creator, from which constants are read by name. */
export interface Site {
  readonly node: TS.Node;
  /** Where it is called. A creator reads its constants then, but a UDF only when rows flow. */
  readonly calls: readonly TS.Node[];
}

/** Whether the creator can read the constant by this very text, whenever it is called. */
export const isReadable = query(
  (node: TS.Expression, declaration: TS.Declaration, site: Site, names: Names): boolean => {
    let root = node;
    while (ts.isPropertyAccessExpression(root)) root = root.expression;
    if (!ts.isIdentifier(root) || names.lookUp(root.text, site.node) !== names.symbolOf(root))
      return false;
    if (
      declaration.getSourceFile() !== site.node.getSourceFile() ||
      declaration.end <= site.node.pos
    )
      return true;
    const mayRunEarlier = (call: TS.Node): boolean =>
      call.getSourceFile() === declaration.getSourceFile() &&
      (call.pos < declaration.end || enclosingFunction(call) !== undefined);
    return !site.calls.some(mayRunEarlier);
  },
);

export const scalarType = query((declaration: TS.Declaration, names: Names): DataType | null => {
  const type = names.checker.getTypeAtLocation(declaration);
  const parts = type.isUnion() ? type.types : [type];
  const isAll = (flag: TS.TypeFlags): boolean => parts.every((part) => (part.flags & flag) !== 0);
  if (isAll(ts.TypeFlags.StringLike)) return STRING;
  if (isAll(ts.TypeFlags.NumberLike)) return DOUBLE;
  return isAll(ts.TypeFlags.BooleanLike) ? BOOLEAN : null;
});

export const enumConstant = query((member: TS.EnumMember, names: Names) =>
  names.checker.getConstantValue(member),
);

export const threatOf = query(
  (name: TS.Identifier, depth: number, names: Names): (Threat & { around: string }) | null => {
    const threat = threatTo(name, depth, names);
    return threat && { ...threat, around: quote(threat.node.parent) };
  },
);

/** The name of the column that the first call passes at a position. */
export const columnPassed = query(
  (calls: readonly TS.CallExpression[], position: number, names: Names): string | null => {
    const arg = calls[0]?.arguments[position];
    const column = arg && staticColumn(arg, names)?.expression;
    return column?.kind === "column" ? column.name : null;
  },
);

function holdsStatements(node: TS.Node): boolean {
  return ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node);
}

export const TYPESCRIPT_SYNTAX: Syntax<TS.Node> = {
  isNode: (value): value is TS.Node => "getSourceFile" in value && "pos" in value,
  kindOf: (node) => node.kind,
  parentOf: (node) => node.parent,
  childrenOf(node) {
    const children: TS.Node[] = [];
    node.forEachChild((child) => void children.push(child));
    return children;
  },
  placeOf,
  textAround: (node) => node.getSourceFile().text,
  // The lifting looks upwards from a declaration or a use, as far as its statement.
  regionOf: (node) =>
    ts.findAncestor(node, (each) => ts.isSourceFile(each) || holdsStatements(each.parent)) ?? node,
  labelOf: (value) => ("escapedName" in value ? String(value.escapedName) : null),
};
