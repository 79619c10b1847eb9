/** Finds arguments that each built-in of the engine accepts. */

import { array, bool, call, double, integer, isNotNull } from "../../../compiler/terms/build.js";
import { literal, text } from "../../../compiler/terms/build.js";
import { toExpression } from "../../../compiler/terms/expression.js";
import { createTerm } from "../../../compiler/terms/intern.js";
import { lambda, variable } from "../../../compiler/terms/lambdas.js";
import type { Term } from "../../../compiler/terms/term.js";
import { Analyzer } from "../../../engine/analysis.js";
import { type Builtin, parameterKindAt } from "../../../engine/builtins/registry.js";
import { DEFAULT_SETTINGS, evaluateConstant } from "../../../engine/constant.js";
import * as T from "../../../engine/types.js";

export interface Sample {
  /** Of the column that holds it. No text of a sample is such a name. */
  readonly name: string;
  readonly term: Term;
  /** As a plain Python value, if it is one. */
  readonly python?: string;
}

const word = (name: string, value: string) => ({ name, term: text(value), python: `"${value}"` });
const numbers = array([integer(3), integer(1), integer(2)]);

export const SAMPLES: readonly Sample[] = [
  word("word", "a1,b1"),
  { name: "yes", term: bool(true), python: "True" },
  { name: "one", term: integer(1), python: "1" },
  word("digit", "1"),
  { name: "half", term: double(0.5), python: "0.5" },
  { name: "numbers", term: numbers, python: "(3, 1, 2)" },
  { name: "words", term: array([text("b"), text("1")]), python: '["b", "1"]' },
  { name: "pairs", term: call("map", integer(1), integer(2)), python: "{1: 2}" },
  { name: "other_pairs", term: call("map", integer(3), integer(4)), python: "{3: 4}" },
  { name: "day", term: literal(19_800, T.DATE) },
  { name: "instant", term: literal(1_700_000_000_000_000n, T.TIMESTAMP) },
  { name: "bytes", term: literal(Uint8Array.of(97, 49), T.BINARY) },
  { name: "nested", term: array([numbers]), python: "[[3, 1, 2]]" },
  { name: "entries", term: call("map_entries", call("map", integer(1), integer(2))) },
  { name: "ten", term: integer(10), python: "10" },
  { name: "bits", term: integer(256), python: "256" },
  word("groups", "(1)"),
  word("charset", "UTF-8"),
  word("unit", "yyyy"),
  word("zone", "UTC"),
  word("weekday", "Mon"),
  word("document", "[1]"),
  word("path", "$[0]"),
  word("year", "2024"),
  word("url", "http://a/b"),
  word("part", "HOST"),
  word("ddl", "array<int>"),
  word("picture", "9"),
  word("record", "{}"),
];

const LAMBDAS: readonly Sample[] = [2, 1, 3].flatMap((count) => {
  const variables = ["a", "b", "c"].slice(0, count).map((name) => variable(name, [T.INT]));
  const last = variables[count - 1];
  return [last, isNotNull(last)].map((body) => ({ name: "", term: lambda(variables, body) }));
});

/** A call as it is written, even where its arguments are constants. */
export function unfolded(name: string, args: readonly Term[]): Term {
  return createTerm({ kind: "call", name }, args, [T.VOID]);
}

/** How many of the arguments Spark has to cast. Infinite if the call gives no value. */
function castsIn(name: string, samples: readonly Sample[]): number {
  const terms = samples.map(({ term }) => term);
  const expression = toExpression(unfolded(name, terms));
  try {
    if (evaluateConstant(expression).value === null) return Infinity;
    const { args } = new Analyzer(T.structOf([]), DEFAULT_SETTINGS).resolve(expression);
    return terms.filter((term, i) => !T.sameType(term.type, args[i]?.type ?? term.type)).length;
  } catch {
    return Infinity;
  }
}

/** Lists of arguments, those of the first samples before those of the later, rarer ones. */
function* choices(builtin: Builtin, count: number): Generator<Sample[]> {
  function* extend(chosen: Sample[], pool: readonly Sample[]): Generator<Sample[]> {
    const isLambda = parameterKindAt(builtin, chosen.length) === "lambda";
    const later = new Set([
      chosen[2],
      SAMPLES[0],
      ...SAMPLES.filter(({ name }) => name === "zone"),
    ]);
    if (chosen.length === count) yield chosen;
    else {
      const last = chosen.length === count - 1 ? later : [chosen[2]];
      for (const sample of isLambda ? LAMBDAS : chosen.length < 3 ? pool : last) {
        yield* extend([...chosen, sample], pool);
      }
    }
  }
  for (const size of [3, 9, SAMPLES.length]) yield* extend([], SAMPLES.slice(0, size));
}

/** Once a list is found, this many more are tried for one that needs fewer casts. */
const FURTHER_TRIES = 150;

/** The search would pick the year 1, which Python can't hold, and an int, which Spark doesn't take. */
const CHOSEN: Readonly<Record<string, readonly string[] | undefined>> = {
  make_timestamp: ["bits", "one", "one", "one", "one", "one", "zone"],
  unix_timestamp: ["year", "unit"],
};

/** For each number of arguments, a list that needs few casts. */
export function argumentLists(builtin: Builtin): Sample[][] {
  const required = builtin.parameters.filter((kind) => !/[?.]/.test(kind)).length;
  const isVariadic = builtin.parameters.some((kind) => kind.startsWith("..."));
  const counts = isVariadic
    ? [Math.max(2, required + 1)]
    : Array.from({ length: builtin.parameters.length - required + 1 }, (_, i) => required + i);
  return counts.flatMap((count) => {
    const chosen = CHOSEN[builtin.name]?.slice(0, count);
    if (chosen && count > 1) {
      return [chosen.flatMap((name) => SAMPLES.filter((sample) => sample.name === name))];
    }
    let [best, fewest, tries]: [Sample[][], number, number] = [[], Infinity, 0];
    for (const samples of choices(builtin, count)) {
      const casts = castsIn(builtin.name, samples);
      if (casts < fewest) [best, fewest] = [[samples], casts];
      if (fewest === 0 || (best.length > 0 && ++tries > FURTHER_TRIES)) break;
    }
    return best;
  });
}
