/** The methods of a Series that work on each element by itself. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { and, call, fails, holds, isNull, NULL, when } from "../../../../compiler/terms/build.js";
import { constantOf, numberOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { constantInteger, constantText, take } from "../arguments.js";
import { classOf, isNone, isOfClass } from "../classes.js";
import { equals } from "../comparisons.js";
import { membersOf } from "../iteration.js";
import {
  boolCell,
  type Cell,
  checkPlainBool,
  chooseCell,
  isMissing,
  isNanConstant,
  isNoneCell,
  isNumeric,
  NAN,
  weakCell,
  withoutNan,
} from "../numpy/cells.js";
import { dtypeOf } from "../numpy/dtypes.js";
import { combine } from "../numpy/operators.js";
import { combineMany, convertCell, extreme, roundCell } from "../numpy/ufuncs.js";
import { isPandas3 } from "./batches.js";
import { applyToCell, inferCell, isMissingElement } from "./elements.js";
import { perRow, rowsOf } from "./rows.js";
import { cellIn, isSeries, type Series, seriesOf } from "./series.js";

type SeriesMethod = (self: Series, args: Arguments, run: Run) => Value;

export function missingRows(cell: Cell): Term {
  return cell.value ? isMissingElement(cell.value) : isMissing(cell);
}

/** A value that goes into the Series. pandas keeps its dtype if that holds the value. */
export function incoming(self: Series, value: Value): Cell {
  const cell = cellIn(value, [self]);
  if (isNanConstant(cell)) return weakCell(NULL);
  const constant = cell.isWeak ? numberOf(cell.term) : null;
  const isRounded = cell.isWeak && (constant === null || Math.fround(constant) !== constant);
  if (self.cell.kind === "float" && self.cell.bits === 32 && isRounded && !isNoneCell(cell))
    refuse("pandas widens 32-bit floats for this value only in some batches");
  if (self.cell.kind === "int" && cell.kind === "float")
    refuse("pandas makes floats of these ints only in some batches");
  return cell;
}

const fillna: SeriesMethod = (self, args, run) => {
  const [value] = take(args, "=value");
  if (isNone(value)) refuse("`fillna(None)` raises an error or does nothing, by pandas' version");
  const { cell } = self;
  // Only a batch of floats has anything to fill.
  const isWholeFill = cell.kind === "int" && isOfClass(value, "float") && numberOf(value) !== null;
  const whole =
    isWholeFill && Number.isInteger(numberOf(value)) ? run.operate("int", value) : value;
  const filling = incoming(self, whole);
  const common = chooseCell(isNull(cell.term), filling, cell, run);
  if (filling.kind !== cell.kind && cell.kind !== "float") return seriesOf(common);
  const term = call("coalesce", withoutNan(cell), filling.term);
  const isPlain = cell.bits === common.bits && (cell.kind !== "float" || cell.bits === 64);
  return seriesOf(isPlain ? { ...common, term } : chooseCell(isMissing(cell), filling, cell, run));
};

function conditionOf(self: Series, condition: Value, run: Run): Term {
  const given = condition.kind === "closure" ? callOn(condition, self, run) : condition;
  if (!isSeries(given) || given.cell.kind !== "bool") refuse("the condition is no Series of bools");
  checkPlainBool(given.cell, run);
  return given.cell.term;
}

function callOn(fn: Value, item: Value, run: Run, more?: Arguments): Value {
  const positional = [item, ...(more?.positional ?? [])];
  return run.call(fn, { positional, named: more?.named ?? new Map() });
}

function keepWhere(isKept: boolean): SeriesMethod {
  return (self, args, run) => {
    const [condition, other = NULL] = take(args, "=cond", "=other?");
    const test = conditionOf(self, condition, run);
    const cells = [self.cell, incoming(self, other)] as const;
    return seriesOf(chooseCell(test, cells[isKept ? 0 : 1], cells[isKept ? 1 : 0], run));
  };
}

const clip: SeriesMethod = (self, args, run) => {
  const [lower = NULL, upper = NULL] = take(args, "=lower?", "=upper?");
  const [low, high] = [lower, upper].map((bound) => incoming(self, bound)) as [Cell, Cell];
  if (!isNoneCell(low) && !isNoneCell(high)) {
    // pandas swaps two constants that cross, and treats Series that do by its version.
    const [least, most] = [numberOf(low.term), numberOf(high.term)];
    if (least === null || most === null || least > most)
      run.assume("that the lower bound of `clip` never exceeds the upper one");
  }
  const raised = isNoneCell(low) ? self.cell : extreme("greatest", self.cell, low, run);
  const result = isNoneCell(high) ? raised : extreme("least", raised, high, run);
  return seriesOf({ ...result, term: when(fails(isMissing(self.cell)), result.term) });
};

