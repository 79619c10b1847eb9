/** Has Spark compute a costly part once, by handing it to a lambda as the one item of an array. */

import { NONE } from "../logic/diagram.js";
import type { Tools } from "../tools.js";
import { call, integer } from "../terms/build.js";
import { elementOf, lambda, replacePart } from "../terms/lambdas.js";
import { isInteger, isWithin, mayOverflow, rangeOf, rangeOfType } from "../terms/ranges.js";
import { argOf, isCall, isLiteral, subterms, type Term } from "../terms/term.js";
import { IllTyped } from "../terms/typing.js";
import { estimate, USUAL_LENGTH } from "./cost.js";
import { behindGuards, isElement, needsGuard } from "./guards.js";

/** The code gets harder to read, so the gain must be large both by itself and as a share. */
const LEAST_GAIN = 600;
const LEAST_SHARE = 0.35;
const MOST_BINDINGS = 3;
const MOST_TRIED = 4;
/** A pass over an array within a loop over it is no trouble with four elements, but is with these. */
const LONG_LENGTH = 200;
const LEAST_SHARE_WHEN_LONG = 0.6;

/** `use` of `value`, which Spark computes only once. */
export function bindOnce(value: Term, name: string, use: (variable: Term) => Term): Term {
  const list = call("array", value);
  const variable = elementOf(list, name);
  return call("get", call("transform", list, lambda([variable], use(variable))), integer(0));
}

/** The value and the lambda of a term that `bindOnce` made. */
export function asBinding(term: Term): { value: Term; step: Term } | null {
  const [mapped, index] = term.args;
  if (!isCall(term, "get") || !mapped || !index || !isLiteral(index, 0)) return null;
  if (!isCall(mapped, "transform") || !isCall(argOf(mapped, 0), "array")) return null;
  const [value, another] = argOf(mapped, 0).args;
  return value && !another && value.kind !== "spread" ? { value, step: argOf(mapped, 1) } : null;
}

export function computeOnce(root: Term, tools: Tools): Term {
  let result = root;
  for (let count = 0; count < MOST_BINDINGS; count++) {
    const better =
      bestBinding(result, USUAL_LENGTH, tools) ?? bestBinding(result, LONG_LENGTH, tools);
    if (!better) break;
    result = better;
  }
  return result;
}

function bestBinding(root: Term, length: number, tools: Tools): Term | null {
  const { cost, times } = estimate(root, length);
  const isLong = length === LONG_LENGTH;
  const wanted = Math.max(LEAST_GAIN, (isLong ? LEAST_SHARE_WHEN_LONG : LEAST_SHARE) * cost);
  if (cost < wanted) return null;

  const gainOf = (part: Term, count: number): number => {
    const own = count > 1 && part.args.length > 0 ? estimate(part, length).cost : 0;
    const growsWithArray = (): boolean => own > 10 * estimate(part).cost;
    return !isLong || growsWithArray() ? (count - 1) * own : 0;
  };
  const candidates = [...times]
    .filter(([part]) => part.kind !== "lambda" && part.kind !== "spread")
    .map(([part, count]) => ({ part, gain: gainOf(part, count) }))
    .filter(({ gain }) => gain >= wanted)
    .sort((a, b) => b.gain - a.gain);

  const outcomes = candidates
    .slice(0, MOST_TRIED)
    .flatMap(({ part }) => bound(root, part, tools) ?? [])
    .map((term) => ({ term, gain: cost - estimate(term, length).cost }))
    .sort((a, b) => b.gain - a.gain);
  return outcomes.find(({ gain }) => gain >= wanted)?.term ?? null;
}

/** The logic leaves aside integers that don't fit, but a guard around the part may be why they do. */
function mayNotFit(term: Term): boolean {
  if (!isInteger(term) || !term.args.every(isInteger)) return false;
  const room = rangeOfType(term.type);
  if (term.kind === "cast") return !isWithin(rangeOf(argOf(term, 0)), room);
  if (term.type.kind === "bigint" || !isCall(term, "+", "-", "*")) return mayOverflow(term);
  // Sizes and positions lie far below the limit.
  return term.args.some((arg) => ["parameter", "field"].includes(arg.kind) || isElement(arg));
}

function bound(root: Term, part: Term, { logic, notes }: Tools): Term | null {
  const home = homeOf(root, part);
  // It will be computed on rows where it was passed over.
  const mayFail = logic.mayFail(part) !== NONE || subterms(part).some(mayNotFit);
  if (!home || mayFail) return null;
  const bind = (user: Term): Term =>
    bindOnce(part, notes.nameOf(part) ?? "value", (variable) =>
      replacePart(user, part, variable, notes),
    );
  try {
    const binding = needsGuard(part) ? behindGuards(home, part, bind) : bind(home);
    if (!binding) return null;
    notes.inherit(home, binding);
    return replacePart(root, home, binding, notes);
  } catch (error) {
    if (error instanceof IllTyped) return null;
    throw error;
  }
}

/** The smallest term that holds every use of the part, and lies in no loop that needn't repeat it. */
function homeOf(root: Term, part: Term): Term | null {
  const holders = new Set([part]);
  for (const term of subterms(root)) if (term.args.some((a) => holders.has(a))) holders.add(term);

  let home: Term | null = null;
  const unbound = new Set(part.free);
  for (let term = root; term !== part;) {
    if (term.kind === "lambda" && unbound.size === 0) break;
    if (term.kind === "lambda") term.variables.forEach((variable) => unbound.delete(variable));
    else if (term.kind !== "spread" && unbound.size === 0) home = term;
    const [next, another] = term.args.filter((arg) => holders.has(arg));
    if (!next || another) break;
    term = next;
  }
  return home;
}
