/** Compiles one `udf(…)` of a program to a creator. */

import { compile } from "../../compiler/compile.js";
import { orRefusal, Refusal, refuse } from "../../compiler/refusal.js";
import type { Target } from "../../compiler/target.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import { type TS, ts } from "./morph.js";
import type { Names } from "./project/names.js";
import { type CompiledBody, compileCached } from "./source.js";
import { descendants, placeOf, quote } from "./syntax.js";
import { functionOf, isUdfDefinition } from "./udfs/definitions.js";
import { argumentsOf } from "./udfs/inputs.js";
import { type Alias, aliasesFor, callsOf, checkFieldNames } from "./udfs/uses.js";

export interface CompiledUdf extends CompiledBody {
  readonly aliases: readonly Alias[];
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
    const compiled = compileCached(definition, body, calls, names, this.target);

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
  private checkArguments({ definition, calls, inputs, creator }: CompiledBody): void {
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

function isComputedOnce(body: Term, isInput: (term: Term) => boolean): boolean {
  const count = (term: Term): number => {
    const factor = term.kind === "idiom" || term.kind === "case" ? 2 : 1;
    return isInput(term) ? 1 : factor * term.args.reduce((sum, arg) => sum + count(arg), 0);
  };
  return count(body) === 1;
}
