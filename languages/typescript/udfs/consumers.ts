/** Where the Column of a UDF's call ends up: in which DataFrame, and under which name. */

import { Column } from "../../../engine/column.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, enclosingFunction, methodCalledOn, wrapped } from "../syntax.js";
import { isUdfDefinition } from "./definitions.js";
import { destinationsOf } from "./flow.js";

const NAMES_ITS_COLUMNS = /^(select|groupBy|agg)$/;
const IGNORES_NAMES = /^(withColumns?|filter|where|orderBy|sort|join)$/;
/** These name their own columns. */
const GENERATORS = /^(explode|posexplode|inline)/;
const DEEPEST = 30;

export interface Consumer {
  /** The DataFrame that it is used on, if that can be seen. */
  readonly frame: TS.Expression | null;
  /** The outermost expression around it that takes its name from it, unless the name can't show. */
  readonly named: TS.Expression | null;
  /** Whether the name is known to show, and not merely may. */
  readonly isShown: boolean;
  /** Whether it is a field of a struct, which is named by its position unless it has a name. */
  readonly isField?: boolean;
}

export function consumersOf(call: TS.Expression, names: Names): Consumer[] {
  const follow = (node: TS.Expression, named: TS.Expression | null, depth: number): Consumer[] => {
    const lost = [{ frame: null, named, isShown: false }];
    if (depth > DEEPEST) return lost;
    const destinations = destinationsOf(node, names);
    return destinations.flatMap((holder): Consumer[] => {
      const { parent } = holder;
      const within = (outer: TS.Expression): Consumer[] => follow(outer, outer, depth + 1);
      const method = methodCalledOn(holder);
      if (method && /^(alias|as)$/.test(method.name)) return follow(method.call, null, depth + 1);
      if (method && /^(asc|desc)/.test(method.name)) return follow(method.call, null, depth + 1);
      if (method)
        return Object.hasOwn(Column.prototype, method.name) && method.name !== "toSql"
          ? within(method.call)
          : lost;
      if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent))
        return follow(parent, named, depth + 1);
      if (ts.isPropertyAssignment(parent)) return follow(parent.parent, named, depth + 1);
      if (ts.isArrowFunction(parent) || ts.isReturnStatement(parent)) {
        const mapping = asMethodCall(wrapped(enclosingFunction(holder) ?? holder).parent);
        return mapping?.name === "map" ? follow(mapping.call, named, depth + 1) : lost;
      }
      if (!ts.isCallExpression(parent)) return lost;
      const engineName = names.engineNameOf(parent.expression);
      if (engineName === "struct" || engineName === "arraysZip") {
        return within(parent).map((each) => ({
          ...each,
          isField: each.isField === true || named === call,
        }));
      }
      if (GENERATORS.test(engineName ?? "")) return follow(parent, null, depth + 1);
      if (engineName !== null) return within(parent);
      if (isUdfDefinition(names.valueOf(parent.expression), names)) return within(parent);
      const outer = asMethodCall(parent);
      if (outer && NAMES_ITS_COLUMNS.test(outer.name))
        return [{ frame: outer.receiver, named, isShown: true }];
      if (outer && IGNORES_NAMES.test(outer.name))
        return [
          { frame: outer.name === "join" ? null : outer.receiver, named: null, isShown: false },
        ];
      return outer && Object.hasOwn(Column.prototype, outer.name) ? within(parent) : lost;
    });
  };
  return follow(call, call, 0);
}
