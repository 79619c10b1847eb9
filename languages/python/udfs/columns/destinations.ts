/** Follows the Column that a call gives to the DataFrames that take it. */
import { callOf, callTaking } from "../../names/arguments.js";
import { follow, type Arrival } from "../../names/flow.js";
import { textOf } from "../../names/project.js";
import { likelyExternalName } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { udfsDenotedBy } from "../recognize.js";
import type { NamedExpression, Naming } from "../site.js";
import { evaluate, sparkFunctionOf } from "../values/evaluate.js";
import { COLUMN_METHODS, isFrame } from "./forms.js";
import { generatedColumnName } from "./generated-names.js";

const NAMING_METHODS = /^(select|group[bB]y|agg|rollup|cube|observe|unpivot|melt)$/;
const SILENT_METHODS =
  /^(withColumns?|filter|where|join|orderBy|sort|sortWithinPartitions|repartition(ByRange)?|sampleBy)$/;
const COMBINERS =
  /^(functools\.reduce|builtins\.sum|operator\.\w+|pyspark\.ml\.functions\.\w+_to_\w+)$/;
/** Their columns have fixed names, such as `col` and `pos`. */
export const GENERATORS = /^((pos)?explode|inline)(_outer)?$|^(json_tuple|stack)$/;

export interface Destinations {
  /** The DataFrames on which the Column is evaluated. Null if there may be others. */
  readonly frames: readonly Ast.Expression[] | null;
  readonly naming: Naming;
  /** The Spark functions and DataFrame methods that it goes through. */
  readonly through: ReadonlySet<string>;
}

export function destinationsOf(column: Ast.Expression): Destinations {
  return new Search().from(column);
}

class Search {
  private readonly frames = new Set<Ast.Expression>();
  private readonly named = new Map<Ast.Expression, NamedExpression>();
  private readonly through = new Set<string>();
  private readonly seen = [new Set<Ast.Node>(), new Set<Ast.Node>()] as const;
  private readonly queue: [Ast.Expression, boolean][] = [];
  private doubt: Naming | null = null;
  private isComplete = true;

  from(column: Ast.Expression): Destinations {
    this.visit(column, true);
    for (const [expression, isExposed] of this.queue) {
      for (const arrival of follow(expression)) this.arrive(arrival, expression, isExposed);
    }
    const by = [...this.named.values()];
    const naming = this.doubt ?? (by.length > 0 ? { observed: "yes", by } : { observed: "no" });
    const frames = this.isComplete && this.frames.size > 0 ? [...this.frames] : null;
    return { frames, naming, through: this.through };
  }

  /** `isExposed` says that the expression's generated name spells out the call. */
  private visit(expression: Ast.Expression, isExposed: boolean): void {
    const seen = this.seen[isExposed ? 1 : 0];
    if (seen.has(expression)) return;
    seen.add(expression);
    this.queue.push([expression, isExposed]);
  }

  private giveUp(node: Ast.Node, reason: string, isExposed: boolean): void {
    this.isComplete = false;
    if (isExposed) this.doubt ??= { observed: "unknown", reason, node };
  }

  private arrive(arrival: Arrival, expression: Ast.Expression, isExposed: boolean): void {
    if (arrival.kind === "lost") {
      this.giveUp(arrival.node, arrival.reason, isExposed);
      return;
    }
    const { node, layers } = arrival;
    const isReturned = layers.some(({ kind }) => kind === "result");
    if (arrival.kind === "unread") {
      if (isReturned && node.parent?.type !== "Alias") {
        this.giveUp(node, "it is returned to callers outside the project", isExposed);
      }
      return;
    }
    const call = callTaking(node);
    if (call) {
      this.passTo(call, arrival, expression, isExposed);
      return;
    }
    const { parent } = node;
    if (parent?.type === "Expr") return;
    if (layers.length > 0) {
      const isTested = /^(If|IfExp|While|Assert|Compare|UnaryOp)$/.test(parent?.type ?? "");
      if (!isTested) this.giveUp(node, "it is used in a way that we can't follow", isExposed);
      return;
    }
    switch (parent?.type) {
      case "Attribute": {
        const method = callOf(parent);
        const isAliased = method !== null && /^(alias|name)$/.test(parent.attr);
        this.visit(method ?? parent, isExposed && !isAliased);
        return;
      }
      case "Compare":
        if (!parent.ops[0]?.startsWith("is")) this.visit(parent, isExposed);
        return;
      case "Subscript":
        if (parent.slice === node && evaluate(parent.value).every(isFrame))
          this.frames.add(parent.value);
        else this.visit(parent, isExposed);
        return;
      case "BinOp":
      case "UnaryOp":
        this.visit(parent, isExposed);
        return;
      case "AugAssign":
        if (isExposed) this.giveUp(parent, "it is part of a larger expression", isExposed);
        this.visit(parent.target, false);
        return;
      default:
        this.giveUp(node, "it is used in a way that we can't follow", isExposed);
    }
  }

