/** What a name stands for, through imports, re-exports and aliases, and where it is used. */

import { type TS, ts } from "../morph.js";
import { isFunctionNode, type FunctionNode, unwrap, wrapped } from "../syntax.js";
import { indexNames, type NameIndex, withQualifier } from "./name-index.js";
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
  private readonly symbols = new Map<TS.Node, TS.Symbol | undefined>();
  private readonly externals = new Map<TS.Declaration, External | null>();
  private aliases: Map<TS.Symbol | undefined, string[]> | undefined;
  private built: NameIndex | undefined;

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
    const symbol = this.symbolOf(name);
    if (!symbol) return false;
    if ((symbol.declarations?.filter(ts.isVariableDeclaration).length ?? 0) > 1) return true;
    return this.among(this.index.writes, name, symbol).length > 0;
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
    if (!declaration) return { module: "", name: value.text };
    if (!this.externals.has(declaration))
      this.externals.set(declaration, this.externalOfDeclaration(declaration));
    return this.externals.get(declaration) ?? null;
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
      found = this.among(this.index.uses, name, symbol).map(withQualifier);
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
    const { wholeModules } = this.index;
    if (wholeModules.length === 0 || !this.program.files.some(exportsIt)) return null;
    for (const node of wholeModules) {
      if (ts.isCallExpression(node)) {
        const [path] = node.arguments;
        const isKnown = path && ts.isStringLiteralLike(path);
        if (isKnown && exportsIt(this.program.resolve(path.text, node.getSourceFile())))
          return node;
      } else if (exportsIt(this.symbolOf(node.name)?.valueDeclaration ?? null)) {
        const whole = this.referencesTo(node.name).find(
          (use) => !ts.isPropertyAccessExpression(wrapped(use).parent),
        );
        if (whole) return whole;
      }
    }
    return null;
  }

  /** What a name would read if it were written at `location`. */
  lookUp(name: string, location: TS.Node): TS.Symbol | undefined {
    const symbol = this.checker.resolveName(name, location, ts.SymbolFlags.All, true);
    return symbol && this.definitionOf(symbol);
  }

  /** Those of the names that stand for the symbol, under any of its aliases. */
  private among(names: NameIndex["uses"], name: TS.Node, symbol: TS.Symbol): TS.Identifier[] {
    const texts = new Set([name.getText(), symbol.name, ...this.aliasesOf(symbol)]);
    const candidates = [...texts].flatMap((text) => names.get(text) ?? []);
    return candidates.filter((each) => this.symbolOf(each) === symbol);
  }

  private aliasesOf(symbol: TS.Symbol): readonly string[] {
    if (!this.aliases) {
      this.aliases = new Map();
      for (const alias of this.index.aliases) {
        const target = this.symbolOf(alias);
        this.aliases.set(target, [...(this.aliases.get(target) ?? []), alias.text]);
      }
    }
    return this.aliases.get(symbol) ?? [];
  }

  private definitionOf(symbol: TS.Symbol): TS.Symbol {
    if ((symbol.flags & ts.SymbolFlags.Alias) === 0)
      return this.checker.getExportSymbolOfSymbol(symbol);
    const target = this.checker.getAliasedSymbol(symbol);
    return this.checker.isUnknownSymbol(target) ? symbol : target;
  }

  private localSymbolOf(node: TS.Node): TS.Symbol | undefined {
    if (!this.symbols.has(node)) this.symbols.set(node, this.findSymbolOf(node));
    return this.symbols.get(node);
  }

  private findSymbolOf(node: TS.Node): TS.Symbol | undefined {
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

  private get index(): NameIndex {
    return (this.built ??= indexNames(this.program.files));
  }
}
