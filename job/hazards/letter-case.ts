/**
 * Spark's optimizer reads `lower(upper(x))` as `lower(x)`, and the reverse likewise, which differs
 * for `ß` and `İ`. A UDF stood between the two calls, so the creator puts something else there.
 */

import { KEEP_CASE } from "../../compiler/simplify/text.js";
import { applyIdiom, withArgs } from "../../compiler/terms/build.js";
import { replacePart } from "../../compiler/terms/lambdas.js";
import { isSameParameter } from "../../compiler/terms/reads.js";
import { argOf, expansionOf, isCall, subterms } from "../../compiler/terms/term.js";
import type { Term } from "../../compiler/terms/term.js";
import { type BoundCall, type JobCall, mayReadResult } from "../calls.js";
import { destinationsOf } from "../destinations.js";
import type { Column } from "../graph.js";
import { isSameName, outputNameOf } from "../names.js";
import { allParts, columnsOf, type Evaluated, isCallOf, partsOf } from "../nodes.js";
import type { Makeup, Query } from "../query.js";
import { valuesOfWhen } from "../result-types.js";
import type { HazardPass } from "./hazard.js";

type Case = "lower" | "upper";
const OPPOSITES = { lower: "upper", upper: "lower" } as const;

/** Spark reads `ilike` as `like` on the `lower` of both sides. */
const SPELLINGS = { lower: ["lower", "lcase", "ilike"], upper: ["upper", "ucase"] } as const;

/** The parts of which the optimizer may leave just one, once it has folded constants. */
function passedOnBy(term: Term): readonly Term[] {
  if (term.kind === "idiom") return term.idiom === KEEP_CASE ? [] : [expansionOf(term)];
  if (term.kind === "cast" || isCall(term, "coalesce")) return term.args;
  // A condition that reads a column stays, unless it asks for a type or a NULL that is known.
  const mayFold = (condition: Term): boolean =>
    condition.reads !== "columns" ||
    subterms(condition).some((part) => isCall(part, "typeof", "isnull", "isnotnull"));
  const isChoice = term.kind === "case" && mayFold(argOf(term, 0));
  return isChoice ? term.args.filter((_, i) => i % 2 === 1 || i === term.args.length - 1) : [];
}

function mayBe(term: Term, test: (term: Term) => boolean): boolean {
  return test(term) || passedOnBy(term).some((part) => mayBe(part, test));
}

/** The arguments whose case a call changes, or an idiom does within itself. */
function argumentsCasedBy(term: Term, name: Case): readonly Term[] {
  if (term.kind !== "idiom") return isCall(term, ...SPELLINGS[name]) ? term.args : [];
  const cased = subterms(expansionOf(term)).flatMap((part) => argumentsCasedBy(part, name));
  return term.args.filter((arg) => cased.some((each) => mayBe(each, (part) => part === arg)));
}

/** Spark may reduce these to one argument, or take one back out of them. */
const PASSING_ON =
  "coalesce nvl ifnull if struct named_struct array create_map map [] element_at get".split(" ");

function passedOnByColumn(column: Column): readonly Column[] {
  if (column.kind === "call" && column.name === "when") return valuesOfWhen(column.args);
  const passesOn = isCallOf(column, PASSING_ON);
  return passesOn || ["either", "alias", "cast", "many", "opaque"].includes(column.kind)
    ? partsOf(column)
    : [];
}

/** All that a Column may be, once the steps before it are written into it. */
function sourcesOf(query: Query, value: Evaluated): Makeup {
  return query.behind(value, undefined, passedOnByColumn);
}

function changesCase(column: Column, name: Case): boolean {
  return isCallOf(column, SPELLINGS[name]) || (column.kind === "udf" && column.udf.mayCall(name));
}

