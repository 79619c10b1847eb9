/** Calls of UDFs that each do the same costly work on the same columns. */
import { carryingLoops } from "../frames/accumulation.js";
import { sourcesIn } from "../frames/column-reads.js";
import { argumentFor, calleesOf } from "../names/arguments.js";
import { likelyOf } from "../names/denotation.js";
import { moduleOf, textOf, variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type { Variable } from "../names/scopes.js";
import { isStandardModule } from "../names/star-names.js";
import type * as Ast from "../syntax/ast.js";
import { asAssignment, chainOf, isMethodCall } from "../syntax/forms.js";
import {
  ancestorsOf,
  childrenOf,
  excludeEachOther,
  findAll,
  isWithin,
  statementOf,
  stringValue,
} from "../syntax/walk.js";
import { shippedFor } from "./shipped.js";
import type { UdfCall, UdfSite } from "./site.js";

/** Of the standard library, what parses, unpacks or fetches. */
const COSTLY = new RegExp(
  String.raw`^(json\.loads|ast\.literal_eval|pickle\.loads|builtins\.(open|eval)|xml\..*|email\.message_from\w+` +
    String.raw`|urllib\.request\.urlopen|(gzip|zlib|bz2|lzma)\.decompress|subprocess\.\w+|difflib\.\w+)$`,
);
/** Libraries whose calls on one value are quick. */
const CHEAP = /^(builtins|numpy|pandas|pyspark|pyarrow|six|pytz|regex)\./;
/** Stands before a column's name in the spelling of a call. */
const COLUMN = "\0";
const DEEPEST_HELPER = 3;

type Arguments = ReadonlyMap<Variable, string | null>;

export interface Work {
  /** Equal for calls that compute the same. */
  readonly key: string;
  /** The call in the UDF's own function that does it, or leads to it. */
  readonly call: Ast.Call;
  readonly callee: string;
  /** Whether `call` is the work itself. */
  readonly isDirect: boolean;
}

export interface Use {
  readonly site: UdfSite;
  readonly fn: Ast.FunctionNode;
  readonly call: UdfCall;
  /** The name that its result is given, if that is written out. */
  readonly output: string | null;
  readonly works: readonly Work[];
}

export interface Repetition {
  /** In order. One alone stands in a loop. */
  readonly uses: readonly [Use, ...Use[]];
  readonly work: Work;
  readonly columns: readonly string[];
}

/** An expression's text with each name replaced by what it stands for. Null if one isn't known. */
function spell(node: Ast.Node, given: Arguments, fn: Ast.FunctionNode, depth = 0): string | null {
  if (node.type === "Constant") return `${typeof node.value} ${String(node.value)}`;
  if (node.type === "Name") {
    const variable = variableOf(node);
    if (!isWithin(variable.scope.node, fn)) {
      return (
        likelyExternalName(node) ?? `${moduleOf(node).path}:${variable.scope.node.start}:${node.id}`
      );
    }
    const meaning = resolve(node);
    if (meaning.kind === "external") return meaning.name;
    if (meaning.kind === "parameter") return given.get(variableOf(meaning.parameter.name)) ?? null;
    return meaning.kind === "value" && depth < 5
      ? spell(meaning.expression, given, fn, depth + 1)
      : null;
  }
  const external = node.type === "Attribute" ? likelyExternalName(node) : null;
  const parts = childrenOf(node).map((child) => spell(child, given, fn, depth));
  const label = ["attr", "arg", "op", "ops"]
    .map((key) => String(Reflect.get(node, key) ?? ""))
    .join("");
  return external ?? (parts.includes(null) ? null : `${node.type}${label}(${parts.join()})`);
}

function isCostlyLibrary(name: string | null): boolean {
  if (name === null) return false;
  return COSTLY.test(name) || !(CHEAP.test(name) || isStandardModule(name.split(".")[0] ?? ""));
}

/** A call into a library, or of a model or a client that one has made. */
function isCostly({ func }: Ast.Call): boolean {
  const name = likelyExternalName(func);
  if (name !== null) return isCostlyLibrary(name);
  if (func.type === "Attribute" && /^(predict\w*|geocode|polarity_scores)$/.test(func.attr))
    return true;
  const object = likelyOf(resolve(func.type === "Attribute" ? func.value : func));
  const made =
    object.kind === "value" && object.expression.type === "Call" ? object.expression : null;
  const maker = made && likelyExternalName(made.func);
  return maker !== null && !COSTLY.test(maker) && isCostlyLibrary(maker);
}

function worksIn(fn: Ast.FunctionNode, given: Arguments, depth: number): Work[] {
  const calls = [fn.body].flat().flatMap((part) => findAll(part, "Call"));
  return calls.flatMap((call): Work[] => {
    const key = spell(call, given, fn);
    const own = key?.includes(COLUMN)
      ? [{ key, call, callee: textOf(call.func), isDirect: true }]
      : [];
    const [helper, other] = calleesOf(call) ?? [];
    if (!helper || other) return own.length > 0 && isCostly(call) ? own : [];
    if (depth >= DEEPEST_HELPER || isWithin(call, helper.node)) return [];

    const passed = helper.node.parameters.map((parameter) => {
      const argument = argumentFor(helper, call, parameter);
      return [variableOf(parameter.name), argument && spell(argument, given, fn)] as const;
    });
    const inner = worksIn(helper.node, new Map(passed), depth + 1);
    const loops = findAll(helper.node, "For").length + findAll(helper.node, "While").length;
    const isHeavy = inner.length > 0 || loops > 0 || findAll(helper.node, "Call").some(isCostly);
    return [...(isHeavy ? own : []), ...inner.map((work) => ({ ...work, call, isDirect: false }))];
  });
}

function outputOf(call: Ast.Call): string | null {
  const { parent } = call;
  if (parent?.type === "DictEntry") return stringValue(parent.key);
  if (parent && isMethodCall(parent) && parent.func.attr === "withColumn")
    return stringValue(parent.args[0]);
  const aliased = parent?.type === "Attribute" && parent.attr === "alias" ? parent.parent : null;
  return aliased?.type === "Call" ? stringValue(aliased.args[0]) : null;
}

function usesOf(site: UdfSite): Use[] {
  const [entry, next] = shippedFor(site).functions;
  if (!entry || next?.caller === null || site.isNondeterministic) return [];
  if (site.flavour !== "row" && site.flavour !== "scalar") return [];
  const fn = entry.node;
  const parameters = fn.parameters.filter(({ name }) => name.id !== "self" && name.id !== "cls");
  const placeholders = new Map(parameters.map(({ name }) => [variableOf(name), COLUMN]));
  if (worksIn(fn, placeholders, 0).length === 0) return [];

  return site.calls.flatMap((call) => {
    if (!call.isExclusive || call.arguments.some(({ repeats, keyword }) => repeats || keyword))
      return [];
    const spellings = call.arguments.map(({ literal, columnName, expression }) =>
      literal ? textOf(literal) : `${COLUMN}${columnName ?? textOf(expression)}${COLUMN}`,
    );
    const given = new Map(
      parameters.map(({ name }, i) => [variableOf(name), spellings[i] ?? null]),
    );
    return [{ site, fn, call, output: outputOf(call.node), works: worksIn(fn, given, 0) }];
  });
}

/** The call of a DataFrame's method that takes the UDF's result. */
function stepOf({ call }: Use): Ast.Call | undefined {
  const isStep = (node: Ast.Node): node is Ast.Call =>
    isMethodCall(node) &&
    /^(withColumns?|select)$/.test(node.func.attr) &&
    !isWithin(call.node, node.func);
  return ancestorsOf(call.node).find(isStep);
}

/** The steps that made a step's DataFrame, while its rows stay the same ones. */
function stepsUpTo(step: Ast.Call): Set<Ast.Node> {
  const steps = new Set<Ast.Node>();
  for (let node: Ast.Expression | null = step; node && !steps.has(node) && steps.size < 200;) {
    const { root, calls } = chainOf(node);
    for (const call of calls.toReversed()) {
      if (!/^(withColumns?(Renamed)?|select|drop|cache|persist)$/.test(call.func.attr))
        return steps;
      steps.add(call);
    }
    const meaning = resolve(root);
    node = meaning.kind === "value" && meaning.expression !== root ? meaning.expression : null;
  }
  return steps;
}

function columnsOf({ key }: Work): string[] {
  return [...new Set(key.split(COLUMN).filter((_, index) => index % 2 === 1))];
}

/** Whether a loop takes the step again and again, on columns that are the same each time. */
function isRepeatedByLoop({ call }: Use, work: Work, fn: Ast.FunctionNode): boolean {
  const assignment = asAssignment(statementOf(call.node) ?? undefined);
  const [loop] = assignment ? carryingLoops(assignment) : [];
  if (!loop || !assignment) return false;
  const varies = (node: Ast.Node): boolean =>
    [...sourcesIn(loop, node)].some((store) => loop.type === "For" && isWithin(store, loop.target));
  const read = new Set(findAll(work.call, "Name").map(variableOf));
  const isRead = (index: number): boolean =>
    fn.parameters.slice(index, index + 1).some(({ name }) => read.has(variableOf(name)));
  const isFixed = call.arguments.every(
    ({ columnName, expression }, index) =>
      columnName !== null || !varies(expression) || !isRead(index),
  );
  return work.isDirect && isFixed && !varies(work.call) && varies(call.node);
}

export function repetitionsAmong(sites: readonly UdfSite[]): Repetition[] {
  let uses = sites.flatMap(usesOf).sort((a, b) => a.call.node.start - b.call.node.start);
  const found: Repetition[] = [];
  for (let last = uses.pop(); last; last = uses.pop()) {
    const [latest, step] = [last, stepOf(last)];
    const steps = step ? stepsUpTo(step) : new Set();
    const earlier = uses.filter(
      (use) =>
        steps.has(stepOf(use)) &&
        !excludeEachOther(use.call.node, latest.call.node) &&
        textOf(use.call.node) !== textOf(latest.call.node),
    );
    const groups = latest.works.map((work) => {
      const columns = columnsOf(work);
      const sharing = earlier.filter(({ works }) => works.some(({ key }) => key === work.key));
      // After a step that sets the column anew, the same words mean other work.
      const from = sharing.findLastIndex(
        ({ output }) => output !== null && columns.includes(output),
      );
      return { work, columns, sharing: sharing.slice(from + 1) };
    });
    const [best] = groups.sort((a, b) => b.sharing.length - a.sharing.length);
    if (!best || !step) continue;
    const { work, columns, sharing } = best;
    const [first, ...rest] = [...sharing, latest];
    if (rest.length === 0 && !isRepeatedByLoop(latest, work, latest.fn)) continue;
    found.unshift({ uses: [first, ...rest], work, columns });
    uses = uses.filter((use) => !sharing.includes(use));
  }
  return found;
}