const between: SeriesMethod = (self, args, run) => {
  const [left, right, inclusive] = take(args, "=left", "=right", "=inclusive?");
  const sides = inclusive ? constantText(inclusive, "`inclusive`", run) : "both";
  if (!["both", "neither", "left", "right"].includes(sides)) run.throw("ValueError");
  const test = (operator: string, side: string, bound: Value): Term => {
    const symbol = sides === "both" || sides === side ? `${operator}=` : operator;
    return combine(symbol, [self.cell, cellIn(bound, [self])], run).term;
  };
  return seriesOf(boolCell(and(test(">", "left", left), test("<", "right", right))));
};

/** The constants must be of the elements' own class, for pandas' rules on the others vary. */
function checkComparable(cell: Cell, constants: readonly Value[], run: Run): void {
  const classes = cell.kind === "int" || cell.kind === "float" ? ["int", "float"] : [cell.kind];
  const isPlain = (each: Value): boolean =>
    isOfClass(each, ...classes) && constantOf(each) !== null && !Number.isNaN(numberOf(each));
  if (!constants.every(isPlain)) {
    if (!constants.some(isPlain)) run.fit.unlikely();
    refuse("matching a Series against these values has no translation");
  }
  if (cell.kind === "float" && cell.bits === 32)
    refuse("matching 32-bit floats against constants has no translation");
  if (
    cell.kind === "int" &&
    constants.some((each) => Math.abs(numberOf(each as Term) ?? 0) >= 2 ** 53)
  )
    run.rely("small-integers");
}

const isin: SeriesMethod = (self, args, run) => {
  const [values] = take(args, "=values");
  const items = isOfClass(values, "str") ? null : membersOf(values, run);
  if (items?.kind !== "sequence") refuse("the values for `isin` are not constants");
  checkComparable(self.cell, items.items, run);
  return seriesOf(boolCell(holds(run.truth(run.operate("in", self.cell.term, items)))));
};

function replacementsOf(old: Value, fresh: Value | undefined): (readonly [Value, Value])[] {
  if (old.kind === "mapping" && !fresh) return [...old.entries];
  if (!fresh) refuse("`replace` without a value has no translation");
  if (old.kind !== "sequence") return [[old, fresh]];
  if (fresh.kind !== "sequence") return old.items.map((each) => [each, fresh]);
  if (fresh.items.length !== old.items.length) refuse("the lists of `replace` differ in length");
  return old.items.map((each, i) => [each, fresh.items[i] ?? NULL]);
}

const replace: SeriesMethod = (self, args, run) => {
  const pairs = replacementsOf(...take(args, "=to_replace", "=value?"));
  const { cell } = self;
  if (!pairs.flat().every((each) => isTerm(each) && each.reads !== "columns"))
    refuse("`replace` with these values has no translation");
  if (cell.kind === "bool" || cell.value) return seriesOf(replaceObjects(cell, pairs, run));
  const isNan = (key: Value): boolean => isNanConstant(weakCell(key));
  const keys = pairs.map(([key]) => key).filter((key) => !isNan(key));
  checkComparable(cell, keys, run);
  if (cell.kind !== "str" && pairs.some(([, value]) => isNone(value)))
    refuse("`replace` with None makes objects of the numbers only in some batches");
  const step = (rest: Cell, [key, value]: readonly [Value, Value]): Cell => {
    const test = isNan(key) ? isMissing(cell) : combine("==", [cell, weakCell(key)], run).term;
    return chooseCell(test, incoming(self, value), rest, run);
  };
  return seriesOf(pairs.reduce(step, cell));
};

/** Bools that become numbers, one `replace` after the other. */
function replaceObjects(cell: Cell, pairs: readonly (readonly Value[])[], run: Run): Cell {
  if (!pairs.every(([key]) => isOfClass(key, "bool")))
    refuse("`replace` on these elements has no translation");
  const change = (element: Value, position = 0): Value => {
    const [key, value = NULL] = pairs[position] ?? [];
    if (!key) return element;
    const test = equals(element, key, run);
    if (classOf(element) !== "bool" && run.isPossible(test))
      refuse("pandas' versions disagree on whether a bool matches a number");
    return run.branch(
      test,
      () => value,
      () => change(element, position + 1),
    );
  };
  return applyToCell(cell, (element) => run.each([element], ([only = NULL]) => change(only)), run);
}

const apply: SeriesMethod = (self, args, run) => {
  const named = new Map(args.named);
  const extra = named.get("args");
  const [fn = named.get("func"), ...others] = args.positional;
  ["func", "args"].forEach((name) => named.delete(name));
  if (!fn || others.length > 0 || named.has("convert_dtype") || named.has("by_row"))
    refuse("this call of `apply` has no translation");
  if (extra && extra.kind !== "sequence") refuse("the `args` of `apply` are not known");
  if (fn.kind === "native" && fn.name.startsWith("numpy.")) {
    if (extra || named.size > 0) refuse("this call of `apply` has no translation");
    if (/^numpy\.(log|exp|sqrt|abs|sin|cos|tan|floor|ceil|is)/.test(fn.name))
      return callOn(fn, self, run);
  }
  const more = { positional: extra?.items ?? [], named };
  return seriesOf(applyToCell(self.cell, (element) => callOn(fn, element, run, more), run));
};

