/** What the construction of a UDF declares: its type, its flavour and its name. */
import { sameType, STRING } from "../../../engine/types.js";
import { hasStars } from "../names/arguments.js";
import { candidatesOf, likelyOf } from "../names/denotation.js";
import { moduleOf, textOf } from "../names/project.js";
import { likelyExternalName, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isNone, returnedExpressions, stringValue } from "../syntax/walk.js";
import { registeredUdf } from "./recognize.js";
import type { Construction } from "./makers.js";
import type { DeclaredType, Flavour } from "./site.js";
import { evaluate, rootEnvironment } from "./values/evaluate.js";
import { Environment, stringOf } from "./values/known.js";
import { asType } from "./values/spark-types.js";

export function declaredTypeOf(
  construction: Construction,
  environment?: Environment,
): DeclaredType {
  const inner = registeredUdf(construction);
  if (inner) return declaredTypeOf(inner.construction, inner.environment);
  const expression = construction.returnType;
  if (!expression || isNone(expression)) {
    const isHidden = construction.options !== null && hasStars(construction.options);
    if (!isHidden && (construction.maker === "udf" || construction.maker === "register")) {
      return { kind: "known", type: STRING, expression: null, notNull: [] };
    }
    return { kind: "unknown", reason: "its return type isn't written in the call", expression };
  }

  const bound = [...(construction.bindings ?? [])].map(
    ([parameter, argument]) => [parameter, evaluate(argument, environment)] as const,
  );
  const own =
    bound.length > 0 ? new Environment(rootEnvironment(expression), new Map(bound)) : environment;
  const types = evaluate(expression, own).map(asType);
  const [first] = types;
  const shown = `\`${textOf(expression).replace(/\s+/g, " ").slice(0, 60)}\``;
  if (!first || !types.every((type) => type !== null)) {
    const reason = `its return type, ${shown}, isn't a constant type that built-ins can make`;
    return { kind: "unknown", reason, expression };
  }
  if (types.some(({ type }) => !sameType(type, first.type))) {
    return { kind: "unknown", reason: `its return type, ${shown}, varies`, expression };
  }
  return {
    kind: "known",
    type: first.type,
    expression,
    notNull: types.flatMap(({ notNull }) => notNull),
  };
}

const FUNCTION_TYPES: Readonly<Record<string, Flavour>> = {
  SCALAR: "scalar",
  SCALAR_ITER: "scalar-iterator",
  GROUPED_AGG: "grouped-aggregate",
  GROUPED_MAP: "grouped-map",
};

export function flavourOf(construction: Construction): Flavour {
  const inner = registeredUdf(construction);
  if (inner) return flavourOf(inner.construction);
  const { maker, functionType } = construction;
  if (maker === "udtf") return "table";
  if (maker === "arrow_udf") return "arrow";
  if (maker !== "pandas_udf") return functionType ? "unknown" : plainFlavour(construction);
  if (functionType) {
    const name = /PandasUDFType\.(\w+)$/.exec(likelyExternalName(functionType) ?? "")?.[1];
    return FUNCTION_TYPES[name ?? ""] ?? "unknown";
  }
  const { function: given } = construction;
  const isPartial =
    given?.type === "Call" && likelyExternalName(given.func) === "functools.partial";
  const functions =
    isPartial && given.args[0] ? functionsDenotedBy(given.args[0], 0) : functionsOf(construction);
  const flavours = new Set(functions.map((fn) => (fn ? hintedFlavour(fn) : "unknown")));
  return flavours.size === 1 ? ([...flavours][0] ?? "unknown") : "unknown";
}

/** Spark 4.1 makes a pandas or Arrow UDF of a plain `udf` whose hints say so, and 3.5 doesn't. */
function plainFlavour(construction: Construction): Flavour {
  const hints = functionsOf(construction).flatMap(
    (fn) => fn?.parameters.map(({ annotation }) => annotation) ?? [],
  );
  const isVectorized = hints.some((hint) =>
    /\b(Series|DataFrame|pa\.Array|pyarrow\.Array)\b/.test(hintOf(hint)),
  );
  return isVectorized ? "unknown" : "row";
}

