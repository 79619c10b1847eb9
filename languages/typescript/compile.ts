/** Compiles one `udf(…)` of a program to a creator. */

import { withinBudget } from "../../compiler/budget.js";
import { compile } from "../../compiler/compile.js";
import type { Creator } from "../../compiler/creator.js";
import { enter } from "../../compiler/lowering/calls.js";
import type { Local } from "../../compiler/lowering/form.js";
import type { Run } from "../../compiler/lowering/run.js";
import { sequence, type Value } from "../../compiler/lowering/values.js";
import { tracked, cached } from "../../compiler/cache/cache.js";
import { orRefusal, Refusal, refuse } from "../../compiler/refusal.js";
import type { PossibleTypes } from "../../compiler/udf.js";
import type { Target } from "../../compiler/target.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import { type DataType, quoteName, typeToDdl } from "../../engine/types.js";
import { collectionOf } from "./library/items.js";
import { JAVASCRIPT } from "./library/semantics.js";
import { fromColumn, trustOnlyAnnotations, UNDEFINED } from "./library/values.js";
import { type Container, Outside } from "./lift/outer.js";
import { columnPassed, TYPESCRIPT_SYNTAX } from "./lift/queries.js";
import { type TS, ts } from "./morph.js";
import type { Names } from "./project/names.js";
import { descendants, type FunctionNode, placeOf, quote } from "./syntax.js";
import { declaredTypeOf, functionOf, isUdfDefinition } from "./udfs/definitions.js";
import { argumentsOf, type Input, inputsOf, typesOfCalls } from "./udfs/inputs.js";
import { type Alias, aliasesFor, callsOf, checkFieldNames } from "./udfs/uses.js";

export interface CompiledUdf {
  readonly definition: TS.CallExpression;
  readonly body: FunctionNode;
  readonly calls: readonly TS.CallExpression[];
  readonly inputs: readonly Input[];
  readonly creator: Creator;
  readonly aliases: readonly Alias[];
  /** How the source holds each table that the creator reads by name. */
  readonly containers: ReadonlyMap<string, Container>;
  /** The helpers and constants that the UDF read, which may go once nothing else does. */
  readonly reached: ReadonlySet<TS.Declaration>;
}

const RANDOM = /^(randn?|uuid|shuffle|monotonicallyIncreasingId)$/;

export class UdfCompiler {
  private readonly results = new Map<TS.CallExpression, CompiledUdf | Refusal>();

  constructor(
    private readonly names: Names,
    private readonly target: Target,
  ) {}

  compile(definition: TS.CallExpression): CompiledUdf | Refusal {
    let result = this.results.get(definition);
    if (!result) {
      this.results.set(definition, new Refusal("it is called on its own result"));
      result = orRefusal(() => this.compileAnew(definition));
      this.results.set(definition, result);
    }
    return result;
  }

  private compileAnew(definition: TS.CallExpression): CompiledUdf {
    const { names } = this;
    const body = functionOf(definition, names);
    const calls = callsOf(definition, names);
    const attempt = (keepsDefaults: boolean): Omit<CompiledUdf, "aliases"> => {
      const inputs = inputsOf(body, calls, keepsDefaults, names);
      const types = typesOfCalls(inputs, calls, names);
      const declared = declaredTypeOf(definition, names);
      const given = { definition, body, calls, inputs, types, declared };
      const compiled = cached(
        () => ({
          syntax: TYPESCRIPT_SYNTAX,
          target: this.target,
          place: placeOf(definition),
          key: `${keepsDefaults} ${definition.getText()}`,
          subjects: [names, calls],
          // Of the calls, it learns only by asking.
          given: { ...given, calls: null },
        }),
        () => withinBudget(() => compileBody(given, tracked(names), this.target)),
      );
      return { definition, body, calls, inputs, ...compiled };
    };
    // A default that no call overrides may serve far better as a constant, as a separator does.
    const kept = orRefusal(() => attempt(true));
    const hasDefault = body.parameters.some((each) => each.initializer);
    const dropped = hasDefault ? orRefusal(() => attempt(false)) : kept;
    const sizeOf = (each: typeof kept): number =>
      each instanceof Refusal ? Infinity : each.creator.body.size;
    const compiled = sizeOf(kept) > 3 * sizeOf(dropped) ? dropped : kept;
    if (compiled instanceof Refusal) throw compiled;

    this.checkArguments(compiled);
    const assumptions = [...compiled.creator.assumptions];
    const aliases = aliasesFor(calls, names, (clause) => assumptions.push(clause));
    checkFieldNames(calls, aliases, /^(parameter|field)$/.test(compiled.creator.body.kind), names);
    return {
      ...compiled,
      aliases,
      creator: { ...compiled.creator, assumptions: [...new Set(assumptions)] },
    };
  }

