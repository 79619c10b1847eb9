/** Where a Column goes next: into a larger one, into a step, or out of sight. */

import type { ColumnUse } from "../../../job/graph.js";
import { bothSidesOf } from "../../../job/nodes.js";
import { type TS, ts } from "../morph.js";
import { asMethodCall, enclosingFunction, methodCalledOn, wrapped } from "../syntax.js";
import { isUdfDefinition } from "../udfs/definitions.js";
import { destinationsOf } from "../udfs/flow.js";
import { type Builder, originOf } from "./builder.js";
import { isColumnMethod } from "./columns.js";

const TAKES_COLUMNS = /^(select|groupBy|agg|withColumns?|filter|where|orderBy|sort|join)$/;

export function usesOfColumn(source: TS.Expression, builder: Builder): ColumnUse[] {
  const { names } = builder;
  /** The Column itself, and the lists and objects that hold it. */
  const carriers = new Set<TS.Node>([source]);
  const carriedBy = (carrier: TS.Node): ColumnUse[] => {
    carriers.add(carrier);
    return [];
  };
  const usedAt = (holder: TS.Node): ColumnUse[] => {
    const lost: ColumnUse[] = [
      { kind: "lost", origin: originOf(holder), reason: "its uses can't be followed" },
    ];
    const partOf = (outer: TS.CallExpression, position: number): ColumnUse[] => [
      { kind: "part", of: builder.columnMadeBy(outer), position: position < 0 ? null : position },
    ];
    const { parent } = holder;
    const own = methodCalledOn(holder);
    if (own) return isColumnMethod(own.name) ? partOf(own.call, 0) : lost;
    if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return carriedBy(parent);
    if (ts.isPropertyAssignment(parent)) return carriedBy(parent.parent);
    if (ts.isArrowFunction(parent) || ts.isReturnStatement(parent)) {
      const mapping = asMethodCall(wrapped(enclosingFunction(holder) ?? holder).parent);
      return mapping?.name === "map" ? carriedBy(mapping.call) : lost;
    }
    if (!ts.isCallExpression(parent)) return lost;

    const isFunction =
      names.engineNameOf(parent.expression) !== null ||
      isUdfDefinition(names.valueOf(parent.expression), names);
    if (isFunction)
      return partOf(
        parent,
        parent.arguments.findIndex((arg) => arg === holder),
      );
    const method = asMethodCall(parent);
    if (!method) return lost;
    if (!TAKES_COLUMNS.test(method.name))
      return isColumnMethod(method.name) ? partOf(parent, -1) : lost;
    const step = builder.stepMadeBy(parent);
    const on = step.kind === "join" ? bothSidesOf(step) : builder.frame(method.receiver);
    return [{ kind: "step", step, on, method: method.name }];
  };

  const uses: ColumnUse[] = [];
  for (const carrier of carriers) uses.push(...destinationsOf(carrier, names).flatMap(usedAt));
  return uses;
}
