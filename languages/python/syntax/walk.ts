import type { Expression, FunctionNode, Node, NodeOf, Range, Statement } from "./ast.js";

/** The fields of each node that hold nodes, in source order where that is fixed. */
export const CHILD_KEYS: { readonly [Type in Node["type"]]: readonly (keyof NodeOf<Type>)[] } = {
  Module: ["body"],
  Constant: [],
  Ellipsis: [],
  Opaque: ["operands"],
  JoinedStr: ["values"],
  FormattedValue: ["value", "formatSpec"],
  Name: [],
  Attribute: ["value"],
  Subscript: ["value", "slice"],
  Slice: ["lower", "upper", "step"],
  Starred: ["value"],
  Call: ["func", "args", "keywords"],
  Keyword: ["value"],
  BinOp: ["left", "right"],
  UnaryOp: ["operand"],
  BoolOp: ["values"],
  Compare: ["left", "comparators"],
  IfExp: ["body", "test", "orelse"],
  NamedExpr: ["target", "value"],
  Lambda: ["parameters", "body"],
  Parameter: ["name", "annotation", "default"],
  List: ["elts"],
  Tuple: ["elts"],
  Set: ["elts"],
  Dict: ["entries"],
  DictEntry: ["key", "value"],
  ListComp: ["elt", "generators"],
  SetComp: ["elt", "generators"],
  GeneratorExp: ["elt", "generators"],
  DictComp: ["key", "value", "generators"],
  Comprehension: ["target", "iter", "ifs"],
  Await: ["value"],
  Yield: ["value"],
  YieldFrom: ["value"],
  FunctionDef: ["decorators", "name", "parameters", "returns", "body"],
  ClassDef: ["decorators", "name", "bases", "keywords", "body"],
  Decorator: ["value"],
  Expr: ["value"],
  Assign: ["targets", "value"],
  AnnAssign: ["target", "annotation", "value"],
  AugAssign: ["target", "value"],
  TypeAlias: ["name", "value"],
  Return: ["value"],
  Raise: ["exc", "cause"],
  Assert: ["test", "msg"],
  Delete: ["targets"],
  Pass: [],
  Break: [],
  Continue: [],
  Magic: [],
  Global: [],
  Nonlocal: [],
  If: ["test", "body", "orelse"],
  While: ["test", "body", "orelse"],
  For: ["target", "iter", "body", "orelse"],
  With: ["items", "body"],
  WithItem: ["contextExpr", "optionalVars"],
  Try: ["body", "handlers", "orelse", "finalbody"],
  ExceptHandler: ["exception", "name", "body"],
  Import: ["names"],
  ImportFrom: ["names"],
  Alias: ["target"],
  Match: ["subject", "cases"],
  MatchCase: ["pattern", "guard", "body"],
  MatchValue: ["value"],
  MatchSingleton: [],
  MatchSequence: ["patterns"],
  MatchStar: ["name"],
  MatchMapping: ["keys", "patterns", "rest"],
  MatchClass: ["cls", "patterns", "kwdPatterns"],
  MatchAs: ["pattern", "name"],
  MatchOr: ["patterns"],
};

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Most nodes are of these types, and a field is read far faster by its name than by a key.
  switch (node.type) {
    case "Name":
    case "Constant":
      return;
    case "Attribute":
    case "Keyword":
    case "Expr":
      visit(node.value);
      return;
    case "Call":
      visit(node.func);
      for (const arg of node.args) visit(arg);
      for (const keyword of node.keywords) visit(keyword);
      return;
    default:
  }
  const fields = node as unknown as Record<string, Node | Node[] | null>;
  for (const key of CHILD_KEYS[node.type]) {
    const field = fields[key];
    if (Array.isArray(field)) {
      for (const child of field) visit(child);
    } else if (field) {
      visit(field);
    }
  }
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  forEachChild(node, (child) => children.push(child));
  return children;
}

/** Visits a node and all below it, parents first. Returning false skips a node's children. */
export function walk(node: Node, visit: (node: Node) => unknown): void {
  const step = (current: Node): void => {
    if (visit(current) !== false) forEachChild(current, step);
  };
  step(node);
}

const nodesByModule = new WeakMap<Node, Map<Node["type"], Node[]>>();

/** Each UDF and each rule searches the whole file, so one walk serves them all. */
function nodesByType(module: Node): ReadonlyMap<Node["type"], readonly Node[]> {
  const known = nodesByModule.get(module);
  if (known) return known;
  const byType = new Map<Node["type"], Node[]>();
  walk(module, (node) => {
    const same = byType.get(node.type);
    if (same) same.push(node);
    else byType.set(node.type, [node]);
  });
  nodesByModule.set(module, byType);
  return byType;
}

