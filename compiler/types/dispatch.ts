/**
 * Where no one expression suits all the types that an input may have, two may: one for a family of
 * types, such as text or integers, and one for the rest. Spark knows the type as it plans, and drops the other.
 */

import { DECIMAL, type Family, INTEGER, NARROW_FLOAT, TEXT } from "./families.js";
import type { Scenario } from "./scenario.js";
import { and, call, cast, parameter, when } from "../terms/build.js";
import { substitute } from "../terms/lambdas.js";
import type { Notes } from "../terms/notes.js";
import type { Term } from "../terms/term.js";
import { distinctTypes, IllTyped } from "../terms/typing.js";

export type Lowered = Scenario & { readonly result: Term };

/** The scenarios in which the inputs at `positions` are all of the family, and the others. */
export interface Split {
  readonly family: Family;
  readonly positions: readonly number[];
  readonly within: readonly Lowered[];
  readonly others: readonly Lowered[];
}

export function splitsOf(
  scenarios: readonly Lowered[],
  families: readonly Family[] = [TEXT, INTEGER, NARROW_FLOAT, DECIMAL],
): Split[] {
  const inputs = scenarios[0]?.inputs ?? [];
  if (inputs.some((input) => input.kind === "parameter" && input.variadic)) return [];
  return families.flatMap((family) => {
    const isWithin = (scenario: Lowered, i: number): boolean =>
      scenario.inputs[i]?.types.every((type) => family.has(type)) ?? false;
    const open = [...inputs.keys()].filter(
      (i) => new Set(scenarios.map((scenario) => isWithin(scenario, i))).size > 1,
    );
    const choices = open.length > 1 ? [open, ...open.map((i) => [i])] : open.map((i) => [i]);
    return choices.flatMap((positions) => {
      const within = scenarios.filter((each) => positions.every((i) => isWithin(each, i)));
      const others = scenarios.filter((each) => !within.includes(each));
      return within.length > 0 ? { family, positions, within, others } : [];
    });
  });
}

/** One term of the two, for inputs of all the types. Null if Spark would reject a side for some. */
export function joined(
  { family, positions, within, others }: Split,
  special: Lowered,
  usual: Lowered,
  notes: Notes,
): Lowered | null {
  const all = [...within, ...others];
  const inputs = usual.inputs.map((input, i) => {
    const types = distinctTypes(all.flatMap((each) => each.inputs[i]?.types ?? []));
    return input.kind === "parameter" ? parameter(input.name, types) : input;
  });
  const over = (source: Lowered, given: readonly Term[]): Term =>
    substitute(
      source.result,
      new Map(source.inputs.map((old, i) => [old, given[i] ?? old])),
      notes,
    );
  try {
    const tested = inputs.filter((_, i) => positions.includes(i));
    const test = and(...tested.map((input) => family.test(call("typeof", input))));
    const converted = inputs.map((each) =>
      tested.includes(each) && family.widest ? cast(each, family.widest) : each,
    );
    const result = when(test, over(special, converted), over(usual, inputs));
    notes.name(test, `is_${family.name}`);
    converted.forEach((each) => {
      const [input] = each.args;
      if (input?.kind === "parameter") notes.name(each, `${input.name}_as_${family.name}`);
    });
    return { ...usual, inputs, result };
  } catch (error) {
    if (error instanceof IllTyped) return null;
    throw error;
  }
}
