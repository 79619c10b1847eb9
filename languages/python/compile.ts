/** Compiles the function of a UDF that `findUdfs` found. */

import { compile } from "../../compiler/compile.js";
import type { Creator } from "../../compiler/creator.js";
import { Logic } from "../../compiler/logic/logic.js";
import type { Closure, Local } from "../../compiler/lowering/model.js";
import { startRun } from "../../compiler/lowering/lower.js";
import { tracked, cached } from "../../compiler/cache/cache.js";
import { withinNesting } from "../../compiler/nesting.js";
import type { Alternative, Options } from "../../compiler/options.js";
import { Refusal, refuse } from "../../compiler/refusal.js";
import type { Input, Source, Udf } from "../../compiler/udf.js";
import { tuned } from "../../compiler/speed/tune.js";
import type { Target } from "../../compiler/target.js";
import { captured } from "../../compiler/terms/build.js";
import { substitute } from "../../compiler/terms/lambdas.js";
import { Notes } from "../../compiler/terms/notes.js";
import type { Term } from "../../compiler/terms/term.js";
import {
  arrayOf,
  BIGINT,
  type DataType,
  DOUBLE,
  INT,
  mapOf,
  quoteName,
  STRING,
  typeToDdl,
} from "../../engine/types.js";
import { entryOf, variadicCount } from "./entry.js";
import { suitedToJob } from "./assumptions.js";
import { inputsOf } from "./inputs.js";
import { forAnyType } from "./library/any-type.js";
import { PYTHON, PYTHON_WITHOUT_RETURN_TYPE } from "./library/semantics.js";
import { Captures } from "./lift/captures.js";
import { Namer } from "./lift/namer.js";
import { PYTHON_SYNTAX } from "./lift/queries.js";
import { placeOf, textOf } from "./names/project.js";
import { forRealTypes, withStandIns } from "./stand-ins.js";
import type { Flavour, UdfSite } from "./udfs/site.js";

const UNSUPPORTED: Partial<Record<Flavour, string>> = {
  "scalar-iterator": "it takes an iterator of batches",
  "grouped-aggregate": "it aggregates a group of rows",
  "grouped-map": "it maps a group of rows to a table",
  arrow: "it works on Arrow arrays",
  table: "it is a table function",
  unknown: "it isn't known how Spark feeds it",
};

/** What a captured value that isn't in the text may be. */
const CAPTURED_NUMBERS = [DOUBLE, INT, BIGINT];
const CAPTURED_TYPES = [STRING, ...CAPTURED_NUMBERS, arrayOf(STRING), mapOf(STRING, STRING)];
const MOST_CALLS = 1000;

/** Throws a `Refusal` if there is no fix. */
export function compileUdf(site: UdfSite, target: Target): Creator {
  const { creator } = cached(
    () => ({
      syntax: PYTHON_SYNTAX,
      target,
      place: placeOf(site.node),
      key: `${textOf(site.node)} ${textOf(site.function ?? site.node)}`,
      subjects: [site],
      given: null,
    }),
    () => ({ creator: compileAnew(tracked(site), target) }),
  );
  return suitedToJob(site, creator, target);
}

function compileAnew(site: UdfSite, target: Target): Creator {
  const unsupported = site.obstacle ?? UNSUPPORTED[site.flavour];
  if (unsupported) refuse(unsupported, placeOf(site.node));
  const { returnType } = site;
  if (returnType.kind === "unknown")
    refuse(returnType.reason, placeOf(returnType.expression ?? site.node));

  if (site.callCount > MOST_CALLS) {
    refuse(
      `it is called in more than the limit of ${MOST_CALLS.toLocaleString("en")} places`,
      placeOf(site.node),
    );
  }

  const source: Source<Udf & { namer: Namer }> = {
    // SQL text can hold no Python name.
    naming: site.registration ? "nothing" : "everything",
    prepare: (options, offer) => prepare(site, returnType.type, target, options, offer),
  };
  try {
    const { creator, udf } = compile(source, target);
    const spelledOut = creator.spelledOut?.flatMap((name) => udf.namer.originsOf(name));
    return { ...creator, spelledOut };
  } catch (error) {
    if (error instanceof Refusal) error.place ??= placeOf(site.node);
    throw error;
  }
}

