/** Resolves the names in an expression, checks its types, and adds Spark's implicit casts. */

import type { Builtin } from "./builtins/builtin.js";
import { Call } from "./builtins/call.js";
import type { OpenLambda } from "./builtins/call.js";
import { findBuiltin } from "./builtins/registry.js";
import { resolveCase } from "./builtins/shared/branches.js";
import { fieldIndex, resolveField, resolveStruct } from "./builtins/shared/structs.js";
import { castNode } from "./casts/cast.js";
import { AnalysisError } from "./errors.js";
import type { Expression } from "./expression.js";
import { constantNode, inputNode, lambdaNode, udfNode, variableNode } from "./resolved.js";
import type { Resolved } from "./resolved.js";
import { DEFAULT_SETTINGS } from "./settings.js";
import type { Settings } from "./settings.js";
import { givenName } from "./traversal.js";
import { VOID } from "./types.js";
import type { DataType, StructField, StructType } from "./types.js";

export { AnalysisError } from "./errors.js";

type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

const MAX_LAMBDA_DEPTH = 30;
const NULL: Expression = { kind: "literal", value: null, type: VOID };

export class Analyzer {
  // A Column that is used twice is one object, and is resolved once.
  private readonly resolved = new Map<Expression, Resolved>();

  constructor(
    private readonly schema: StructType,
    private readonly settings: Settings,
    private readonly variables: ReadonlyMap<string, Resolved> = new Map(),
    private readonly depth: number = 0,
  ) {}

  resolve(expression: Expression): Resolved {
    const node = this.resolved.get(expression) ?? this.resolveAnew(expression);
    this.resolved.set(expression, node);
    return node;
  }

  private resolveAnew(expression: Expression): Resolved {
    const all = (parts: readonly Expression[]): Resolved[] => parts.map((e) => this.resolve(e));
    switch (expression.kind) {
      case "column": {
        const index = fieldIndex(this.schema, expression.name, "column");
        return inputNode(index, (this.schema.fields[index] as StructField).type);
      }
      case "literal":
        return constantNode(expression.value, expression.type);
      case "call":
        return this.resolveCall(expression);
      case "cast": {
        const operand = this.resolve(expression.operand);
        return castNode(operand, expression.type, this.settings, expression.lenient);
      }
      case "case": {
        const parts = expression.branches.flatMap((branch) => [branch.when, branch.then]);
        const args = all([...parts, expression.otherwise ?? NULL]);
        return resolveCase(new Call("case", "custom", args, this.settings));
      }
      case "field":
        return resolveField(this.resolve(expression.operand), expression.name, this.settings);
      case "struct": {
        const names = expression.fields.map((field) => field.name);
        return resolveStruct(names, all(expression.fields.map((field) => field.value)));
      }
      case "variable":
        return this.variables.get(expression.name) ?? refuse(`Unknown variable ${expression.name}`);
      case "alias":
        return this.resolve(expression.operand);
      case "udf":
        if (this.depth > 0) refuse(`The UDF ${expression.udf.name} cannot run inside a lambda`);
        return udfNode(expression.udf, all(expression.args));
      case "lambda":
        return refuse("A lambda must be an argument of a higher-order function");
      case "star":
        return refuse("* can only stand by itself in select()");
    }
  }

  private resolveCall({ name, args }: ExpressionOf<"call">): Resolved {
    const builtin = findBuiltin(name) ?? refuse(`${name} is not a built-in that works on one row`);
    checkArguments(builtin, args);
    const values = args.filter((arg) => arg.kind !== "lambda").map((arg) => this.resolve(arg));
    const lambdas = args.filter((arg) => arg.kind === "lambda").map((arg) => this.open(name, arg));
    const names = args.map(givenName);
    return builtin.resolve(new Call(name, builtin.nulls, values, this.settings, lambdas, names));
  }

  private open(owner: string, { parameters, body }: ExpressionOf<"lambda">): OpenLambda {
    const depth = this.depth + 1;
    if (depth > MAX_LAMBDA_DEPTH) refuse(`Lambdas are nested more than ${MAX_LAMBDA_DEPTH} deep`);
    return (types) => {
      const variables = new Map(this.variables);
      parameters.forEach((name, index) => {
        const type = types[index] ?? refuse(`The lambda of ${owner} has too many parameters`);
        variables.set(name, variableNode(depth, index, type));
      });
      const inner = new Analyzer(this.schema, this.settings, variables, depth);
      return lambdaNode(depth, parameters.length, inner.resolve(body));
    };
  }
}

function refuse(message: string): never {
  throw new AnalysisError(message);
}

function checkArguments({ name, parameters }: Builtin, args: readonly Expression[]): void {
  const least = parameters.filter((parameter) => /^\w+$/.test(parameter)).length;
  const most = parameters.at(-1)?.startsWith("...") ? Infinity : parameters.length;
  if (args.length < least || args.length > most) {
    const range = most === least ? least : most > 99 ? `at least ${least}` : `${least} to ${most}`;
    refuse(`${name} takes ${range} argument${range === 1 ? "" : "s"}, not ${args.length}`);
  }
  args.forEach((arg, index) => {
    const wantsLambda = parameters[index]?.startsWith("lambda") ?? false;
    if (wantsLambda !== (arg.kind === "lambda")) {
      refuse(`Argument ${index + 1} of ${name} ${wantsLambda ? "must" : "cannot"} be a lambda`);
    }
  });
}

/** @throws AnalysisError where Spark would refuse the expression. */
export function typeOfExpression(
  expression: Expression,
  schema: StructType,
  settings: Settings = DEFAULT_SETTINGS,
): DataType {
  return new Analyzer(schema, settings).resolve(expression).type;
}
