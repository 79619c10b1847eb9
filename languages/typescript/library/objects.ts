/** Plain objects: literals, lookup tables, and the structs that columns hold. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Mapping, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { bool, call, FALSE, field, holds, NULL, or, text } from "../../../compiler/terms/build.js";
import { textOf } from "../../../compiler/terms/constants.js";
import { isCall, type Term } from "../../../compiler/terms/term.js";
import { STRING } from "../../../engine/types.js";
import { constantText, isNullish, toText } from "./conversions.js";
import { idiom } from "./idioms.js";
import { iterate } from "./items.js";
import { lookUp } from "./lookups.js";
import { sampleEntriesOf, used } from "./named.js";
import { partsOf } from "./sets.js";
import {
  type Builtin,
  describe,
  type Entries,
  fromColumn,
  INHERITED,
  isOfSort,
  knowsOnlyAnnotations,
  requirePresent,
  UNDEFINED,
} from "./values.js";

export const INHERITED_NAMES: readonly string[] = [
  "constructor",
  "hasOwnProperty",
  "isPrototypeOf",
  "propertyIsEnumerable",
  "toLocaleString",
  "toString",
  "valueOf",
  "__defineGetter__",
  "__defineSetter__",
  "__lookupGetter__",
  "__lookupSetter__",
  "__proto__",
];

const inheritedKey = idiom(
  "is_inherited_key",
  "Whether every JavaScript object has a member of that name, which a lookup then finds.",
  { key: STRING },
  ({ key }) => call("in", key, ...INHERITED_NAMES.map(text)),
);

function isInherited(key: Value, name: Term): Term {
  const constant = textOf(name);
  if (constant !== null) return bool(INHERITED_NAMES.includes(constant));
  const isUpperCase = (term: Term): boolean =>
    isCall(term, "upper") ||
    (isCall(term, "coalesce", "btrim") && isUpperCase(term.args[0] ?? NULL)) ||
    (term.kind === "idiom" &&
      term.idiom.name === "trim_whitespace" &&
      isUpperCase(term.args[0] ?? NULL));
  return isOfSort(key, "string") && !isUpperCase(key) ? holds(inheritedKey({ key })) : FALSE;
}

export function isObject(value: Value): boolean {
  return value.kind === "mapping" || (isTerm(value) && value.type.kind === "struct");
}

/** An object with these entries, in JavaScript's order: integer keys come first. */
export function objectOf(entries: readonly (readonly [string, Value])[]): Mapping {
  if (entries.some(([key]) => key === "__proto__")) refuse("it sets an object's prototype");
  return {
    kind: "mapping",
    entries: Object.entries(Object.fromEntries(entries)).map(([key, value]) => [text(key), value]),
  };
}

function fieldsOf(object: Value, run: Run): Entries {
  if (object.kind === "mapping") return object.entries;
  if (!isTerm(object) || object.type.kind !== "struct")
    return refuse(`it reads the properties of ${describe(object)}`);
  return object.type.fields.map(({ name }) => [text(name), fromColumn(field(object, name), run)]);
}

/** All of an object's own properties, which an annotation can't vouch for. */
export function ownEntries(object: Value, run: Run): [string, Value][] {
  requirePresent(object, run);
  if (isTerm(object) && knowsOnlyAnnotations(run))
    run.assume("that its struct has just the fields of its annotation, in that order");
  return fieldsOf(object, run).map(([key, value]) => [textOf(key as Term) ?? "", value]);
}

function tableOf(object: Value, run: Run): Parameters<typeof lookUp>[0] {
  return object.kind === "mapping"
    ? object
    : { entries: objectOf(ownEntries(object, run)).entries };
}

/** The key as text. A null key is "null", which matters only if the object has such a property. */
function nameOfKey(object: Value, key: Value, run: Run): Term {
  const fields = object.kind === "mapping" ? sampleEntriesOf(object) : fieldsOf(object, run);
  const hasNull = fields.some(([each]) => each === text("null"));
  return isOfSort(key, "string") && !hasNull ? key : toText(key, run);
}