const map: SeriesMethod = (self, args, run) => {
  const [mapper, action = NULL] = take(args, "arg", "=na_action?");
  const { cell } = self;
  if (mapper.kind === "mapping") {
    checkComparable(
      cell,
      mapper.entries.map(([key]) => key),
      run,
    );
    const get = run.semantics.member(mapper, "get", run);
    return seriesOf(inferCell(callOn(get, cell.term, run), run));
  }
  if (!isNone(action) && constantText(action, "`na_action`", run) !== "ignore")
    run.throw("ValueError");
  const change = (element: Value): Value =>
    isNone(action)
      ? callOn(mapper, element, run)
      : run.branch(
          isMissingElement(element),
          () => NAN,
          () => callOn(mapper, element, run),
        );
  return seriesOf(applyToCell(cell, change, run));
};

export function convertSeries(cell: Cell, dtype: Value, run: Run): Cell {
  const wanted = dtypeOf(dtype, run);
  if (wanted.kind === "str") {
    if (cell.kind === "float" && cell.bits === 32)
      refuse("32-bit floats as text have no translation");
    const render = (element: Value): Value => {
      const isKept = run.isPossible(isMissingElement(element)) && isPandas3(run);
      const text = (): Value => run.operate("str", element);
      return isKept ? run.branch(isMissingElement(element), () => NULL, text) : text();
    };
    return applyToCell(cell, render, run);
  }
  if (cell.kind === "str" && wanted.kind !== "bool") {
    // Text is parsed by Python's own `int` and `float`.
    const parse = (): Value => run.operate(wanted.kind, cell.term);
    const parsed =
      wanted.kind === "float" ? run.branch(isNull(cell.term), () => NULL, parse) : parse();
    return convertSeries(inferCell(parsed, run), dtype, run);
  }
  if (cell.kind === "object" && cell.term.type.kind !== "decimal") run.fit.unlikely();
  if (!isNumeric(cell)) refuse(`converting ${cell.kind} elements has no translation`);
  return convertCell(
    cell,
    wanted,
    (rows) => {
      run.throwIf(rows, "ValueError");
    },
    run,
  );
}

const astype: SeriesMethod = (self, args, run) => {
  const [dtype, , errors] = take(args, "=dtype", "*copy?", "*errors?");
  if (errors && constantText(errors, "`errors`", run) !== "raise")
    refuse("`astype` that ignores errors leaves a whole batch as it is");
  return seriesOf(convertSeries(self.cell, dtype, run));
};

const OPERATORS = {
  ...{ add: "+", sub: "-", subtract: "-", mul: "*", multiply: "*", pow: "**", mod: "%" },
  ...{ div: "/", divide: "/", truediv: "/", floordiv: "//" },
  ...{ eq: "==", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=" },
};

function operatorMethod(symbol: string): SeriesMethod {
  return (self, args, run) =>
    seriesOf(combineMany(symbol, [self.cell, cellIn(take(args, "=other")[0], [self])], run));
}

function plainMethod(compute: (self: Series, run: Run) => Value): SeriesMethod {
  return (self, args, run) => {
    take(args);
    return compute(self, run);
  };
}

const isna = plainMethod(({ cell }) => seriesOf(boolCell(holds(missingRows(cell)))));
const notna = plainMethod(({ cell }) => seriesOf(boolCell(fails(missingRows(cell)))));
const tolist = plainMethod(({ cell }) => perRow("list", rowsOf(cell, "Series")));

export const SERIES_METHODS: Readonly<Record<string, SeriesMethod>> = {
  ...Object.fromEntries(
    Object.entries(OPERATORS).map(([name, symbol]) => [name, operatorMethod(symbol)]),
  ),
  abs: plainMethod(({ cell }, run) => seriesOf(combine("abs", [cell], run))),
  apply,
  astype,
  between,
  clip,
  copy: plainMethod((self) => self),
  fillna,
  isin,
  isna,
  isnull: isna,
  map,
  mask: keepWhere(false),
  notna,
  notnull: notna,
  replace,
  round(self, args, run) {
    const [decimals] = take(args, "=decimals?");
    const count = decimals ? constantInteger(decimals, "the number of decimals", run) : 0n;
    return seriesOf(roundCell(self.cell, Number(count), run), self.name);
  },
  to_list: tolist,
  to_numpy: plainMethod(({ cell }) => seriesOf(cell, "numpy.ndarray")),
  tolist,
  where: keepWhere(true),
};
