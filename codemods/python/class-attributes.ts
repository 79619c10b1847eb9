/**
 * `udf(…)` gives a function, but `UserDefinedFunction(…)` gives an object that is no descriptor. In a
 * class, a def in that object's place would be handed the instance as its first argument.
 */

import { refuse } from "../../compiler/refusal.js";
import { candidatesOf } from "../../languages/python/names/denotation.js";
import { placeOf, variableOf } from "../../languages/python/names/project.js";
import { likelyExternalName, resolve } from "../../languages/python/names/resolve.js";
import { holdersOfUdf } from "../../languages/python/occurrences/udf.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { assignmentOf } from "./placement.js";

function isClassAttribute(holder: Ast.Name | Ast.Attribute): boolean {
  if (holder.type === "Name") return variableOf(holder).scope.kind === "class";
  return candidatesOf(resolve(holder.value)).some(({ kind }) => kind === "class");
}

function classAttributesOf(site: UdfSite): (Ast.Name | Ast.Attribute)[] {
  const isObject = findAll(site.node, "Call").some(({ func }) =>
    likelyExternalName(func)?.endsWith(".UserDefinedFunction"),
  );
  const bare = isObject ? holdersOfUdf(site).filter(({ layers }) => layers.length === 0) : [];
  return bare.map(({ node }) => node).filter(isClassAttribute);
}

/** Refuses where `decoratorsInClass` can't help. */
export function checkClassAttributes(site: UdfSite): void {
  for (const attribute of classAttributesOf(site)) {
    const isOwnDef = attribute === site.target && attribute.type === "Name" && assignmentOf(site);
    // Before Python 3.10, the body of the class can't call a static method.
    if (isOwnDef && variableOf(attribute).loads.length === 0) continue;
    refuse("it is an attribute of a class, where a def would become a method", placeOf(attribute));
  }
}

/** Those that keep a creator from becoming a method. */
export function decoratorsInClass(site: UdfSite): string[] {
  return classAttributesOf(site).length > 0 ? ["@staticmethod"] : [];
}
