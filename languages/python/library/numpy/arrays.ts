/** NumPy arrays of one dimension inside a row. Steps on them are fused, and run when one is read. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  array,
  call,
  cast,
  fails,
  FALSE,
  field,
  holds,
  integer,
  isNull,
  itemsOf,
  not,
  NULL,
  or,
  TRUE,
  when,
} from "../../../../compiler/terms/build.js";
import { elementOf, indexVariable, overElements } from "../../../../compiler/terms/lambdas.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { DOUBLE } from "../../../../engine/types.js";
import { expectInteger, present, take } from "../arguments.js";
import { lacksAttribute } from "../attributes.js";
import { classOf, describe, isOfClass } from "../classes.js";
import { asArray, membersOf, withFlavor } from "../iteration.js";
import { collectionOf } from "../storage.js";
import { mayHold } from "../ordering.js";
import { itemAt } from "../subscripts.js";
import { boolCell, type Cell, cellOf } from "./cells.js";
import { type Elements, sizeOfArray, sampleOf, mapCells } from "./elements.js";
import {
  type Holder,
  isHolder,
  isScalar,
  type OnCells,
  plainValue,
  SCALAR_FIELD,
  scalarOf,
  singleCell,
} from "./elementwise.js";
import { ELEMENTWISE } from "./operators.js";
import { REDUCTIONS } from "./reductions.js";
import { combineMany } from "./ufuncs.js";

export interface RowArray extends Holder {
  readonly elements: Elements;
}

const [ZERO, ONE] = [integer(0), integer(1)];

export function isRowArray(value: Value): value is RowArray {
  return value.kind === "native" && "elements" in value;
}

export function isListLike(value: Value): boolean {
  return ["list", "tuple"].includes(classOf(value));
}

function numbersIn(value: Value, run: Run): Term {
  const items = membersOf(value, run);
  if (items.kind !== "sequence") return asArray(items);
  const terms = items.items.map((item) => (isScalar(item) ? plainValue(item.scalar, run) : item));
  const isMixed = terms.some((term) => isOfClass(term, "float"));
  if (!terms.every((term) => isOfClass(term, "int", "float", "NoneType"))) return asArray(items);
  return array(
    terms.map((term) => (isMixed ? cast(term, DOUBLE) : term)),
    DOUBLE,
  );
}

export function elementsOf(value: Value, run: Run): Elements {
  if (isRowArray(value)) return value.elements;
  if (!isListLike(value)) {
    if (isTerm(value)) run.fit.unlikely();
    refuse(`a NumPy array of ${describe(value)} has no translation`);
  }
  const list = isTerm(value) ? value : numbersIn(value, run);
  const { type } = call("get", list, ZERO);
  const holdsScalars = type.kind === "struct" && type.fields[0]?.name === SCALAR_FIELD;
  const cellAt = (element: Term): Cell => {
    const plain = holdsScalars ? field(element, SCALAR_FIELD) : element;
    return { ...cellOf(isOfClass(plain, "float") ? cast(plain, DOUBLE) : plain), bits: 64 };
  };
  if (!["int", "float", "bool"].includes(cellAt(call("get", list, ZERO)).kind)) {
    if (type.kind === "string") run.fit.unlikely();
    refuse("a NumPy array of anything but numbers has no translation");
  }
  const spelled = itemsOf(list);
  if (spelled) return { list, cellAt, hasNone: or(...spelled.map(isNull)) };
  const mayLack = mayHold(list, isNull, run);
  const isNone = run.isPossible(isNull(list)) ? isNull(list) : FALSE;
  const lacks = mayLack ? overElements("exists", list, "x", isNull) : FALSE;
  return { list, cellAt, hasNone: or(isNone, lacks) };
}

/** The elements for arithmetic, which raises on a None. */
export function numbersOf(value: Value, run: Run): Elements {
  const elements = elementsOf(value, run);
  run.throwIf(elements.hasNone, "TypeError");
  return { ...elements, hasNone: FALSE };
}

