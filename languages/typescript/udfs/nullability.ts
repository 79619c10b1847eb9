/** Whether the code gives a reason to think that a column holds no NULL. It serves advice, not fixes. */

import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, descendants } from "../syntax.js";
import { scalarOf } from "./columns.js";
import { consumersOf } from "./consumers.js";
import { constantString } from "./definitions.js";

const NEVER_NULL =
  /^(struct|array|createMap|concatWs|collect(List|Set)|count\w*|hash|xxhash64|(pos)?explode)$/;
const KEEPS_VALUES =
  /^(filter|where|orderBy|sort|limit|distinct|dropDuplicates|cache|drop|groupBy|select)$/;
const DEEPEST = 60;

/** For an argument of a UDF's call. */
export function mayBeNull(argument: TS.Expression, call: TS.CallExpression, names: Names): boolean {
  const frames = consumersOf(call, names).map(({ frame }) => frame);
  return (frames.length > 0 ? frames : [null]).some(
    (frame) => !isPresent(argument, frame, names, 0),
  );
}

function isPresent(
  column: TS.Expression,
  frame: TS.Expression | null,
  names: Names,
  depth: number,
): boolean {
  const name = constantString(column, names);
  if (name !== null) return frame !== null && isPresentIn(frame, name, names, depth);
  const call = names.valueOf(column);
  if (!ts.isCallExpression(call) || depth > DEEPEST) return false;
  const of = (part: TS.Expression): boolean => isPresent(part, frame, names, depth + 1);
  const isValue = (part: TS.Expression): boolean => (scalarOf(part, names) ?? null) !== null;
  const [first, ...others] = call.arguments;
  const builtin = names.engineNameOf(call.expression);
  if (builtin === null) {
    const method = asMethodCall(call);
    return method !== null && /^(alias|as|cast)$/.test(method.name) && of(method.receiver);
  }
  if (builtin === "lit") return first !== undefined && scalarOf(first, names) !== null;
  if (builtin === "coalesce") return call.arguments.some(of);
  if (NEVER_NULL.test(builtin)) return true;
  return (
    builtin !== "when" &&
    first !== undefined &&
    of(first) &&
    others.every((each) => isValue(each) || of(each))
  );
}

function isPresentIn(frame: TS.Expression, name: string, names: Names, depth: number): boolean {
  const call = names.valueOf(frame);
  if (!ts.isCallExpression(call) || depth > DEEPEST) return false;
  const [first, second] = call.arguments;
  if (names.engineNameOf(call.expression) === "createDataFrame") {
    const rows = first && names.valueOf(first);
    const isAbsent = (node: TS.Node): boolean => /^(null|undefined)$/.test(node.getText());
    return (
      rows !== undefined && ts.isArrayLiteralExpression(rows) && !descendants(rows).some(isAbsent)
    );
  }
  const method = asMethodCall(call);
  if (!method) return false;
  const { receiver } = method;
  const isNamed = (node: TS.Expression | undefined): boolean =>
    node !== undefined && constantString(node, names) === name;
  if (method.name === "withColumn" && second && isNamed(first))
    return isPresent(second, receiver, names, depth + 1);
  const aliased = call.arguments
    .map(asMethodCall)
    .find((each) => each?.name === "alias" && isNamed(each.call.arguments[0]));
  if (aliased) return isPresent(aliased.receiver, receiver, names, depth + 1);
  const keeps = KEEPS_VALUES.test(method.name) || method.name === "withColumn";
  return keeps && isPresentIn(receiver, name, names, depth + 1);
}
