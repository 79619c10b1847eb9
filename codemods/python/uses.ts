/** Checks that each use of a UDF works the same with a creator in its place. */

import type { Creator } from "../../compiler/creator.js";
import { refuse } from "../../compiler/refusal.js";
import { expansionOf, subterms, type Term } from "../../compiler/terms/term.js";
import { candidatesOf } from "../../languages/python/names/denotation.js";
import { moduleOf, placeOf, textOf } from "../../languages/python/names/project.js";
import { resolve } from "../../languages/python/names/resolve.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import { referenceOf } from "../../languages/python/udfs/columns/forms.js";
import {
  countUdfCalls,
  mayAggregate,
  mayBeNondeterministic,
} from "../../languages/python/udfs/columns/nondeterminism.js";
import type { UdfArgument, UdfCall, UdfSite } from "../../languages/python/udfs/site.js";
import { evaluate } from "../../languages/python/udfs/values/evaluate.js";
import { anyItemOf, stringOf } from "../../languages/python/udfs/values/known.js";
import { Lines } from "../../text/lines.js";
import { mayRaiseBeforeFilter } from "./filters.js";
import type { Parameter } from "./parameters.js";

const MOST_COPIES = 5000;

export interface Alias {
  readonly expression: Ast.Expression;
  readonly name: string;
}

export interface Uses {
  readonly aliases: readonly Alias[];
  /** Each a clause after "assumes". */
  readonly assumptions: readonly string[];
}

/** `line 12`, with the file's name if it isn't the UDF's own. */
function describePlace(node: Ast.Node, site: UdfSite): string {
  const module = moduleOf(node);
  const line = `line ${new Lines(module.text).positionOf(node.start).line}`;
  const isNotebook = module.path.endsWith(".ipynb");
  const where = isNotebook ? `\`${textOf(node).replace(/\s+/g, " ").slice(0, 60)}\`` : line;
  return module === site.module ? where : `${where} of ${module.path.split(/[\\/]/).at(-1) ?? ""}`;
}

export function checkEscapes(site: UdfSite): string[] {
  return site.escapes.map(({ kind, reason, node }) => {
    if (kind !== "unknown-code") refuse(reason, placeOf(node));
    const where = describePlace(node, site);
    return `the code that gets the UDF at ${where} only calls it, and names the result itself`;
  });
}

export function checkCalls(
  site: UdfSite,
  creator: Creator,
  parameters: readonly Parameter[],
): Uses {
  const aliases = new Map<Ast.Expression, Alias>();
  const unnamed: Ast.Node[] = [];
  for (const call of site.calls) {
    checkArguments(call, creator.body, parameters);
    const { naming } = call;
    if (naming.observed === "unknown") unnamed.push(call.node);
    if (naming.observed !== "yes") continue;
    for (const { expression, oldName } of naming.by) {
      if (oldName === null) unnamed.push(call.node);
      // A struct numbers a creator's result as it did the UDF's: see `printResult`.
      else if (!/^col\d+$/.test(oldName)) aliases.set(expression, { expression, name: oldName });
    }
  }
  const assumptions = unnamed.slice(0, 1).map((node) => {
    const where = describePlace(node, site);
    return `nothing reads the column name that Spark generates for the call at ${where} (an .alias(…) there makes the fix safe)`;
  });
  const filtered = site.calls.find(({ node }) => mayRaiseBeforeFilter(creator.body, node));
  if (filtered) {
    const where = describePlace(filtered.node, site);
    assumptions.push(`it raises on no row that a condition after the call at ${where} drops`);
  }
  return { aliases: [...aliases.values()], assumptions };
}