function hintOf(annotation: Ast.Expression | null): string {
  if (!annotation) return "";
  const alias = resolve(annotation);
  if (alias.kind === "external") return alias.name;
  return stringValue(annotation) ?? textOf(alias.kind === "value" ? alias.expression : annotation);
}

function hintedFlavour(fn: Ast.FunctionNode): Flavour {
  const result = fn.type === "Lambda" ? "" : hintOf(fn.returns);
  const hints = fn.parameters.map(({ annotation }) => hintOf(annotation));
  if (result === "" || hints.every((hint) => hint === "")) return "scalar";
  if (/\b(Iterator|Iterable|Generator)\b/.test(result)) return "scalar-iterator";
  return /\b(Series|DataFrame)\b/.test(result) ? "scalar" : "grouped-aggregate";
}

/** The defs and lambdas that may be given as the function. Null stands for any other callable. */
function functionsOf({ function: fn }: Construction): (Ast.FunctionNode | null)[] {
  if (!fn) return [null];
  return fn.type === "FunctionDef" ? [fn] : functionsDenotedBy(fn, 0);
}

function functionsDenotedBy(node: Ast.Expression, depth: number): (Ast.FunctionNode | null)[] {
  return candidatesOf(resolve(node)).flatMap((denotation) => {
    if (denotation.kind === "function") return [denotation.node];
    const made = denotation.kind === "value" ? denotation.expression : null;
    const factory = made?.type === "Call" && depth < 3 ? resolve(made.func) : null;
    if (factory?.kind !== "function") return [null];
    return returnedExpressions(factory.node).flatMap((returned) =>
      returned ? functionsDenotedBy(returned, depth + 1) : [],
    );
  });
}

/** The `f` of the column name `f(a, b)`. */
export function generatedNameOf(construction: Construction): string | null {
  if (construction.name) return stringOf(evaluate(construction.name));
  const { function: fn, node } = construction;
  if (fn?.type === "FunctionDef") {
    const inner = fn.decorators.slice(fn.decorators.findIndex((each) => each === node) + 1);
    return inner.every(keepsName) ? fn.name.id : null;
  }
  const denotation = fn && likelyOf(resolve(fn));
  if (denotation?.kind === "external")
    return /^builtins\.(?:\w+\.)?(\w+)$/.exec(denotation.name)?.[1] ?? null;
  if (denotation?.kind === "value" && denotation.expression.type === "Call") {
    if (likelyExternalName(denotation.expression.func) === "functools.partial") return "partial";
  }
  const names = new Set(functionsOf(construction).map((each) => each && nameOf(each)));
  return names.size === 1 ? ([...names][0] ?? null) : null;
}

function nameOf(fn: Ast.FunctionNode): string | null {
  const renames = moduleOf(fn)
    .scopes.attributes.get("__name__")
    ?.some(({ ctx }) => ctx === "store");
  if (renames) return null;
  return fn.type === "Lambda" ? "<lambda>" : fn.name.id;
}

/** Whether a decorator returns a function made with `functools.wraps`. */
function keepsName({ value }: Ast.Decorator): boolean {
  const callee = value.type === "Call" ? value.func : value;
  if (/^functools\.(lru_)?cache$/.test(likelyExternalName(callee) ?? "")) return true;
  const decorator = resolve(value);
  if (decorator.kind !== "function") return false;
  return returnedExpressions(decorator.node).every((returned) => {
    const result = returned && resolve(returned);
    if (result?.kind === "parameter") return true;
    const [outermost] = result?.kind === "decorated" ? result.decorators : [];
    return (
      outermost?.value.type === "Call" &&
      likelyExternalName(outermost.value.func) === "functools.wraps"
    );
  });
}
