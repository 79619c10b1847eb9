/** How one file spells the engine's exports and the idioms, and which of them it has yet to get. */

import { type TS, ts } from "../../../languages/typescript/morph.js";
import { ENGINE } from "../../../languages/typescript/project/names.js";
import { descendants } from "../../../languages/typescript/syntax.js";
import type { IdiomFunction } from "../../printing/idioms.js";
import { freeName, joinWords } from "../../printing/names.js";
import { camelCase, type Speller } from "../print/creator.js";

const TYPES = new Set(["Column", "ColumnOrName", "DataFrame", "Literal"]);

export interface Import {
  readonly name: string;
  readonly alias: string;
  readonly isType: boolean;
}

export class FileSpeller implements Speller {
  readonly isTyped: boolean;
  /** What was asked for and is not imported yet. */
  readonly missing = new Map<string, Import>();
  private readonly imported = new Map<string, string>();
  private readonly namespace: string | undefined;
  /** The names that mean something else at the top of the file, or where the creator stands. */
  private readonly taken: Set<string>;
  private readonly idioms = new Map<string, { name: string; isPresent: boolean }>();

  constructor(site: TS.Node, checker: TS.TypeChecker, idioms: readonly IdiomFunction[]) {
    const file = site.getSourceFile();
    this.isTyped = !/\.[cm]?jsx?$/.test(file.fileName);

    const own = checker
      .getSymbolsInScope(site, ts.SymbolFlags.All)
      .filter((symbol) => symbol.declarations?.some((each) => each.getSourceFile() === file));
    this.taken = new Set(own.map((symbol) => symbol.name));
    const isVisible = (name: TS.Identifier): boolean =>
      own.includes(checker.getSymbolAtLocation(name) as TS.Symbol);

    for (const { importClause, moduleSpecifier } of file.statements.filter(
      ts.isImportDeclaration,
    )) {
      const bindings =
        (moduleSpecifier as TS.StringLiteral).text === ENGINE
          ? importClause?.namedBindings
          : undefined;
      for (const node of bindings ? descendants(bindings) : []) {
        if (
          ts.isNamespaceImport(node) &&
          isVisible(node.name) &&
          !ts.isTypeOnlyImportDeclaration(node)
        )
          this.namespace = node.name.text;
        if (!ts.isImportSpecifier(node) || !isVisible(node.name)) continue;
        const name = (node.propertyName ?? node.name).text;
        if (TYPES.has(name) || !ts.isTypeOnlyImportDeclaration(node))
          this.imported.set(name, node.name.text);
      }
    }
    for (const { idiom } of idioms) {
      const isOurs = (node: TS.FunctionDeclaration): boolean =>
        !!node.name &&
        isVisible(node.name) &&
        file.text.slice(node.pos, node.getStart()).includes(`/** ${idiom.doc} */`);
      const present = file.statements.filter(ts.isFunctionDeclaration).find(isOurs)?.name?.text;
      this.idioms.set(idiom.name, {
        name: present ?? this.claim(camelCase(idiom.name)),
        isPresent: present !== undefined,
      });
    }
  }

  engine(name: string): string {
    const root = this.rootOf(name, "engine");
    if (root === this.namespace) return `${root}.${name}`;
    if (!this.imported.has(name))
      this.missing.set(name, { name, alias: root, isType: TYPES.has(name) });
    return root;
  }

  idiom(name: string): string {
    return this.idioms.get(name)?.name ?? camelCase(name);
  }

  hasIdiom(name: string): boolean {
    return this.idioms.get(name)?.isPresent ?? false;
  }

  rootOf(name: string, kind: "engine" | "idiom"): string {
    if (kind === "idiom") return this.idiom(name);
    const known = this.imported.get(name) ?? this.namespace;
    if (known !== undefined || !this.taken.has(name)) return known ?? name;
    return freeName(
      joinWords([TYPES.has(name) ? "Engine" : "engine", name], "camel"),
      "camel",
      (each) => this.taken.has(each),
    );
  }

  /** A name for a new function, which nothing else then gets. */
  claim(wanted: string): string {
    const name = freeName(wanted, "camel", (each) => this.taken.has(each));
    this.taken.add(name);
    return name;
  }
}
