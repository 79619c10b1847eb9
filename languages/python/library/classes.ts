/** The Python class of a value, and how values become terms and come back. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value } from "../../../compiler/lowering/model.js";
import { isNullLiteral, type Term } from "../../../compiler/terms/term.js";
import { type DataType, isFloating, isIntegral, sameType } from "../../../engine/types.js";
import type { PyObject } from "./domain.js";

export const CLASS_OF_TYPE: Readonly<Record<DataType["kind"], string>> = {
  void: "NoneType",
  boolean: "bool",
  tinyint: "int",
  smallint: "int",
  int: "int",
  bigint: "int",
  float: "float",
  double: "float",
  decimal: "Decimal",
  string: "str",
  binary: "bytes",
  date: "date",
  timestamp: "datetime",
  array: "list",
  map: "dict",
  unsupported: "object",
  struct: "Row",
};

/** The class that it has where it isn't None. */
export function classOf(value: Value): string {
  if (isTerm(value)) return isNullLiteral(value) ? "NoneType" : CLASS_OF_TYPE[value.type.kind];
  switch (value.kind) {
    case "sequence":
    case "collection":
      return value.flavor;
    case "mapping":
      return "dict";
    case "closure":
      return "function";
    case "native":
      return value.name;
    case "choice":
      return "object";
  }
}

declare const checked: unique symbol;
/** Narrower than `Term`, so that a value which fails a check for its class may still be a term. */
type Checked = Term & { readonly [checked]: true };

export function isOfClass(value: Value | undefined, ...classes: string[]): value is Checked {
  return value !== undefined && isTerm(value) && classes.includes(classOf(value));
}

export function isNone(value: Value): boolean {
  return classOf(value) === "NoneType";
}

export function isNumber(value: Value | undefined): value is Checked {
  return isOfClass(value, "bool", "int", "float");
}

export function asObject(value: Value): PyObject | null {
  return value.kind === "native" ? value : null;
}

/** For messages: "a str", "an int". */
export function describe(value: Value): string {
  const name = classOf(value);
  if (name === "NoneType") return "None";
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

export function areAlike(a: DataType, b: DataType): boolean {
  if (a.kind === "void" || b.kind === "void") return true;
  if (a.kind === "array" && b.kind === "array") return areAlike(a.element, b.element);
  if (a.kind === "map" && b.kind === "map")
    return areAlike(a.key, b.key) && areAlike(a.value, b.value);
  if (a.kind === "struct" && b.kind === "struct") {
    return (
      a.fields.length === b.fields.length &&
      a.fields.every(
        ({ name, type }, i) => name === b.fields[i]?.name && areAlike(type, b.fields[i].type),
      )
    );
  }
  return (isIntegral(a) && isIntegral(b)) || (isFloating(a) && isFloating(b)) || sameType(a, b);
}

export function areAllAlike(terms: readonly Term[]): boolean {
  const types = [...new Set(terms.map((term) => term.type))].filter((type) => type.kind !== "void");
  const others = types.length > 20 ? types.slice(0, 20) : types;
  return types.every((a) => others.every((b) => areAlike(a, b)));
}

/** Whether a value may be an input or an element of one, as against something computed. */
export function isPassedIn(value: Value): boolean {
  if (value.kind === "parameter") return !value.variadic;
  if (value.kind === "variable") return true;
  const isElement = value.kind === "call" && ["get", "try_element_at"].includes(value.name);
  return isElement && value.args.slice(0, 1).some(isPassedIn);
}
