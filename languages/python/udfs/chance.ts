/** Whether a UDF's result depends on random numbers, UUIDs or the clock. */
import { callOf, callTaking } from "../names/arguments.js";
import { moduleOf, textOf, variableOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, findAll, isWithin, statementOf } from "../syntax/walk.js";
import {
  isNameOfCode,
  meaningOf,
  referencesIn,
  type ShippedFunction,
  shippedFor,
} from "./shipped.js";
import type { UdfSite } from "./site.js";

export type Chance = "random numbers" | "a UUID" | "the clock";

const SOURCES: readonly (readonly [RegExp, Chance])[] = [
  [/^(numpy\.)?random\.(?!seed|[gs]et_?state|default_rng)[a-z]\w*$/, "random numbers"],
  [/^(secrets\.(?!compare)[a-z]\w*|os\.urandom|scipy\.stats\.\w+\.rvs)$/, "random numbers"],
  [/^uuid\.uuid[1467]$/, "a UUID"],
  [/^time\.(time|perf_counter|monotonic)(_ns)?$/, "the clock"],
  [/^(?!pyspark)[\w.]+\.(utc)?now$|^(datetime\.datetime|pandas\.Timestamp)\.today$/, "the clock"],
];
const GENERATORS =
  /^(random\.(System)?Random|numpy\.random\.(default_rng|RandomState|Generator)|faker\.Faker)$/;
/** A file with none of these words has none of the calls above. */
const SIGNS = /random|rng|secrets|rvs|uuid|time\b|now\b|today|fake|import \*|%run/i;
const SEEDS = /(^|\.)seed(_instance)?$/;
/** These change once a day at most, so two runs on one row all but always agree. */
const COARSE = /^(date|year|month|day|days|weekday|isoweekday|isocalendar|toordinal)$/;
/** What they are given doesn't come back: nor does the name of a scratch file. */
const SINKS =
  /(^|\.)(sleep|print|debug|info|warning|warn|error|exception|log_\w+|open|read_\w+|remove|subprocess\.\w+)$/;
const PUTS = /^(append|extend|insert|add|update|setdefault|write)$/;

export interface ChanceUse {
  readonly callee: Ast.Expression;
  readonly chance: Chance;
  readonly holder: ShippedFunction | null;
}

function chanceNamed(name: string | null): Chance | null {
  return SOURCES.find(([pattern]) => pattern.test(name ?? ""))?.[1] ?? null;
}

/** Whether a generator gives other numbers at each call of the UDF. */
function isRunningGenerator(
  node: Ast.Expression,
  site: UdfSite,
  fn: Ast.FunctionNode | null,
): boolean {
  const meaning =
    node.type === "Name" || node.type === "Attribute" ? meaningOf(node, site) : resolve(node);
  const made = meaning.kind === "value" ? meaning.expression : null;
  if (made?.type !== "Call" || !GENERATORS.test(likelyExternalName(made.func) ?? "")) return false;
  const isSeeded =
    made.args.length + made.keywords.length > 0 && !textOf(made.func).endsWith("Faker");
  return !isSeeded || !fn || !isWithin(made, fn);
}

function isCoarse(call: Ast.Call): boolean {
  let node: Ast.Node = call;
  while (node.parent?.type === "BinOp") node = node.parent;
  const { parent } = node;
  if (parent?.type === "Attribute") {
    const pattern = parent.attr === "strftime" ? callOf(parent)?.args[0] : undefined;
    return (
      COARSE.test(parent.attr) ||
      (pattern?.type === "Constant" && !/%[HIMSfXcsT]/.test(textOf(pattern)))
    );
  }
  const [target] = parent?.type === "Assign" ? parent.targets : [];
  const loads = target?.type === "Name" ? variableOf(target).loads : [];
  return (
    loads.length > 0 &&
    loads.every(({ parent: use }) => use?.type === "Attribute" && COARSE.test(use.attr))
  );
}

function chanceOf(call: Ast.Call, site: UdfSite, fn: Ast.FunctionNode): Chance | null {
  const { func } = call;
  if (func.type !== "Name" && func.type !== "Attribute") return null;
  const meaning = isNameOfCode(func, fn) ? meaningOf(func, site) : null;
  if (meaning?.kind === "external") {
    const chance = chanceNamed(meaning.name);
    const isSeeded = call.keywords.some(({ arg }) => arg === "random_state");
    return isSeeded || (chance === "the clock" && isCoarse(call)) ? null : chance;
  }
  const isDraw =
    func.type === "Attribute" && !SEEDS.test(func.attr) && isRunningGenerator(func.value, site, fn);
  return isDraw ? "random numbers" : null;
}

