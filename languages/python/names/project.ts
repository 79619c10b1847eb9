import type { Place } from "../../../compiler/refusal.js";
import type { Sources } from "../../sources.js";
import type { Comment, Module, Name, Node, Range } from "../syntax/ast.js";
import { parse, type ParseError } from "../syntax/parse.js";
import { ScopeTable, type Scope, type Variable } from "./scopes.js";

/** How many parsed files are kept from one analysis to the next. */
const KEPT_MODULES = 200;

const projects = new WeakMap<Sources, Project>();
const modulesByTree = new WeakMap<Node, PythonModule>();

/** One parsed file. */
export class PythonModule {
  readonly tree: Module;
  readonly comments: readonly Comment[];
  readonly error: ParseError | null;
  private table: ScopeTable | null = null;

  constructor(
    readonly project: Project,
    readonly path: string,
    readonly text: string,
  ) {
    const parsed = parse(text);
    this.tree = parsed.module;
    this.comments = parsed.comments;
    this.error = parsed.error;
    modulesByTree.set(this.tree, this);
  }

  get scopes(): ScopeTable {
    return (this.table ??= new ScopeTable(this.tree));
  }
}

/** The Python files that one `Sources` shows, parsed when first needed. */
export class Project {
  private readonly parsed = new Map<string, PythonModule>();
  private current = new Map<string, PythonModule | null>();
  private memos = new Map<object, Map<unknown, unknown>>();

  constructor(readonly sources: Sources) {}

  module(path: string): PythonModule | null {
    let module = this.current.get(path);
    if (module === undefined) {
      const text = this.sources.read(path);
      module = text === null ? null : this.moduleWithText(path, text);
      this.current.set(path, module);
    }
    return module;
  }

  moduleWithText(path: string, text: string): PythonModule {
    const known = this.parsed.get(path);
    const module = known?.text === text ? known : new PythonModule(this, path, text);
    this.parsed.delete(path);
    this.parsed.set(path, module);
    return module;
  }

  /** The answers of one query, which last until the project is opened again. */
  memo<Key, Value>(query: object): Map<Key, Value> {
    let answers = this.memos.get(query);
    if (!answers) this.memos.set(query, (answers = new Map()));
    return answers as Map<Key, Value>;
  }

  /** Forgets all that may depend on another file's text. */
  refresh(): void {
    this.current = new Map();
    this.memos = new Map();
    for (const path of this.parsed.keys()) {
      if (this.parsed.size <= KEPT_MODULES) break;
      this.parsed.delete(path);
    }
  }
}

/** Call it at the start of each analysis. Files whose text is unchanged aren't parsed again. */
export function openProject(sources: Sources): Project {
  const project = projects.get(sources) ?? new Project(sources);
  projects.set(sources, project);
  project.refresh();
  return project;
}

export function moduleOf(node: Node): PythonModule {
  let root = node;
  while (root.parent) root = root.parent;
  const module = modulesByTree.get(root);
  if (!module) throw new Error(`This ${node.type} belongs to no file of a project`);
  return module;
}

export function placeOf(node: Node): Place {
  return { path: moduleOf(node).path, start: node.start, end: node.end };
}

export function textOf(node: Node, range: Range = node): string {
  return moduleOf(node).text.slice(range.start, range.end);
}

export function variableOf(name: Name): Variable {
  return moduleOf(name).scopes.variableOf(name);
}

/** The scope in which a node is evaluated. */
export function scopeAt(node: Node): Scope {
  return moduleOf(node).scopes.scopeAt(node);
}

/** Caches a query about a node. While it runs, the same question gets `whileRunning`. */
export function memoized<Key extends Node, Value, Tools extends unknown[] = []>(
  query: (node: Key, ...tools: Tools) => Value,
  whileRunning: Value,
): (node: Key, ...tools: Tools) => Value {
  return (node, ...tools) => {
    const answers = moduleOf(node).project.memo<Key, Value>(query);
    const known = answers.get(node);
    if (known !== undefined || answers.has(node)) return known as Value;
    answers.set(node, whileRunning);
    try {
      const answer = query(node, ...tools);
      answers.set(node, answer);
      return answer;
    } catch (error) {
      answers.delete(node);
      throw error;
    }
  };
}

/** Caches a query that the search for types repeats: about a node, under the same circumstances. */
export function memoizedUnder<Key extends Node, Given extends object | undefined, Value>(
  query: (node: Key, given: Given) => Value,
): (node: Key, given: Given) => Value {
  return (node, given) => {
    const byGiven = moduleOf(node).project.memo<Given, Map<Key, Value>>(query);
    let answers = byGiven.get(given);
    if (!answers) byGiven.set(given, (answers = new Map<Key, Value>()));
    if (!answers.has(node)) answers.set(node, query(node, given));
    return answers.get(node) as Value;
  };
}

/** Bounds a recursion over the user's code, so that a long chain is "unknown" and not a crash. */
export class DepthLimit {
  private depth = 0;

  constructor(private readonly limit: number) {}

  run<Value>(step: () => Value, tooDeep: Value): Value {
    if (this.depth >= this.limit) return tooDeep;
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }
}
