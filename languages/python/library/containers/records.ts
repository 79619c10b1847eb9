/** `Row` and named tuples: tuples whose items also have names. */

import { isTerm, sequence } from "../../../../compiler/lowering/values.js";
import type { Arguments, Mapping, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { field, NULL, struct, text } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import type { DataType } from "../../../../engine/types.js";
import { constantText, constantTruth, take } from "../arguments.js";
import { describe, isOfClass } from "../classes.js";
import { fromTerm, toTerm } from "../storage.js";
import type { Builtin, Domain, Method, PyObject } from "../domain.js";
import { orderedItems } from "../iteration.js";
import { misfit } from "../results.js";

/** In a list, a named tuple travels as a struct whose field names show that it is no Row. */
const NAMED_FIELD = /^\((\w+)\)$/;

function mappingOf(names: readonly string[], items: readonly Value[]): Mapping {
  return { kind: "mapping", entries: names.map((name, i) => [text(name), items[i] ?? NULL]) };
}

function structOf(names: readonly string[], items: readonly Value[]): Term | undefined {
  const terms = items.flatMap((item) => toTerm(item) ?? []);
  const areDistinct = new Set(names.map((name) => name.toLowerCase())).size === names.length;
  if (!areDistinct || terms.length !== names.length || names.length === 0) return undefined;
  return struct(names.map((name, i) => [name, terms[i] ?? NULL]));
}

/** A pickled UDF takes it for a struct, but fails where an array is declared. */
function conformAsTuple(tuple: Value, declared: DataType, run: Run): Term {
  return declared.kind === "struct"
    ? run.semantics.conform(tuple, declared, run)
    : misfit(tuple, declared, run);
}

function namedTuple(names: readonly string[], items: readonly Value[]): PyObject {
  const tuple = sequence("tuple", items);
  const term = structOf(
    names.map((name) => `(${name})`),
    items,
  );
  const self: PyObject = {
    kind: "native",
    name: "namedtuple",
    ...(term && { term }),
    member(name) {
      if (name === "_asdict")
        return { kind: "native", name: "method", call: () => mappingOf(names, items) };
      return (
        items[names.indexOf(name)] ?? refuse(`\`${name}\` of a named tuple has no translation`)
      );
    },
    operate: (operator, operands, run) =>
      ["str", "repr", "format"].includes(operator)
        ? null
        : run.operate(operator, ...operands.map((each) => (each === self ? tuple : each))),
    iterate: () => tuple,
    conform: (declared, run) => conformAsTuple(tuple, declared, run),
  };
  return self;
}

/** Null for a struct that holds no named tuple. */
function namedTupleOf(term: Term): Value | null {
  if (term.type.kind !== "struct") return null;
  const fields = term.type.fields.map(({ name }) => name);
  const names = fields.flatMap((name) => NAMED_FIELD.exec(name)?.[1] ?? []);
  if (names.length < fields.length) return null;
  return namedTuple(
    names,
    fields.map((name) => fromTerm(field(term, name))),
  );
}

const namedTupleClass: Builtin = (args, run): PyObject => {
  const [, given] = take(args, "=typename", "=field_names");
  const listed = isOfClass(given, "str") ? null : orderedItems(given, run);
  if (listed?.kind === "collection") refuse("the fields of this named tuple are not constants");
  const names = listed
    ? listed.items.map((name) => constantText(name, "the name of a field", run))
    : constantText(given, "the names of the fields", run)
        .split(/[\s,]+/)
        .filter(Boolean);
  const call = (values: Arguments): Value =>
    namedTuple(names, take(values, ...names.map((name) => `=${name}`)));
  return { kind: "native", name: "class", call };
};

function rowOf(names: readonly string[], items: readonly Value[]): Value {
  const isAmbiguous = names.some((name) => /^(_\d+|_key|_member|_numpy|[[(].*)$/s.test(name));
  const row = isAmbiguous ? undefined : structOf(names, items);
  return row ?? refuse(`a Row of ${items.map(describe).join(", ")} has no translation`);
}

/** With keywords it is a row, and with names alone the class of such rows. */
const newRow: Builtin = ({ positional, named }, run) => {
  if (positional.length === 0) return rowOf([...named.keys()], [...named.values()]);
  if (named.size > 0) run.throw("ValueError");
  const tuple = sequence("tuple", positional);
  const unnamed: PyObject = {
    kind: "native",
    name: "Row without field names",
    call(args, now) {
      const names = positional.map((name) => constantText(name, "the name of a field", now));
      return rowOf(names, take(args, ...names.map(() => "value")));
    },
    iterate: () => tuple,
    conform: (declared, now) => conformAsTuple(tuple, declared, now),
  };
  return unnamed;
};

function hasNestedRow(row: Term): boolean {
  return JSON.stringify(row.type.kind === "struct" && row.type.fields).includes('"kind":"struct"');
}

const asDict: Method<Value> = (self, args: Arguments, run: Run) => {
  const [recursive] = take(args, "=recursive?");
  if (!isTerm(self) || self.type.kind !== "struct") return refuse("`asDict` needs a Row");
  if (constantTruth(recursive, "`recursive`", run) && hasNestedRow(self))
    refuse("`asDict` of nested rows has no translation");
  const names = self.type.fields.map(({ name }) => name);
  const items = orderedItems(self, run);
  if (items.kind !== "sequence" || new Set(names.map((n) => n.toLowerCase())).size < names.length)
    refuse("`asDict` of a Row with fields of the same name has no translation");
  return mappingOf(names, items.items);
};

export const RECORDS: Domain = {
  fromTerm: namedTupleOf,
  functions: {
    "collections.namedtuple": namedTupleClass,
    "pyspark.Row": newRow,
    "pyspark.sql.Row": newRow,
    "pyspark.sql.types.Row": newRow,
  },
  methods: { Row: { asDict } },
};
