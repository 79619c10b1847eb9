/** How many items a collection has at most, where the code shows it. */
import { argumentFor, calleesOf, callOf } from "../names/arguments.js";
import { candidatesOf, type Denotation, type ParameterValue } from "../names/denotation.js";
import { DepthLimit, moduleOf, textOf, variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, returnedExpressions, stringValue } from "../syntax/walk.js";

const KEEPS_SIZE =
  /^(builtins\.(list|tuple|set|frozenset|sorted|reversed|enumerate)|tqdm\.([\w.]+\.)?tqdm)$/;
const GROWS = /^(append|extend|insert|add|update|setdefault)$/;

const nesting = new DepthLimit(12);

function integerOf(node: Ast.Expression | null | undefined): number | null {
  const denotation = node && resolve(node);
  const value = denotation?.kind === "value" ? denotation.expression : null;
  return value?.type === "Constant" && typeof value.value === "bigint" ? Number(value.value) : null;
}

/** Whether the variable's own file puts more into it. */
function isFilled(name: Ast.Name): boolean {
  return variableOf(name).loads.some(({ parent }) =>
    parent?.type === "Subscript"
      ? parent.ctx === "store"
      : parent?.type === "Attribute" && GROWS.test(parent.attr) && callOf(parent) !== null,
  );
}

/** Null if the file has no call. A search of the whole project would cost more than it tells. */
function argumentsInFile({ function: fn, parameter }: ParameterValue): Ast.Expression[] | null {
  if (fn.type === "Lambda") return null;
  const methods = moduleOf(fn).scopes.attributes.get(fn.name.id) ?? [];
  const given = [...variableOf(fn.name).loads, ...methods].flatMap((use) => {
    const call = callOf(use);
    const callee = call && calleesOf(call)?.find(({ node }) => node === fn);
    return callee ? [argumentFor(callee, call, parameter)] : [];
  });
  return given.length > 0 && given.every((each) => each !== null) ? given : null;
}

/** What a loop's variable may be, where the loop goes over a literal of literals. */
function partsAt(iterable: Ast.Expression, path: readonly number[]): Ast.Expression[] | null {
  const method =
    iterable.type === "Call" && iterable.func.type === "Attribute" ? iterable.func : null;
  const meaning = resolve(method?.value ?? iterable);
  const literal = meaning.kind === "value" ? meaning.expression : null;
  if (literal?.type === "Dict") {
    const isValue =
      method?.attr === "values"
        ? path.length === 0
        : method?.attr === "items" && path.join() === "1";
    return isValue && literal.entries.length > 0 ? literal.entries.map(({ value }) => value) : null;
  }
  const partOf = (item: Ast.Expression | undefined, index: number): Ast.Expression | undefined =>
    item && "elts" in item ? item.elts.at(index) : undefined;
  const items = literal && !method && "elts" in literal ? literal.elts : [];
  const parts = items.map((item) => path.reduce(partOf, item));
  return parts.length > 0 && parts.every((part) => part !== undefined) ? parts : null;
}

export class Sizes {
  /** With `asksCallers`, a parameter is as large as what its own file passes for it. */
  constructor(private readonly asksCallers: boolean) {}

  /** Infinity where the code doesn't show it. */
  mostItems(node: Ast.Expression | null | undefined): number {
    return node ? nesting.run(() => this.count(node), Infinity) : Infinity;
  }

  mostRounds(loop: Ast.For | Ast.While): number {
    return loop.type === "For" ? this.mostItems(loop.iter) : Infinity;
  }

  private largest(nodes: readonly Ast.Expression[]): number {
    let most = 0;
    for (const node of nodes) if (most < Infinity) most = Math.max(most, this.mostItems(node));
    return most;
  }

  private count(node: Ast.Expression): number {
    switch (node.type) {
      case "List":
      case "Tuple":
      case "Set":
        return node.elts.reduce(
          (sum, each) => sum + (each.type === "Starred" ? this.mostItems(each.value) : 1),
          0,
        );
      case "Dict":
        return node.entries.reduce(
          (sum, { key, value }) => sum + (key ? 1 : this.mostItems(value)),
          0,
        );
      case "Constant":
        return node.value === null ? 0 : (stringValue(node)?.length ?? Infinity);
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp":
        return product(node.generators.map(({ iter }) => this.mostItems(iter)));
      case "BinOp":
        if (node.op === "-" || node.op === "&") return this.mostItems(node.left);
        return /[+|]/.test(node.op)
          ? this.mostItems(node.left) + this.mostItems(node.right)
          : Infinity;
      case "IfExp":
        return this.largest([node.body, node.orelse]);
      case "BoolOp":
        return this.largest(node.values);
      case "Subscript":
        if (node.slice.type !== "Slice") return Infinity;
        return Math.min(this.mostItems(node.value), integerOf(node.slice.upper) ?? Infinity);
      case "Call":
        return this.inCall(node);
      case "Name":
      case "Attribute":
        if (node.type === "Name" && isFilled(node)) return this.filledSize(node);
        return Math.max(...candidatesOf(resolve(node)).map((each) => this.denoted(each, node)));
      default:
        return Infinity;
    }
  }