function prepare(
  site: UdfSite,
  declared: DataType,
  target: Target,
  options: Options,
  offer: (alternative: Alternative) => void,
): Udf & { namer: Namer } {
  const count = variadicCount(site);
  if (count !== null) offer("variadic");
  const entry = entryOf(site, options.spellsOutVariadic ? count : null);
  const namer = new Namer(site, entry, options.naming, offer);
  const captures = new Captures(site, namer, entry.node);
  const probe = startRun(PYTHON, { logic: new Logic(), notes: new Notes(), target });
  const parameters = entry.parameters(captures, probe);
  const { inputs, calls, columnNames } = inputsOf(site, parameters, declared);

  const unknowns = options.unknowns.map(({ source }) => source);
  const typesOfUnknowns = options.unknowns.map(({ isNumber }) => ({
    types: isNumber ? CAPTURED_NUMBERS : CAPTURED_TYPES,
    guessed: true,
  }));
  const real = {
    inputs: [...inputs, ...unknowns.map((name) => ({ name, variadic: false }))],
    calls: calls.map((call) => [...call, ...typesOfUnknowns]),
  };
  return {
    namer,
    semantics: site.returnType.expression ? PYTHON : PYTHON_WITHOUT_RETURN_TYPE,
    declared,
    inputs: real.inputs,
    calls: withStandIns(real.calls),
    ignoresWidths: site.kind === "plain",
    forAnyType,
    entry(run) {
      const body = entry.plainFunction(captures, run);
      return body && { body, inputs: positionsOf(body, inputs) };
    },
    invoke(terms, run) {
      captures.inputs = byName(terms.slice(inputs.length));
      return entry.invoke(captures, byName(terms.slice(0, inputs.length)), run);
    },
    describeGuess: (picked) => describeGuess(picked, columnNames, unknowns),
    finish(creator) {
      const exact = forRealTypes(creator, real, target, site.registration !== null);
      return withinNesting(tuned(readByName(exact, unknowns), target));
    },
  };
}

function positionsOf({ definition }: Closure, inputs: readonly Input[]): Map<Local, number> {
  const positions = definition.parameters.map(({ local }): [Local, number] => [
    local,
    inputs.findIndex(({ name, variadic }) => name === local.name && !variadic),
  ]);
  return new Map(positions.filter(([, position]) => position >= 0));
}

function byName(inputs: readonly Term[]): Map<string, Term> {
  return new Map(inputs.flatMap((term) => (term.kind === "parameter" ? [[term.name, term]] : [])));
}

/** The inputs that stood for captured names become those names. `F.lit` takes None too. */
function readByName(creator: Creator, unknowns: readonly string[]): Creator {
  const entries = [...creator.parameters];
  const names = entries.flatMap(([name, term]) => {
    if (!unknowns.includes(name)) return [];
    if (term.types.some(({ kind }) => kind === "array" || kind === "map"))
      refuse(`\`${name}\` is known only when the job runs`);
    return [[term, captured(name, term.types, null)] as const];
  });
  const parameters = new Map(entries.filter(([name]) => !unknowns.includes(name)));
  return { ...creator, parameters, body: substitute(creator.body, new Map(names), creator.notes) };
}

function describeGuess(
  picked: ReadonlyMap<string, DataType>,
  columnNames: ReadonlyMap<string, string>,
  unknowns: readonly string[],
): string {
  const claims = [...picked].map(([name, type]) => `\`${name}\` is of type ${typeToDdl(type)}`);
  const columns = [...picked].filter(([name]) => !unknowns.includes(name));
  const ddl = columns.map(
    ([name, type]) => `${quoteName(columnNames.get(name) ?? name)} ${typeToDdl(type)}`,
  );
  const hint = ddl.length > 0 ? `add \`# unudf: columns ${ddl.join(", ")}\`` : "annotate it";
  return `that ${claims.join(" and ")} (${hint} to make it safe)`;
}
