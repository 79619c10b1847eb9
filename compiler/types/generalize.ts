/** Makes one creator of the scenarios, and says what it has to assume. */

import {
  arrayOf,
  type DataType,
  mapOf,
  sameType,
  SMALLINT,
  TINYINT,
  VOID,
} from "../../engine/types.js";
import type { Creator } from "../creator.js";
import type { Lowered } from "./dispatch.js";
import { Refusal, refuse } from "../refusal.js";
import { unexplainedInputs } from "./scenarios.js";
import type { Scenario } from "./scenario.js";
import type { Udf } from "../udf.js";
import type { Tools } from "../tools.js";
import { parameter } from "../terms/build.js";
import type { Term } from "../terms/term.js";
import { distinctTypes } from "../terms/typing.js";
import { familyOf } from "./search.js";

import { Generalizer, LARGEST_UNSIMPLIFIED, retype } from "./generalizer.js";

/** `perCall` holds the plausible scenarios of each call, and `tried` all that there were. */
export function generalize(
  udf: Udf,
  perCall: readonly (readonly Scenario[])[],
  tried: readonly Scenario[],
  tools: Tools,
): Creator {
  // The likeliest scenario of each call must be served, and all of those that need no guess.
  const required = perCall.flatMap((scenarios, i) => {
    const isGuessed = udf.calls[i]?.some((input) => input.guessed);
    return isGuessed ? [likeliest(scenarios)] : scenarios.map(lowered);
  });
  const possible = perCall.flat();
  const { source, served } = mostGeneral(new Generalizer(tools, udf), required, possible);

  const assumptions = new Set(served.flatMap((scenario) => scenario.assumptions));
  const unserved = possible.filter((scenario) => !served.some((each) => each === scenario));
  const unexplained = unexplainedInputs(possible, tried);
  const isGuess = unserved.length > 0 || unexplained.length > 0;
  if (isGuess)
    assumptions.add(udf.describeGuess(pickedTypes(udf, source, served, unserved, unexplained)));

  const parameters = new Map(
    udf.inputs.map(({ name, variadic }, i) => {
      const types = distinctTypes(served.flatMap(({ inputs }) => inputs[i]?.types ?? []));
      const isGuessed = udf.calls.some((call) => call[i]?.guessed);
      return [name, parameter(name, isGuessed ? withNarrower(types) : types, variadic)];
    }),
  );
  const body = retype(source, [...parameters.values()], tools.notes);
  const { notes, target } = tools;
  return { body, notes, assumptions: [...assumptions], isGuess, spark: target.spark, parameters };
}

function mostGeneral(
  generalizer: Generalizer,
  required: readonly Lowered[],
  possible: readonly Scenario[],
): { source: Lowered; served: Lowered[] } {
  const usable = possible.filter(
    (scenario): scenario is Lowered =>
      !(scenario.result instanceof Refusal) && scenario.result.size <= LARGEST_UNSIMPLIFIED,
  );
  // A scenario that needs an assumption of its own would only add to the message.
  const accepted = new Set(required.flatMap((scenario) => scenario.assumptions));
  const others = usable.filter(({ assumptions }) =>
    assumptions.every((each) => accepted.has(each)),
  );
  const candidates = generalizer.candidates(required, usable);
  const complete =
    others.length === possible.length
      ? (generalizer.oneTerm(candidates, others) ??
        generalizer.oneTerm(generalizer.untyped(others, "double"), others) ??
        generalizer.dispatched(others) ??
        generalizer.oneTerm(generalizer.untyped(others, "string"), others) ??
        generalizer.widened(others))
      : null;
  if (complete) return { source: complete, served: others };

  // The fix is unsafe now, and serving more types only makes it likelier to be right.
  const similar = others.filter(({ inputs }) =>
    required.some((each) => areSimilar(each.inputs, inputs)),
  );
  const wider = generalizer.oneTerm(candidates, similar);
  if (wider) return { source: wider, served: similar };
  const source = generalizer.oneTerm(candidates, required);
  if (source) return { source, served: [...required] };
  return refuse(
    "it is called on columns of different types, and no one expression is right for all",
  );
}

function likeliest(scenarios: readonly Scenario[]): Lowered {
  const first = scenarios.find(({ result }) => !(result instanceof Refusal)) ?? scenarios[0];
  return lowered(first ?? refuse("it works on no type of input"));
}

function lowered(scenario: Scenario): Lowered {
  const { result } = scenario;
  if (result instanceof Refusal) throw result;
  if (result.size > LARGEST_UNSIMPLIFIED)
    refuse("as one expression it would be too large for Spark to plan");
  return scenario as Lowered;
}

/** Whether the types differ only in the width of their numbers. */
function areSimilar(first: readonly Term[], second: readonly Term[]): boolean {
  const family = ({ type }: Term): string => familyOf(type);
  return first.map(family).join() === second.map(family).join();
}

/** What is right for an int is right for the narrower integers, which no scenario tries. */
function withNarrower(types: readonly DataType[]): DataType[] {
  const narrower = (type: DataType): DataType[] => {
    if (type.kind === "array") return narrower(type.element).map(arrayOf);
    if (type.kind === "map") return narrower(type.value).map((value) => mapOf(type.key, value));
    return type.kind === "int" ? [SMALLINT, TINYINT] : [];
  };
  return distinctTypes([...types, ...types.flatMap(narrower)]);
}

/** The inputs whose type makes the difference, each with the type that the fix is for. */
function pickedTypes(
  udf: Udf,
  source: Lowered,
  served: readonly Lowered[],
  unserved: readonly Scenario[],
  unexplained: readonly number[],
): Map<string, DataType> {
  const [example = source] = served;
  const typeAt = ({ inputs }: Scenario, i: number): DataType => inputs[i]?.type ?? VOID;
  const differences = unserved.map((scenario) =>
    [...udf.inputs.keys()].filter((i) => !sameType(typeAt(scenario, i), typeAt(example, i))),
  );
  const blamed = new Set(unexplained);
  for (const positions of differences.toSorted((a, b) => a.length - b.length)) {
    if (!positions.some((i) => blamed.has(i))) positions.forEach((i) => blamed.add(i));
  }
  return new Map(
    udf.inputs.flatMap(({ name, variadic }, i) => {
      const type = typeAt(example, i);
      return blamed.has(i)
        ? [[name, variadic && type.kind === "array" ? type.element : type] as const]
        : [];
    }),
  );
}
