/** Compiles the function of a UDF that `findUdfs` found. */

import { withinBudget } from "../../compiler/budget.js";
import type { Creator } from "../../compiler/creator.js";
import { Logic } from "../../compiler/logic/logic.js";
import { startRun } from "../../compiler/lowering/lower.js";
import { tracked, cached } from "../../compiler/cache/cache.js";
import { withinNesting } from "../../compiler/nesting.js";
import { orRefusal, Refusal, refuse } from "../../compiler/refusal.js";
import type { Udf } from "../../compiler/udf.js";
import { tuned } from "../../compiler/speed/tune.js";
import type { Target } from "../../compiler/target.js";
import { captured } from "../../compiler/terms/build.js";
import { substitute } from "../../compiler/terms/lambdas.js";
import { Notes } from "../../compiler/terms/notes.js";
import { subterms } from "../../compiler/terms/term.js";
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
import { doubtsAbout } from "./doubts.js";
import { type Entry, entryOf, variadicCount } from "./entry.js";
import { inputsOf } from "./inputs.js";
import { forAnyType } from "./library/any-type.js";
import { PYTHON, PYTHON_WITHOUT_RETURN_TYPE } from "./library/semantics.js";
import { Captures, type Naming, NAMINGS, UnknownInput } from "./lift/captures.js";
import { PYTHON_SYNTAX } from "./lift/queries.js";
import { placeOf, textOf } from "./names/project.js";
import { compileWithStandIns } from "./stand-ins.js";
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
const MOST_UNKNOWN_CAPTURES = 4;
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
    () => ({ creator: withinBudget(() => compileAnew(tracked(site), target)) }),
  );
  return {
    ...creator,
    assumptions: [...creator.assumptions, ...doubtsAbout(site, creator, target)],
  };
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

  const general = orRefusal(() => compileBest(site, returnType.type, target, null));
  if (!(general instanceof Refusal)) return general;
  // Columns of different types make no one array, but each can be a parameter of its own.
  const count = site.function && variadicCount(site);
  const spelledOut = count && orRefusal(() => compileBest(site, returnType.type, target, count));
  if (!spelledOut || spelledOut instanceof Refusal) throw general;
  return spelledOut;
}

function compileBest(
  site: UdfSite,
  declared: DataType,
  target: Target,
  count: number | null,
): Creator {
  let best: Creator | null = null;
  let refusal: Refusal | null = null;
  // SQL text can hold no Python name.
  const worthTrying = new Set<Naming>([site.registration ? "nothing" : "everything"]);
  for (const naming of NAMINGS) {
    // Knowing more constants may spare an assumption, but it tells nothing of a column's type.
    if (!worthTrying.has(naming) || best?.assumptions.length === 0 || best?.isGuess) continue;
    const entry = entryOf(site, count);
    const captures = new Captures(site, naming, entry);
    try {
      const creator = compileWith(site, entry, captures, declared, target, []);
      if (!best || creator.assumptions.length < best.assumptions.length) best = creator;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
    captures.alternatives.forEach((each) => worthTrying.add(each));
  }
  if (best) return withinNesting(tuned(best, target));
  throw Object.assign(refusal ?? new Refusal("it has no translation"), {
    place: refusal?.place ?? placeOf(site.node),
  });
}

function compileWith(
  site: UdfSite,
  entry: Entry,
  captures: Captures,
  declared: DataType,
  target: Target,
  wanted: readonly UnknownInput[],
): Creator {
  const unknowns = wanted.map(({ source }) => source);
  try {
    const probe = startRun(PYTHON, { logic: new Logic(), notes: new Notes(), target });
    captures.inputs = new Map();
    const { inputs, calls, columnNames } = inputsOf(
      site,
      entry.parameters(captures, probe),
      declared,
    );
    const udf: Udf = {
      semantics: site.returnType.expression ? PYTHON : PYTHON_WITHOUT_RETURN_TYPE,
      declared,
      inputs: [...inputs, ...unknowns.map((name) => ({ name, variadic: false }))],
      calls: calls.map((call) => [
        ...call,
        ...wanted.map(({ isNumber }) => ({
          types: isNumber ? CAPTURED_NUMBERS : CAPTURED_TYPES,
          guessed: true,
        })),
      ]),
      ignoresWidths: site.kind === "plain",
      forAnyType,
      invoke(terms, run) {
        captures.inputs = new Map(
          unknowns.flatMap((name, i) =>
            terms.slice(inputs.length + i, inputs.length + i + 1).map((term) => [name, term]),
          ),
        );
        return entry.invoke(
          captures,
          new Map(
            inputs.flatMap(({ name }, i) => terms.slice(i, i + 1).map((term) => [name, term])),
          ),
          run,
        );
      },
      describeGuess: (picked) => describeGuess(picked, columnNames, unknowns),
    };
    const creator = readByName(
      compileWithStandIns(udf, target, site.registration !== null),
      unknowns,
    );
    return { ...creator, spelledOut: spelledOutOf(creator, captures.constantsRead) };
  } catch (error) {
    if (!(error instanceof UnknownInput)) throw error;
    if (unknowns.includes(error.source) || unknowns.length >= MOST_UNKNOWN_CAPTURES) {
      refuse(`\`${error.source}\` is known only when the job runs`);
    }
    return compileWith(site, entry, captures, declared, target, [...wanted, error]);
  }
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

function spelledOutOf({ body }: Creator, read: ReadonlySet<string>): string[] {
  const sources = subterms(body).flatMap((term) => (term.kind === "captured" ? term.source : []));
  return [...read].filter((name) => !sources.some((source) => `${source}.`.startsWith(`${name}.`)));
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
