/** What the project's text may do with a UDF, beside the uses that the analysis follows. */

import {
  assumingNoUse,
  describeOccurrence,
  firstClaiming,
  type Occurrence,
} from "../../occurrences.js";
import { likelyOf } from "../names/denotation.js";
import { type Holder, holdersOf } from "../names/flow.js";
import { variableOf } from "../names/project.js";
import { resolve } from "../names/resolve.js";
import type { Variable } from "../names/scopes.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import type { UdfSite } from "../udfs/site.js";
import { occurrencesOf } from "./names.js";
import { replacementOf, replacementOfMaker } from "./patches.js";

/** The names that hold the UDF, a collection with it, or a function that returns it. */
export function holdersOfUdf({ node }: UdfSite): readonly Holder[] {
  if (node.type !== "Decorator") return holdersOf(node);
  return node.parent?.type === "FunctionDef" ? holdersOf(node.parent.name) : [];
}

/** Each a clause after "assumes". */
export function unexplainedUses(site: UdfSite): string[] {
  const { project, path } = site.module;
  for (const holder of new Set(holdersOfUdf(site).map(({ node }) => node))) {
    const found = firstClaiming(occurrencesOf(holder), "use");
    const name = holder.type === "Name" ? holder.id : holder.attr;
    if (found) return [assumingNoUse(project.sources, path, name, found)];
  }

  // After the fix, to replace `udf` or something that the UDF reads would have no effect on it.
  const unlessReplaced = (name: string, found: Occurrence): string[] => [
    `nothing depends on \`${name}\` being replaced by ${describeOccurrence(project.sources, path, found)}`,
  ];
  for (const variable of globalsReadBy(site)) {
    const found = replacementOf(variable);
    if (found) return unlessReplaced(variable.name, found);
  }
  const found = replacementOfMaker(site.module);
  return found ? unlessReplaced("udf", found) : [];
}

/** Through its helpers too. */
function globalsReadBy(site: UdfSite): Set<Variable> {
  const globals = new Set<Variable>();
  const parts = new Set<Ast.Node>([
    site.node,
    site.function ?? site.node,
    site.plainFunction?.node ?? site.node,
  ]);
  for (const part of parts) {
    for (const name of findAll(part, "Name").filter(({ ctx }) => ctx === "load")) {
      if (variableOf(name).scope.kind === "module") globals.add(variableOf(name));
      const helper = likelyOf(resolve(name));
      if (helper.kind === "function") parts.add(helper.node);
    }
  }
  return globals;
}
