/** What one walk over a program's files tells of their names, by syntax alone. */

import { type TS, ts } from "../morph.js";
import { isWritten } from "../syntax.js";

export interface NameIndex {
  /** The names that are read or written at run time, by their text. */
  readonly uses: ReadonlyMap<string, readonly TS.Identifier[]>;
  /** Those of them that are written. */
  readonly writes: ReadonlyMap<string, readonly TS.Identifier[]>;
  /** The names in imports and exports. */
  readonly aliases: readonly TS.Identifier[];
  /** `* as name`, and the calls of `import` and `require`. */
  readonly wholeModules: readonly (TS.NamespaceImport | TS.NamespaceExport | TS.CallExpression)[];
}

export function indexNames(files: readonly TS.SourceFile[]): NameIndex {
  const uses = new Map<string, TS.Identifier[]>();
  const writes = new Map<string, TS.Identifier[]>();
  const aliases: TS.Identifier[] = [];
  const wholeModules: NameIndex["wholeModules"][number][] = [];
  const visit = (node: TS.Node): void => {
    if (!ts.isIdentifier(node)) {
      if (ts.isNamespaceImport(node) || ts.isNamespaceExport(node) || loadsModule(node))
        wholeModules.push(node);
      if (!ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node))
        ts.forEachChild(node, visit);
    } else if (isAliasName(node)) {
      aliases.push(node);
    } else if (!isDeclaredName(node)) {
      add(uses, node);
      if (isWritten(withQualifier(node))) add(writes, node);
    }
  };
  files.forEach(visit);
  return { uses, writes, aliases, wholeModules };
}

function add(byText: Map<string, TS.Identifier[]>, name: TS.Identifier): void {
  const known = byText.get(name.text);
  if (known) known.push(name);
  else byText.set(name.text, [name]);
}

function loadsModule(node: TS.Node): node is TS.CallExpression {
  if (!ts.isCallExpression(node)) return false;
  if (node.expression.kind === ts.SyntaxKind.ImportKeyword) return true;
  return ts.isIdentifier(node.expression) && node.expression.text === "require";
}

function isAliasName({ parent }: TS.Identifier): boolean {
  return (
    ts.isImportOrExportSpecifier(parent) ||
    ts.isImportClause(parent) ||
    ts.isNamespaceImport(parent) ||
    ts.isNamespaceExport(parent) ||
    ts.isExportAssignment(parent)
  );
}

function isDeclaredName(node: TS.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAccessExpression(parent))
    return false;
  return "name" in parent && parent.name === node;
}

/** The `module.name` of a name that is a member, or else the name. */
export function withQualifier(node: TS.Identifier): TS.Expression {
  return ts.isPropertyAccessExpression(node.parent) && node.parent.name === node
    ? node.parent
    : node;
}
