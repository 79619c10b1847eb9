/** What the project's text may do with a UDF, beside the uses that the analysis follows. */

import { assumingNoUse, describeOccurrence, firstClaiming } from "../../occurrences.js";
import { type Holder, holdersOf } from "../names/flow.js";
import { moduleOf, variableOf } from "../names/project.js";
import { findAll } from "../syntax/walk.js";
import type { UdfSite } from "../udfs/site.js";
import { occurrencesOf, patchOf } from "./names.js";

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

  // A test that replaces `udf`, or a helper that the UDF calls, would reach nothing after the fix.
  const parts = [site.node, site.function, site.plainFunction?.node].flatMap((part) => part ?? []);
  const read = parts.flatMap((part) => findAll(part, "Name")).filter(({ ctx }) => ctx === "load");
  for (const { name, scope } of new Set(read.map(variableOf))) {
    const found = scope.kind === "module" ? patchOf(moduleOf(scope.node), name) : null;
    if (!found) continue;
    const place = describeOccurrence(project.sources, path, found);
    return [`nothing depends on \`${name}\` being replaced by ${place}`];
  }
  return [];
}