/** The variables that a statement puts a value into, where `node` is a part of that value. */
function receiversOf(node: Ast.Node, statement: Ast.Statement): Ast.Name[] {
  const namesIn = (target: Ast.Expression): Ast.Name[] => {
    if (target.type === "Subscript" || target.type === "Attribute") return namesIn(target.value);
    return findAll(target, "Name");
  };
  if (statement.type === "Assign") return statement.targets.flatMap(namesIn);
  if (
    statement.type === "AnnAssign" ||
    statement.type === "AugAssign" ||
    statement.type === "For"
  ) {
    return namesIn(statement.target);
  }
  const call =
    statement.type === "Expr" && statement.value.type === "Call" ? statement.value : null;
  if (call?.func.type === "Attribute" && PUTS.test(call.func.attr) && node !== call) {
    return isWithin(node, call.func) ? [] : namesIn(call.func.value);
  }
  return call === node && textOf(call.func).endsWith("shuffle") ? call.args.flatMap(namesIn) : [];
}

/** Whether a value can change what the function returns. A pause, a log or a time limit can't. */
function reachesResult(node: Ast.Node, fn: Ast.FunctionNode, seen = new Set<unknown>()): boolean {
  const statement = statementOf(node);
  const way = [node, ...ancestorsOf(node)].filter((each) => isWithin(each, fn) && each !== fn);
  if (
    way.some((each) =>
      SINKS.test(callTaking(each) ? textOf((callTaking(each) as Ast.Call).func) : ""),
    )
  )
    return false;
  if (fn.type === "Lambda" || !statement) return true;
  if (way.some(({ type }) => type === "Return" || type === "Yield" || type === "YieldFrom"))
    return true;

  const flows = (name: Ast.Name): boolean => {
    const variable = variableOf(name);
    if (seen.has(variable)) return false;
    seen.add(variable);
    return variable.loads.some((load) => isWithin(load, fn) && reachesResult(load, fn, seen));
  };
  if (statement.type !== "If") return receiversOf(node, statement).some(flows);
  const decided = [...statement.body, ...statement.orelse];
  return decided.some(
    (each) =>
      findAll(each, "Return").length > 0 ||
      [...findAll(each, "Assign"), ...findAll(each, "AugAssign"), ...findAll(each, "Expr")].some(
        (inner) => receiversOf(statement, inner).some(flows),
      ),
  );
}

function reachesUdfResult(node: Ast.Node, holder: ShippedFunction): boolean {
  if (!reachesResult(node, holder.node)) return false;
  const { caller } = holder;
  if (!caller) return true;
  const namesakes = referencesIn(caller.from.node).filter(
    (each) => textOf(each) === textOf(caller.reference),
  );
  return namesakes.some((reference) => reachesUdfResult(reference, caller.from));
}

/** The first such call, or null. */
export function chanceIn(site: UdfSite): ChanceUse | null {
  const given = site.function;
  if (given?.type === "Name" || given?.type === "Attribute") {
    const chance = isRunningGenerator(given.type === "Name" ? given : given.value, site, null)
      ? "random numbers"
      : chanceNamed(likelyExternalName(given));
    if (chance) return { callee: given, chance, holder: null };
  }
  const { functions } = shippedFor(site);
  const suspects = functions.filter(({ node }) => SIGNS.test(moduleOf(node).text));
  const calls = suspects.flatMap((holder) =>
    [holder.node.body]
      .flat()
      .flatMap((part) => findAll(part, "Call"))
      .map((call) => ({ call, holder })),
  );
  // Seeded anew for each row, the numbers depend on the row alone.
  const isSeeded = calls.some(
    ({ call }) => SEEDS.test(textOf(call.func)) && call.args.length + call.keywords.length > 0,
  );
  for (const { call, holder } of calls) {
    const chance = chanceOf(call, site, holder.node);
    if (!chance || (isSeeded && chance === "random numbers")) continue;
    if (reachesUdfResult(call, holder)) return { callee: call.func, chance, holder };
  }
  return null;
}
