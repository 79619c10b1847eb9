/** Loops that call `withColumn` again and again, and whether one `withColumns` would do. */
import { filesPassing } from "../../sources.js";
import {
  areIndependent,
  type ColumnStep,
  FEWEST_STEPS_REPORTED,
  generates,
  isSameName,
  literalOf,
  looksChained,
} from "../../../job/column-steps.js";
import { PythonJob } from "../job/job.js";
import { argumentAt } from "../names/arguments.js";
import { candidatesOf } from "../names/denotation.js";
import { moduleOf, type PythonModule, textOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import {
  asAssignment,
  type Assignment,
  chainOf,
  type Holder,
  type MethodCall,
  pathOf,
} from "../syntax/forms.js";
import { ancestorsBelow, enclosingFunction, excludeEachOther, isWithin } from "../syntax/walk.js";
import { evaluate, rootEnvironment } from "../udfs/values/evaluate.js";
import type { Environment } from "../udfs/values/known.js";
import { roundsOf } from "../udfs/values/rounds.js";
import {
  type Accumulation,
  accumulationsOf,
  cutsPlan,
  assumptionsOfDelay,
  isSameHolder,
  type Loop,
  mayLeaveHolderBehind,
  mentionsIn,
  repeatedCode,
} from "./accumulation.js";
import { StepReader, variesWith } from "./column-reads.js";
import { followsData, product, Sizes } from "./sizes.js";

/** Beside these, `withColumn` is still what the loop is about. */
const COLUMN_STEPS = /^(withColumns?(Renamed)?|drop)$/;
const ALL_COLUMNS = /\.(columns|dtypes|schema|fields)\b/;
const OWN_METHOD = /\bdef\s+withColumn\b/;

export interface Step {
  readonly call: MethodCall;
  readonly name: Ast.Expression;
  readonly column: Ast.Expression;
  /** What repeats it, innermost first. */
  readonly loops: readonly (Loop | Ast.Lambda)[];
}

export type Verdict =
  /** Every round sets the same column. */
  | { readonly kind: "one-column" }
  /** A step reads an earlier step's column. */
  | { readonly kind: "chained" }
  /** The loop also does something else with the DataFrame. */
  | { readonly kind: "entangled" }
  | { readonly kind: "independent"; readonly assumptions: readonly string[] };

export interface ColumnLoop {
  /** A loop, or the function that is given to `reduce`. */
  readonly node: Loop | Ast.Lambda;
  readonly frame: Holder;
  readonly steps: readonly [Step, ...Step[]];
  readonly verdict: Verdict;
}

type Steps = Omit<ColumnLoop, "verdict">;

function stepsIn(value: Ast.Expression, frame: Holder, loops: Step["loops"]): Step[] {
  const { root, calls } = chainOf(value);
  if (!isSameHolder(root, frame)) return [];
  return calls.flatMap((call) => {
    const [name, column] = [argumentAt(call, 0, "colName"), argumentAt(call, 1, "col")];
    return call.func.attr === "withColumn" && name && column ? [{ call, name, column, loops }] : [];
  });
}

/** The chains that the loop assigns to the holder. Null if any does more than shape columns. */
function chainsIn({ loop, holder }: Accumulation<unknown>): MethodCall[] | null {
  const stores = mentionsIn(loop.body, holder).filter(({ ctx }) => ctx !== "load");
  const chains = stores.map(({ parent }) => {
    const chain = asAssignment(parent) && chainOf((asAssignment(parent) as Assignment).value);
    return chain && isSameHolder(chain.root, holder) ? chain.calls : null;
  });
  const calls = chains.every((chain) => chain !== null) ? chains.flat() : null;
  return calls?.every(({ func }) => COLUMN_STEPS.test(func.attr)) ? calls : null;
}

/** `if name in ("a", "b")` lets few rounds through, however many there are. */
function mostRuns({ call, name, loops }: Step, sizes: Sizes): number {
  const bounds = ancestorsBelow(call, loops[0] as Ast.Node).flatMap((above) => {
    if (above.type !== "If" || !above.body.some((each) => isWithin(call, each))) return [];
    const { test } = above;
    return (test.type === "BoolOp" && test.op === "and" ? test.values : [test]).flatMap((each) => {
      if (each.type !== "Compare" || textOf(each.left) !== textOf(name)) return [];
      if (each.ops[0] === "==") return [1];
      return each.ops[0] === "in" ? [sizes.mostItems(each.comparators[0])] : [];
    });
  });
  const [inner = 1, ...outer] = loops.map((loop) =>
    loop.type === "Lambda"
      ? sizes.mostItems((loop.parent as Ast.Call).args[1])
      : sizes.mostRounds(loop),
  );
  return product([Math.min(inner, ...bounds), ...outer]);
}

function makesRows({ column }: Step): boolean {
  const isInSql = /\b((pos)?explode|inline|stack)\w*\s*\(/i.test(textOf(column));
  return isInSql || generates(new PythonJob([column]).column(evaluate(column), column));
}

function isWorthMerging({ node, steps }: Steps): boolean {
  // A `try` around a step asks whether that one step works.
  const isProbe = ({ call }: Step): boolean =>
    ancestorsBelow(call, node).some(({ type }) => type === "Try");
  if (steps.some((step) => isProbe(step) || makesRows(step))) return false;
  const together = steps.filter((step, index) =>
    steps.slice(0, index).every(({ call }) => !excludeEachOther(call, step.call)),
  );
  const sizes = new Sizes(true);
  const count = together.reduce((sum, step) => sum + mostRuns(step, sizes), 0);
  return count >= FEWEST_STEPS_REPORTED;
}

function read(
  { node, frame, steps }: Steps,
  round: Environment | null,
): (ColumnStep & { call: MethodCall })[] {
  const reader = new StepReader(node, frame, round);
  return steps.map(({ call, name, column }) => ({
    call,
    name: reader.nameOf(name),
    reads: reader.readsOf(column),
  }));
}

/** Every round, where the text lists them all. */
function knownRounds({ node, steps }: Steps): Environment[] | null {
  const { loops } = steps[0];
  if (steps.some((step) => step.loops[0] !== loops[0])) return null;
  let rounds: Environment[] | null = [rootEnvironment(node)];
  for (const loop of loops.toReversed()) {
    if (loop.type !== "For" || new Sizes(false).mostRounds(loop) === Infinity) return null;
    const inner: (Environment[] | null)[] = rounds.map((outer) => roundsOf(loop, outer));
    rounds = inner.every((each) => each !== null) ? inner.flat() : null;
    if (!rounds || rounds.length > 400) return null;
  }
  return rounds;
}

/** Whether the loop goes over all the columns of the DataFrame, and takes every step on each. */
function setsEveryColumn({ node, frame, steps }: Steps): boolean {
  const iter = node.type === "For" ? node.iter : null;
  return (
    node.type === "For" &&
    iter?.type === "Attribute" &&
    iter.attr === "columns" &&
    isSameHolder(iter.value, frame) &&
    steps.every(({ name }) => textOf(name) === textOf(node.target)) &&
    node.body.length === 1 &&
    node.body[0]?.type === "Assign"
  );
}

/** `zip(names, names[1:])` */
function pairsNeighbours({ node }: Steps): boolean {
  const iter = node.type === "For" ? node.iter : null;
  if (iter?.type !== "Call") return false;
  const lists = iter.args.map((each) =>
    textOf(each.type === "Subscript" && each.slice.type === "Slice" ? each.value : each),
  );
  return (
    likelyExternalName(iter.func) === "itertools.pairwise" || new Set(lists).size < lists.length
  );
}

/** How the loop uses the DataFrame, beside taking steps on it and naming its columns. */
function otherUses({ node, frame, steps }: Steps): "none" | "schema" | "rows" {
  const code = node.type === "Lambda" ? [node.body] : repeatedCode(node);
  const uses = mentionsIn(code, frame).map((mention) => {
    const { parent } = mention;
    if (mention.ctx !== "load" || steps.some(({ call }) => call.func.value === mention))
      return "none";
    if (parent?.type === "Attribute" && /^(columns|dtypes|schema)$/.test(parent.attr)) {
      const test = parent.attr === "columns" ? parent.parent : undefined;
      const isOwn = ({ name }: Step): boolean =>
        test?.type === "Compare" && textOf(test.left) === textOf(name);
      return steps.length === 1 && steps.every(isOwn) ? "none" : "schema";
    }
    const isColumn =
      (parent?.type === "Subscript" && parent.value === mention) || parent?.type === "Attribute";
    const isCalled = parent?.parent?.type === "Call" && parent.parent.func === parent;
    const isInStep = steps.some(({ column }) => isWithin(mention, column));
    if (isColumn && !isCalled && isInStep) return "none";
    // `df.select(name).dtypes`, or `df[name]` for a later step.
    const selected = isCalled ? parent.parent?.parent : undefined;
    const asksType = selected?.type === "Attribute" && /^(dtypes|schema)$/.test(selected.attr);
    return asksType || (isColumn && !isCalled) ? "schema" : "rows";
  });
  return uses.includes("rows") ? "rows" : uses.includes("schema") ? "schema" : "none";
}

/** Whether it may be of another class that has a `withColumn`, and maybe no `withColumns`. */
function mayBeWrapper({ frame }: Steps): boolean {
  const module = moduleOf(frame);
  const hasMethod = (text: string): boolean => OWN_METHOD.test(text);
  if (!/pyspark|^# Databricks/.test(module.text)) return true;
  const { project, path, text } = module;
  if (hasMethod(text)) return true;
  return filesPassing(project.sources, path, "withColumn", "own method", hasMethod).length > 0;
}

/** Whether `withColumns` may be called where the loop would have called nothing. */
function mayBeNone({ frame, steps }: Steps): boolean {
  const { root } = chainOf(steps[0].call);
  return candidatesOf(resolve(root.type === "Name" ? root : frame)).some((each) => {
    const value =
      each.kind === "parameter" ? each.parameter.default : each.kind === "value" && each.expression;
    return value && value.type === "Constant";
  });
}

/** Whether the loop may run without touching the DataFrame, and nothing shows that there is one. */
function maySkipUnseenFrame({ node, frame, steps }: Steps): boolean {
  const first = node.type === "Lambda" ? node : node.body[0];
  const opening = first?.type === "If" ? first.test : first;
  const isTouched =
    opening?.type !== "BoolOp" && opening && mentionsIn([opening], frame).length > 0;
  const isStraight =
    node.type !== "Lambda" &&
    !/\b(if|match|for|while)\b/.test(node.body.map((each) => textOf(each)).join());
  const declared = resolve(chainOf(steps[0].call).root);
  const isAnnotated = candidatesOf(declared).some(
    (each) => each.kind === "parameter" && /DataFrame$/.test(textOf(each.parameter)),
  );
  return !isTouched && !isStraight && !isAnnotated;
}

function judge(found: Steps, given: readonly string[]): Verdict {
  const { node, frame, steps } = found;
  const isRewritten = ({ name, loops }: Step): boolean =>
    loops.some((loop) => !variesWith(loop, name, node));
  if (steps.every(isRewritten)) return { kind: "one-column" };
  const general = read(found, null);
  const rounds = knownRounds(found);
  const isProven = rounds?.length
    ? areIndependent(rounds.flatMap((round) => read(found, round)))
    : null;
  const readsOther = ({ name, reads }: ColumnStep): boolean =>
    reads.names.some((each) => literalOf(each) !== null && !isSameName(each, name));
  const isChained =
    steps.some(isRewritten) ||
    pairsNeighbours(found) ||
    (setsEveryColumn(found) && general.some((step) => step.reads.isComplete && readsOther(step))) ||
    looksChained(general, (a, b) => !excludeEachOther(a.call, b.call));
  const alternatives = steps.some((a) => steps.some((b) => excludeEachOther(a.call, b.call)));
  if (isProven === null || (!isProven && alternatives) ? isChained : !isProven)
    return { kind: "chained" };

  const uses = otherUses(found);
  if (uses === "rows") return { kind: "entangled" };
  const path = `\`${pathOf(frame) ?? ""}\``;
  const readsOwnOnly = general.every(
    ({ name, reads }) => reads.isComplete && reads.names.every((each) => isSameName(each, name)),
  );
  const aboutNames = !readsOwnOnly
    ? "no column is set twice, or read after it is set"
    : setsEveryColumn(found)
      ? "no column's name holds a dot or a backtick"
      : "no name comes twice, in any letter case";
  const assumptions = [
    ...(isProven ? [] : [aboutNames]),
    ...(uses === "schema" ? [`the loop asks ${path} about no column that it has set`] : []),
    ...(mayBeNone(found) || (isProven && maySkipUnseenFrame(found))
      ? [`${path} is never None`]
      : []),
    ...given,
  ];
  if (assumptions.length === 0 && mayBeWrapper(found))
    assumptions.push(`${path} is Spark's own DataFrame`);
  return { kind: "independent", assumptions };
}

function inLoops(methods: readonly Ast.Attribute[]): ColumnLoop[] {
  const takesStep = ({ value, target }: Assignment): object | null =>
    stepsIn(value, target, []).length > 0 ? {} : null;
  return accumulationsOf(methods, takesStep).flatMap((accumulation): ColumnLoop[] => {
    const { loop, holder } = accumulation;
    const calls = chainsIn(accumulation);
    const [first, ...rest] = accumulation.steps.flatMap(({ value, loops }) =>
      stepsIn(value, holder, loops),
    );
    if (!calls || !first || cutsPlan(accumulation)) return [];
    const found: Steps = { node: loop, frame: holder, steps: [first, ...rest] };
    if (!isWorthMerging(found)) return [];
    // One that also drops or renames has no fix, so it needs a sign that it is long.
    const isLong = new Sizes(true).mostRounds(loop) < Infinity || followsData(loop, ALL_COLUMNS);
    if (calls.length > found.steps.length && !isLong) return [];
    const verdict = judge(found, assumptionsOfDelay(accumulation));
    const isEntangled =
      calls.length > found.steps.length ||
      mayLeaveHolderBehind(accumulation) ||
      found.steps.some(({ call }) => enclosingFunction(call) !== enclosingFunction(loop));
    const isHeldUp = verdict.kind === "independent" && isEntangled;
    return [{ ...found, verdict: isHeldUp ? { kind: "entangled" } : verdict }];
  });
}

/** `reduce(lambda df, name: df.withColumn(…), names, df)` is the same loop. */
function inReductions(methods: readonly Ast.Attribute[]): ColumnLoop[] {
  return [...new Set(methods.map(enclosingFunction))].flatMap((node): ColumnLoop[] => {
    const call = node?.parent;
    if (node?.type !== "Lambda" || call?.type !== "Call" || call.args.length !== 3) return [];
    const frame = node.parameters[0]?.name;
    if (!frame || node.parameters.length !== 2) return [];
    if (call.args[0] !== node || likelyExternalName(call.func) !== "functools.reduce") return [];
    const { calls } = chainOf(node.body);
    const [first, ...rest] = stepsIn(node.body, frame, [node]);
    if (!first || !calls.every(({ func }) => COLUMN_STEPS.test(func.attr))) return [];
    const found: Steps = { node, frame, steps: [first, ...rest] };
    if (!isWorthMerging(found)) return [];
    const verdict = judge(found, []);
    const isHeldUp = verdict.kind === "independent" && calls.length > 1;
    return [{ ...found, verdict: isHeldUp ? { kind: "entangled" } : verdict }];
  });
}

export function columnLoopsIn(module: PythonModule): ColumnLoop[] {
  // Snowpark has a `withColumn` too, and no `withColumns`.
  if (module.text.includes("snowpark") && !module.text.includes("pyspark")) return [];
  const methods = module.scopes.attributes.get("withColumn") ?? [];
  return [...inLoops(methods), ...inReductions(methods)];
}
