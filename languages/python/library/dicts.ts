/** Dictionaries: those with constant keys, and map columns. */

import { spend } from "../../../compiler/budget.js";
import { merge } from "../../../compiler/lowering/merge.js";
import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Arguments, Mapping, Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  cast,
  fails,
  FALSE,
  field,
  holds,
  integer,
  NULL,
  or,
  text,
  TRUE,
  when,
} from "../../../compiler/terms/build.js";
import { constantOf } from "../../../compiler/terms/constants.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, mapOf } from "../../../engine/types.js";
import { AS_KEY, DIGITS_IN_DOUBLE, isSmallInteger } from "./any-type.js";
import { present, take } from "./arguments.js";
import { areAlike, classOf, describe, isNone, isOfClass } from "./classes.js";
import { viewOf } from "./containers/views.js";
import { checkHashable, isSameKey } from "./keys.js";
import { fromTerm, mapOfEntries, collectionOf } from "./storage.js";
import { comparableToText, equals } from "./comparisons.js";
import { asChangedMap, emptyLog, simplified } from "./containers/logs.js";
import { asTable, isTable, type Table, tableOf, withAll, withPair } from "./containers/tables.js";
import type { Builtin, Domain, Method, Operator } from "./domain.js";
import { mapItems, membersOf, orderedItems, sizeOf } from "./iteration.js";
import { samplesOf } from "./named.js";

/** Spark looks a key up by going through the entries, so beyond this a UDF is faster. */
const LARGEST_TABLE = 500;
const LONGEST_CHAIN = 4;

interface Lookup {
  readonly isFound: Term;
  /** Only for the rows on which the key is found. */
  readonly value: () => Value;
  /** NULL where the key is not found. */
  readonly term: Term | null;
  /** For a chain of tests, which can end in the default. */
  readonly orElse?: (fallback: Value) => Value;
}

const MISSING: Lookup = { isFound: FALSE, value: () => NULL, term: NULL };

function isConstantKey(key: Value): boolean {
  if (key.kind === "sequence") return key.items.every(isConstantKey);
  return key.kind === "native" || (isTerm(key) && constantOf(key) !== null);
}

/** A dict that can be changed: one with constant keys, or one whose keys depend on the row. */
export type Dict = Mapping | Table;

export function withEntry(dict: Dict, key: Value, value: Value, run: Run): Dict {
  checkHashable(key, run);
  if (dict.kind === "mapping" && isConstantKey(key)) {
    // The search and the copy below cost far less for an entry than a step does.
    spend(dict.entries.length >> 4);
    const position = dict.entries.findIndex(([other]) => isSameKey(other, key, run));
    const earlier = dict.entries[position];
    const entries = earlier
      ? dict.entries.with(position, [earlier[0], value])
      : [...dict.entries, [key, value] as const];
    return { kind: "mapping", entries };
  }
  const tests = dict.kind === "mapping" ? dict.entries.map(([each]) => equals(key, each, run)) : [];
  if (dict.kind !== "mapping" || !run.isCertain(or(...tests)))
    return withPair(asTable(dict, run), key, value, run);
  const entries = dict.entries.map(
    ([each, old], i) => [each, merge(tests[i] ?? FALSE, value, old, run.semantics)] as const,
  );
  return { kind: "mapping", entries };
}

function lookUpInMap(table: Term, key: Term): Lookup {
  // Spark would cast a bigint key down to the map's int.
  const valueType = table.type.kind === "map" && isOfClass(key, "int") ? table.type.value : null;
  const args = valueType
    ? [cast(table, mapOf(BIGINT, valueType)), cast(key, BIGINT)]
    : [table, key];
  const term = call("[]", ...args);
  return { isFound: holds(call("map_contains_key", ...args)), value: () => fromTerm(term), term };
}

function asIntegerKey(key: Value, keys: readonly Value[]): Term | null {
  if (isOfClass(key, "int")) return key;
  const areSmall = keys.every((each) => isTerm(each) && isSmallInteger(each));
  const isShort =
    isTerm(key) && key.type.kind === "decimal" && key.type.precision <= DIGITS_IN_DOUBLE;
  return areSmall && isTerm(key) && (isShort || isOfClass(key, "float"))
    ? applyIdiom(AS_KEY, key)
    : null;
}