function checkArguments(call: UdfCall, body: Term, parameters: readonly Parameter[]): void {
  const given = call.arguments.map((argument, i) => receiverOf(argument, i, parameters));
  const isOmitted = (each: Parameter): boolean =>
    !given.includes(each) && !each.fallback && each.kind !== "variadic";
  if (parameters.some(isOmitted) && !call.arguments.some(({ repeats }) => repeats)) {
    refuse("a call relies on a default that the creator can't take over", placeOf(call.node));
  }

  let isAligned = true;
  call.arguments.forEach((argument, position) => {
    isAligned &&= !argument.repeats;
    const own = isAligned ? receiverOf(argument, position, parameters) : undefined;
    const receivers = own ? [own] : parameters;
    const terms = receivers.flatMap(({ term }) => term ?? []);
    const { expression } = argument;
    const fail = (reason: string): never => refuse(reason, placeOf(expression));

    if (isStar(expression)) fail("a call passes `*`, which Spark expands to many arguments");
    if (!terms.every((term) => isEvaluatedOnce(body, term)) && mayBeNondeterministic(expression)) {
      fail("an argument may be random, and built-ins wouldn't evaluate it exactly once a row");
    }
    // Each creator copies its argument wherever it reads it, so nested ones multiply.
    const copies = Math.max(0, ...terms.map((term) => countReads(body, term)));
    const isInLambda = terms.some((term) => isReadInLambda(body, term));
    const innerCalls = copies > 1 || isInLambda ? countUdfCalls(expression) : 0;
    if (innerCalls > 1 && copies ** (innerCalls + 1) > MOST_COPIES) {
      fail("with the UDFs nested in its argument, it would be too large for Spark to plan");
    }
    if (isInLambda && (innerCalls > 0 || callsUdf(expression, new Set()))) {
      fail("an argument calls a UDF, which Spark can't run within a higher-order function");
    }
    if (own && !subterms(body).some((term) => isSame(term, own.term)) && mayAggregate(expression)) {
      fail("it ignores an argument that makes the query an aggregation");
    }
  });
}

function receiverOf(
  { keyword }: UdfArgument,
  position: number,
  parameters: readonly Parameter[],
): Parameter | undefined {
  if (keyword !== null) return parameters.find(({ name }) => name === keyword);
  const variadic = parameters.findIndex(({ kind }) => kind === "variadic");
  return parameters[variadic >= 0 ? Math.min(position, variadic) : position];
}

/** The same parameter may have narrower types in one branch. */
function isSame(term: Term, parameter: Term | null): boolean {
  return (
    term.kind === "parameter" && parameter?.kind === "parameter" && term.name === parameter.name
  );
}

function reads(term: Term, parameter: Term): boolean {
  return subterms(term).some((each) => isSame(each, parameter));
}

export function countReads(term: Term, parameter: Term): number {
  if (term.kind === "idiom") return countReads(expansionOf(term), parameter);
  if (isSame(term, parameter)) return 1;
  return term.args.reduce((sum, arg) => sum + countReads(arg, parameter), 0);
}

/** Spark may skip any argument but the first. Never evaluating it is as good as once. */
export function isEvaluatedOnce(term: Term, parameter: Term): boolean {
  if (term.kind === "idiom") return isEvaluatedOnce(expansionOf(term), parameter);
  const readers = term.args.filter((arg) => reads(arg, parameter));
  const [reader] = readers;
  if (!reader) return true;
  if (readers.length > 1 || term.kind === "lambda" || term.kind === "spread") return false;
  const earlier = term.args.slice(0, term.args.indexOf(reader));
  const isSure = term.kind !== "case" && earlier.every(({ kind }) => kind === "literal");
  return (earlier.length === 0 || isSure) && isEvaluatedOnce(reader, parameter);
}

export function isReadInLambda(body: Term, parameter: Term): boolean {
  return subterms(body).some((term) => {
    if (term.kind === "idiom")
      return reads(term, parameter) && isReadInLambda(expansionOf(term), parameter);
    return (
      term.kind === "call" && term.args.some((a) => a.kind === "lambda" && reads(a, parameter))
    );
  });
}

function isStar(expression: Ast.Expression): boolean {
  if (expression.type === "Subscript" && isStar(expression.slice)) return true;
  const given = evaluate(expression.type === "Starred" ? expression.value : expression);
  return (expression.type === "Starred" ? anyItemOf(given) : given)
    .flatMap((known) => referenceOf(known)?.name ?? [])
    .some((name) => /(^|\.)\*$/.test(stringOf([name]) ?? ""));
}

function callsUdf(expression: Ast.Expression, seen: Set<Ast.Node>): boolean {
  if (seen.has(expression)) return false;
  seen.add(expression);
  const isUdf = ({ func }: Ast.Call): boolean =>
    candidatesOf(resolve(func)).some(
      (callee) =>
        callee.kind === "decorated" ||
        (callee.kind === "value" && callee.expression.type === "Call"),
    );
  if (findAll(expression, "Call").some(isUdf)) return true;
  const held = expression.type === "Name" ? candidatesOf(resolve(expression)) : [];
  return held.some((value) => value.kind === "value" && callsUdf(value.expression, seen));
}
