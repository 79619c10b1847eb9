/** A `udf(…)` as the compiler's source. */

import { compile } from "../../compiler/compile.js";
import type { Creator } from "../../compiler/creator.js";
import { enter } from "../../compiler/lowering/calls.js";
import { sequence } from "../../compiler/lowering/values.js";
import type { Closure, Value, FunctionForm, Local, Run } from "../../compiler/lowering/model.js";
import { tracked, cached } from "../../compiler/cache/cache.js";
import type { PossibleTypes, Source, Udf } from "../../compiler/udf.js";
import type { Target } from "../../compiler/target.js";
import type { Term } from "../../compiler/terms/term.js";
import { type DataType, quoteName, typeToDdl } from "../../engine/types.js";
import { collectionOf } from "./library/items.js";
import { JAVASCRIPT } from "./library/semantics.js";
import { fromColumn, trustOnlyAnnotations, UNDEFINED } from "./library/values.js";
import { Outside } from "./lift/outer.js";
import type { Container } from "./lift/naming.js";
import { columnPassed, TYPESCRIPT_SYNTAX } from "./lift/queries.js";
import type { TS } from "./morph.js";
import type { Names } from "./project/names.js";
import { type FunctionNode, placeOf } from "./syntax.js";
import { declaredTypeOf } from "./udfs/definitions.js";
import { type Input, inputsOf, typesOfCalls } from "./udfs/inputs.js";

export interface CompiledBody {
  readonly definition: TS.CallExpression;
  readonly body: FunctionNode;
  readonly calls: readonly TS.CallExpression[];
  readonly inputs: readonly Input[];
  readonly creator: Creator;
  /** How the source holds each table that the creator reads by name. */
  readonly containers: ReadonlyMap<string, Container>;
  /** The helpers and constants that the UDF read, which may go once nothing else does. */
  readonly reached: ReadonlySet<TS.Declaration>;
}

interface Signature {
  readonly inputs: readonly Input[];
  readonly types: readonly (readonly PossibleTypes[])[];
}

interface Given extends Pick<CompiledBody, "definition" | "body" | "calls"> {
  readonly declared: DataType;
  readonly signature: Signature;
  /** Without the parameters that keep their defaults in every call. Null if there are none. */
  readonly shorter: Signature | null;
}

export function compileCached(
  definition: TS.CallExpression,
  body: FunctionNode,
  calls: readonly TS.CallExpression[],
  names: Names,
  target: Target,
): CompiledBody {
  const signatureOf = (keepsDefaults: boolean): Signature => {
    const inputs = inputsOf(body, calls, keepsDefaults, names);
    return { inputs, types: typesOfCalls(inputs, calls, names) };
  };
  const signature = signatureOf(true);
  const other = body.parameters.some((each) => each.initializer) ? signatureOf(false) : signature;
  const shorter = other.inputs.length < signature.inputs.length ? other : null;
  const declared = declaredTypeOf(definition, names);
  const given = { definition, body, calls, declared, signature, shorter };
  const compiled = cached(
    () => ({
      syntax: TYPESCRIPT_SYNTAX,
      target,
      place: placeOf(definition),
      key: definition.getText(),
      subjects: [names, calls],
      // Of the calls, it learns only by asking.
      given: { ...given, calls: null },
    }),
    () => compileAnew(given, tracked(names), target),
  );
  const { inputs } = (compiled.isShorter && shorter) || signature;
  return { definition, body, calls, inputs, ...compiled };
}

function compileAnew(
  given: Given,
  names: Names,
  target: Target,
): Pick<CompiledBody, "creator" | "containers" | "reached"> & { isShorter: boolean } {
  const { definition, body, calls, declared, signature, shorter } = given;
  const source: Source<Udf & { outside: Outside }> = {
    naming: "everything",
    prepare({ inlinesDefaults }, offer) {
      if (shorter) offer("defaults");
      const { inputs, types } = (inlinesDefaults && shorter) || signature;
      const outside = new Outside(names, body, { node: definition, calls });
      return {
        outside,
        semantics: JAVASCRIPT,
        declared,
        inputs,
        calls: types,
        entry: () => entryOf(outside.liftFunction(body, null), inputs),
        invoke: (terms, run) => invoke(body, terms, types, outside, run),
        describeGuess: (picked) => describeGuess(picked, inputs, calls, names),
      };
    },
  };
  const { creator, udf, options } = compile(source, target);
  const { containers, reached } = udf.outside;
  return { creator, containers, reached, isShorter: options.inlinesDefaults };
}

function closureOf(definition: FunctionForm): Closure {
  return { kind: "closure", definition, fallbacks: new Map(), frame: null };
}

function entryOf(definition: FunctionForm, inputs: readonly Input[]): ReturnType<Udf["entry"]> {
  const passed = definition.parameters.filter((_, i) => inputs[i]?.variadic === false);
  return { body: closureOf(definition), inputs: new Map(passed.map(({ local }, i) => [local, i])) };
}

function invoke(
  body: FunctionNode,
  terms: readonly Term[],
  calls: readonly (readonly PossibleTypes[])[],
  outside: Outside,
  run: Run,
): Value {
  const mayVary = (input: PossibleTypes): boolean =>
    input.guessed &&
    input.types.some((type) => /int|struct/.test(typeToDdl(type).replace("bigint", "")));
  if (calls.some((call) => call.some(mayVary))) trustOnlyAnnotations(run);
  const definition = outside.liftFunction(body, null);
  const values = definition.parameters.map(({ local, mode }, position): [Local, Value] => {
    const term = terms[position];
    if (mode === "rest") return [local, term ? collectionOf(term, run) : sequence("list", [])];
    return [local, term ? fromColumn(term, run) : UNDEFINED];
  });
  return enter(closureOf(definition), new Map(values), run);
}

function describeGuess(
  picked: ReadonlyMap<string, DataType>,
  inputs: readonly Input[],
  calls: readonly TS.CallExpression[],
  names: Names,
): string {
  const columnOf = (name: string): string => {
    const position = inputs.findIndex((input) => input.name === name);
    return columnPassed(calls, position, names) ?? name;
  };
  const clauses = [...picked].map(([name, type]) => `\`${name}\` is of type ${typeToDdl(type)}`);
  const hint = [...picked].map(([name, type]) => `${quoteName(columnOf(name))} ${typeToDdl(type)}`);
  return `that ${clauses.join(" and ")} (to make it safe, add \`// unudf: columns ${hint.join(", ")}\`)`;
}