function lookUpByName(table: Term, key: Value, run: Run): Lookup | null {
  const keys = samplesOf(table).filter((_, i) => i % 2 === 0);
  const hasText = table.type.kind === "map" && table.type.key.kind === "string";
  const subject = hasText ? comparableToText(key, keys) : asIntegerKey(key, keys);
  if (classOf(key) !== (hasText ? "str" : "int")) run.fit.penalize();
  if (subject) return lookUpInMap(table, subject);
  if (hasText || !isTerm(key)) return null;
  if (isOfClass(key, "bool")) return lookUpInMap(table, cast(key, BIGINT));
  return isOfClass(key, "float", "Decimal") ? null : MISSING;
}

function lookUp(dict: Value, key: Value, run: Run): Lookup {
  checkHashable(key, run);
  const named = dict.kind === "captured" && lookUpByName(dict, key, run);
  if (named) return named;
  if (isTerm(dict) && dict.type.kind === "map") {
    const keyClass = classOf(call("get", call("map_keys", dict), integer(0)));
    if (!isNone(key)) run.expect(isOfClass(key, keyClass), dict);
    if (isOfClass(key, keyClass) && isOfClass(key, "str", "int", "date", "bool"))
      return lookUpInMap(dict, key);
    run.fit.penalize();
    const cannotEqual = isNone(key) || (keyClass === "str") !== isOfClass(key, "str");
    return cannotEqual
      ? MISSING
      : refuse(`a lookup of ${describe(key)} in this map has no translation`);
  }
  if (dict.kind !== "mapping") return refuse(`a lookup in ${describe(dict)} has no translation`);
  const { entries } = dict;
  if (isConstantKey(key) && !(isTerm(key) && key.reads === "captured" && dict.source)) {
    const found = entries.find(([other]) => isSameKey(other, key, run));
    return found ? { isFound: TRUE, value: () => found[1], term: null } : MISSING;
  }
  if (entries.length > LARGEST_TABLE)
    refuse(
      `a lookup among ${entries.length} constants is slower in Spark than in a UDF; join instead`,
    );
  const keys = entries.map(([each]) => each);
  const table = dict.source || entries.length > LONGEST_CHAIN ? mapOfEntries(dict) : null;
  const areInts = keys.every((each) => isOfClass(each, "int"));
  const subject = table && (areInts ? asIntegerKey(key, keys) : comparableToText(key, keys));
  if (table && subject) {
    if (classOf(key) !== classOf(keys[0] ?? key)) run.fit.penalize();
    return lookUpInMap(table, subject);
  }
  const tests = keys.map((each) => equals(key, each, run));
  const values = entries.map(([, value]) => value);
  const choose = (among: readonly Value[], i = 0): Value => {
    const value = among[i] ?? NULL;
    return i >= among.length - 1
      ? value
      : run.branch(
          tests[i] ?? FALSE,
          () => value,
          () => choose(among, i + 1),
        );
  };
  return {
    isFound: or(...tests),
    value: () => choose(values),
    term: null,
    orElse: (fallback) => choose([...values, fallback]),
  };
}

const subscript: Operator = ([dict = NULL, key = NULL], run) => {
  if (classOf(dict) !== "dict") return null;
  const { isFound, value } = lookUp(dict, key, run);
  run.throwIf(fails(isFound), "KeyError");
  return value();
};

const get: Method<Value> = (self, args, run) => {
  const [key, fallback = NULL] = take(args, "key", "default?");
  const { isFound, value, term, orElse } = lookUp(self, key, run);
  if (orElse) return orElse(fallback);
  if (
    term &&
    term.type.kind !== "struct" &&
    isTerm(fallback) &&
    areAlike(term.type, fallback.type)
  ) {
    return isNone(fallback) ? term : when(fails(isFound), fallback, term);
  }
  return run.branch(isFound, value, () => fallback);
};

function view(name: string, pick: (key: Value, value: Value) => Value): Method<Value> {
  return (self, args) => {
    take(args);
    return viewOf(self, name, () => {
      if (self.kind === "mapping")
        return sequence(
          "list",
          self.entries.map(([key, value]) => pick(key, value)),
        );
      // The worker may get a map's entries in another order than Spark holds them.
      if (name !== "dict_items")
        return collectionOf(
          call(name === "dict_keys" ? "map_keys" : "map_values", self as Term),
          "set",
        );
      const item = (entry: Term): Value =>
        pick(fromTerm(field(entry, "key")), fromTerm(field(entry, "value")));
      return { kind: "collection", flavor: "set", array: call("map_entries", self as Term), item };
    });
  };
}

