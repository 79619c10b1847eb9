/** Which columns the code of a Column reads, and what a column's name is made of. */
import {
  allReads,
  type NamePattern,
  NO_READS,
  type Reads,
  UNKNOWN_READS,
} from "../../loops/column-steps.js";
import { calleesOf } from "../names/arguments.js";
import { mayChange } from "../names/changes.js";
import { definitionsOf } from "../names/definitions.js";
import { candidatesOf } from "../names/denotation.js";
import { DepthLimit, textOf, variableOf } from "../names/project.js";
import { externalName, likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import type { Holder } from "../syntax/forms.js";
import {
  ancestorsOf,
  childrenOf,
  findAll,
  isExpression,
  isWithin,
  stringValue,
} from "../syntax/walk.js";
import { COLUMN_METHODS } from "../job/forms.js";
import { evaluate, sparkFunctionOf } from "../udfs/values/evaluate.js";
import { constantOf, type Environment } from "../udfs/values/known.js";
import { isSameHolder } from "./accumulation.js";

const GENERATOR = /^((pos)?explode|inline)(_outer)?$|^(stack|json_tuple)$/;
/** Functions for which only the first argument may be a column's name. */
const NAME_FIRST = new RegExp(
  String.raw`^(regexp_replace|regexp_extract|split|to_date|to_timestamp|date_format|trunc|[lr]pad` +
    String.raw`|unix_timestamp|from_unixtime|(from|to)_utc_timestamp|translate|from_json|array_join` +
    String.raw`|get_json_object|array_contains|substring_index|instr|encode|decode|lag|lead)$`,
);
/** Those for which every argument but the first may. */
const TEXT_FIRST = /^(concat_ws|format_string|date_trunc|locate)$/;
/** Those whose result depends on more than the row, or that we can't see into. */
const OPAQUE = new RegExp(
  String.raw`^(expr|call_\w+|\w*udt?f|rand\w*|uniform|uuid|shuffle|monotonically_increasing_id` +
    String.raw`|spark_partition_id|input_file\w+|(session_)?window\w*|reflect|java_method)$`,
);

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

/** Whether a Column may make more rows, of which Spark takes only one in a `select`. */
export function generates(node: Ast.Node, depth = 0): boolean {
  return findAll(node, "Call").some((call) => {
    const name = sparkFunctionOf(call);
    if (name === "expr") return /\b((pos)?explode|inline|stack)\w*\s*\(/i.test(textOf(call));
    if (name !== null) return GENERATOR.test(name);
    const isHelper = depth < 2 && call.func.type === "Name";
    return isHelper && (calleesOf(call) ?? []).some((callee) => generates(callee.node, depth + 1));
  });
}

/** Reads the steps of one loop, in one known round or in all at once. */
export class StepReader {
  private readonly visiting = new Set<Ast.Node>();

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

  /** `takesName` says whether a string in this place names a column. */
  readsOf(node: Ast.Expression, takesName = false): Reads {
    if (this.visiting.has(node)) return UNKNOWN_READS;
    this.visiting.add(node);
    const reads = nesting.run(() => this.inExpression(node, takesName), UNKNOWN_READS);
    this.visiting.delete(node);
    return reads;
  }

  private inAll(nodes: readonly Ast.Node[], takesName: boolean): Reads {
    return allReads(
      nodes.map((node) =>
        isExpression(node)
          ? this.readsOf(node, takesName)
          : this.inAll(childrenOf(node), takesName),
      ),
    );
  }

  private named(node: Ast.Expression): Reads {
    return { names: [this.nameOf(node)], isComplete: true };
  }

  private inExpression(node: Ast.Expression, takesName: boolean): Reads {
    switch (node.type) {
      case "Constant":
        return takesName && typeof node.value === "string" ? this.named(node) : NO_READS;
      case "JoinedStr":
        return takesName ? this.named(node) : NO_READS;
      case "BinOp":
        if (takesName && this.isText(node)) return this.named(node);
        return this.inAll([node.left, node.right], false);
      case "UnaryOp":
      case "Compare":
        return this.inAll(childrenOf(node), false);
      case "List":
      case "Tuple":
      case "Starred":
        return this.inAll(childrenOf(node), takesName);
      case "IfExp":
        return this.inAll([node.body, node.orelse], takesName);
      case "Lambda":
        return this.readsOf(node.body);
      case "Call":
        return this.inCall(node, takesName);
      case "Name":
      case "Attribute":
      case "Subscript":
        return this.inReference(node, takesName);
      default:
        return allReads([UNKNOWN_READS, this.inAll(childrenOf(node), takesName)]);
    }
  }

  /** Whether a sum joins strings: a Column would come from a call, or from the frame. */
  private isText(node: Ast.BinOp): boolean {
    const isColumn = (side: Ast.Expression): boolean => {
      const value = this.valueOf(side) ?? side;
      if (value.type === "BinOp") return !this.isText(value);
      if (value.type === "Call") return sparkFunctionOf(value) !== null || isColumn(value.func);
      if (value.type !== "Attribute" && value.type !== "Subscript") return false;
      return isSameHolder(value.value, this.frame) || isColumn(value.value);
    };
    return /^[+%]$/.test(node.op) && !isColumn(node.left) && !isColumn(node.right);
  }

  private inReference(node: Holder | Ast.Subscript, takesName: boolean): Reads {
    if (node.type !== "Name" && isSameHolder(node.value, this.frame)) {
      if (node.type === "Subscript") {
        // `df[0]` is a column by its position.
        const isText =
          this.round && typeof constantOf(evaluate(node.slice, this.round)) === "string";
        return { ...this.named(node.slice), isComplete: isText ?? true };
      }
      if (node.attr === "columns") return { names: [["*"]], isComplete: true };
      return { names: [[node.attr]], isComplete: !/^(schema|dtypes)$/.test(node.attr) };
    }
    if (node.type === "Name" && isLambdaParameter(node, this.loop)) return NO_READS;
    const value = this.valueOf(node);
    if (value) return this.readsOf(value, takesName);
    const constant =
      this.round && sourcesIn(this.loop, node).size > 0
        ? constantOf(evaluate(node, this.round))
        : undefined;
    if (constant !== undefined)
      return takesName && typeof constant === "string" ? this.named(node) : NO_READS;

    // It may be a name, or a Column that other code has made.
    const choices = node.type === "Name" ? candidatesOf(resolve(node)) : [];
    const parts = [
      ...choices.flatMap((each) => (each.kind === "value" ? [each.expression] : [])),
      ...(node.type === "Name" ? [] : [node.value]),
    ];
    const { names } = this.inAll(parts, false);
    const own = takesName || this.looksBack(node) ? [this.nameOf(node)] : [];
    return { names: [...names, ...own], isComplete: false };
  }

  private inCall(call: Ast.Call, takesName: boolean): Reads {
    const { func, args, keywords } = call;
    const given = [...args, ...keywords];
    const builtin = sparkFunctionOf(call);
    if (builtin !== null) {
      const reads = allReads(
        given.map((each, i) => this.inAll([each], takesNameAt(builtin, each, i))),
      );
      if (builtin === "expr" && args[0]) return this.inSql(args[0]);
      if (/^col(umn)?$/.test(builtin) && args[0]) return this.named(args[0]);
      const isSure = !OPAQUE.test(builtin) && externalName(func) !== null;
      return isSure ? reads : { ...reads, isComplete: false };
    }
    if (likelyExternalName(func)?.startsWith("pyspark.sql.types.")) return NO_READS;
    if (func.type === "Attribute" && COLUMN_METHODS.test(func.attr)) {
      const isType = /^(cast|astype|try_cast)$/.test(func.attr);
      const reads = this.inAll([func.value, ...(isType ? [] : given)], false);
      return func.attr === "over" ? { ...reads, isComplete: false } : reads;
    }
    const receiver = func.type === "Attribute" ? this.inAll([func.value], false) : NO_READS;
    const result = takesName ? this.named(call) : NO_READS;
    const isText = result.names.some((name) => name.some((part) => typeof part === "string"));
    if (isText) return result;
    return allReads([
      UNKNOWN_READS,
      receiver,
      result,
      this.inAll(given, true),
      this.inHelper(call),
    ]);
  }

  /** The columns that a function of the project names outright. */
  private inHelper(call: Ast.Call): Reads {
    const calls = (calleesOf(call) ?? []).flatMap(({ node }) => findAll(node, "Call"));
    const names = calls.flatMap((each) => {
      const name = sparkFunctionOf(each) === "col" ? stringValue(each.args[0]) : null;
      return name === null ? [] : [[name]];
    });
    return { names, isComplete: false };
  }

  /** Every word of the text may be a column. */
  private inSql(node: Ast.Expression): Reads {
    const names: NamePattern[number][][] = [[]];
    for (const part of this.nameOf(node)) {
      const [first = "", ...rest] = typeof part === "string" ? part.split(/\W+/) : [part];
      names.at(-1)?.push(first);
      names.push(...rest.map((word) => [word]));
    }
    return { names: names.filter((name) => name.some((part) => part !== "")), isComplete: false };
  }
}

function takesNameAt(builtin: string, argument: Ast.Node, position: number): boolean {
  if (builtin === "lit" || builtin === "when") return false;
  if (argument.type === "Keyword" || argument.type === "Starred") return true;
  return NAME_FIRST.test(builtin) ? position === 0 : !TEXT_FIRST.test(builtin) || position > 0;
}

function constantText(value: Ast.ConstantValue | undefined): NamePattern | null {
  return typeof value === "string" || typeof value === "bigint" ? [String(value)] : null;
}

function isArithmetic({ left, right }: Ast.BinOp): boolean {
  return [left, right].some((side) => side.type === "Constant" && typeof side.value === "bigint");
}

/** The `x` of `transform(c, lambda x: …)`, which stands for an element. */
function isLambdaParameter(name: Ast.Name, loop: Ast.Node): boolean {
  const owner = variableOf(name).scope.node;
  return owner.type === "Lambda" && owner !== loop && ancestorsOf(owner).includes(loop);
}
