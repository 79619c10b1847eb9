/** Loops that union one DataFrame after another. */
import { FEWEST_STEPS_REPORTED } from "../../../job/column-steps.js";
import { calleesOf } from "../names/arguments.js";
import { definitionsAt } from "../names/definitions.js";
import { moduleOf, type PythonModule, textOf, variableOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import {
  asAssignment,
  type Assignment,
  chainOf,
  type Holder,
  type MethodCall,
  pathOf,
} from "../syntax/forms.js";
import {
  ancestorsBelow,
  findAll,
  isNone,
  isWithin,
  siblingsOf,
  statementOf,
  stringValue,
} from "../syntax/walk.js";
import {
  type Accumulation,
  accumulationsOf,
  cutsPlan,
  isSameHolder,
  type Loop,
  mayLeaveHolderBehind,
  mentionsIn,
  repeatedCode,
} from "./accumulation.js";
import { isUsedAsFrame, objectKindOf } from "./objects.js";
import { sourcesIn, variesWith } from "./column-reads.js";
import { followsData, product, Sizes } from "./sizes.js";

const METHODS = ["union", "unionAll", "unionByName"];
const FRAME_NAME = /(^|[_.])s?(df|dataframe)(\d*$|_)|[a-z]D[Ff]$/;

const DATA_WORDS =
  /collect|iterrows|range|glob|listdir|path|file|url|date|day|hour|month|year|batch|chunk|part|page|row|col|json|\bids?\b|_ids?\b/i;

export type UnionLoop = Accumulation<{ readonly call: MethodCall }>;

function unionIn({ target, value }: Assignment): { call: MethodCall } | null {
  const choices = value.type === "IfExp" ? [value.body, value.orelse] : [value];
  const call = choices.flatMap((choice) => {
    const { root, calls } = chainOf(choice);
    return calls.filter(
      ({ func, args }) =>
        METHODS.includes(func.attr) &&
        [root, ...args.slice(0, 1)].some((side) => isSameHolder(side, target)),
    );
  })[0];
  return call ? { call } : null;
}

function seemsFrame(node: Ast.Expression): boolean {
  return (node.type === "Name" && isUsedAsFrame(node)) || FRAME_NAME.test(pathOf(node) ?? "");
}

/** Sets, RDDs, shapes and SQL queries have a `union` too. */
function joinsFrames({ func, args }: MethodCall): boolean {
  if (func.attr !== "union") return true;
  const sides = [func.value, ...args];
  if (args.length !== 1 || !/spark/i.test(moduleOf(func).text)) return false;
  const kinds = sides.map((side) => objectKindOf(side));
  if (kinds.some((kind) => kind !== null && kind !== "DataFrame")) return false;
  return kinds.includes("DataFrame") || sides.some(seemsFrame);
}

/** `if source.kind == "x"` picks out one round or a few, however many there are. */
function isForOneKind(call: MethodCall, loop: Loop): boolean {
  return ancestorsBelow(call, loop).some((above) => {
    const test =
      above.type === "If" && above.body.some((each) => isWithin(call, each)) && above.test;
    if (!test || test.type !== "Compare" || test.ops.join() !== "==") return false;
    return stringValue(test.comparators[0]) !== null && variesWith(loop, test.left, loop);
  });
}

/** Whether each part is the result of the project's own code, and no mere read or filter. */
function isPipeline({ args }: MethodCall, loop: Loop): boolean {
  const values = args.flatMap((part) => [
    part,
    ...[...sourcesIn(loop, part)].flatMap((store) =>
      store.parent?.type === "Parameter" ? [] : (statementOf(store) ?? []),
    ),
  ]);
  return values
    .filter((node) => node.type !== "For")
    .flatMap((node) => findAll(node, "Call"))
    .some((call) => calleesOf(call) !== null);
}

/** A list of unknown length counts, unless it seems to be a few pipelines that were picked by hand. */
function mayBeLong({ call, loops }: UnionLoop["steps"][number]): boolean {
  const sizes = new Sizes(true);
  const rounds = product(
    loops.map((loop) => (isForOneKind(call, loop) ? 1 : sizes.mostRounds(loop))),
  );
  if (rounds < Infinity) return rounds >= FEWEST_STEPS_REPORTED;
  return loops.some((loop) => followsData(loop, DATA_WORDS) || !isPipeline(call, loop));
}

export function unionLoopsIn(module: PythonModule): UnionLoop[] {
  const methods = METHODS.flatMap((name) => module.scopes.attributes.get(name) ?? []);
  return accumulationsOf(methods, unionIn).filter(
    (found) =>
      found.steps.some((step) => joinsFrames(step.call) && mayBeLong(step)) && !cutsPlan(found),
  );
}

/** A test of whether the holder has got its first DataFrame. */
export interface EmptinessTest {
  readonly node: Ast.Expression;
  readonly holdsIfEmpty: boolean;
}

/** How a loop can collect its DataFrames, and leave the unions for later. */
export interface Collection {
  readonly method: string;
  readonly allowsMissingColumns: boolean;
  /** Whether the holder has a DataFrame before the loop, which then comes first. */
  readonly isSeeded: boolean;
  /** Whether it is None before the loop. */
  readonly startsAsNone: boolean;
  /** Each value of an assignment to the holder, and the DataFrame that it adds. */
  readonly parts: ReadonlyMap<Ast.Expression, Ast.Expression>;
  readonly assignments: readonly Assignment[];
  readonly tests: readonly EmptinessTest[];
}

/** `df is None`, `not df` and their opposites, as the whole test of an `if`. */
function emptinessTest(mention: Holder): EmptinessTest | null {
  const { parent } = mention;
  let test: EmptinessTest = { node: mention, holdsIfEmpty: false };
  if (parent?.type === "UnaryOp" && parent.op === "not")
    test = { node: parent, holdsIfEmpty: true };
  if (parent?.type === "Compare" && parent.ops.length === 1 && isNone(parent.comparators[0])) {
    test = { node: parent, holdsIfEmpty: parent.ops[0] === "is" || parent.ops[0] === "==" };
  }
  const fork = test.node.parent;
  return (fork?.type === "If" || fork?.type === "IfExp") && fork.test === test.node ? test : null;
}

/** `i == 0`, where `i` counts the loop's rounds, and the loop can't skip the test. */
function isFirstRoundTest(test: Ast.Expression, loop: Loop): boolean {
  if (test.type !== "Compare" || test.ops.join() !== "==" || loop.type !== "For") return false;
  const { target, iter } = loop;
  const fork = test.parent?.type === "IfExp" ? test.parent.parent : test.parent;
  const isSkipped = findAll(loop, "Continue").some(({ start }) => start < test.start);
  if (iter.type !== "Call" || fork?.parent !== loop || isSkipped) return false;
  const maker = likelyExternalName(iter.func);
  const isEnumerated = maker === "builtins.enumerate" && target.type === "Tuple";
  const counter = isEnumerated ? target.elts[0] : maker === "builtins.range" ? target : null;
  const start = isEnumerated ? (iter.args[1] ?? iter.keywords[0]?.value) : iter.args.at(-2);
  return (
    counter?.type === "Name" &&
    iter.args.length <= 2 &&
    mentionsIn(loop.body, counter).every(({ ctx }) => ctx === "load") &&
    textOf(test.left) === counter.id &&
    test.comparators.map((each) => textOf(each)).join() === (start ? textOf(start) : "0")
  );
}

/** Whether a value is taken only while the holder has nothing yet. */
function isFirstValue(value: Ast.Expression, loop: Loop, tests: readonly EmptinessTest[]): boolean {
  const side = value.parent?.type === "IfExp" ? value : value.parent;
  const fork = side?.parent;
  if (fork?.type !== "If" && fork?.type !== "IfExp") return false;
  const isInBody = [fork.body].flat().some((each) => each === side);
  const test = tests.find(({ node }) => node === fork.test);
  return test ? test.holdsIfEmpty === isInBody : isInBody && isFirstRoundTest(fork.test, loop);
}

/** What the holder may be when the loop starts. */
function valuesBefore({ loop, holder }: UnionLoop): (Ast.Expression | null)[] {
  if (holder.type === "Name") {
    const header = loop.type === "For" ? loop.iter : loop;
    return definitionsAt(variableOf(holder), header).flatMap((each) => {
      if (each.kind === "unseen" || (each.kind === "store" && isWithin(each.name, loop))) return [];
      return [(each.kind === "store" && asAssignment(each.name.parent)?.value) || null];
    });
  }
  const earlier = siblingsOf(loop).filter(({ end }) => end <= loop.start);
  const last = mentionsIn(earlier, holder).findLast(({ ctx }) => ctx === "store");
  const assignment = asAssignment(last?.parent);
  return [assignment && earlier.includes(assignment.statement) ? assignment.value : null];
}

/** The method and its options, where a call is `holder.union(part)` and no more. */
function variantOf(call: MethodCall, holder: Holder): string | null {
  const [part, ...options] = [...call.args, ...call.keywords];
  const isPlain = part && part.type !== "Starred" && part.type !== "Keyword";
  if (!isPlain || !isSameHolder(call.func.value, holder) || options.length > 1) return null;
  const [option] = options.map((each) => (each.type === "Keyword" ? each.value : each));
  if (option && (option.type !== "Constant" || typeof option.value !== "boolean")) return null;
  return `${call.func.attr.replace("All", "")} ${String(option?.value ?? false)}`;
}

function hasOwnScopeAround(node: Ast.Node, loop: Ast.Node): boolean {
  return ancestorsBelow(node, loop).some(({ type }) => /Def$|^Lambda$/.test(type));
}

/** Null where the loop needs the union so far, or does more to it. */
export function collectionFor(found: UnionLoop): Collection | null {
  const { loop, holder, steps } = found;
  const variants = new Set(steps.map(({ call }) => variantOf(call, holder)));
  const [variant] = variants;
  if (!variant || variants.size > 1 || mayLeaveHolderBehind(found)) return null;
  const allowsMissingColumns = variant.endsWith("true");

  const mentions = mentionsIn(repeatedCode(loop), holder);
  const stores = mentions.filter(({ ctx }) => ctx !== "load");
  const assignments = stores.flatMap((store) => asAssignment(store.parent) ?? []);
  if (assignments.length < stores.length) return null;
  if (mentions.some((mention) => hasOwnScopeAround(mention, loop))) return null;
  const tests = mentions.flatMap((mention) => emptinessTest(mention) ?? []);

  const parts = new Map<Ast.Expression, Ast.Expression>();
  let firstValues = 0;
  for (const { value } of assignments) {
    for (const choice of value.type === "IfExp" ? [value.body, value.orelse] : [value]) {
      const part = steps.find(({ call }) => call === choice)?.call.args[0];
      if (!part && !isFirstValue(choice, loop, tests)) return null;
      parts.set(choice, part ?? choice);
      firstValues += Number(!part);
    }
  }

  if (firstValues > 1) return null;

  const before = valuesBefore(found);
  const startsAsNone = before.length > 0 && before.every(isNone);
  const isSeeded = firstValues === 0;
  if (tests.length > 0 ? isSeeded || !startsAsNone : isSeeded && before.some(isNone)) return null;
  // The first DataFrame gives a union its column names.
  const readsNames = ({ parent }: Holder): boolean =>
    isSeeded && !allowsMissingColumns && parent?.type === "Attribute" && parent.attr === "columns";
  const isAccountedFor = (mention: Holder): boolean =>
    mention.ctx !== "load" ||
    readsNames(mention) ||
    emptinessTest(mention) !== null ||
    steps.some(({ call }) => call.func.value === mention);
  if (!mentions.every(isAccountedFor)) return null;
  const method = steps[0].call.func.attr;
  return { method, allowsMissingColumns, isSeeded, startsAsNone, parts, assignments, tests };
}
