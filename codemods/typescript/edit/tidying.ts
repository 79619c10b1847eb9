/** Brings a file's imports up to date after a fix, and drops what the fix left unused. */

import type { ImportDeclaration, Project, SourceFile } from "ts-morph";
import { loadMorph, type TS, ts } from "../../../languages/typescript/morph.js";
import { ENGINE } from "../../../languages/typescript/project/names.js";
import { descendants, isExported } from "../../../languages/typescript/syntax.js";
import type { Formatter } from "./formatting.js";
import type { Import } from "./spelling.js";

let scratch: Project | undefined;

/** How often each name is read. Counting by spelling errs toward keeping. */
export function countUses(file: TS.SourceFile): Map<string, number> {
  const counts = new Map<string, number>();
  const count = (name: string): void => void counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const node of descendants(file, (each) => !ts.isImportDeclaration(each))) {
    const { parent } = node;
    if (!ts.isIdentifier(node)) continue;
    const isOwnName =
      "name" in parent &&
      parent.name === node &&
      !ts.isShorthandPropertyAssignment(parent) &&
      !ts.isExportSpecifier(parent);
    if (!isOwnName) count(node.text);
  }
  return counts;
}

function parse(path: string, text: string): TS.SourceFile {
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
}

/** The one name that a statement declares, if it may go without a trace. */
function removableName(node: TS.Node, harmless: ReadonlySet<string>): string | null {
  const [only, ...others] = ts.isVariableStatement(node) ? node.declarationList.declarations : [];
  const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  const declaration =
    isType || ts.isFunctionDeclaration(node) || ts.isEnumDeclaration(node)
      ? node
      : others.length === 0
        ? only
        : undefined;
  const name = declaration && !isExported(declaration) ? declaration.name?.getText() : undefined;
  return name !== undefined && (isType || harmless.has(name)) ? name : null;
}

/** Drops each declaration among `harmless`, and each type, that had uses before the fix and has none now. */
export function withoutOrphans(
  path: string,
  text: string,
  before: ReadonlyMap<string, number>,
  harmless: ReadonlySet<string>,
): string {
  const file = parse(path, text);
  const uses = countUses(file);
  const declared = descendants(file).flatMap((node) => {
    const name = removableName(node, harmless);
    return name === null ? [] : [{ node, name }];
  });
  const orphan = declared.find(
    ({ name }) =>
      before.has(name) &&
      !uses.has(name) &&
      declared.filter((each) => each.name === name).length === 1,
  );
  if (!orphan) return text;
  const { start, end } = extentOf(orphan.node);
  return withoutOrphans(path, text.slice(0, start) + text.slice(end), before, harmless);
}

/** The comments right above a statement, which go where it does. */
export function attachedComments(node: TS.Node): TS.CommentRange[] {
  const { text } = node.getSourceFile();
  const attached: TS.CommentRange[] = [];
  let next = node.getStart();
  for (const range of (ts.getLeadingCommentRanges(text, node.pos) ?? []).toReversed()) {
    const isApart =
      /\n\s*\n/.test(text.slice(range.end, next)) ||
      /unudf:/.test(text.slice(range.pos, range.end));
    if (isApart) break;
    attached.unshift(range);
    next = range.pos;
  }
  return attached;
}

