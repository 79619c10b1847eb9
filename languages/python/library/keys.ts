/** What the keys of dicts and the members of sets have in common. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, NULL } from "../../../compiler/terms/build.js";
import { booleanOf } from "../../../compiler/terms/constants.js";
import { type DataType, typeToDdl } from "../../../engine/types.js";
import { classOf, describe } from "./classes.js";
import { equals } from "./comparisons.js";

export function checkHashable(key: Value, run: Run): void {
  if (!["list", "dict", "set"].includes(classOf(key))) return;
  const fail = (): Value => run.mistyped("TypeError", `it uses ${describe(key)} as a key`, key);
  if (isTerm(key)) run.branch(call("isnotnull", key), fail, () => NULL);
  else fail();
}

/** Whether two constants are the same key. */
export function isSameKey(a: Value, b: Value, run: Run): boolean {
  if (a === b) return true;
  if (a.kind === "literal" && b.kind === "literal" && a.type.kind === b.type.kind) return false;
  return booleanOf(equals(a, b, run)) ?? refuse("it has keys that are not constants");
}

/** Python holds each NaN as a key of its own, and Spark can't compare maps. */
export function checkKeyType(type: DataType, run: Run): void {
  const ddl = typeToDdl(type);
  if (/map<|timestamp/.test(ddl)) refuse(`keys of type ${ddl} have no translation`);
  if (/\b(double|float)\b/.test(ddl)) run.rely("no-nan");
}