/** Whether code that the graph doesn't link to the call may change the case of one of these columns. */
function mayChangeUnseen(call: JobCall, name: Case, columns: readonly (string | null)[]): boolean {
  const isOne = (other: string | null): boolean =>
    columns.some((own) => own === null || other === null || isSameName(own, other));
  return call.query.job.occurrencesOf(SPELLINGS[name]).some((occurrence) => {
    const read = allParts(occurrence).filter(
      ({ kind }) => kind === "reference" || kind === "opaque",
    );
    return [...read.map(outputNameOf), ...namesGivenTo(occurrence)].some(isOne);
  });
}

/** The names of the columns that hold a Column. */
function namesGivenTo(column: Column): (string | null)[] {
  const { landings, holders, exits } = destinationsOf(column);
  const holds = (item: Column): boolean =>
    allParts(item).some(({ origin }) => origin === column.origin);
  return [
    ...exits.flatMap(({ kind }) => (kind === "lost" ? [null] : [])),
    ...holders.flatMap(({ of }) => (of.kind === "alias" ? [outputNameOf(of)] : [])),
    ...landings.flatMap(({ step }) =>
      step.kind === "extend"
        ? step.entries.flatMap((entry) => (holds(entry.column) ? entry.names : []))
        : [],
    ),
  ];
}

function mayComeCased(values: readonly Evaluated[], call: JobCall, name: Case): boolean {
  return values.some((value) => {
    const { parts, gaps } = sourcesOf(call.query, value);
    if (parts.some((part) => changesCase(part, name))) return true;
    const read = parts.filter(({ kind }) => kind === "reference" || kind === "opaque");
    return gaps.length > 0 && mayChangeUnseen(call, name, read.map(outputNameOf));
  });
}

function mayBeCasedLater(call: JobCall, name: Case): boolean {
  const { query, sequel, destinations } = call;
  const takesResult = ({ column, on }: Evaluated): boolean =>
    allParts(column).some(
      (part) =>
        changesCase(part, name) &&
        !call.is(part) &&
        partsOf(part).some((arg) => mayReadResult(sourcesOf(query, { column: arg, on }), call)),
    );
  if (destinations.holders.some(({ of }) => changesCase(of, name))) return true;
  if (sequel.steps.flatMap(columnsOf).some(takesResult)) return true;
  const isLost = sequel.exits.some(({ kind }) => kind === "lost");
  return isLost && mayChangeUnseen(call, name, call.column ? namesGivenTo(call.column) : [null]);
}

function valuesGivenTo(parameter: Term, { arguments: given }: BoundCall): Evaluated[] {
  return given.flatMap(({ values, parameters }) => (parameters.includes(parameter) ? values : []));
}

export const separateCaseChanges: HazardPass = (creator, { calls, target }) => {
  if (target.assumptions.has("ascii-text")) return creator;
  let { body } = creator;
  const parameters = [...creator.parameters.values()];
  const isCased = (parameter: Term, name: Case): boolean =>
    calls.some((each) => mayComeCased(valuesGivenTo(parameter, each), each.call, name));

  for (const name of ["lower", "upper"] as const) {
    const opposite = OPPOSITES[name];
    const isCasedArgument = (term: Term): boolean =>
      parameters.some(
        (each) => mayBe(term, (part) => isSameParameter(part, each)) && isCased(each, opposite),
      );
    const meetsOpposite = (term: Term): boolean =>
      argumentsCasedBy(term, name).some(isCasedArgument);
    for (let term; (term = subterms(body).find(meetsOpposite));) {
      const cased = argumentsCasedBy(term, name).filter(isCasedArgument);
      const apart = withArgs(
        term,
        term.args.map((arg) => (cased.includes(arg) ? applyIdiom(KEEP_CASE, arg) : arg)),
      );
      creator.notes.inherit(term, apart);
      body = replacePart(body, term, apart, creator.notes);
    }

    // A creator that only hands its argument on lets the two meet as well.
    const isCasedResult = (term: Term): boolean =>
      isCall(term, name) ||
      parameters.some((parameter) => isSameParameter(term, parameter) && isCased(parameter, name));
    if (mayBe(body, isCasedResult) && calls.some(({ call }) => mayBeCasedLater(call, opposite)))
      body = applyIdiom(KEEP_CASE, body);
  }
  return { ...creator, body };
};
