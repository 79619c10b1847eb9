/** Dictionaries whose keys depend on the row: plain ones, Counters and defaultdicts. */

import { isTerm, positional, sequence } from "../../../../compiler/lowering/values.js";
import type {
  Arguments,
  Collection,
  Mapping,
  Value,
  Run,
} from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  array,
  call,
  cast,
  double,
  fails,
  FALSE,
  field,
  holds,
  integer,
  isNotNull,
  isNull,
  itemsOf as spelledItems,
  literal,
  NULL,
  struct,
  text,
  TRUE,
} from "../../../../compiler/terms/build.js";
import { overElements } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { type DataType, isFloating } from "../../../../engine/types.js";
import { take } from "../arguments.js";
import { areAlike, classOf, describe, isNone, isOfClass } from "../classes.js";
import { arrayOfItems, fromTerm, toTerm, collectionOf } from "../storage.js";
import { viewOf } from "./views.js";
import { checkHashable, checkKeyType } from "../keys.js";
import type { PyObject } from "../domain.js";
import { asArray, type Items, mapItems, orderedItems } from "../iteration.js";
import { mayHold } from "../ordering.js";
import { conformPart, misfit } from "../results.js";
import { sorted } from "../sorting.js";
import { groupsOf, isFolded } from "./groups.js";
import {
  computedOnce,
  type DictClass,
  dictClassOf,
  emptyLog,
  entriesOf,
  KEY,
  keysOf,
  lastEntry,
  logEntry,
  simplified,
  valueIn,
} from "./logs.js";

export interface Table extends PyObject {
  readonly term: Term;
  readonly dictClass: DictClass;
}

/** How to read a table. One that was just made may know a shorter way than its log. */
interface Reader {
  readonly keys: Term;
  readonly entries: (run: Run) => Term;
  readonly has: (key: Term) => Term;
  /** For a key that it has. */
  readonly valueAt: (key: Term) => Term;
}

export function isTable(value: Value): value is Table {
  return value.kind === "native" && "dictClass" in value;
}

function readerOf(log: Term): Reader {
  return {
    keys: call("array_distinct", keysOf(log)),
    entries: (run) => entriesOf(log, run),
    has: (key) => isNotNull(lastEntry(log, key)),
    valueAt: (key) => valueIn(lastEntry(log, key)),
  };
}

function keyTerm(key: Value, run: Run): Term {
  checkHashable(key, run);
  const term = toTerm(key) ?? refuse(`${describe(key)} as a key has no translation`);
  checkKeyType(term.type, run);
  return term;
}

function logOfPairs(dictClass: DictClass, pairs: Value, run: Run): Term {
  const found = { hasMissingValue: false };
  const pairOf = (pair: Value): Value =>
    run.each([pair], ([plain = NULL]) => {
      const [key = NULL, value = NULL] = run.semantics.unpack(plain, 2, null, run);
      const [held] = arrayOfItems(sequence("list", [value]))?.args ?? [];
      if (!held) refuse(`a dictionary that holds ${describe(value)} has no translation`);
      found.hasMissingValue ||=
        isOfClass(held, "int", "float", "list", "NoneType") && run.isPossible(isNull(held));
      return sequence("tuple", [run.each([key], ([only = NULL]) => keyTerm(only, run)), held]);
    });
  const made = mapItems(pairs, "item", pairOf, run);
  if (made.kind === "sequence" && made.items.length === 0) return emptyLog(dictClass);
  const isMarked = found.hasMissingValue && dictClass !== "OrderedDict";
  if (isMarked && !dictClass.startsWith("dict"))
    refuse(`a ${dictClass} that may hold None has no translation`);
  const list = toTerm(made) ?? refuse("it builds a dictionary whose keys or values differ in type");
  const entryOf = (pair: Term): Term =>
    logEntry(isMarked ? "dict with None" : dictClass, field(pair, "_1"), field(pair, "_2"));
  const items = spelledItems(list);
  return items ? array(items.map(entryOf)) : overElements("transform", list, "pair", entryOf);
}

/** The pairs of a dict of any kind, or of an iterable of pairs. */
function pairsOf(source: Value, run: Run): Value {
  if (classOf(source) !== "dict") return source;
  return run.call(run.semantics.member(source, "items", run), positional());
}

export function tableFrom(dictClass: DictClass, source: Value, run: Run): Table {
  return withAll(tableOf(emptyLog(dictClass)), source, run);
}

export function asTable(dict: Mapping | Table, run: Run): Table {
  return dict.kind === "mapping" ? tableFrom("dict", dict, run) : dict;
}