/** The nodes of one type at or below `root`. */
export function findAll<Type extends Node["type"]>(root: Node, type: Type): NodeOf<Type>[] {
  if (root.type === "Module") return [...(nodesByType(root).get(type) ?? [])] as NodeOf<Type>[];
  const found: NodeOf<Type>[] = [];
  walk(root, (node) => {
    if (node.type === type) found.push(node as NodeOf<Type>);
  });
  return found;
}

export function parentOf(node: Node): Node | null {
  return node.parent ?? null;
}

/** From the node's parent up to the module. */
export function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let above = node.parent; above; above = above.parent) ancestors.push(above);
  return ancestors;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** Whether `node` is `root` or lies below it. Unlike `contains`, it can't confuse two files. */
export function isWithin(node: Node, root: Node): boolean {
  for (let above: Node | undefined = node; above; above = above.parent) {
    if (above === root) return true;
  }
  return false;
}

const STATEMENT_TYPES: ReadonlySet<string> = new Set<Statement["type"]>([
  ...(["FunctionDef", "ClassDef", "If", "While", "For", "With", "Try", "Match"] as const),
  ...(["Expr", "Assign", "AnnAssign", "AugAssign", "TypeAlias", "Delete", "Magic"] as const),
  ...(["Return", "Raise", "Assert", "Pass", "Break", "Continue"] as const),
  ...(["Global", "Nonlocal", "Import", "ImportFrom"] as const),
]);

const EXPRESSION_TYPES: ReadonlySet<string> = new Set<Expression["type"]>([
  ...(["Constant", "Ellipsis", "Opaque", "JoinedStr", "Name", "Attribute", "Subscript"] as const),
  ...(["Slice", "Starred", "Call", "BinOp", "UnaryOp", "BoolOp", "Compare", "IfExp"] as const),
  ...(["NamedExpr", "Lambda", "List", "Tuple", "Set", "Dict", "Await", "Yield"] as const),
  ...(["YieldFrom", "ListComp", "SetComp", "GeneratorExp", "DictComp"] as const),
]);

export function isStatement(node: Node): node is Statement {
  return STATEMENT_TYPES.has(node.type);
}

export function isExpression(node: Node): node is Expression {
  return EXPRESSION_TYPES.has(node.type);
}

export function isFunction(node: Node): node is FunctionNode {
  return node.type === "FunctionDef" || node.type === "Lambda";
}

/** The innermost statement that is or holds the node. */
export function statementOf(node: Node): Statement | null {
  for (let above: Node | undefined = node; above; above = above.parent) {
    if (isStatement(above)) return above;
  }
  return null;
}

/** The innermost def or lambda whose body holds the node. Defaults and decorators lie outside. */
export function enclosingFunction(node: Node): FunctionNode | null {
  for (let child = node; child.parent; child = child.parent) {
    const above = child.parent;
    if (above.type === "Lambda" && above.body === child) return above;
    if (above.type === "FunctionDef" && isStatement(child)) return above;
  }
  return null;
}

/** What a function's own `return` statements give, or a lambda's body. Null for a bare one. */
export function returnedExpressions(fn: FunctionNode): (Expression | null)[] {
  if (fn.type === "Lambda") return [fn.body];
  const returned: (Expression | null)[] = [];
  walk(fn, (node) => {
    if (node.type === "Return") returned.push(node.value);
    return node === fn || !(isFunction(node) || isExpression(node));
  });
  return returned;
}

/** The text of a str literal, or null for any other node. */
export function stringValue(node: Node | null | undefined): string | null {
  return node?.type === "Constant" && typeof node.value === "string" ? node.value : null;
}

/** The nodes above a node, up to `limit`, which is left out. */
export function ancestorsBelow(node: Node, limit: Node): Node[] {
  const ancestors = ancestorsOf(node);
  return ancestors.slice(0, ancestors.indexOf(limit));
}

/** Whether the two lie on different sides of one `if`, so that one of them runs at most. */
export function excludeEachOther(a: Node, b: Node): boolean {
  const fork = ancestorsOf(a).find((above) => isWithin(b, above));
  if (fork?.type === "Match") return true;
  if (fork?.type !== "If" || isWithin(a, fork.test) || isWithin(b, fork.test)) return false;
  const isInBody = (node: Node): boolean => fork.body.some((each) => isWithin(node, each));
  return isInBody(a) !== isInBody(b);
}

/** The statements of the block that holds `statement`. */
export function siblingsOf(statement: Statement): readonly Statement[] {
  const blocks = Object.values(statement.parent ?? {}).filter(Array.isArray) as Statement[][];
  return blocks.find((block) => block.includes(statement)) ?? [statement];
}

/** The statement of the module that holds a node. */
export function topStatementOf(node: Node): Statement {
  const top = [node, ...ancestorsOf(node)].filter(isStatement).at(-1);
  if (!top) throw new Error("the node is in no statement");
  return top;
}

export function isNone(node: Node | null | undefined): boolean {
  return node?.type === "Constant" && node.value === null;
}
