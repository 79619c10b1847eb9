/** The Spark types of Python's values. */
import * as T from "../../../engine/types.js";
import { anyOf, typed, type Typing, UNTYPED } from "../../../job/typings.js";
import { likelyExternalName } from "../names/resolve.js";
import type { Known, Possible } from "../udfs/values/known.js";
import { asType } from "../udfs/values/spark-types.js";

const CONSTRUCTED: Readonly<Record<string, T.DataType>> = {
  "datetime.date": T.DATE,
  "datetime.date.today": T.DATE,
  "datetime.datetime": T.TIMESTAMP,
  "datetime.datetime.now": T.TIMESTAMP,
  "datetime.datetime.strptime": T.TIMESTAMP,
  "builtins.float": T.DOUBLE,
};

/** The type of a Python value in `lit`, or in the rows given to `createDataFrame`. */
export function typeOfConstant(known: Known, role: "literal" | "cell"): T.DataType | null {
  if (known.kind === "text") return T.STRING;
  if (known.kind === "code" && known.node.type === "Call") {
    return CONSTRUCTED[likelyExternalName(known.node.func) ?? ""] ?? null;
  }
  if (known.kind !== "constant") return null;
  const { value } = known;
  switch (typeof value) {
    case "string":
      return T.STRING;
    case "boolean":
      return T.BOOLEAN;
    case "number":
      return T.DOUBLE;
    case "bigint":
      if (BigInt.asIntN(64, value) !== value) return null;
      return role === "literal" && BigInt.asIntN(32, value) === value ? T.INT : T.BIGINT;
    default:
      return value === null ? T.VOID : T.BINARY;
  }
}

/** The type that DDL text or a `DataType` names. */
export function typeNamedBy(possible: Possible): Typing {
  return anyOf(possible.map(asType).map((object) => (object ? typed(object.type) : UNTYPED)));
}
