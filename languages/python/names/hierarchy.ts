/** The ancestors and the subclasses of a class. */
import type * as Ast from "../syntax/ast.js";
import { likelyOf, type Class, type Denotation, type Instance } from "./denotation.js";
import { memoized, moduleOf } from "./project.js";
import { modulesImporting } from "./search.js";

/** Bases that add no attributes and don't change what a class body's names mean. */
const INERT_BASES = /^(builtins\.object|abc\.ABC|typing\.(Generic|Protocol))$/;

/** A class of the project, or the qualified name (or "?") of a base that isn't one. */
export type Ancestor = Ast.ClassDef | string;

export interface Hierarchy {
  readonly lineageOf: (node: Ast.ClassDef) => readonly Ancestor[];
  readonly subclassesOf: (node: Ast.ClassDef) => readonly Ast.ClassDef[];
  readonly possibleClasses: (owner: Class | Instance) => readonly Ast.ClassDef[];
  readonly mayInherit: (owner: Class | Instance, node: Ast.ClassDef) => boolean;
}

/** A base is a name, and a name may be a member of a class, so `resolve.ts` ties the two together. */
export function hierarchyUnder(resolve: (expression: Ast.Expression) => Denotation): Hierarchy {
  function basesOf(node: Ast.ClassDef): Ancestor[] {
    return node.bases.flatMap((written): Ancestor[] => {
      const base = resolve(written.type === "Subscript" ? written.value : written);
      if (base.kind === "class") return [base.node];
      const likely = likelyOf(base);
      if (likely.kind !== "external") return ["?"];
      return INERT_BASES.test(likely.name) ? [] : [likely.name];
    });
  }

  /** The method resolution order, with each class at its last place in a depth-first walk. */
  const lineageOf: (node: Ast.ClassDef) => readonly Ancestor[] = memoized<
    Ast.ClassDef,
    readonly Ancestor[]
  >(
    (node) => {
      const all = basesOf(node).flatMap((base) =>
        typeof base === "string" ? base : lineageOf(base),
      );
      return [node, ...all.filter((ancestor, index) => all.lastIndexOf(ancestor) === index)];
    },
    ["?"],
  );

  const subclassesOf: (node: Ast.ClassDef) => readonly Ast.ClassDef[] = memoized<
    Ast.ClassDef,
    readonly Ast.ClassDef[]
  >((node) => {
    const home = moduleOf(node);
    const inherits = new RegExp(
      String.raw`\bclass\s+\w+[^:]*\b${node.name.id}\b|\b${node.name.id}\s+as\b`,
    );
    const direct = [home, ...modulesImporting(home, node.name.id, inherits)]
      .flatMap((module) => module.scopes.classes)
      .filter((other) => basesOf(other).includes(node));
    return [...new Set(direct.flatMap((subclass) => [subclass, ...subclassesOf(subclass)]))];
  }, []);

  /** The classes that the object may be, or be an instance of. */
  function possibleClasses(owner: Class | Instance): readonly Ast.ClassDef[] {
    const isExact = owner.kind === "class" ? owner.isExact : owner.creation !== null;
    return isExact ? [owner.node] : [owner.node, ...subclassesOf(owner.node)];
  }

  /** Whether the object may get attributes from `node`. */
  function mayInherit(owner: Class | Instance, node: Ast.ClassDef): boolean {
    if (lineageOf(owner.node).includes(node)) return true;
    return possibleClasses(owner).some((possible) => lineageOf(possible).includes(node));
  }

  return { lineageOf, subclassesOf, possibleClasses, mayInherit };
}
