/** What a UDF's function returns, found once for all the rules that ask. */
import { variableOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { UdfArgument, UdfSite } from "../udfs/site.js";
import { claimedShapes } from "./annotations.js";
import { argumentOf, type Body, bodyOf, hasOnlyKnownCalls } from "./body.js";
import { Inference } from "./inference.js";
import * as S from "./shapes.js";

export interface Results {
  readonly body: Body;
  readonly shapes: S.Shapes;
  /** The shapes of any expression of the function. */
  of(expression: Ast.Expression): S.Shapes;
}

/** The columns in which Spark's classifiers put a Vector. */
const VECTOR_COLUMNS = /^(probability|rawPrediction)$/;

const found = new WeakMap<UdfSite, Results | null>();

export function resultsOf(site: UdfSite): Results | null {
  let results = found.get(site);
  if (results === undefined) {
    const body = bodyOf(site);
    results = body && infer(site, body);
    found.set(site, results);
  }
  return results;
}

function infer(site: UdfSite, body: Body): Results {
  const fn = body.node;
  const parameters = new Map<Ast.Parameter, S.Shapes>();
  const settings = new Set<Ast.Node>(fn.parameters.filter((p) => !body.parameters.includes(p)));
  for (const parameter of body.parameters) {
    if (parameter.kind === "variadic" || parameter.kind === "keywords") continue;
    const given = hasOnlyKnownCalls(site)
      ? site.calls.map((call) => argumentOf(call, parameter, body))
      : (["unknown"] as const);
    parameters.set(parameter, S.union(given.map((each) => shapesOfInput(each, parameter))));
    if (given.every((each) => each === "default" || (each !== "unknown" && each.literal)))
      settings.add(parameter);
  }
  const inference = new Inference({ fn, settings }, parameters);
  return { body, shapes: inference.results(), of: inference.of };
}

function shapesOfInput(
  given: UdfArgument | "default" | "unknown",
  { name, annotation }: Ast.Parameter,
): S.Shapes {
  const column = typeof given === "string" ? null : given;
  // Several types are a doubt about one column, and not a column of each.
  const shapes = S.union(column?.types?.map((type) => S.shapesOfType(type, name)) ?? []);
  if (shapes.length === 1) return shapes;
  const isVector =
    column?.shape?.kind === "vector" || VECTOR_COLUMNS.test(column?.columnName ?? "");
  if (isVector && isIndexed(name)) return S.shaped("vector", name);
  return annotation ? claimedShapes(annotation) : S.unknown(name);
}

function isIndexed(parameter: Ast.Name): boolean {
  return variableOf(parameter).loads.some(({ parent }) => parent?.type === "Subscript");
}
