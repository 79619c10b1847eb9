/** What a name stands for, through imports, re-exports and aliases, and where it is used. */

import { type TS, ts } from "../morph.js";
import {
  descendants,
  isFunctionNode,
  type FunctionNode,
  isInType,
  isWritten,
  unwrap,
  wrapped,
} from "../syntax.js";
import type { Program } from "./program.js";

export const ENGINE = "unudf/engine";

/** Something that the project doesn't define. The module of a global is "". */
export interface External {
  readonly module: string;
  /** Null for the module itself. */
  readonly name: string | null;
}

export class Names {
  readonly checker: TS.TypeChecker;
  private readonly references = new Map<TS.Symbol, TS.Expression[]>();
  private index: { byText: Map<string, TS.Identifier[]>; aliases: TS.Identifier[] } | undefined;

  constructor(readonly program: Program) {
    this.checker = program.checker;
  }

  /** The variable, function or member that a name reads, in the file that defines it. */
  symbolOf(node: TS.Node): TS.Symbol | undefined {
    const symbol = this.localSymbolOf(node);
    return symbol && this.definitionOf(symbol);
  }

  /** The declaration of what a name or `module.name` reads, if the project has one. */
  declarationOf(node: TS.Expression): TS.Declaration | null {
    const inner = unwrap(node);
    if (ts.isPropertyAccessExpression(inner)) {
      const owner = this.declarationOf(inner.expression);
      if (!owner || !ts.isSourceFile(owner)) return null;
    } else if (!ts.isIdentifier(inner)) {
      return null;
    }
    const symbol = this.symbolOf(inner);
    const hasBody = (each: TS.Declaration): boolean =>
      ts.isFunctionDeclaration(each) && !!each.body;
    const declaration = symbol?.declarations?.find(hasBody) ?? symbol?.valueDeclaration;
    return declaration && !declaration.getSourceFile().isDeclarationFile ? declaration : null;
  }

  /** Follows variables that are never assigned again to the expression that they hold. */
  valueOf(node: TS.Expression, seen = new Set<TS.Node>()): TS.Expression {
    const declaration = this.declarationOf(node);
    if (!declaration || seen.has(declaration)) return unwrap(node);
    const initializer = this.fixedInitializerOf(declaration);
    return initializer ? this.valueOf(initializer, seen.add(declaration)) : unwrap(node);
  }

