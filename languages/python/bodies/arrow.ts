/** Whether a pickled UDF would get and give the same values through Arrow. */
import { isAtLeast, type Target } from "../../../compiler/target.js";
import { type DataType, isFloating, isIntegral } from "../../../engine/types.js";
import { variableOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { UdfSite } from "../udfs/site.js";
import { claimedShapes } from "./annotations.js";
import { argumentOf, type Body, hasOnlyKnownCalls } from "./body.js";
import { resultsOf } from "./results.js";
import { type Shapes, withoutNone } from "./shapes.js";

/** Before it, Arrow goes through pandas: a NULL among numbers is NaN, and makes floats of ints. */
const WITHOUT_PANDAS = "4.1";
const TEXT_METHODS =
  /^(lower|upper|title|casefold|[lr]?strip|r?split|splitlines|encode|(starts|ends)with)$/;

export function isSameWithArrow(site: UdfSite, { spark }: Target): boolean {
  const results = site.returnType.kind === "known" ? resultsOf(site) : null;
  if (!results || site.returnType.kind !== "known") return false;
  const { body, shapes } = results;
  const isDirect = isAtLeast(spark, WITHOUT_PANDAS);
  // Spark can't tell the length of a batch that has no column.
  const getsColumns =
    body.parameters.length > 0 && site.calls.every((call) => call.arguments.length > 0);
  return (
    getsColumns &&
    body.parameters.every((parameter) => arrivesAlike(site, body, parameter, isDirect)) &&
    leavesAlike(shapes, site.returnType.type, isDirect)
  );
}

function arrivesAlike(
  site: UdfSite,
  body: Body,
  parameter: Ast.Parameter,
  isDirect: boolean,
): boolean {
  const isAlike = (type: DataType): boolean => {
    if (type.kind === "string" || type.kind === "boolean" || type.kind === "date") return true;
    if (type.kind === "array") return isDirect && isAlike(type.element);
    return isDirect && (isIntegral(type) || isFloating(type));
  };
  const given = hasOnlyKnownCalls(site)
    ? site.calls.map((call) => argumentOf(call, parameter, body))
    : (["unknown"] as const);
  return given.every((argument) => {
    if (argument === "default") return parameter.kind !== "variadic";
    const types = argument === "unknown" ? null : argument.types;
    return types
      ? types.every(isAlike)
      : isTakenFor(parameter, isDirect ? /^(str|bool|int|float)$/ : /^(str|bool)$/);
  });
}

/** As elsewhere, an annotation and the methods that are called are taken at their word. */
function isTakenFor({ name, annotation }: Ast.Parameter, classes: RegExp): boolean {
  if (annotation)
    return withoutNone(claimedShapes(annotation)).every(({ kind }) => classes.test(kind));
  const { loads, stores } = variableOf(name);
  const rebound = stores[1]?.parent?.end ?? Infinity;
  return loads.some(
    ({ parent, start }) =>
      start < rebound && parent?.type === "Attribute" && TEXT_METHODS.test(parent.attr),
  );
}

/** Each result must be known to have the very class of its type. */
function leavesAlike(shapes: Shapes, type: DataType, isDirect: boolean): boolean {
  return withoutNone(shapes).every(({ kind, item }) => {
    switch (type.kind) {
      case "string":
        return kind === "str";
      case "boolean":
        return kind === "bool";
      case "date":
        return kind === "date";
      case "int":
        return kind === "int";
      case "bigint":
        return kind === "int" && isDirect;
      case "double":
        return kind === "float" && isDirect;
      case "array":
        return (
          kind === "list" &&
          item !== undefined &&
          (isDirect || type.element.kind === "string") &&
          leavesAlike(item, type.element, isDirect)
        );
      default:
        return false;
    }
  });
}
