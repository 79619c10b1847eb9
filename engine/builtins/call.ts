import { castNode } from "../casts/cast.js";
import { castsImplicitly, commonType } from "../coercion.js";
import { AnalysisError } from "../errors.js";
import { evaluateClosed } from "../execution/emitter.js";
import type { Datum } from "../expression.js";
import { applyNode, lambdaNode } from "../resolved.js";
import type { Kernel, NullBehaviour, Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { arrayOf, DOUBLE, isNumeric, typeToDdl, VOID } from "../types.js";
import type { ArrayType, DataType, MapType } from "../types.js";
import { zoneOf } from "../values/zones.js";
import type { Zone } from "../values/zones.js";

/** A lambda, which can be resolved only once the types of its parameters are known. */
export type OpenLambda = (parameters: readonly DataType[]) => Resolved;

export interface Application extends Omit<Kernel, "nulls"> {
  /** The types to cast the first arguments to, where Spark does that by itself. */
  readonly inputs?: readonly DataType[];
  /** Overrides the entry's, where these types or settings allow a stronger claim. */
  readonly nulls?: NullBehaviour;
}

/** One use of a built-in, as its resolver sees it. */
export class Call {
  constructor(
    readonly name: string,
    private readonly nulls: NullBehaviour,
    /** The arguments that are not lambdas. */
    readonly args: readonly Resolved[],
    readonly settings: Settings,
    private readonly lambdas: readonly OpenLambda[] = [],
    /** The name of each argument that is a column, a field or an alias. */
    readonly argumentNames: readonly (string | undefined)[] = [],
  ) {}

  get ansi(): boolean {
    return this.settings.ansi;
  }

  get zone(): Zone {
    return zoneOf(this.settings.timeZone);
  }

  get types(): DataType[] {
    return this.args.map((arg) => arg.type);
  }

  get lambdaCount(): number {
    return this.lambdas.length;
  }

  arg(index: number): Resolved {
    return this.args[index] ?? this.refuse(`argument ${index + 1} is missing`);
  }

  type(index: number): DataType {
    return this.arg(index).type;
  }

  arrayType(index: number): ArrayType {
    const type = this.type(index);
    if (type.kind === "void") return arrayOf(VOID);
    return type.kind === "array" ? type : this.refuse(`argument ${index + 1} must be an array`);
  }

  mapType(index: number): MapType {
    const type = this.type(index);
    return type.kind === "map" ? type : this.refuse(`argument ${index + 1} must be a map`);
  }

  /** The argument's own type if it is a number, and double for a string or NULL. */
  numericType(index: number): DataType {
    const type = this.type(index);
    if (type.kind === "string" || type.kind === "void") return DOUBLE;
    return isNumeric(type) ? type : this.refuse(`argument ${index + 1} must be a number`);
  }

  commonType(types: readonly DataType[], mixesStrings: boolean = true): DataType {
    return commonType(types, this.ansi, mixesStrings) ?? this.refuse("the types do not match");
  }

  /** The value of an argument that Spark needs before it reads any row. */
  constant(index: number, type: DataType): Datum {
    const arg = this.coerce(index, type);
    if (arg.dependencies !== 0) this.refuse(`argument ${index + 1} must be a constant`);
    return evaluateClosed(arg);
  }

  cast(node: Resolved, type: DataType): Resolved {
    return castNode(node, type, this.settings);
  }

  /** The argument under an implicit cast. */
  coerce(index: number, type: DataType): Resolved {
    if (!castsImplicitly(this.type(index), type, this.ansi)) {
      this.refuse(`argument ${index + 1} must be ${typeToDdl(type)}`);
    }
    return this.cast(this.arg(index), type);
  }

  /** The lambda at an index among the lambdas, with its result cast if a type is given. */
  lambda(index: number, parameters: readonly DataType[], result?: DataType): Resolved {
    const node = (this.lambdas[index] ?? this.refuse("a lambda is missing"))(parameters);
    if (!result || node.kind !== "lambda") return node;
    if (!castsImplicitly(node.type, result, this.ansi)) {
      this.refuse(`the lambda must give ${typeToDdl(result)}, not ${typeToDdl(node.type)}`);
    }
    return lambdaNode(node.depth, node.arity, this.cast(node.args[0] as Resolved, result));
  }

  /** Applies an implementation to the call's arguments, or to others made from them. */
  apply({ inputs = [], nulls, ...kernel }: Application, args?: readonly Resolved[]): Resolved {
    const coerced = (arg: Resolved, index: number): Resolved =>
      inputs[index] ? this.coerce(index, inputs[index]) : arg;
    return applyNode(this.name, args ?? this.args.map(coerced), {
      ...kernel,
      nulls: nulls ?? this.nulls,
    });
  }

  /** The same call under other settings, as the `try_` built-ins need. */
  withSettings(changes: Partial<Settings>): Call {
    const settings = { ...this.settings, ...changes };
    return new Call(this.name, this.nulls, this.args, settings, this.lambdas);
  }

  /** The same call under the name of the built-in that it stands for. */
  as(name: string): Call {
    return new Call(name, this.nulls, this.args, this.settings, this.lambdas);
  }

  refuse(problem: string): never {
    const types = this.types.map(typeToDdl).join(", ");
    throw new AnalysisError(`Cannot resolve ${this.name}(${types}): ${problem}`);
  }
}