  /** A list that starts out full and gets a few more outside any loop is still small. */
  private filledSize(name: Ast.Name): number {
    const start = Math.max(...candidatesOf(resolve(name)).map((each) => this.denoted(each, name)));
    return variableOf(name).loads.reduce((sum, { parent }) => {
      const method = parent?.type === "Attribute" && GROWS.test(parent.attr) ? parent : null;
      if (!method && (parent?.type !== "Subscript" || parent.ctx !== "store")) return sum;
      const isMany = method && /extend|update/.test(method.attr);
      const added = isMany ? this.mostItems(callOf(method)?.args[0]) : 1;
      return sum + product([added, this.mostRuns(parent as Ast.Node)]);
    }, start);
  }

  private mostRuns(node: Ast.Node): number {
    const loops: number[] = [];
    for (let above = node.parent; above && above.type !== "FunctionDef"; above = above.parent) {
      if (above.type === "For" || above.type === "While") loops.push(this.mostRounds(above));
    }
    return product(loops);
  }

  private denoted(denotation: Denotation, asked: Ast.Expression): number {
    switch (denotation.kind) {
      case "value":
        return denotation.expression === asked ? Infinity : this.mostItems(denotation.expression);
      case "parameter": {
        const given = this.asksCallers ? argumentsInFile(denotation) : null;
        return given ? this.largest(given) : Infinity;
      }
      case "loop-variable": {
        const parts = partsAt(denotation.iterable, denotation.path);
        return parts ? this.largest(parts) : Infinity;
      }
      case "class": {
        const { bases, body } = denotation.node;
        const isEnum = bases.some((base) => textOf(base).endsWith("Enum"));
        return isEnum ? body.filter(({ type }) => type === "Assign").length : Infinity;
      }
      default:
        return Infinity;
    }
  }

  private inCall(call: Ast.Call): number {
    const { func, args, keywords } = call;
    const results = calleesOf(call)?.flatMap(({ node }) => returnedExpressions(node));
    if (results?.length) return this.largest(results.filter((result) => result !== null));
    const name = likelyExternalName(func) ?? "";
    if (KEEPS_SIZE.test(name)) return args.length === 0 ? 0 : this.mostItems(args[0]);
    if (name === "builtins.dict") return keywords.length + this.largest(args);
    if (name === "builtins.zip") return Math.min(...args.map((each) => this.mostItems(each)));
    if (name === "builtins.map" || name === "builtins.filter") return this.mostItems(args[1]);
    if (name === "builtins.range") return this.inRange(args);
    if (func.type !== "Attribute") return Infinity;
    if (/^(items|keys|values|copy)$/.test(func.attr)) return this.mostItems(func.value);
    const text = func.attr === "split" ? stringValue(func.value) : null;
    return text?.trim().split(stringValue(args[0]) ?? /\s+/).length ?? Infinity;
  }

  private inRange(args: readonly Ast.Expression[]): number {
    const [from, to, step] = args.length === 1 ? [undefined, args[0]] : args;
    const isLength = to?.type === "Call" && likelyExternalName(to.func) === "builtins.len";
    const end = isLength ? this.mostItems(to.args[0]) : (integerOf(to) ?? Infinity);
    const span = end - (integerOf(from) ?? 0);
    return span < 0 ? Infinity : Math.ceil(span / (integerOf(step) || 1));
  }
}

export function product(factors: readonly number[]): number {
  return factors.includes(0) ? 0 : factors.reduce((a, b) => a * b, 1);
}

/** Whether the words of a loop, or of what it goes over, say that the data decides how long it is. */
export function followsData(loop: Ast.For | Ast.While, words: RegExp): boolean {
  if (loop.type === "While") return true;
  const meanings = findAll(loop.iter, "Name").flatMap((name) => candidatesOf(resolve(name)));
  const sources = meanings.flatMap((each) => (each.kind === "value" ? each.expression : []));
  // What a helper is given says little of what it returns.
  const telling = sources.map((node) =>
    node.type === "Call" && calleesOf(node) ? node.func : node,
  );
  const isSettings = loop.iter.type === "Name" && /conf/i.test(loop.iter.id);
  return (
    !isSettings && [loop.target, loop.iter, ...telling].some((node) => words.test(textOf(node)))
  );
}