/** An array of one element goes with each element of the others. */
function aligned(given: readonly Elements[], run: Run): Elements[] {
  if (given.length < 2) return [...given];
  const isShared = given.every(({ list }) => list === given[0]?.list);
  const all = given.map((each) => ({ ...each, list: call("coalesce", each.list, array([NULL])) }));
  if (isShared) return all;
  const isSingle = (each: Elements): Term => call("=", sizeOfArray(each), ONE);
  const size = all.map(sizeOfArray).reduce((a, b) => when(call("=", a, ONE), b, a));
  for (const each of all)
    run.throwIf(and(not(isSingle(each)), not(call("=", sizeOfArray(each), size))), "ValueError");
  const list = call("array_repeat", ZERO, size);
  return all.map((each) => ({
    ...each,
    list,
    cellAt(_, index) {
      const position = when(isSingle(each), ZERO, index);
      return each.cellAt(call("get", each.list, position), position);
    },
  }));
}

export function spreadOverArrays(
  operands: readonly Value[],
  apply: OnCells,
  run: Run,
  takesNone = false,
): RowArray {
  const isArray = (operand: Value): boolean => isRowArray(operand) || isListLike(operand);
  const sources = operands.filter(isArray);
  const arrays = aligned(
    sources.map((each) => elementsOf(each, run)),
    run,
  );
  for (const each of takesNone ? [] : arrays) {
    // Beside an empty array, a None takes part in nothing.
    const isUsed = arrays.length > 1 ? call(">", sizeOfArray(each), ZERO) : TRUE;
    run.throwIf(and(each.hasNone, isUsed), "TypeError");
  }
  const list = arrays[0]?.list ?? NULL;
  const scalars = operands.filter((each) => !isArray(each)).filter(isTerm);
  const hasElements = call(">", call("array_size", list), ZERO);
  run.throwIf(and(or(...scalars.map(isNull)), hasElements), "TypeError");
  const cellAt: Elements["cellAt"] = (element, index) =>
    apply(
      operands.map(
        (each) => arrays[sources.indexOf(each)]?.cellAt(element, index) ?? singleCell(each),
      ),
      run,
    );
  const elements = { list, cellAt, hasNone: FALSE };
  // What the step refuses or assumes must show here, whether or not the result is read.
  sampleOf(elements);
  return rowArrayOf(elements);
}

/** NumPy makes an array of no dimensions of None, on which some steps work. */
export function assumeList({ list }: Elements, run: Run): void {
  if (run.isPossible(isNull(list))) run.assume("that no list that is given to NumPy is None");
}

/** A lone None is never compared or added, so some reductions give an answer for it. */
export function reduceArray(name: string, source: Value, run: Run): Value {
  const elements = elementsOf(source, run);
  const reduce = (): Value => REDUCTIONS[name]?.(numbersOf(source, run), run) ?? NULL;
  if (!/^(arg)?(min|max)$|^sum$/.test(name) || !run.isPossible(elements.hasNone)) return reduce();
  const isSingle = or(isNull(elements.list), call("=", sizeOfArray(elements), ONE));
  const answer = name.startsWith("arg") ? scalarOf({ ...cellOf(ZERO), bits: 64 }) : NULL;
  return run.branch(and(elements.hasNone, isSingle), () => answer, reduce);
}

function withoutNone(elements: Elements, run: Run): Elements {
  if (run.isPossible(elements.hasNone))
    refuse("this use of a NumPy array that may hold None has no translation");
  return elements;
}

function toList(elements: Elements, run: Run): Value {
  const list = mapCells(withoutNone(elements, run), (cell) => plainValue(cell, run));
  return withFlavor(collectionOf(list), "list");
}

