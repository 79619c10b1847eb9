/** The conditions that Spark may move, and the Columns that may fail when it does. */

import { GENERATORS, isAggregate, mayFail } from "./functions.js";
import type { Column, Frame } from "./graph.js";
import { bothSidesOf, columnsOf, type Evaluated } from "./nodes.js";
import { isCallOf, makeColumn, onlyOf, optionsOf, reachable } from "./nodes.js";
import type { Query } from "./query.js";
import { valuesOfWhen } from "./result-types.js";

/** They bring their arguments to one type. */
const UNIFYING =
  "= != < <= > >= <=> in between coalesce nvl ifnull nullif greatest least array".split(" ");
/** They give no text, and cast no first argument from it. */
const TAKING_TEXT = new RegExp(
  String.raw`^(and|or|not|sql|is(not)?null|atleastnnonnulls|struct|asc|desc|\w*length|size|[ir]?like` +
    String.raw`|contains|(starts|ends)with|instr|locate|split|ascii|\w*hash\d*|(regexp|array|map)_\w+)$`,
);

/** The operands of the `and`s at the top of a condition. */
function conjunctsOf(condition: Column): Column[] {
  const operands = (column: Column): readonly Column[] => {
    if (column.kind === "either") return column.options;
    return column.kind === "call" && column.name === "and" ? column.args : [];
  };
  return reachable([condition], operands).filter((column) => operands(column).length === 0);
}

/** The conditions of a step, with those that Spark infers from a join's keys and from a generator. */
export function conditionsOf(step: Frame): Evaluated[] {
  const split = ({ column, on }: Evaluated): Evaluated[] =>
    conjunctsOf(column).map((each) => ({ column: each, on }));
  switch (step.kind) {
    case "filter":
    case "opaque":
      return columnsOf(step).flatMap(split);
    case "join": {
      const keys = step.keys.map((name) => ({
        column: makeColumn({ kind: "reference", name, frame: null }, step.origin),
        on: bothSidesOf(step),
      }));
      return [...keys, ...columnsOf(step).flatMap(split)];
    }
    case "project":
    case "extend":
      return columnsOf(step).flatMap(({ column, on }) => {
        const named = optionsOf(column).flatMap((each) =>
          each.kind === "alias" ? optionsOf(each.operand) : each,
        );
        const inner = named.filter((each) => isCallOf(each, GENERATORS) && !isOuter(each));
        return inner.map((each) => ({ column: each, on }));
      });
    default:
      return [];
  }
}

function isOuter(generator: Column): boolean {
  return generator.kind === "call" && generator.name.endsWith("_outer");
}

/** Spark writes no aggregate, window or generator into a condition. */
export function isComputedApart(part: Column): boolean {
  return (
    part.kind === "call" && (isAggregate(part.name) || isCallOf(part, ["over", ...GENERATORS]))
  );
}

/** Whether the node itself fails on some values in ANSI mode. */
export function isFallible({ column, on }: Evaluated, query: Query): boolean {
  const kindOf = (part: Column): string | null => query.typeOf(part, on).kind;
  if (column.kind === "cast") {
    const [from, to] = [kindOf(column.operand), column.typing.kind];
    const isNumber = (kind: string | null): boolean => /int$|^(float|double)$/.test(kind ?? "");
    const isWidened = isNumber(from) && (to === "double" || (to === "bigint" && from === "int"));
    return !column.isLenient && to !== "string" && from !== to && !isWidened;
  }
  if (column.kind !== "call" || isComputedApart(column)) return false;
  const kinds = column.args.map(kindOf);
  if (column.name === "[]") return kinds[1] !== "string" && kinds[0] !== "map";
  // Text that meets a number or a date is cast to it.
  const mayBeText = (kind: string | null): boolean => kind === null || kind === "string";
  const mixes = (among: readonly (string | null)[]): boolean =>
    among.some(mayBeText) && among.some((kind) => !mayBeText(kind) && kind !== "void");
  if (column.name === "when") return mixes(valuesOfWhen(column.args).map(kindOf));
  if (isCallOf(column, UNIFYING)) return mixes(kinds);
  const isWide = (kind: string | null): boolean =>
    /^(bigint|float|double|decimal|date|timestamp)/.test(kind ?? "");
  if (isCallOf(column, ["+", "-", "*"])) return kinds.some(mayBeText) || !kinds.some(isWide);
  const takesText =
    TAKING_TEXT.test(column.name) ||
    (kindOf(column) === "string" && !/date|time|number/.test(column.name));
  if (!takesText && mayBeText(kinds[0] ?? null) && kinds.length > 0) return true;
  // Only rounding to tens or more can overflow.
  const digits = isCallOf(column, ["round", "bround"]) && column.args.slice(1).map(onlyOf);
  if (digits && digits.every((each) => each?.kind === "literal" && Number(each.value) >= 0))
    return false;
  const divisor = isCallOf(column, ["/", "%"]) && column.args[1] && onlyOf(column.args[1]);
  if (divisor && divisor.kind === "literal" && divisor.value) return false;
  return mayFail(column.name);
}
