/** Compiles one `udf(…)` of a program to a creator. */

import { compile } from "../../compiler/compile.js";
import { orRefusal, Refusal, refuse } from "../../compiler/refusal.js";
import type { Target } from "../../compiler/target.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import { type TS, ts } from "./morph.js";
import type { Names } from "./project/names.js";
import { type CompiledBody, compileCached } from "./source.js";
import { descendants, placeOf, quote } from "./syntax.js";
import { functionOf, isUdfDefinition, argumentsOf } from "./udfs/definitions.js";
import { type Alias, aliasesFor, callsOf, checkFieldNames } from "./udfs/uses.js";

export interface CompiledUdf extends CompiledBody {
  readonly aliases: readonly Alias[];
}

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
}
