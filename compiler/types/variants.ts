/**
 * The last resort for inputs of unknown type: a few variants of the result, each for some
 * families of types. A function that can't tell an int from a bigint is right for the whole family
 * once it is given the widest, so a variant needs no proof for the narrower ones.
 */

import { type DataType, sameType, typeToDdl, VOID } from "../../engine/types.js";
import { type Lowered, type Split, splitsOf } from "./dispatch.js";
import { FAMILIES, type Family, LOOSE_FAMILIES } from "./families.js";
import { simplify } from "../simplify/simplify.js";
import type { Tools } from "../tools.js";
import { and, call, caseOf, cast, parameter } from "../terms/build.js";
import { substitute } from "../terms/lambdas.js";
import type { Term } from "../terms/term.js";
import { distinctTypes, IllTyped } from "../terms/typing.js";

const MOST_VARIANTS = 4;

/** The scenario whose term is right for all of these, if there is one. `only` is the one to try. */
type Serve = (scenarios: readonly Lowered[], only?: Lowered) => Lowered | null;

interface Variant {
  readonly source: Lowered;
  /** For each input, the family that it has throughout this variant. */
  readonly families: readonly (Family | undefined)[];
  /** The inputs that are tested for their family. The last variant has none. */
  readonly tested: Pick<Split, "family" | "positions"> | null;
}

/** `scenarios` must hold every combination of types that the inputs may have. */
export function variantsFor(scenarios: readonly Lowered[], serve: Serve): Variant[] | null {
  const only = variantFor(scenarios, null, serve);
  return only ? [only] : splitInto(MOST_VARIANTS, scenarios, serve);
}

/** It takes a split that leaves just one more variant, or else the first that gives a variant at all. */
function splitInto(most: number, scenarios: readonly Lowered[], serve: Serve): Variant[] | null {
  let first: { variant: Variant; others: readonly Lowered[] } | null = null;
  for (const { family, within, others, positions } of splitsOf(scenarios, [
    ...FAMILIES,
    ...LOOSE_FAMILIES,
  ])) {
    const variant = variantFor(within, { family, positions }, serve);
    const last = variant && variantFor(others, null, serve);
    if (last) return [variant, last];
    first ??= variant && { variant, others };
  }
  const more = first && most > 2 ? splitInto(most - 1, first.others, serve) : null;
  return first && more && [first.variant, ...more];
}

function variantFor(
  all: readonly Lowered[],
  tested: Variant["tested"],
  serve: Serve,
): Variant | null {
  const typesOf = ({ inputs }: Lowered): DataType[] => inputs.map(({ type }) => type);
  const keyOf = (types: readonly DataType[]): string => types.map(typeToDdl).join();
  const byTypes = new Map(all.map((scenario) => [keyOf(typesOf(scenario)), scenario]));
  const widened = (scenario: Lowered, families: Variant["families"]): Lowered | undefined =>
    byTypes.get(keyOf(typesOf(scenario).map((type, i) => families[i]?.widest ?? type)));
  const commonTo = (choices: readonly Family[]): Variant["families"] =>
    (all[0]?.inputs ?? []).map((_, i) =>
      choices.find((family) => all.every(({ inputs }) => family.has(inputs[i]?.type ?? VOID))),
    );

  const exact = commonTo(FAMILIES);
  const widest = [...new Set(all.map((scenario) => widened(scenario, exact)))];
  if (!widest.every((each) => each !== undefined)) return null;
  const loose = commonTo([...FAMILIES, ...LOOSE_FAMILIES]);
  const model =
    loose.some((family, i) => family !== exact[i]) && widest[0] && widened(widest[0], loose);
  if (model) {
    const casts = model.inputs.map((input, i) => {
      const type = loose[i]?.widest;
      return [input, type ? cast(input, type) : input] as const;
    });
    const result = substitute(model.result, new Map(casts));
    if (serve(widest, { ...model, result })) return { source: model, families: loose, tested };
  }
  const source = serve(widest);
  return source && { source, families: exact, tested };
}

/** One term of them all. Null if Spark would reject a variant for some type, even one that it then drops. */
export function joinVariants(
  variants: readonly Variant[],
  all: readonly Lowered[],
  tools: Tools,
): Lowered | null {
  const { notes } = tools;
  const usual = variants.at(-1)?.source;
  if (!usual) return null;
  const inputs = usual.inputs.map((input, i) => {
    const types = distinctTypes(all.flatMap((each) => each.inputs[i]?.types ?? []));
    return input.kind === "parameter" ? parameter(input.name, types) : input;
  });
  const convert = (input: Term, family: Family | undefined): Term => {
    const widest = family?.widest;
    if (!widest || input.types.every((type) => sameType(type, widest))) return input;
    const converted = cast(input, widest);
    if (input.kind === "parameter") notes.name(converted, `${input.name}_as_${family.name}`);
    return converted;
  };
  try {
    const branches = variants.map(({ source, families, tested }) => {
      const tests = inputs.flatMap((input, i) =>
        tested?.positions.includes(i) ? tested.family.test(call("typeof", input)) : [],
      );
      const given = inputs.map((input, i) => convert(input, families[i]));
      const pairs = source.inputs.map((old, i) => [old, given[i] ?? old] as const);
      // A cast hides from the logic what it knew of an input, so the term is shortened before.
      const keepsTypes = families.every((family) => family !== undefined);
      const term = keepsTypes ? simplify(source.result, tools) : source.result;
      return { when: and(...tests), then: substitute(term, new Map(pairs), notes) };
    });
    const result = caseOf(branches);
    // A term over several types is built if any of them fits, so each is tried on its own.
    for (const scenario of all)
      substitute(result, new Map(inputs.map((input, i) => [input, scenario.inputs[i] ?? input])));
    return { ...usual, inputs, result };
  } catch (error) {
    if (error instanceof IllTyped) return null;
    throw error;
  }
}
