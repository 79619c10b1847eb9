/**
 * What Spark makes of a returned value. A value of another type than declared is converted in one
 * way by pickle and in another by Arrow, so only those on which the two agree fit.
 */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { array, call, cast, literal, NULL, struct, text } from "../../../compiler/terms/build.js";
import { subterms, type Term } from "../../../compiler/terms/term.js";
import {
  type ArrayType,
  type DataType,
  isFloating,
  isIntegral,
  type MapType,
  STRING,
  type StructType,
  typeToDdl,
} from "../../../engine/types.js";
import { areAlike, classOf, describe, isOfClass } from "./classes.js";
import { isSameKey } from "./keys.js";
import type { Domain } from "./domain.js";
import { mapItems, membersOf } from "./iteration.js";
import { toText } from "./text.js";

/** A part of a result, with the declared type exactly. */
export function conformPart(value: Value, declared: DataType, run: Run): Term {
  return cast(
    run.each([value], ([plain = NULL]) =>
      cast(run.semantics.conform(plain, declared, run), declared),
    ) as Term,
    declared,
  );
}

function misfitOf(value: Value, declared: DataType): string {
  return `it returns ${describe(value)} where ${typeToDdl(declared)} is declared`;
}

function conversionClause(value: Value, declared: DataType): string {
  return `that Spark is meant to convert the result: ${misfitOf(value, declared)}, which pickled and Arrow UDFs treat differently`;
}

/** The conversion that the author will have meant, as an unsafe fix. */
function meant(value: Value, declared: DataType, converted: () => Term, run: Run): Term {
  run.misfit(conversionClause(value, declared));
  return converted();
}

/** People do return floats as text, so unlike a misfit this rules out no guessed type. */
export function floatAsText(value: Term, run: Run): Term {
  run.assume(conversionClause(value, STRING));
  return toText(value, run);
}

/** For a result with no conversion. */
export function misfit(value: Value, declared: DataType, run: Run): Term {
  run.misfit("");
  return run.refuseLater(
    `${misfitOf(value, declared)}, which pickled and Arrow UDFs treat differently`,
    literal(null, declared),
  );
}

function conformScalar(value: Term, declared: DataType, run: Run): Term | null {
  if (declared.kind === "string") {
    run.fit.isConverted ||= isOfClass(value, "int");
    if (isOfClass(value, "str", "int", "bool")) return cast(value, STRING);
    if (!isOfClass(value, "float")) return null;
    // Only a float that is passed through speaks against the guess that its column holds floats.
    const isComputed = subterms(value).some(
      (part) => part.kind === "call" && isFloating(part.type),
    );
    return isComputed
      ? floatAsText(value, run)
      : meant(value, declared, () => toText(value, run), run);
  }
  if (isIntegral(declared)) {
    if (isOfClass(value, "float"))
      return meant(value, declared, () => run.operate("int", value) as Term, run);
    return isOfClass(value, "int") ? value : null;
  }
  if (isFloating(declared)) {
    if (isOfClass(value, "int")) return meant(value, declared, () => cast(value, declared), run);
    return isOfClass(value, "float") ? value : null;
  }
  if (declared.kind === "date" && isOfClass(value, "datetime")) return cast(value, declared);
  return ["boolean", "date", "binary"].includes(declared.kind) && value.type.kind === declared.kind
    ? value
    : null;
}

function conformArray(value: Value, declared: ArrayType, run: Run): Term | null {
  if (!["list", "tuple"].includes(classOf(value))) return null;
  // Spark 4's Arrow path checks for a list wherever it has elements to convert.
  if (
    classOf(value) === "tuple" &&
    /string|binary|struct|map|decimal|timestamp/.test(typeToDdl(declared))
  )
    meant(value, declared, () => NULL, run);
  const isPlain = !["struct", "array", "map", "decimal", "timestamp"].includes(
    declared.element.kind,
  );
  if (isTerm(value) && isPlain && areAlike(value.type, declared)) return cast(value, declared);
  const items = membersOf(value, run);
  const convert = (item: Value): Term => conformPart(item, declared.element, run);
  if (items.kind === "sequence") return array(items.items.map(convert), declared.element);
  const converted = mapItems(items, "item", convert, run);
  return isTerm(converted) ? converted : array([], declared.element);
}

function conformStruct(value: Value, declared: StructType, run: Run): Term | null {
  const build = (items: readonly Value[]): Term =>
    struct(
      declared.fields.map(({ name, type }, i) => [name, conformPart(items[i] ?? NULL, type, run)]),
    );
  if (value.kind === "mapping") {
    return build(
      declared.fields.map(
        ({ name }) => value.entries.find(([key]) => isSameKey(key, text(name), run))?.[1] ?? NULL,
      ),
    );
  }
  const name = classOf(value);
  if (!["tuple", "Row", "list"].includes(name)) return null;
  const positional = (): Term =>
    build(run.semantics.unpack(value, declared.fields.length, null, run));
  return name === "list" ? meant(value, declared, positional, run) : positional();
}

function conformMap(value: Value, declared: MapType, run: Run): Term | null {
  if (value.kind === "mapping") {
    const isKey = (key: Value): boolean =>
      isTerm(key) && areAlike(key.type, declared.key) && classOf(key) !== "NoneType";
    if (!value.entries.every(([key]) => isKey(key))) return null;
    const parts = value.entries.flatMap(([key, item]) => [
      conformPart(key, declared.key, run),
      conformPart(item, declared.value, run),
    ]);
    return cast(call("map", ...parts), declared);
  }
  return isOfClass(value, "dict") && areAlike(value.type, declared) ? cast(value, declared) : null;
}

function conform(value: Value, declared: DataType, run: Run): Term | null {
  if (declared.kind === "array") return conformArray(value, declared, run);
  if (declared.kind === "struct") return conformStruct(value, declared, run);
  if (declared.kind === "map") return conformMap(value, declared, run);
  return isTerm(value) ? conformScalar(value, declared, run) : null;
}

export const RESULTS: Domain = { conform };
