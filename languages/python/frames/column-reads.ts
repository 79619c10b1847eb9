/** Which columns the code of a Column reads, and what a column's name is made of. */
import { type NamePattern, type Reads, readsOf } from "../../../job/column-steps.js";
import type { Column } from "../../../job/graph.js";
import { allParts } from "../../../job/nodes.js";
import { nodeOf } from "../job/builder.js";
import { PythonJob } from "../job/job.js";
import { mayChange } from "../names/changes.js";
import { definitionsOf } from "../names/definitions.js";
import { DepthLimit, textOf, variableOf } from "../names/project.js";
import { externalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import type { Holder } from "../syntax/forms.js";
import { ancestorsOf, findAll, isExpression, isWithin, stringValue } from "../syntax/walk.js";
import { evaluate, sparkFunctionOf } from "../udfs/values/evaluate.js";
import { constantOf, type Environment } from "../udfs/values/known.js";
import { isSameHolder } from "./accumulation.js";

const nesting = new DepthLimit(80);

function valueStoredIn(store: Ast.Name): Ast.Expression | null {
  const binder = ancestorsOf(store).find(({ type }) => !/^(Tuple|List|Starred)$/.test(type));
  if (binder?.type === "For" || binder?.type === "Comprehension") return binder.iter;
  return binder && /Assign$|^NamedExpr$/.test(binder.type) ? (binder as Ast.AnnAssign).value : null;
}

/** The stores in a loop that a value is made from, through other variables too. */
export function sourcesIn(
  loop: Ast.Node,
  node: Ast.Node,
  found = new Set<Ast.Name>(),
): Set<Ast.Name> {
  for (const load of findAll(node, "Name").filter(({ ctx }) => ctx === "load")) {
    for (const definition of definitionsOf(load)) {
      const store = definition.kind === "store" ? definition.name : null;
      if (!store || found.has(store) || !isWithin(store, loop) || isWithin(store, node)) continue;
      found.add(store);
      const value = valueStoredIn(store);
      if (value) sourcesIn(loop, value, found);
    }
  }
  return found;
}

/** Whether an expression may have another value in each round of `loop`, which lies in `outermost`. */
export function variesWith(loop: Ast.Node, node: Ast.Node, outermost: Ast.Node): boolean {
  return [...sourcesIn(outermost, node)].some((store) => {
    const isCounter = store.parent?.type === "AugAssign" || store.parent?.type === "Parameter";
    if (isCounter || loop.type === "While") return isWithin(store, loop);
    return loop.type === "For" && isWithin(store, loop.target);
  });
}

/** Reads the steps of one loop, in one known round or in all at once. */
export class StepReader {
  constructor(
    private readonly loop: Ast.Node,
    private readonly frame: Holder,
    private readonly round: Environment | null = null,
  ) {}

  nameOf(node: Ast.Expression): NamePattern {
    const hole = (): NamePattern => [{ source: textOf(node), looksBack: this.looksBack(node) }];
    return nesting.run(() => this.spelled(node), null) ?? hole();
  }

  private spelled(node: Ast.Expression): NamePattern | null {
    if (node.type === "Constant") return constantText(node.value);
    if (node.type === "JoinedStr") {
      const isPlain = node.values.every(
        (part) => part.type === "Constant" || !(part.formatSpec ?? part.conversion),
      );
      const parts = node.values.map((part) => (part.type === "Constant" ? part : part.value));
      return isPlain ? parts.flatMap((part) => this.nameOf(part)) : null;
    }
    if (node.type === "BinOp" && node.op === "+" && !isArithmetic(node)) {
      const isSum = this.round && typeof constantOf(evaluate(node, this.round)) !== "string";
      return isSum ? null : [...this.nameOf(node.left), ...this.nameOf(node.right)];
    }
    if (node.type === "BinOp" && node.op === "%") {
      const values = node.right.type === "Tuple" ? node.right.elts : [node.right];
      return this.filled(stringValue(node.left), /%[sd]/, values);
    }
    if (node.type === "Call" && node.keywords.length === 0) {
      const { func, args } = node;
      if (args[0] && externalName(func) === "builtins.str") return this.nameOf(args[0]);
      if (func.type === "Attribute" && func.attr === "format") {
        return this.filled(stringValue(func.value), /\{\}/, args);
      }
    }
    const known = this.round && sourcesIn(this.loop, node).size > 0 ? this.round : null;
    const text = known && constantText(constantOf(evaluate(node, known)));
    const value = text ? null : this.valueOf(node);
    return text ?? (value && this.spelled(value));
  }

  private filled(
    template: string | null,
    slot: RegExp,
    values: readonly Ast.Expression[],
  ): NamePattern | null {
    const texts = template?.split(slot) ?? [];
    if (texts.length !== values.length + 1 || /[%{}]/.test(texts.join(""))) return null;
    return texts.flatMap((text, i) => (values[i] ? [text, ...this.nameOf(values[i])] : [text]));
  }

  /** The one expression that a name stands for. */
  private valueOf(node: Ast.Expression): Ast.Expression | null {
    const denotation = node.type === "Name" || node.type === "Attribute" ? resolve(node) : null;
    const value = denotation?.kind === "value" ? denotation.expression : null;
    if (!value || value === node || this.looksBack(node)) return null;
    // A known round serves as a proof, which a list that grows would spoil.
    return this.round && mayChange(node) ? null : value;
  }

  private looksBack(node: Ast.Expression): boolean {
    const sources = [...sourcesIn(this.loop, node)];
    const isLater = (store: Ast.Name): boolean =>
      store.start > node.start &&
      store.parent?.type !== "AugAssign" &&
      variableOf(store).scope.kind !== "comprehension" &&
      !isSameHolder(store, this.frame);
    const offsets = findAll(node, "BinOp").filter(isArithmetic);
    return sources.some(isLater) || (sources.length > 0 && offsets.some(({ op }) => op === "-"));
  }

  readsOf(node: Ast.Expression): Reads {
    const job = new PythonJob([node]);
    const column = job.column(evaluate(node, this.round ?? undefined), node, "operand");
    const spellings = new Map(allParts(column).map((part) => [part, this.spellingsOf(part)]));
    const { names, isComplete } = readsOf(column, (part) => spellings.get(part) ?? []);
    // A helper's parameter is another hole than the loop's variable that it is given.
    const isSpelled = ([part, own]: [Column, NamePattern[]]): boolean =>
      part.kind !== "reference" || own.length > 0;
    const readsText = findAll(node, "Call").some((call) => sparkFunctionOf(call) === "expr");
    return { names, isComplete: isComplete && !readsText && [...spellings].every(isSpelled) };
  }

  private spellingsOf(part: Column): NamePattern[] {
    const node = nodeOf(part.origin);
    const known = part.kind === "reference" && part.name !== null ? [[part.name]] : [];
    if (!isExpression(node) || !isWithin(node, this.loop)) return known;
    if (node.type === "Call" && node.args[0] && sparkFunctionOf(node) === "expr")
      return this.inSql(node.args[0]);
    if (part.kind === "reference")
      return this.round && known.length > 0 ? known : this.namedAt(node);
    if (
      node.type === "Attribute" &&
      node.attr === "columns" &&
      isSameHolder(node.value, this.frame)
    )
      return [["*"]];
    const isValue = part.kind === "opaque" && part.args.length === 0;
    const isVariable = node.type === "Name" || node.type === "Subscript";
    return isValue || (isVariable && this.looksBack(node)) ? [this.nameOf(node)] : [];
  }

  /** The name in `col(name)`, `df[name]` or `df.name`, or the name itself. */
  private namedAt(node: Ast.Expression): NamePattern[] {
    if (node.type === "Call" && sparkFunctionOf(node) !== null)
      return node.args
        .flatMap((arg) => (arg.type === "List" ? arg.elts : arg))
        .map((arg) => this.nameOf(arg));
    const isMember = node.type === "Subscript" || node.type === "Attribute";
    const isOfFrame = isMember && isSameHolder(node.value, this.frame);
    if (node.type === "Subscript" && isOfFrame) return [this.nameOf(node.slice)];
    if (node.type === "Attribute" && isOfFrame)
      return [[node.attr === "columns" ? "*" : node.attr]];
    return [this.nameOf(node)];
  }

  /** Every word of the text may be a column. */
  private inSql(node: Ast.Expression): NamePattern[] {
    const names: NamePattern[number][][] = [[]];
    for (const part of this.nameOf(node)) {
      const [first = "", ...rest] = typeof part === "string" ? part.split(/\W+/) : [part];
      names.at(-1)?.push(first);
      names.push(...rest.map((word) => [word]));
    }
    return names.filter((name) => name.some((part) => part !== ""));
  }
}

function constantText(value: Ast.ConstantValue | undefined): NamePattern | null {
  return typeof value === "string" || typeof value === "bigint" ? [String(value)] : null;
}

function isArithmetic({ left, right }: Ast.BinOp): boolean {
  return [left, right].some((side) => side.type === "Constant" && typeof side.value === "bigint");
}