  /** A creator may compute an argument many times, or never, or inside a lambda. */
  private checkArguments({
    definition,
    calls,
    inputs,
    creator,
  }: Omit<CompiledUdf, "aliases">): void {
    const { names } = this;
    const lambdas = subterms(creator.body).filter((term) => term.kind === "lambda");
    for (const call of calls) {
      argumentsOf(call, names).forEach((arg, position) => {
        const name = (inputs[position] ?? inputs.at(-1))?.name;
        const isInput = (term: Term): boolean => term.kind === "parameter" && term.name === name;
        for (const part of this.callsWithin(arg)) {
          const inner = names.valueOf(part.expression);
          const isUdf = isUdfDefinition(inner, names) && inner !== definition;
          if (isUdf && lambdas.some((lambda) => subterms(lambda).some(isInput))) {
            refuse(
              `its argument ${quote(part)} is a UDF, which can't run inside a lambda`,
              placeOf(part),
            );
          }
          const isOpaque = isUdf
            ? this.compile(inner) instanceof Refusal
            : RANDOM.test(names.engineNameOf(part.expression) ?? "");
          if (isOpaque && !isComputedOnce(creator.body, isInput)) {
            refuse(
              `its argument ${quote(part)} may give another value each time that it is computed`,
              placeOf(part),
            );
          }
        }
      });
    }
  }

  private callsWithin(node: TS.Expression, seen = new Set<TS.Node>()): TS.CallExpression[] {
    return descendants(node).flatMap((part) => {
      if (ts.isCallExpression(part)) return part;
      const value = ts.isIdentifier(part) ? this.names.valueOf(part) : null;
      if (!value || value === part || seen.has(value) || isUdfDefinition(value, this.names))
        return [];
      return this.callsWithin(value, seen.add(value));
    });
  }
}

interface Given extends Pick<CompiledUdf, "definition" | "body" | "calls" | "inputs"> {
  readonly types: readonly (readonly PossibleTypes[])[];
  readonly declared: DataType;
}

function compileBody(
  { definition, body, calls, inputs, types, declared }: Given,
  names: Names,
  target: Target,
): Pick<CompiledUdf, "creator" | "containers" | "reached"> {
  const outside = new Outside(names, body, { node: definition, calls });
  const creator = compile(
    {
      semantics: JAVASCRIPT,
      declared,
      inputs,
      calls: types,
      invoke: (terms, run) => invoke(body, terms, types, outside, run),
      describeGuess: (picked) => describeGuess(picked, inputs, calls, names),
    },
    target,
  );
  return { creator, containers: outside.containers, reached: outside.reached };
}

function isComputedOnce(body: Term, isInput: (term: Term) => boolean): boolean {
  const count = (term: Term): number => {
    const factor = term.kind === "idiom" || term.kind === "case" ? 2 : 1;
    return isInput(term) ? 1 : factor * term.args.reduce((sum, arg) => sum + count(arg), 0);
  };
  return count(body) === 1;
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
  return enter(
    { kind: "closure", definition, fallbacks: new Map(), frame: null },
    new Map(values),
    run,
  );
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