/** A statement with its comments and its lines, and one blank line where two would meet. */
function extentOf(node: TS.Node): { start: number; end: number } {
  const { text } = node.getSourceFile();
  const first = attachedComments(node)[0]?.pos ?? node.getStart();
  const last = ts.getTrailingCommentRanges(text, node.end)?.at(-1)?.end ?? node.end;
  const before = /(^|\n)[ \t]*$/.exec(text.slice(0, first));
  const after = /^[ \t]*\n/.exec(text.slice(last));
  if (!before || !after) return { start: first, end: last };
  const [start, end] = [before.index + (before[1] ?? "").length, last + after[0].length];
  const isBetweenBlanks =
    /(\n\n|\{\n|^)$/.test(text.slice(Math.max(0, start - 2), start)) && text[end] === "\n";
  return { start, end: isBetweenBlanks ? end + 1 : end };
}

export interface ImportChanges {
  readonly missing: readonly Import[];
  /** How often each name was read before the fix. */
  readonly before: ReadonlyMap<string, number>;
  /** Whether loading the module does nothing, so that its last import may go. */
  readonly isInert: (specifier: string) => boolean;
}

export function withImports(
  path: string,
  text: string,
  { missing, before, isInert }: ImportChanges,
  formatter: Formatter,
): string {
  scratch ??= new (loadMorph().Project)({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const file = scratch.createSourceFile(path, text, { overwrite: true });
  try {
    const uses = countUses(file.compilerNode);
    const changed = new Set<ImportDeclaration>();
    const needed = missing.filter(({ alias }) => uses.has(alias));
    for (const each of needed.toSorted((a, b) => a.name.localeCompare(b.name)))
      changed.add(addImport(file, each));
    const isOrphan = (name: string | undefined): boolean =>
      name !== undefined && before.has(name) && !uses.has(name);
    for (const declaration of file.getImportDeclarations()) {
      if (removeImports(declaration, isOrphan)) changed.add(declaration);
    }
    const isEmpty = (each: ImportDeclaration): boolean =>
      !each.getDefaultImport() && !each.getNamespaceImport() && each.getNamedImports().length === 0;
    let result = file.getFullText();
    for (const declaration of [...changed].sort((a, b) => b.getStart() - a.getStart())) {
      const [start, end] = [declaration.getStart(), declaration.getEnd()];
      const isDropped =
        isEmpty(declaration) &&
        (declaration.isTypeOnly() || isInert(declaration.getModuleSpecifierValue()));
      const kept = isEmpty(declaration)
        ? `import ${declaration.getModuleSpecifier().getText()};`
        : declaration.getText();
      const after = result.slice(end);
      result =
        result.slice(0, start) +
        (isDropped ? after.replace(/^[ \t]*\n/, "") : formatter.statements(kept) + after);
    }
    return result.replace(/^\n+/, text.startsWith("\n") ? "$&" : "");
  } finally {
    file.forget();
  }
}

function addImport(file: SourceFile, { name, alias, isType }: Import): ImportDeclaration {
  const all = file.getImportDeclarations();
  const fromEngine = all.filter(
    (each) => each.getModuleSpecifierValue() === ENGINE && !each.getNamespaceImport(),
  );
  const declaration =
    fromEngine.find((each) => isType && each.isTypeOnly()) ??
    fromEngine.find((each) => !each.isTypeOnly()) ??
    file.insertImportDeclaration((all.at(-1)?.getChildIndex() ?? -1) + 1, {
      moduleSpecifier: ENGINE,
    });
  const names = declaration.getNamedImports().map((each) => each.getName());
  const later = names.findIndex((each) => each.localeCompare(name, "en") > 0);
  const specifier = {
    name,
    ...(alias !== name && { alias }),
    isTypeOnly: isType && !declaration.isTypeOnly(),
  };
  declaration.insertNamedImport(later < 0 ? names.length : later, specifier);
  return declaration;
}

/** Whether any went. */
function removeImports(
  declaration: ImportDeclaration,
  isOrphan: (name: string | undefined) => boolean,
): boolean {
  const before = declaration.getText();
  for (const specifier of declaration.getNamedImports()) {
    if (isOrphan(specifier.getAliasNode()?.getText() ?? specifier.getName())) specifier.remove();
  }
  if (isOrphan(declaration.getNamespaceImport()?.getText())) declaration.removeNamespaceImport();
  if (isOrphan(declaration.getDefaultImport()?.getText())) declaration.removeDefaultImport();
  return declaration.getText() !== before;
}
