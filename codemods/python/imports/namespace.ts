/** Spells Spark's functions at one place of a file, the way the file does where it can. */

import { wildcardDefinitions } from "../../../languages/python/names/definitions.js";
import { wildcardsOf } from "../../../languages/python/names/imports.js";
import { moduleOf, scopeAt, variableOf } from "../../../languages/python/names/project.js";
import { likelyExternalName } from "../../../languages/python/names/resolve.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { siblingsOf } from "../../../languages/python/syntax/walk.js";
import {
  FUNCTIONS,
  importOf,
  type ImportStatement,
  isFromPyspark,
  type NewImport,
  runsBefore,
  sourceOf,
} from "./bindings.js";
import { imports, isUnused, mayRebind, mayRunnerRebind } from "./free-names.js";

const MODULE_ALIASES = ["F", "sf", "spark_functions"];

/** The import that new ones are put beside: the one that gave the UDF's maker, if possible. */
export function anchorFor(maker: Ast.Name | null, place: Ast.Node): ImportStatement | null {
  const stores = maker ? variableOf(maker).stores : [];
  const own = stores.flatMap((store) => importOf(store) ?? []).filter(isFromPyspark);
  const isVisible = (statement: ImportStatement): boolean =>
    scopeAt(statement).kind !== "class" && runsBefore(statement, place);
  // An import under `try` or `if` has run too, if the maker has no other.
  const [only] = own;
  const isSure = only && stores.length === 1 && only.end <= place.start;
  if (isSure && scopeAt(only).kind === "module") return only;
  const others = moduleOf(place).scopes.imports.filter(isFromPyspark);
  return own.findLast(isVisible) ?? others.findLast(isVisible) ?? null;
}

export class Namespace {
  readonly additions: NewImport[] = [];
  private spell: ((name: string) => string) | null = null;

  constructor(
    private readonly place: Ast.Node,
    private readonly anchor: ImportStatement | null,
    /** The names that the printed function itself binds: its own, and its parameters'. */
    private readonly hidden: ReadonlySet<string>,
    /** The functions of Spark that it needs. */
    private readonly needed: ReadonlySet<string>,
  ) {}

  sparkFunction(name: string): string {
    this.spell ??= this.chooseStyle();
    return this.spell(name);
  }

  builtin(name: string): string {
    const { stores } = scopeAt(this.place).lookup(name);
    const [module, target] = [moduleOf(this.place), `builtins.${name}`];
    const isRebound =
      wildcardsOf(module).some((each) => mayRebind(each, name, target)) ||
      mayRunnerRebind(module, name, target);
    if (!this.hidden.has(name) && stores.length === 0 && !isRebound) return name;
    return `${this.obtain("builtins", ["builtins", "python_builtins"], "builtins", null)}.${name}`;
  }

  columnClass(): string {
    return this.obtain("pyspark.sql.Column", ["Column", "SparkColumn"], "pyspark.sql", "Column");
  }

  private chooseStyle(): (name: string) => string {
    const needed = [...this.needed];
    const direct = new Map(
      needed.map((name) => [name, this.nameFor(`${FUNCTIONS}.${name}`, [name])]),
    );
    const prefix = this.modulePrefix();
    const missing = needed.filter((name) => !direct.get(name));
    const extendsList = prefix === null && this.listsFunctions();
    const canList = missing.every((name) => this.isFree(name, `${FUNCTIONS}.${name}`));
    if (missing.length === 0 || (extendsList && canList)) {
      this.additions.push(...missing.map((name) => ({ module: FUNCTIONS, name, alias: null })));
      return (name) => direct.get(name) ?? name;
    }
    const alias = prefix ?? this.obtain(FUNCTIONS, MODULE_ALIASES, "pyspark.sql", "functions");
    return (name) => `${alias}.${name}`;
  }

  private listsFunctions(): boolean {
    return this.visibleImports().some(
      (each) => each.type === "ImportFrom" && sourceOf(each) === FUNCTIONS,
    );
  }

  private modulePrefix(): string | null {
    const alias = this.nameFor(FUNCTIONS, [...MODULE_ALIASES, "f"]);
    if (alias) return alias;
    const isSpelledOut = this.visibleImports().some(
      (each) => each.type === "Import" && each.names.some((a) => a.name === FUNCTIONS && !a.asname),
    );
    return isSpelledOut && this.means("pyspark", "pyspark") ? FUNCTIONS : null;
  }

  /** The name that the file has for something, or else a new import under the first free name. */
  private obtain(
    target: string,
    choices: readonly string[],
    module: string,
    member: string | null,
  ): string {
    const known = this.nameFor(target, choices);
    if (known) return known;
    const numbered = Array.from({ length: 9 }, (_, n) => `${choices.at(-1) ?? ""}_${n + 2}`);
    const name = [...choices, ...numbered].find((each) => this.isFree(each, target));
    if (!name) throw new Error(`no name is free for ${module}`);
    this.additions.push({ module, name: member, alias: name === (member ?? module) ? null : name });
    return name;
  }

  private nameFor(target: string, usual: readonly string[]): string | null {
    const stores = this.visibleImports().flatMap(({ names }) => names.map((alias) => alias.target));
    const listed = stores.filter((store) => imports(store, target)).map(({ id }) => id);
    return [...listed.reverse(), ...usual].find((name) => this.means(name, target)) ?? null;
  }

  /** Whether nothing but an import of `target` can give the name its value here. */
  private means(name: string, target: string): boolean {
    const { stores, loads, scope } = scopeAt(this.place).lookup(name);
    if (this.hidden.has(name) || scope.kind === "class") return false;
    if (!stores.every((store) => imports(store, target))) return false;
    const wildcards = scope.kind === "module" ? wildcardsOf(moduleOf(this.place)) : [];
    const binders = [
      ...stores.flatMap((store) => importOf(store) ?? []),
      ...wildcards.filter((each) => wildcardDefinitions(each, name).isBound),
    ];
    const starts = binders.filter((each) => this.hasRun(each)).map(({ start }) => start);
    // A notebook may get its `F` from one that we can't see.
    const isGiven =
      target === FUNCTIONS &&
      stores.length === 0 &&
      loads.some((load) => likelyExternalName(load) === target);
    const since = Math.max(-1, ...starts);
    const isRebound = wildcards.some(
      (each) => each.start >= since && mayRebind(each, name, target),
    );
    if ((since < 0 && !isGiven) || isRebound) return false;
    return scope.kind !== "module" || !mayRunnerRebind(moduleOf(this.place), name, target);
  }

  private isFree(name: string, target: string): boolean {
    return !this.hidden.has(name) && isUnused(this.place, name, target);
  }

  private visibleImports(): ImportStatement[] {
    return moduleOf(this.place).scopes.imports.filter((each) => this.hasRun(each));
  }

  private hasRun(statement: Ast.Statement): boolean {
    if (runsBefore(statement, this.place)) return true;
    const isBesideAnchor = this.anchor !== null && siblingsOf(this.anchor).includes(statement);
    return isBesideAnchor && statement.end <= this.place.start;
  }
}