  private passTo(
    call: Ast.Call,
    arrival: Arrival,
    expression: Ast.Expression,
    isExposed: boolean,
  ): void {
    const { func } = call;
    const builtin = sparkFunctionOf(call);
    if (builtin !== null) {
      this.through.add(builtin);
      if (isExposed && builtin === "struct") this.nameField(call, arrival, expression);
      this.visit(call, isExposed && !GENERATORS.test(builtin));
      return;
    }
    const external = likelyExternalName(func);
    if (external === "builtins.print") return;
    if (
      arrival.layers[0]?.kind !== "result" &&
      COMBINERS.test(external ?? "") &&
      !takesFrames(call)
    ) {
      this.visit(call, isExposed);
      return;
    }
    if (external?.startsWith("pyspark.sql.Window") || isOnWindow(func) || udfsDenotedBy(func)) {
      this.visit(call, isExposed);
      return;
    }
    const method = func.type === "Attribute" && external === null ? func.attr : "";
    if (COLUMN_METHODS.test(method)) {
      this.visit(call, isExposed);
      return;
    }
    const shows = NAMING_METHODS.test(method);
    const isReturned = arrival.layers.some(({ kind }) => kind === "result");
    if (func.type !== "Attribute" || isReturned || !(shows || SILENT_METHODS.test(method))) {
      this.giveUp(call, `it is passed to \`${textOf(func).slice(-40)}\``, isExposed);
      return;
    }

    this.through.add(method);
    // A join's condition sees the columns of both sides, as does the joined frame.
    this.frames.add(method === "join" ? call : func.value);
    if (shows && isExposed) this.name(expression, generatedColumnName(expression));
  }

  /** An unnamed field is `col1`, `col2`…, but a creator's result may bring a name of its own. */
  private nameField(struct: Ast.Call, { node }: Arrival, expression: Ast.Expression): void {
    const index = struct.args.findIndex((argument) => argument === node);
    const isCounted = index >= 0 && struct.args.slice(0, index + 1).every(isOneField);
    this.name(expression, isCounted ? `col${index + 1}` : null);
  }

  /** One alias can't give an expression two names. */
  private name(expression: Ast.Expression, oldName: string | null): void {
    const earlier = this.named.get(expression);
    const agrees = !earlier || earlier.oldName === oldName;
    this.named.set(expression, { expression, oldName: agrees ? oldName : null });
  }
}

function isOneField(argument: Ast.Expression): boolean {
  if (argument.type === "Starred") return false;
  return evaluate(argument).every((known) =>
    known.kind === "constant" ? !String(known.value).endsWith("*") : known.kind === "code",
  );
}

/** `Window.partitionBy(…).orderBy` */
function isOnWindow(func: Ast.Expression, depth = 0): boolean {
  if (func.type !== "Attribute" || !/^(orderBy|partitionBy)$/.test(func.attr) || depth > 4)
    return false;
  return evaluate(func.value).some(
    (known) =>
      known.kind === "code" &&
      known.node.type === "Call" &&
      (likelyExternalName(known.node.func)?.startsWith("pyspark.sql.Window") ||
        isOnWindow(known.node.func, depth + 1)),
  );
}

/** `reduce(lambda df, c: df.select(c), …)`, as against `reduce(lambda a, b: a | b, …)`. */
function takesFrames({ func, args: [step] }: Ast.Call): boolean {
  if (likelyExternalName(func) !== "functools.reduce" || !step) return false;
  const isOperator = step.type === "Lambda" && step.body.type === "BinOp";
  return (
    !isOperator && !/^(operator|pyspark\.sql\.functions)\./.test(likelyExternalName(step) ?? "")
  );
}
