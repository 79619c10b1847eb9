/** Indexing and slicing of text and sequences. */

import { isTerm, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import {
  applyIdiom,
  call,
  cast,
  field,
  integer,
  isNull,
  NULL,
  or,
  when,
} from "../../../compiler/terms/build.js";
import { integerOf, sampleOf } from "../../../compiler/terms/constants.js";
import { LONGEST, rangeOf } from "../../../compiler/terms/ranges.js";
import type { Idiom, Term } from "../../../compiler/terms/term.js";
import { BIGINT, INT } from "../../../engine/types.js";
import { constantText, expectInteger } from "./arguments.js";
import { integerStep } from "./arithmetic.js";
import { classOf, isNone, isOfClass, isPassedIn } from "./classes.js";
import { arrayOfItems, fromTerm, collectionOf } from "./storage.js";
import type { Domain, Operator } from "./domain.js";
import { asArray, type Items, membersOf, withFlavor } from "./iteration.js";

const ZERO = integer(0);
const ONE = integer(1);
const LARGEST_INT = 2n ** 31n - 1n;

function isSequence(value: Value): boolean {
  return ["list", "tuple", "Row"].includes(classOf(value));
}

/** An integer as the int that Spark's built-ins take. Beyond an int's range it is cut to that. */
export function asInt(term: Term): Term {
  const { least, most } = rangeOf(term);
  // An int column is cut too, though it needn't be, so that one term serves int and bigint.
  if (least >= -LARGEST_INT && most <= LARGEST_INT) return cast(term, INT);
  const bounded = call(
    "greatest",
    call("least", term, integer(LARGEST_INT)),
    integer(-LARGEST_INT - 1n),
  );
  return cast(bounded, INT);
}

function mayBeNegative(index: Term, run: Run): boolean {
  return rangeOf(index).least < 0n && run.isPossible(call("<", index, ZERO));
}

function bySign(index: Term, run: Run, negative: () => Term, other: () => Term): Term {
  const { most } = rangeOf(index);
  if (!mayBeNegative(index, run)) return other();
  return most < 0n ? negative() : when(call("<", index, ZERO), negative(), other());
}

function throwIfOutside(index: Term, size: Term, run: Run): void {
  const constant = integerOf(index);
  if (rangeOf(index).most >= 0n) run.throwIf(call("<=", size, index), "IndexError");
  if (constant !== null && constant < 0n)
    run.throwIf(call("<", size, integer(-constant)), "IndexError");
  else if (mayBeNegative(index, run))
    run.throwIf(call("<", integerStep("+", size, index), ZERO), "IndexError");
}

export function itemAt(items: Items, index: Term, run: Run): Value {
  const constant = integerOf(index);
  if (items.kind === "sequence") {
    const list = constant === null || items.source ? arrayOfItems(items) : null;
    if (constant !== null && list?.kind !== "captured")
      return items.items.at(Number(constant)) ?? run.throw("IndexError");
    if (constant !== null && !items.items.at(Number(constant))) run.throw("IndexError");
    if (list) return itemAt(collectionOf(list), index, run);
    const from = (i: number): Value => {
      const item = items.items[i] ?? run.throw("IndexError");
      const isHere = or(
        ...[i, i - items.items.length].map((each) => call("=", index, integer(each))),
      );
      return run.branch(
        isHere,
        () => item,
        () => from(i + 1),
      );
    };
    return from(0);
  }
  const size = call("array_size", items.array);
  if (items.array.kind !== "captured" || constant === null) throwIfOutside(index, size, run);
  const position = asInt(
    bySign(
      index,
      run,
      () => integerStep("+", size, index),
      () => index,
    ),
  );
  const isFromEnd = constant !== null && constant < 0n;
  const element = isFromEnd
    ? call("try_element_at", items.array, asInt(index))
    : call("get", items.array, position);
  return items.item(element, position);
}

const index: Operator = ([value = NULL, key = NULL], run) => {
  if (isTerm(value) && value.type.kind === "struct" && isOfClass(key, "str")) {
    const name = constantText(key, "the name of the field", run);
    return (
      rowField(value, name) ??
      run.mistyped("ValueError", `the struct has no field \`${name}\``, value)
    );
  }
  // A column that is read at a fixed position is as likely to be a struct or an ML vector.
  const isListColumn = isPassedIn(value) && classOf(value) === "list";
  if (isListColumn && isOfClass(key, "int") && sampleOf(key)) run.expect(false, value);
  if (isOfClass(key, "str") && isPassedIn(value) && isOfClass(value, "str", "list")) {
    const problem =
      "it reads a field by name, which needs a struct or a map; declare its inputs' types";
    // Outside a `try` the guess stays in, unserved, so that a map is never taken for sure.
    return run.mistyped("TypeError", problem, key, ...(run.handlers > 0 ? [value] : []));
  }
  if (isOfClass(value, "str")) {
    const position = expectInteger(key, run);
    throwIfOutside(position, call("length", value), run);
    return call(
      "substring",
      value,
      asInt(
        bySign(
          position,
          run,
          () => position,
          () => integerStep("+", position, ONE),
        ),
      ),
      ONE,
    );
  }
  if (!isSequence(value)) return null;
  if (classOf(value) === "tuple" && isOfClass(key, "str")) refuse("it indexes a tuple by name");
  // `("no", "yes")[flag]` is a likely use of a boolean column.
  const isPair = value.kind === "sequence" && value.items.length === 2;
  const position = isPair && isOfClass(key, "bool") ? cast(key, INT) : key;
  return itemAt(membersOf(value, run), expectInteger(position, run), run);
};

/** Spark finds a field whatever its case, and Python doesn't. */
export function rowField(row: Term, name: string): Value | null {
  const names = row.type.kind === "struct" ? row.type.fields.map((each) => each.name) : [];
  if (!names.includes(name)) return null;
  const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return alike.length === 1
    ? fromTerm(field(row, name))
    : refuse(`several fields are named \`${name}\``);
}

const SLICE_BOUND: Idiom = {
  name: "slice_bound",
  doc: "Where a slice's bound lies: a negative one counts from the end, and NULL is the end.",
  parameters: [
    { name: "bound", type: BIGINT },
    { name: "size", type: INT },
  ],
  expand([bound = ZERO, size = ZERO]) {
    const fromEnd = call("greatest", call("+", size, bound), ZERO);
    return cast(when(call("<", bound, ZERO), fromEnd, call("least", bound, size)), INT);
  },
  range: { least: 0n, most: LONGEST },
};

/** A slice's bound as a position from 0 that may lie past the end. Null stands for "left out". */
export function boundOf(bound: Value, size: Term, isStop: boolean, run: Run): Term | null {
  if (isNone(bound)) return null;
  // None is allowed here, so only the class is checked.
  const term = isOfClass(bound, "int") ? bound : expectInteger(bound, run);
  const mayBeNone = run.isPossible(isNull(term));
  if (!mayBeNone && !mayBeNegative(term, run)) return term;
  if (mayBeNone || rangeOf(term).most >= 0n) {
    return applyIdiom(SLICE_BOUND, isStop ? term : call("coalesce", term, ZERO), size);
  }
  const position = integerStep("+", size, term);
  // A stop before the beginning gives a negative length, which is as good as none.
  return isStop ? position : call("greatest", position, ZERO);
}

function sliceParts(
  size: Term,
  start: Value,
  stop: Value,
  run: Run,
): { first: Term; count: Term | null } {
  const from = boundOf(start, size, false, run) ?? ZERO;
  const to = boundOf(stop, size, true, run);
  const first = asInt(
    integerStep("+", rangeOf(from).most > LARGEST_INT ? call("least", from, size) : from, ONE),
  );
  return { first, count: to && (from === ZERO ? to : difference(to, from)) };
}

/** `(i + 3) - i` is 3. */
function difference(to: Term, from: Term): Term {
  const [left, right] = to.args;
  const isOffset =
    to.kind === "call" &&
    to.name === "+" &&
    left &&
    (left === from || (left.args[0] === from && left.kind === "cast"));
  return isOffset && right ? right : integerStep("-", to, from);
}

export function sliceText(value: Term, start: Value, stop: Value, run: Run): Term {
  const size = call("length", value);
  const last = isOfClass(start, "int") && isNone(stop) && rangeOf(start).most < 0n ? start : null;
  if (last && !run.isPossible(isNull(last)))
    return call("right", value, asInt(integerStep("-", ZERO, last)));
  const { first, count } = sliceParts(size, start, stop === size ? NULL : stop, run);
  if (count) return call("substring", value, first, asInt(count));
  return first === ONE ? value : call("substr", value, first);
}

function sliceArray(list: Term, start: Value, stop: Value, run: Run): Term {
  const size = call("array_size", list);
  const { first, count } = sliceParts(size, start, stop === size ? NULL : stop, run);
  if (!count && first === ONE) return list;
  // Spark adds the two in 32 bits.
  const isModest = count && rangeOf(count).most + rangeOf(first).most < LARGEST_INT;
  const length = count
    ? call("greatest", isModest ? count : call("least", count, size), ZERO)
    : size;
  const isFirstModest = rangeOf(first).most < 2n ** 16n;
  const begin = isFirstModest ? first : call("least", first, call("+", size, ONE));
  return call("slice", list, call("greatest", begin, ONE), asInt(length));
}

const slice: Operator = ([value = NULL, start = NULL, stop = NULL, step = NULL], run) => {
  if (!isOfClass(value, "str") && !isSequence(value)) return null;
  const stride = isNone(step) ? 1n : integerOf(expectInteger(step, run));
  const isReversal = stride === -1n && isNone(start) && isNone(stop);
  if (stride !== 1n && !isReversal)
    return run.refuseLater("a slice with this step has no translation", value);
  if (isOfClass(value, "str"))
    return isReversal ? call("reverse", value) : sliceText(value, start, stop, run);
  const items = membersOf(value, run);
  const bounds = [start, stop].map((bound) =>
    isNone(bound) ? undefined : isTerm(bound) ? integerOf(bound) : null,
  );
  const [from, to] = bounds;
  if (items.kind === "sequence" && from !== null && to !== null) {
    const part = items.items.slice(Number(from ?? 0), to === undefined ? undefined : Number(to));
    return sequence(items.flavor, isReversal ? part.toReversed() : part);
  }
  const list = asArray(items);
  return withFlavor(
    collectionOf(isReversal ? call("reverse", list) : sliceArray(list, start, stop, run)),
    items.flavor,
  );
};

export const SUBSCRIPTS: Domain = {
  operators: {
    "[]": index,
    "[:]": slice,
  },
};
