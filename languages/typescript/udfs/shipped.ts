/** The code that runs for each row of a UDF. */

import type { TS } from "../morph.js";
import { ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { contains, descendants, type FunctionNode } from "../syntax.js";

const MOST_FUNCTIONS = 25;

export interface ShippedFunction {
  readonly node: FunctionNode;
  /** The last name on the way here that stands in the UDF's own file. */
  readonly entrance: TS.Node;
}

/** A function, and then the project's functions that it calls. */
export function functionsRunBy(given: TS.Expression, names: Names): ShippedFunction[] {
  const first = names.functionOf(given);
  const found: ShippedFunction[] = first ? [{ node: first, entrance: given }] : [];
  for (const { node, entrance } of found) {
    for (const { expression } of descendants(node).filter(ts.isCallExpression)) {
      const callee = names.functionOf(expression);
      if (!callee || found.length >= MOST_FUNCTIONS) continue;
      if (found.some((known) => contains(known.node, callee))) continue;
      const isAtHome = expression.getSourceFile() === given.getSourceFile();
      found.push({ node: callee, entrance: isAtHome ? expression : entrance });
    }
  }
  return found;
}