  fixedInitializerOf(declaration: TS.Declaration): TS.Expression | null {
    if (ts.isExportAssignment(declaration)) return declaration.expression;
    if (!ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name)) return null;
    return this.isReassigned(declaration.name) ? null : (declaration.initializer ?? null);
  }

  functionOf(node: TS.Expression): FunctionNode | null {
    const value = this.valueOf(node);
    if (isFunctionNode(value)) return value;
    const declaration = this.declarationOf(value);
    if (!declaration || !ts.isFunctionDeclaration(declaration) || !declaration.body) return null;
    return declaration.name && this.isReassigned(declaration.name) ? null : declaration;
  }

  isReassigned(name: TS.Identifier): boolean {
    const isRedeclared =
      (this.symbolOf(name)?.declarations?.filter(ts.isVariableDeclaration).length ?? 0) > 1;
    return isRedeclared || this.referencesTo(name).some(isWritten);
  }

  externalOf(node: TS.Expression): External | null {
    const value = this.valueOf(node);
    if (ts.isPropertyAccessExpression(value)) {
      const owner = this.externalOf(value.expression);
      if (owner)
        return owner.name === null ? { module: owner.module, name: value.name.text } : null;
      const file = this.declarationOf(value.expression);
      return file && ts.isSourceFile(file) ? this.exportedFrom(file, value.name.text) : null;
    }
    if (!ts.isIdentifier(value)) return null;
    const symbol = this.localSymbolOf(value);
    const isOwn = (each: TS.Node): boolean => !each.getSourceFile().isDeclarationFile;
    // In JavaScript, `Math.round = …` declares `Math`.
    const declaration = symbol?.declarations?.find(isOwn);
    return declaration ? this.externalOfDeclaration(declaration) : { module: "", name: value.text };
  }

  /** The name under which `unudf/engine` exports it. */
  engineNameOf(node: TS.Expression): string | null {
    const external = this.externalOf(node);
    return external?.module === ENGINE ? external.name : null;
  }

  /** Every read and write of what a name declares, as `name` or as `module.name`. */
  referencesTo(name: TS.Node): readonly TS.Expression[] {
    const symbol = this.symbolOf(name);
    if (!symbol) return [];
    let found = this.references.get(symbol);
    if (!found) {
      const { byText, aliases } = (this.index ??= this.buildIndex());
      const isOurs = (each: TS.Identifier): boolean => this.symbolOf(each) === symbol;
      const texts = new Set([
        name.getText(),
        symbol.name,
        ...aliases.filter(isOurs).map((a) => a.text),
      ]);
      const candidates = [...texts].flatMap((text) => byText.get(text) ?? []);
      found = candidates.filter(isOurs).map(withQualifier);
      this.references.set(symbol, found);
    }
    return found;
  }

  /** A place where a module that exports the name is handed around whole, so that uses hide. */
  hiddenUseOf(name: TS.Node): TS.Node | null {
    const symbol = this.symbolOf(name);
    const exportsIt = (file: TS.Node | null): boolean => {
      const module = file && ts.isSourceFile(file) && this.checker.getSymbolAtLocation(file);
      if (!module) return false;
      return this.checker
        .getExportsOfModule(module)
        .some((each) => this.definitionOf(each) === symbol);
    };
    if (!this.program.files.some(exportsIt)) return null;
    for (const file of this.program.files) {
      for (const node of descendants(file)) {
        if (ts.isNamespaceImport(node) || ts.isNamespaceExport(node)) {
          if (!exportsIt(this.symbolOf(node.name)?.valueDeclaration ?? null)) continue;
          const whole = this.referencesTo(node.name).find(
            (use) => !ts.isPropertyAccessExpression(wrapped(use).parent),
          );
          if (whole) return whole;
        } else if (ts.isCallExpression(node) && /^(import|require)$/.test(firstWordOf(node))) {
          const [path] = node.arguments;
          const isKnown = path && ts.isStringLiteralLike(path);
          if (isKnown && exportsIt(this.program.resolve(path.text, file))) return node;
        }
      }
    }
    return null;
  }

  /** What a name would read if it were written at `location`. */
  lookUp(name: string, location: TS.Node): TS.Symbol | undefined {
    const symbol = this.checker.resolveName(name, location, ts.SymbolFlags.All, true);
    return symbol && this.definitionOf(symbol);
  }

  private definitionOf(symbol: TS.Symbol): TS.Symbol {
    if ((symbol.flags & ts.SymbolFlags.Alias) === 0)
      return this.checker.getExportSymbolOfSymbol(symbol);
    const target = this.checker.getAliasedSymbol(symbol);
    return this.checker.isUnknownSymbol(target) ? symbol : target;
  }

  private localSymbolOf(node: TS.Node): TS.Symbol | undefined {
    if (ts.isExportAssignment(node)) {
      const module = this.checker.getSymbolAtLocation(node.getSourceFile());
      return module && this.checker.tryGetMemberInModuleExports("default", module);
    }
    return ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
  }

  private externalOfDeclaration(node: TS.Declaration, seen = new Set<string>()): External | null {
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      const source = node.parent.parent.initializer;
      const owner = source && !node.dotDotDotToken ? this.externalOf(source) : null;
      const name = (node.propertyName ?? node.name).getText();
      return owner?.name === null ? { module: owner.module, name } : null;
    }
    const statement = ts.findAncestor(
      node,
      (n) => ts.isImportDeclaration(n) || ts.isExportDeclaration(n),
    );
    if (!statement) return null;
    const isNamed = ts.isImportSpecifier(node) || ts.isExportSpecifier(node);
    const name = isNamed ? (node.propertyName ?? node.name).text : null;
    const path = statement.moduleSpecifier;
    if (!path || !ts.isStringLiteral(path)) {
      const local =
        ts.isExportSpecifier(node) && this.checker.getExportSpecifierLocalTargetSymbol(node);
      const declaration = local ? local.declarations?.[0] : undefined;
      return declaration ? this.externalOfDeclaration(declaration, seen) : null;
    }
    const file = this.program.resolve(path.text, node.getSourceFile());
    if (!file) return { module: path.text.replace(/^node:/, ""), name };
    return name === null ? null : this.exportedFrom(file, name, seen);
  }

  private exportedFrom(
    file: TS.SourceFile,
    name: string,
    seen = new Set<string>(),
  ): External | null {
    const key = `${file.fileName}\0${name}`;
    if (seen.has(key)) return null;
    seen.add(key);
    const exports = this.checker.getSymbolAtLocation(file)?.exports;
    const declaration = exports?.get(ts.escapeLeadingUnderscores(name))?.declarations?.[0];
    if (declaration) return this.externalOfDeclaration(declaration, seen);
    for (const { exportClause, moduleSpecifier: path } of file.statements.filter(
      ts.isExportDeclaration,
    )) {
      if (exportClause || !path || !ts.isStringLiteral(path)) continue;
      const next = this.program.resolve(path.text, file);
      const found = next ? this.exportedFrom(next, name, seen) : null;
      if (found) return found;
    }
    const passesEngineOn = file.statements.some(
      (each) =>
        ts.isExportDeclaration(each) &&
        !each.exportClause &&
        each.moduleSpecifier?.getText().slice(1, -1) === ENGINE,
    );
    const module = this.checker.getSymbolAtLocation(file);
    const isOwn = module && this.checker.tryGetMemberInModuleExports(name, module);
    return passesEngineOn && !isOwn ? { module: ENGINE, name } : null;
  }

  private buildIndex(): NonNullable<Names["index"]> {
    const byText = new Map<string, TS.Identifier[]>();
    const aliases: TS.Identifier[] = [];
    for (const node of this.program.files.flatMap((file) => descendants(file))) {
      if (!ts.isIdentifier(node)) continue;
      if (isAliasName(node)) aliases.push(node);
      else if (!isDeclaredName(node) && !isInType(node)) {
        const known = byText.get(node.text);
        if (known) known.push(node);
        else byText.set(node.text, [node]);
      }
    }
    return { byText, aliases };
  }
}

function firstWordOf(call: TS.CallExpression): string {
  if (call.expression.kind === ts.SyntaxKind.ImportKeyword) return "import";
  return ts.isIdentifier(call.expression) ? call.expression.text : "";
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

function withQualifier(node: TS.Identifier): TS.Expression {
  return ts.isPropertyAccessExpression(node.parent) && node.parent.name === node
    ? node.parent
    : node;
}
