import type * as Ast from "../syntax/ast.js";
import { forEachChild, isStatement } from "../syntax/walk.js";

export type ScopeNode = Ast.Module | Ast.FunctionNode | Ast.ClassDef | Ast.AnyComprehension;

/** One name in one scope. Every builtin that a file reads is a variable of its module. */
export interface Variable {
  readonly name: string;
  readonly scope: Scope;
  /** Where it is bound or deleted, in source order. A store's parent says how. */
  readonly stores: Ast.Name[];
  /** Where it is read. The target of `x += 1` is a store and a load. */
  readonly loads: Ast.Name[];
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  readonly declared = new Map<string, "Global" | "Nonlocal">();

  constructor(
    readonly node: ScopeNode,
    readonly parent: Scope | null,
  ) {}

  get kind(): "module" | "function" | "class" | "comprehension" {
    const { type } = this.node;
    if (type === "Module") return "module";
    if (type === "ClassDef") return "class";
    return type === "FunctionDef" || type === "Lambda" ? "function" : "comprehension";
  }

  get root(): Scope {
    return this.parent?.root ?? this;
  }

  declare(name: string): Variable {
    let variable = this.variables.get(name);
    if (!variable) {
      variable = { name, scope: this, stores: [], loads: [] };
      this.variables.set(name, variable);
    }
    return variable;
  }

  /** The variable that `name` means here. One that no scope has is a new, unlisted global. */
  lookup(name: string): Variable {
    const own = this.variables.get(name);
    if (own) return own;
    if (!this.parent) return { name, scope: this, stores: [], loads: [] };
    if (this.declared.get(name) === "Global") return this.root.lookup(name);
    let outer = this.parent;
    while (outer.kind === "class" && outer.parent) outer = outer.parent;
    return outer.lookup(name);
  }
}

/** The scopes and variables of one file, and the indexes that project-wide searches need. */
export class ScopeTable {
  readonly root: Scope;
  readonly imports: (Ast.Import | Ast.ImportFrom)[] = [];
  readonly magics: Ast.Magic[] = [];
  readonly classes: Ast.ClassDef[] = [];
  /** Every `x.attr`, by `attr`. */
  readonly attributes = new Map<string, Ast.Attribute[]>();
  /** Every name in any scope, by its text. */
  readonly names = new Map<string, Ast.Name[]>();
  private readonly scopes = new Map<Ast.Node, Scope>();
  private readonly variables = new Map<Ast.Name, Variable>();

  constructor(module: Ast.Module) {
    this.root = this.open(module, null);
    const names: [Ast.Name, Scope][] = [];
    this.collect(module, this.root, names);

    for (const [name, scope] of names) {
      if (name.ctx !== "load" && !scope.declared.has(name.id)) scope.declare(name.id);
    }
    for (const [name, scope] of names) {
      const variable = scope.lookup(name.id).scope.declare(name.id);
      this.variables.set(name, variable);
      const namesakes = this.names.get(name.id);
      if (namesakes) namesakes.push(name);
      else this.names.set(name.id, [name]);
      if (name.ctx === "load" || name.parent?.type === "AugAssign") variable.loads.push(name);
      if (name.ctx !== "load" && !isBareAnnotation(name)) variable.stores.push(name);
    }
  }

  variableOf(name: Ast.Name): Variable {
    return this.variables.get(name) ?? this.scopeAt(name).lookup(name.id);
  }

  allVariables(): Variable[] {
    return [...this.scopes.values()].flatMap((scope) => [...scope.variables.values()]);
  }

  /** The scope that a module, function, class or comprehension opens. */
  scopeOpenedBy(node: ScopeNode): Scope {
    return this.scopes.get(node) ?? this.root;
  }

  /** The scope in which a node is evaluated. */
  scopeAt(node: Ast.Node): Scope {
    let below: Ast.Node | null = null;
    for (let child = node; child.parent; below = child, child = child.parent) {
      const scope = this.scopes.get(child.parent);
      if (scope && liesInside(scope.node, child, below)) return scope;
    }
    return this.root;
  }

  private open(node: ScopeNode, parent: Scope | null): Scope {
    const scope = new Scope(node, parent);
    this.scopes.set(node, scope);
    return scope;
  }

  private collect(node: Ast.Node, scope: Scope, names: [Ast.Name, Scope][]): void {
    switch (node.type) {
      case "Name":
        names.push([node, node.ctx === "store" ? storingScope(node, scope) : scope]);
        return;
      case "Attribute": {
        const same = this.attributes.get(node.attr);
        if (same) same.push(node);
        else this.attributes.set(node.attr, [node]);
        break;
      }
      case "Global":
      case "Nonlocal":
        if (scope.parent) for (const name of node.names) scope.declared.set(name, node.type);
        return;
      case "Import":
      case "ImportFrom":
        this.imports.push(node);
        break;
      case "Magic":
        this.magics.push(node);
        return;
      case "ClassDef":
      case "FunctionDef":
      case "Lambda":
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp": {
        if (node.type === "ClassDef") this.classes.push(node);
        const inner = this.open(node, scope);
        const visit = (part: Ast.Node, child: Ast.Node, below: Ast.Node | null): void => {
          this.collect(part, liesInside(node, child, below) ? inner : scope, names);
        };
        forEachChild(node, (child) => {
          const isSplit = child.type === "Parameter" || child.type === "Comprehension";
          if (isSplit)
            forEachChild(child, (below) => {
              visit(below, child, below);
            });
          else visit(child, child, null);
        });
        return;
      }
      default:
    }
    forEachChild(node, (child) => {
      this.collect(child, scope, names);
    });
  }
}

/** Decorators, defaults, annotations, bases and a comprehension's first iterable lie outside. */
function liesInside(owner: ScopeNode, child: Ast.Node, below: Ast.Node | null): boolean {
  if (child.type === "Parameter") return below === null || below === child.name;
  if ("generators" in owner) return child !== owner.generators[0] || below !== child.iter;
  return owner.type === "Lambda" || isStatement(child);
}

/** `:=` binds outside any comprehension. */
function storingScope(name: Ast.Name, scope: Scope): Scope {
  if (name.parent?.type !== "NamedExpr") return scope;
  while (scope.kind === "comprehension" && scope.parent) scope = scope.parent;
  return scope;
}

function isBareAnnotation({ parent }: Ast.Name): boolean {
  return parent?.type === "AnnAssign" && parent.value === null;
}
