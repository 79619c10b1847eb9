/** Python, as the compiler asks about it. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Semantics, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  bool,
  call,
  integer,
  isNotNull,
  isNull,
  not,
  NULL,
  text,
  TRUE,
} from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { type DataType, typeToDdl } from "../../../engine/types.js";
import { areAlike, asObject, classOf, describe, isNone, isOfClass, isPassedIn } from "./classes.js";
import { fromTerm, toTerm } from "./storage.js";
import { CLASS_FACTS } from "./class-facts.js";
import { DOMAINS } from "./domains.js";
import { iterate, orderedItems, sizeOf, withFlavor } from "./iteration.js";
import { callOther, member } from "./members.js";
import { operate } from "./operators.js";
import { floatAsText, misfit } from "./results.js";
import { itemAt } from "./subscripts.js";

function truth(value: Value, run: Run): Term {
  if (value.kind === "sequence" || value.kind === "collection")
    return call(">", sizeOf(value), integer(0));
  if (value.kind === "mapping") return bool(value.entries.length > 0);
  if (!isTerm(value)) return asObject(value)?.truth?.(run) ?? TRUE;
  switch (classOf(value)) {
    case "bool":
      return value;
    case "int":
    case "float":
    case "Decimal":
      return not(call("=", value, integer(0)));
    case "str":
      return not(call("=", value, text("")));
    case "bytes":
      return call(">", call("length", value), integer(0));
    case "list":
      return call(">", call("array_size", value), integer(0));
    case "dict":
      return call(">", call("array_size", call("map_keys", value)), integer(0));
    default:
      return isNotNull(value);
  }
}

function unpack(value: Value, count: number, rest: number | null, run: Run): readonly Value[] {
  const items = orderedItems(value, run);
  const size = sizeOf(items);
  // A column that is taken apart like this is as likely to be a struct.
  if (isPassedIn(value)) run.expect(classOf(value) === "Row", value);
  run.throwIf(
    rest === null ? not(call("=", size, integer(count))) : call("<", size, integer(count - 1)),
    "ValueError",
  );
  const plain = items.kind === "sequence" ? sequence("list", items.items) : items;
  return Array.from({ length: count }, (_, i) => {
    if (rest === null || i < rest) return itemAt(plain, integer(i), run);
    if (i > rest) return itemAt(plain, integer(i - count), run);
    const stop = i === count - 1 ? NULL : integer(i + 1 - count);
    return run.operate("[:]", withFlavor(plain, "list"), integer(i), stop, NULL);
  });
}

/** The message needn't be Python's to the letter, so one that can't be translated is left out. */
function describeError(error: string, message: Value | null): Term {
  const detail = message && isTerm(message) && classOf(message) === "str" ? message : null;
  return detail ?? text(error);
}

function conform(value: Value, declared: DataType, run: Run): Term {
  if (isNone(value)) return NULL;
  const own = asObject(value)?.conform;
  if (own) return own(declared, run);
  const convert = (): Term => {
    for (const domain of DOMAINS) {
      const result = domain.conform?.(value, declared, run);
      if (result) return result;
    }
    const isRightClass = isTerm(value) && value.type.kind === declared.kind;
    if (value.kind === "native" || isRightClass)
      refuse(`returning ${describe(value)} has no translation`);
    return misfit(value, declared, run);
  };
  if (!isTerm(value)) return convert();
  if (run.isCertain(isNull(value))) return NULL;
  // A plain cast keeps NULL by itself.
  const isPlain =
    areAlike(value.type, declared) && !/struct|decimal|timestamp/.test(typeToDdl(declared));
  return isPlain ? convert() : (run.branch(isNull(value), () => NULL, convert) as Term);
}

export const PYTHON: Semantics = {
  nothing: NULL,
  looseCalls: false,
  restFlavor: "tuple",
  classes: CLASS_FACTS,
  truth,
  operate,
  member,
  call: callOther,
  iterate,
  unpack,
  areAlike,
  toTerm,
  fromTerm,
  describeError,
  conform,
};

/** For a UDF that declares no type, and so says nothing against returning a float. */
export const PYTHON_WITHOUT_RETURN_TYPE: Semantics = {
  ...PYTHON,
  conform(value, declared, run) {
    if (!isOfClass(value, "float")) return conform(value, declared, run);
    return run.branch(
      isNull(value),
      () => NULL,
      () => floatAsText(value, run),
    ) as Term;
  },
};