export function withAll(table: Table, source: Value, run: Run): Table {
  const more = logOfPairs(table.dictClass, pairsOf(source, run), run);
  if (table.term === emptyLog(table.dictClass)) {
    const isCopy = isTable(source) && !isFolded(more);
    return tableOf(more, isCopy ? { ...readerFor(source, run), entries: () => more } : undefined);
  }
  if (!areAlike(table.term.type, more.type))
    refuse("it builds a dictionary whose keys or values differ in type");
  return tableOf(call("concat", table.term, more));
}

export function withPair(table: Table, key: Value, value: Value, run: Run): Table {
  return withAll(table, sequence("list", [sequence("tuple", [key, value])]), run);
}

export function counterOf(source: Value, run: Run): Table {
  const list = asArray(orderedItems(source, run));
  const element = call("get", list, integer(0));
  if (["list", "dict"].includes(classOf(element)))
    run.mistyped("TypeError", "it counts lists or dictionaries", list);
  checkKeyType(element.type, run);
  const reader = countingReader(list, "Counter");
  return tableOf(reader.entries(run), reader);
}

/** The table of how often each element comes in a list. */
function countingReader(list: Term, dictClass: DictClass): Reader {
  const countIn = (items: Term, key: Term): Term =>
    call(
      "array_size",
      overElements("filter", items, "item", (item) => call("<=>", item, key)),
    );
  const entries = computedOnce(list, "items", (items) =>
    overElements("transform", call("array_distinct", items), "key", (key) =>
      logEntry(dictClass, key, countIn(items, key)),
    ),
  );
  return {
    keys: call("array_distinct", list),
    entries: () => entries,
    has: (key) => call(">", countIn(list, key), integer(0)),
    valueAt: (key) => countIn(list, key),
  };
}

const readers = new WeakMap<Table, Reader>();

function readerFor(table: Table, run: Run): Reader {
  const known = readers.get(table);
  if (known || !isFolded(table.term)) return known ?? readerOf(table.term);
  const groups = groupsOf(table.term, table.dictClass, run);
  if (!groups) refuse("a loop that reads the dictionary it fills is slower in Spark than in a UDF");
  if ("counted" in groups) return countingReader(groups.counted, table.dictClass);
  const { entries } = groups;
  return { ...readerOf(entries), keys: keysOf(entries), entries: () => entries };
}

/** The terms that stand for a table's own keys in a loop over it. */
const ownKeys = new WeakMap<Term, Table>();

function isNeverNull({ dictClass }: Table, value: Term): boolean {
  return (
    isOfClass(value, "int", "float", "list") &&
    !["dict with None", "OrderedDict"].includes(dictClass)
  );
}

function lookUp(table: Table, key: Value, otherwise: () => Value, run: Run): Value {
  const reader = readerFor(table, run);
  const isFound = hasKey(table, key, run);
  const found = (): Value => {
    const value = reader.valueAt(keyTerm(key, run));
    if (isNeverNull(table, value)) run.know(isNotNull(value));
    return fromTerm(value);
  };
  return run.branch(isFound, found, otherwise);
}

function hasKey(table: Table, key: Value, run: Run): Term {
  const reader = readerFor(table, run);
  const [term, own] = [keyTerm(key, run), call("get", reader.keys, integer(0))];
  if (table.term === emptyLog(table.dictClass)) return FALSE;
  if (ownKeys.get(term) === table) return TRUE;
  if (!areAlike(term.type, own.type)) {
    run.fit.penalize();
    refuse(`a lookup of ${describe(key)} among keys of another class has no translation`);
  }
  return holds(reader.has(term));
}

function itemsOf(table: Table, name: string, run: Run): Collection {
  const reader = readerFor(table, run);
  const keyOf = (key: Term): Value => {
    if (key.kind === "variable") ownKeys.set(key, table);
    return fromTerm(key);
  };
  if (name === "keys") return { ...collectionOf(reader.keys), item: keyOf };
  const item = (entry: Term): Value => {
    const held = valueIn(entry);
    // This says that it is never NULL, in a way that lasts through a loop.
    const nothing = isOfClass(held, "list") ? literal([], held.type) : integer(0);
    const value = fromTerm(isNeverNull(table, held) ? call("coalesce", held, nothing) : held);
    return name === "values" ? value : sequence("tuple", [fromTerm(field(entry, KEY)), value]);
  };
  return { kind: "collection", flavor: "list", array: reader.entries(run), item };
}

function mostCommon(table: Table, args: Arguments, run: Run): Value {
  const [count = NULL] = take(args, "=n?");
  const byCount: PyObject = {
    kind: "native",
    name: "function",
    call: ({ positional: [pair = NULL] }) => run.operate("[]", pair, integer(1)),
  };
  const all = sorted(itemsOf(table, "items", run), byCount, true, run);
  if (isNone(count)) return all;
  const atLeastNone = run.branch(
    run.truth(run.operate("<", count, integer(0))),
    () => integer(0),
    () => count,
  );
  return run.operate("[:]", all, NULL, atLeastNone, NULL);
}