function withSource(start: Dict, source: Value, run: Run): Dict {
  const add = (dict: Dict, [key = NULL, value = NULL]: readonly Value[]): Dict =>
    withEntry(dict, key, value, run);
  if (source.kind === "mapping") return source.entries.reduce(add, start);
  const items = classOf(source) === "dict" ? source : orderedItems(source, run);
  if (items.kind !== "sequence") return withAll(asTable(start, run), items, run);
  const pairs = items.items.map((item) => run.semantics.unpack(item, 2, null, run));
  return pairs.reduce(add, start);
}

export function updated(start: Dict, { positional, named }: Arguments, run: Run): Dict {
  const [source] = take({ positional, named: new Map() }, "source?");
  return [...named].reduce(
    (dict, [key, value]) => withEntry(dict, text(key), value, run),
    source ? withSource(start, source, run) : start,
  );
}

const EMPTY: Mapping = { kind: "mapping", entries: [] };

/** The dict of pairs that were made in no defined order, which matters only if a key comes twice. */
export function unorderedDict(pairs: Value, run: Run): Value {
  const dict = updated(EMPTY, { positional: [pairs], named: new Map() }, run);
  const map = isTable(dict) ? asChangedMap(simplified(dict.term, run)) : null;
  if (!map) run.assume("that the order of a set's or a map's items doesn't matter");
  return map ?? dict;
}

const newDict: Builtin = (args, run) => {
  const [only] = args.positional;
  return only && isOfClass(only, "dict") && args.named.size === 0
    ? present(only, run)
    : updated(EMPTY, args, run);
};

function fromKeys(empty: () => Dict): Builtin {
  return (args, run) => {
    const [keys, value = NULL] = take(args, "iterable", "value?");
    const pairs = mapItems(
      present(keys, run),
      "key",
      (key) => sequence("tuple", [key, value]),
      run,
    );
    return withSource(empty(), pairs, run);
  };
}

function changing(change: (self: Mapping, args: Arguments, run: Run) => Value): Method<Value> {
  return (self, args, run) =>
    self.kind === "mapping" ? change(self, args, run) : refuse("changing a map has no translation");
}

function without(self: Mapping, key: Value, run: Run): Mapping {
  const entries = self.entries.filter(([other]) => !isSameKey(other, key, run));
  return { kind: "mapping", entries };
}

export const DICTS: Domain = {
  functions: {
    "builtins.dict": newDict,
    "builtins.dict.fromkeys": fromKeys(() => EMPTY),
    "collections.OrderedDict": (args, run) => updated(tableOf(emptyLog("OrderedDict")), args, run),
    "collections.OrderedDict.fromkeys": fromKeys(() => tableOf(emptyLog("OrderedDict"))),
  },
  operators: {
    "[]": subscript,
    "[] to update": ([container = NULL, key = NULL], run) => run.operate("[]", container, key),
    "[]=": ([dict, key = NULL, value = NULL], run) =>
      dict?.kind === "mapping" ? withEntry(dict, key, value, run) : null,
    "|": ([a, b = NULL], run) =>
      a?.kind === "mapping" && classOf(b) === "dict" ? withSource(a, b, run) : null,
    in: ([key = NULL, dict = NULL], run) =>
      classOf(dict) === "dict" ? holds(lookUp(dict, key, run).isFound) : null,
    len: ([dict = NULL], run) => (classOf(dict) === "dict" ? sizeOf(membersOf(dict, run)) : null),
  },
  methods: {
    dict: {
      get,
      keys: view("dict_keys", (key) => key),
      values: view("dict_values", (_, value) => value),
      items: view("dict_items", (key, value) => sequence("tuple", [key, value])),
      copy: (self) => self,
    },
  },
  mutators: {
    dict: {
      clear: () => EMPTY,
      pop: changing((self, args, run) => {
        const [key, fallback] = take(args, "key", "default?");
        if (!fallback) run.operate("[]", self, key);
        return without(self, key, run);
      }),
      setdefault: changing((self, args, run) => {
        const [key, value = NULL] = take(args, "key", "default?");
        const add = (): Value => withEntry(self, key, value, run);
        return run.branch(lookUp(self, key, run).isFound, () => self, add);
      }),
      update: changing(updated),
    },
  },
};
