/** `str.format`, and `%` on text. */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, cast, integer, isNull, NULL, text } from "../../../../compiler/terms/build.js";
import { textOf } from "../../../../compiler/terms/constants.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { STRING } from "../../../../engine/types.js";
import { constantInteger, expectInteger, expectNumber, take } from "../arguments.js";
import { classOf, describe, isOfClass } from "../classes.js";
import type { Domain, Method, Operator } from "../domain.js";
import { membersOf } from "../iteration.js";
import { EMPTY } from "../strings/shared.js";
import { formatFloat, formatInteger, formatText } from "./specs.js";
import {
  type Directive,
  type Field,
  parsePercent,
  parseTemplate,
  type Spec,
  type Template,
} from "./syntax.js";

const CONVERSIONS: Readonly<Record<string, string>> = { a: "ascii", r: "repr", s: "str" };

type Lookup = (argument: Field["argument"]) => Value;

function joined(parts: readonly Term[]): Term {
  return parts.length > 1 ? call("concat", ...parts) : (parts[0] ?? EMPTY);
}

function unknownFormat(format: Term, run: Run): Term {
  const problem = textOf(format) === null ? "is not a constant" : "is not well formed";
  return run.refuseLater(`the format ${problem}`, format);
}

function follow(value: Value, step: Field["path"][number], run: Run): Value {
  if ("key" in step)
    return run.operate(
      "[]",
      value,
      typeof step.key === "number" ? integer(step.key) : text(step.key),
    );
  return run.each([value], ([plain = NULL]) =>
    plain.kind === "native" && plain.member
      ? plain.member(step.attribute, run)
      : run.semantics.member(plain, step.attribute, run),
  );
}

function fill(template: Template, lookup: Lookup, run: Run): Term {
  const parts = template.map((part): Term => {
    if (typeof part === "string") return text(part);
    const value = part.path.reduce(
      (found, step) => follow(found, step, run),
      lookup(part.argument),
    );
    const conversion = CONVERSIONS[part.conversion ?? ""];
    const converted = conversion ? run.operate(conversion, value) : value;
    return run.operate("format", converted, fill(part.spec, lookup, run)) as Term;
  });
  return joined(parts);
}

function formatWith(format: Term, lookup: Lookup, run: Run): Term {
  const source = textOf(format);
  const template = source === null ? null : parseTemplate(source);
  return template ? fill(template, lookup, run) : unknownFormat(format, run);
}

const format: Method = (self, { positional, named }, run) => {
  const lookup: Lookup = (argument) =>
    typeof argument === "number"
      ? (positional[argument] ?? run.throw("IndexError"))
      : (named.get(argument) ?? run.throw("KeyError"));
  return formatWith(self, lookup, run);
};

const formatMap: Method = (self, args, run) => {
  const [table] = take(args, "mapping");
  const lookup: Lookup = (argument) =>
    typeof argument === "number"
      ? run.throw("ValueError")
      : run.operate("[]", table, text(argument));
  return formatWith(self, lookup, run);
};

function specOf(flags: string, width: number, isNumber: boolean): Spec {
  const isLeft = flags.includes("-") || width < 0;
  const isZeroPadded = isNumber && !isLeft && flags.includes("0");
  const sign = ["+", " "].find((each) => isNumber && flags.includes(each));
  return {
    fill: null,
    align: isLeft ? "<" : isZeroPadded ? "=" : ">",
    sign: sign ?? null,
    dropsNegativeZero: false,
    isAlternate: isNumber && flags.includes("#"),
    isZeroPadded,
    width: Math.abs(width),
    grouping: null,
    precision: null,
    type: null,
  };
}

function applyDirective(directive: Directive, next: () => Value, run: Run): Term {
  const { flags, type } = directive;
  const amount = (given: number | "*"): number =>
    given === "*" ? Number(constantInteger(next(), "the width of a format", run)) : given;
  const width = amount(directive.width);
  const precision = directive.precision === null ? null : Math.max(0, amount(directive.precision));
  const conversion = CONVERSIONS[type];
  const spec = specOf(flags, width, !conversion);

  return run.each([next()], ([value = NULL]) => {
    if (conversion)
      return formatText(run.operate(conversion, value) as Term, { ...spec, precision }, run);
    if (type === "c") return refuse("a format with `%c` has no translation");
    if (/[oxX]/.test(type))
      return formatInteger(expectInteger(value, run), { ...spec, type }, run, precision ?? 0);
    const number = isOfClass(value, "Decimal") ? value : expectNumber(value, run);
    if (classOf(number) === "Decimal") run.throwIf(isNull(number), "TypeError");
    if (/[diu]/.test(type))
      return formatInteger(run.operate("int", number) as Term, spec, run, precision ?? 0);
    return formatFloat(run.operate("float", number) as Term, { ...spec, precision, type }, run);
  }) as Term;
}

function argumentsOf(given: Value, run: Run): readonly Value[] {
  if (given.kind === "native") refuse(`\`%\` with ${describe(given)} has no translation`);
  if (!["tuple", "Row"].includes(classOf(given))) return [given];
  if (isOfClass(given, "Row") && run.isPossible(isNull(given)))
    refuse("`%` with a struct that may be None has no translation");
  const items = membersOf(given, run);
  return items.kind === "sequence"
    ? items.items
    : refuse("`%` with a tuple of unknown length has no translation");
}

const percent: Operator = ([format, given = NULL], run) => {
  if (!isOfClass(format, "str")) return null;
  const source = textOf(format);
  if (source === null && format.kind === "parameter") run.fit.unlikely();
  const parts = source === null ? null : parsePercent(source);
  if (!parts) return unknownFormat(format, run);

  const directives = parts.filter((part) => typeof part !== "string");
  const keyed = directives.filter(({ key }) => key !== null).length;
  const hasStar = directives.some(({ width, precision }) => width === "*" || precision === "*");
  if (directives.length === 0 || (keyed > 0 && (keyed < directives.length || hasStar)))
    return run.refuseLater("this `%` format has no translation", cast(format, STRING));
  if (keyed > 0 && classOf(given) !== "dict")
    return run.mistyped("TypeError", `a format with keys gets ${describe(given)}`, given);

  const waiting = keyed > 0 ? [] : [...argumentsOf(given, run)];
  const filled = parts.map((part) => {
    if (typeof part === "string") return text(part);
    const next = (): Value =>
      part.key === null
        ? (waiting.shift() ?? run.throw("TypeError"))
        : run.operate("[]", given, text(part.key));
    return applyDirective(part, next, run);
  });
  return waiting.length > 0 ? run.throw("TypeError") : joined(filled);
};

export const TEMPLATES: Domain = {
  methods: { str: { format, format_map: formatMap } },
  operators: { "%": percent },
};
