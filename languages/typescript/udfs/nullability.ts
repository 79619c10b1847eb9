/** Whether the code shows a way for NULL to reach an argument. It serves advice, not fixes. */

import { NullSearch } from "../../../job/null-sources.js";
import { nodeOf } from "../job/builder.js";
import { callInJob } from "../job/job.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { descendants } from "../syntax.js";

export function mayBeNull(argument: TS.Expression, node: TS.CallExpression, names: Names): boolean {
  const { call, arguments: given } = callInJob(node, names);
  const search = new NullSearch(call.query, {
    comesIn: ({ origin }) => !hasFullRows(nodeOf(origin), names),
    fills: () => false,
    mayReturnNull: () => true,
  });
  return given
    .filter(({ origin }) => nodeOf(origin) === argument)
    .some(({ values }) => values.some(({ column, on }) => search.inColumn(column, on)));
}

/** Whether it makes a frame of rows that are written out, with no NULL among them. */
function hasFullRows(source: TS.Node, names: Names): boolean {
  if (!ts.isCallExpression(source) || names.engineNameOf(source.expression) !== "createDataFrame")
    return false;
  const rows = source.arguments[0] && names.valueOf(source.arguments[0]);
  const isAbsent = (node: TS.Node): boolean => /^(null|undefined)$/.test(node.getText());
  return !!rows && ts.isArrayLiteralExpression(rows) && !descendants(rows).some(isAbsent);
}