/** `any` or `all` of an array of bools. */
export function quantify(name: "any" | "all", source: Value, run: Run): Value {
  const { list, cellAt } = withoutNone(elementsOf(source, run), run);
  if (cellAt(call("get", list, ZERO), ZERO).kind !== "bool")
    refuse(`\`${name}\` of anything but bools has no translation`);
  const flags = overElements("transform", list, "x", (x, index) => cellAt(x, index).term);
  const found = overElements("exists", flags, "flag", name === "any" ? holds : fails);
  return scalarOf(boolCell(name === "any" ? found : not(found)));
}

/** The elements at which a mask of the same array is true. */
function masked(elements: Elements, mask: Elements, run: Run): Value {
  const { list, cellAt } = elements;
  const [element, index] = [elementOf(list, "x"), indexVariable()];
  const isPlain =
    mask.list === list &&
    sampleOf(mask).kind === "bool" &&
    !cellAt(element, index).term.free.has(index);
  if (!isPlain) refuse("this index of a NumPy array has no translation");
  withoutNone(elements, run);
  const kept = overElements("filter", list, "x", (x, i) => mask.cellAt(x, i).term);
  return rowArrayOf({ list: kept, cellAt, hasNone: FALSE });
}

/** It works only on an array of one element, so the input is hardly meant to be a list. */
function asScalar(what: string, run: Run): never {
  run.fit.unlikely();
  return refuse(`${what} of a NumPy array depends on its length`);
}

export function unknownMember(name: string, run: Run): never {
  if (["str", "dict", "datetime"].some((other) => !lacksAttribute(other, name))) run.fit.unlikely();
  return refuse(`\`numpy.ndarray.${name}\` has no translation`);
}

export function rowArrayOf(elements: Elements): RowArray {
  const iterate: RowArray["iterate"] & object = (run) => {
    const { list, cellAt } = withoutNone(elements, run);
    const item = (element: Term, index: Term): Value => scalarOf(cellAt(element, index));
    return { kind: "collection", flavor: "list", array: list, item };
  };
  const method = (name: string): Value => ({
    kind: "native",
    name: "method",
    call(args, run) {
      take(args);
      if (Object.hasOwn(REDUCTIONS, name) && name !== "median") return reduceArray(name, self, run);
      if (name === "any" || name === "all") return quantify(name, self, run);
      return name === "tolist" ? toList(elements, run) : unknownMember(name, run);
    },
  });
  const self: RowArray = {
    kind: "native",
    name: "numpy.ndarray",
    elements,
    spread: (operands, apply, run) => spreadOverArrays(operands, apply, run),
    operate(operator, operands, run) {
      const [first, second = NULL] = operands;
      if (operator === "len")
        return sizeOfArray({ ...elements, list: present(elements.list, run) });
      if (operator === "[]" && first === self && isRowArray(second))
        return masked(elements, second.elements, run);
      if (operator === "[]" && first === self)
        return itemAt(iterate(run), expectInteger(second, run), run);
      if (["float", "int", "round", "floor", "ceil"].includes(operator))
        asScalar(`\`${operator}\``, run);
      if (!ELEMENTWISE.includes(operator)) return null;
      if (operands.some((each) => isHolder(each) && !isRowArray(each))) return null;
      const apply: OnCells = (cells) => combineMany(operator, cells, run);
      const isEquality = operator === "==" || operator === "!=";
      if (isEquality && operands.filter((each) => isRowArray(each) || isListLike(each)).length > 1)
        refuse("`==` on two NumPy arrays has no translation");
      if (isEquality && operands.some((each) => isTerm(each) && run.isPossible(isNull(each))))
        refuse("comparing a NumPy array with what may be None has no translation");
      if (isEquality) assumeList(elements, run);
      return spreadOverArrays(operands, apply, run, isEquality);
    },
    member(name, run) {
      if (name !== "size") return method(name);
      return when(
        run.isPossible(isNull(elements.list)) ? isNull(elements.list) : FALSE,
        ONE,
        sizeOfArray(elements),
      );
    },
    iterate,
    truth: (run) => asScalar("the truth", run),
  };
  return self;
}