export function property(object: Value, key: Value, run: Run): Value {
  const name = nameOfKey(object, key, run);
  const missing = (): Value =>
    run.branch(
      isInherited(key, name),
      () => INHERITED,
      () => UNDEFINED,
    );
  const constant = textOf(name);
  if (constant === null) return lookUp(tableOf(object, run), name, run).value(missing);
  const find = (fields: Entries): Value | undefined =>
    fields.find(([each]) => each === text(constant))?.[1];
  if (object.kind === "mapping" && object.source !== undefined) {
    const named = find(sampleEntriesOf(object));
    if (named) return used(named, `${object.source}.${constant}`);
  }
  const value = find(fieldsOf(object, run));
  if (!value && isTerm(object) && knowsOnlyAnnotations(run))
    refuse(`it reads \`${constant}\`, which the struct's annotation lacks`);
  return value ?? missing();
}

export function hasProperty(object: Value, key: Value, isOwn: boolean, run: Run): Term {
  if (!isObject(object)) return refuse(`it asks for the properties of ${describe(object)}`);
  requirePresent(object, run);
  const name = nameOfKey(object, key, run);
  return or(
    lookUp(tableOf(object, run), name, run).isFound,
    isOwn ? FALSE : isInherited(key, name),
  );
}

export function withProperty(object: Mapping, key: Value, value: Value, run: Run): Mapping {
  return objectOf([
    ...ownEntries(object, run),
    [constantText(key, "the key that it assigns to", run), value],
  ]);
}

function pairsOf(object: Value, run: Run): Value {
  return sequence(
    "list",
    ownEntries(object, run).map(([key, value]) => sequence("list", [text(key), value])),
  );
}

function fromPairs(pairs: Value, run: Run): Mapping {
  const unknownKeys = (): never => refuse("it builds an object whose keys depend on the data");
  const items = iterate(pairs, run);
  return objectOf(
    (items.kind === "sequence" ? items.items : unknownKeys()).map((pair) => {
      const [key = UNDEFINED, value = UNDEFINED] =
        pair.kind === "sequence" ? pair.items : unknownKeys();
      return [constantText(key, "a key of the object that it builds", run), value];
    }),
  );
}

export const OBJECT: Readonly<Record<string, Builtin>> = {
  keys: ([object = UNDEFINED], run) => partsOf(pairsOf(object, run), 0, run),
  values: ([object = UNDEFINED], run) => partsOf(pairsOf(object, run), 1, run),
  entries: ([object = UNDEFINED], run) => pairsOf(object, run),
  fromEntries: ([pairs = UNDEFINED], run) => fromPairs(pairs, run),
  freeze: ([object = UNDEFINED]) => object,
  hasOwn: ([object = UNDEFINED, key = UNDEFINED], run) => hasProperty(object, key, true, run),
};

export const OBJECT_OPERATORS: Readonly<Record<string, Builtin>> = {
  in: ([key = NULL, object = NULL], run) => hasProperty(object, key, false, run),
  /** A literal. Each part is a list of pairs. */
  object: ([parts = NULL], run) =>
    run.each(parts.kind === "sequence" ? parts.items : [], (lists) =>
      fromPairs(
        sequence(
          "list",
          lists.flatMap((list) => (list.kind === "sequence" ? list.items : [])),
        ),
        run,
      ),
    ),
  "own entries": ([object = NULL], run) =>
    run.branch(
      isNullish(object),
      () => sequence("list", []),
      () => pairsOf(object, run),
    ),
  "for in": ([object = NULL], run) =>
    run.branch(
      isNullish(object),
      () => sequence("list", []),
      () => partsOf(pairsOf(object, run), 0, run),
    ),
  omit: ([object = NULL, ...keys], run) => {
    const taken = keys.map((key) => constantText(key, "a key of its pattern", run));
    return objectOf(ownEntries(object, run).filter(([key]) => !taken.includes(key)));
  },
};
