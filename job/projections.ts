/** The columns that one item of a projection or an aggregation gives. */

import * as T from "../engine/types.js";
import { amongst, computed, eitherOf, type Found, MAYBE_THERE } from "./definitions.js";
import { namedBy, NOT_THERE, present, uncertain } from "./definitions.js";
import { GENERATORS } from "./functions.js";
import type { Column, ColumnOf, Frame } from "./graph.js";
import { isSameName, namePartsOf, outputNameOf } from "./names.js";
import { makeColumn, onlyOf, optionsOf } from "./nodes.js";
import { elementOf, fieldOf, mapTypes, typed, type Typing, UNTYPED } from "./typings.js";

/** The frame that is projected. */
export interface Projected {
  readonly frame: Frame;
  find(name: string): Found;
  typeOf(column: Column): Typing;
}

/** Without an alias, these may have a plain word for a name. */
const PLAINLY_NAMED = ["window", "session_window", "sql", "failing sql"];

export function findInItem(item: Column, name: string, input: Projected): Found {
  if (item.kind === "many") return uncertain(findInItem(item.item, name, input));
  return eitherOf(optionsOf(item).map((option) => findInOption(option, name, input)));
}

function findInOption(item: Column, name: string, input: Projected): Found {
  if (item.kind === "alias") return findInAlias(item, name, input);
  if (item.kind === "reference") return findInReference(item, name, input);

  const generated = generatedColumns(item, input);
  if (generated === null) return MAYBE_THERE;
  if (generated) {
    const typing = generated.find(([own]) => isSameName(own, name))?.[1];
    if (!typing) return NOT_THERE;
    return { ...computed(item, input.frame, typing), isPresent: typing.types !== null };
  }
  if (!/^\w+$/.test(name)) return MAYBE_THERE;
  if (item.kind === "cast") {
    const kept = outputNameOf(item.operand);
    if (kept === null) return MAYBE_THERE;
    return isSameName(kept, name) ? computed(item, input.frame) : NOT_THERE;
  }
  const isSpelledOut =
    item.kind === "udf" || (item.kind === "call" && !PLAINLY_NAMED.includes(item.name));
  return isSpelledOut ? NOT_THERE : MAYBE_THERE;
}

function findInAlias(item: ColumnOf<"alias">, name: string, input: Projected): Found {
  const { names } = item;
  if (!names) return MAYBE_THERE;
  const at = (index: number): Found => {
    const generated = generatedColumns(onlyOf(item.operand), input);
    if (generated === undefined) return computed(item, input.frame);
    const isAligned = names.length === generated?.length || index === 0;
    return computed(item, input.frame, (isAligned ? generated?.[index]?.[1] : null) ?? UNTYPED);
  };
  return amongst(names.map((given, index) => namedBy(given, name, () => at(index))));
}

function findInReference(item: ColumnOf<"reference">, name: string, input: Projected): Found {
  const parts = namePartsOf(item.name ?? "");
  if (!parts) return MAYBE_THERE;
  const [last = "", isWhole] = [parts.at(-1), parts.length === 1];
  const isPlain = isWhole && !item.frame;
  if (last !== "*") {
    if (!isSameName(last, name)) return NOT_THERE;
    return isPlain ? present(input.find(name)) : computed(item, input.frame);
  }
  if (isWhole) return isPlain ? input.find(name) : MAYBE_THERE;

  const path = parts.slice(0, -1).map(T.quoteName).join(".");
  const struct = makeColumn({ kind: "reference", name: path, frame: item.frame }, item.origin);
  const whole = input.typeOf(struct);
  const field = fieldOf(whole, name);
  if (field.types) return computed(struct, input.frame, field);
  return whole.types?.length === 1 ? NOT_THERE : MAYBE_THERE;
}

/** The columns of `explode` and `posexplode`. Null for other generators, undefined for the rest. */
function generatedColumns(
  column: Column | null,
  input: Projected,
): [string, Typing][] | null | undefined {
  if (column?.kind !== "call" || !GENERATORS.includes(column.name)) return undefined;
  const [collection] = column.args;
  if (!column.name.includes("explode") || !collection) return null;
  const source = input.typeOf(collection);
  const position: [string, Typing][] = column.name.startsWith("pos") ? [["pos", typed(T.INT)]] : [];
  const part = (pick: "key" | "value"): Typing =>
    mapTypes(source, (type) => (type.kind === "map" ? type[pick] : null));
  const entry: [string, Typing][] = [
    ["key", part("key")],
    ["value", part("value")],
  ];
  if (source.kind === "map") return [...position, ...entry];
  return [...position, ["col", elementOf(source)], ...(source.kind === "array" ? [] : entry)];
}