function memberOf(table: Table, name: string): Value {
  const call: PyObject["call"] = (args, run) => {
    if (name === "get") {
      const [key, fallback = NULL] = take(args, "key", "default?");
      return lookUp(table, key, () => fallback, run);
    }
    if (name === "most_common" && table.dictClass === "Counter")
      return mostCommon(table, args, run);
    if (!["keys", "values", "items", "copy"].includes(name))
      refuse(`\`${name}\` of a dictionary whose keys depend on the row has no translation`);
    take(args);
    if (name === "copy") return table;
    return viewOf(table, `dict_${name}`, (): Items => itemsOf(table, name, run));
  };
  return { kind: "native", name: "method", call };
}

function missingValue({ dictClass }: Table, isUpdate: boolean, run: Run): Value {
  if (!/^(Counter|defaultdict)/.test(dictClass)) return run.throw("KeyError");
  if (dictClass !== "Counter" && !isUpdate)
    run.assume("that it doesn't matter that reading a key adds it to the defaultdict");
  if (dictClass === "defaultdict(list)") return sequence("list", []);
  return dictClass === "defaultdict(float)" ? double(0) : integer(0);
}

function operate(
  table: Table,
  operator: string,
  operands: readonly Value[],
  run: Run,
): Value | null {
  const [first, second = NULL, third = NULL] = operands;
  if (operator === "in" && second === table && first) return hasKey(table, first, run);
  if (first !== table) return null;
  if (operator === "len") return call("array_size", readerFor(table, run).keys);
  if (operator === "[]=") return withPair(table, second, third, run);
  if (operator !== "[]" && operator !== "[] to update") return null;
  return lookUp(table, second, () => missingValue(table, operator !== "[]", run), run);
}

function mutate(table: Table, name: string, args: Arguments, run: Run): Value | null {
  if (name === "clear") return tableOf(emptyLog(table.dictClass));
  if (name === "setdefault") {
    const [key, value = NULL] = take(args, "key", "default?");
    return run.branch(
      fails(hasKey(table, key, run)),
      () => withPair(table, key, value, run),
      () => table,
    );
  }
  if (name !== "update" || table.dictClass === "Counter") return null;
  return withAll(table, take(args, "other")[0], run);
}

function conform(table: Table, declared: DataType, run: Run): Term {
  if (declared.kind === "struct") {
    const part = (name: string): Value => lookUp(table, text(name), () => NULL, run);
    return struct(
      declared.fields.map(({ name, type }) => [name, conformPart(part(name), type, run)]),
    );
  }
  const reader = readerFor(table, run);
  const key = call("get", reader.keys, integer(0));
  if (declared.kind !== "map" || !areAlike(key.type, declared.key) || isFloating(declared.key))
    return misfit({ kind: "mapping", entries: [] }, declared, run);
  if (!table.dictClass.startsWith("dict"))
    run.misfit(
      `that Spark is meant to take a ${table.dictClass} as a dict, which a pickled UDF can't`,
    );
  const keys = simplified(reader.keys, run);
  if (mayHold(keys, isNull, run) && mayHold(reader.keys, isNull, run))
    run.throwIf(overElements("exists", reader.keys, "key", isNull), "ValueError");
  const entryOf = (pair: Value): Value => {
    const [name = NULL, value = NULL] = pair.kind === "sequence" ? pair.items : [];
    return struct([
      ["key", conformPart(name, declared.key, run)],
      ["value", conformPart(value, declared.value, run)],
    ]);
  };
  const entries = mapItems(itemsOf(table, "items", run), "entry", entryOf, run);
  return cast(isTerm(entries) ? call("map_from_entries", entries) : call("map"), declared);
}

export function tableOf(log: Term, reader?: Reader): Table {
  const table: Table = {
    kind: "native",
    name: "dict",
    term: log,
    dictClass: dictClassOf(log.type) ?? "dict",
    member: (name) => memberOf(table, name),
    operate: (operator, operands, run) => operate(table, operator, operands, run),
    mutate: (name, args, run) => mutate(table, name, args, run),
    truth: (run) =>
      call(">", call("array_size", isFolded(log) ? readerFor(table, run).keys : log), integer(0)),
    iterate: (run) => itemsOf(table, "keys", run),
    conform: (declared, run) => conform(table, declared, run),
  };
  if (reader) readers.set(table, reader);
  return table;
}
