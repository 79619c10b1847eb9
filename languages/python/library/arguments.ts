/** Taking apart and checking the arguments of a built-in. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Arguments, Value, Run } from "../../../compiler/lowering/model.js";
import { orRefusal, Refusal, refuse } from "../../../compiler/refusal.js";
import { cast, isNull } from "../../../compiler/terms/build.js";
import { booleanOf, constantOf, integerOf } from "../../../compiler/terms/constants.js";
import { branchesOf, type Term } from "../../../compiler/terms/term.js";
import { DOUBLE, INT } from "../../../engine/types.js";
import { asObject, classOf, describe, isOfClass } from "./classes.js";
import type { Builtin, Domain } from "./domain.js";
import { knownText } from "./literal-inputs.js";

const MOST_CONSTANTS = 6;
const NOT_CONSTANT = "is not a constant";

type Taken<Names extends readonly string[]> = {
  [Position in keyof Names]: Names[Position] extends `${string}?` ? Value | undefined : Value;
};

/**
 * The arguments in the order of `names`. A name that ends in `?` is optional, one that starts with
 * `=` may also be given as a keyword, and one that starts with `*` only so: `"x", "=ndigits?"`.
 */
export function take<const Names extends readonly string[]>(
  args: Arguments,
  ...names: Names
): Taken<Names> {
  const byPosition = names.filter((name) => !name.startsWith("*")).length;
  const keywords = names.map((name) => /^[=*](\w+)/.exec(name)?.[1]);
  const stranger = [...args.named.keys()].find((key) => !keywords.includes(key));
  if (stranger !== undefined) refuse(`the argument \`${stranger}\` has no translation here`);
  if (args.positional.length > byPosition)
    refuse("a call with this many arguments has no translation");
  return names.map((name, i) => {
    const named = args.named.get(keywords[i] ?? "");
    const value = args.positional[i] ?? named;
    if (named && value !== named) refuse(`the argument \`${keywords[i] ?? name}\` is given twice`);
    return value ?? (name.endsWith("?") ? undefined : refuse("this call lacks an argument"));
  }) as Taken<Names>;
}

/** Raises `error` where the value is None. */
export function present<V extends Value>(value: V, run: Run, error = "TypeError"): V {
  if (isTerm(value)) run.throwIf(isNull(value), error);
  return value;
}

export function wrongClass(value: Value, wanted: string, run: Run): never {
  if (classOf(value) === "numpy.ndarray") run.fit.unlikely();
  if (classOf(value) === "complex") run.throw("TypeError");
  if (value.kind === "native")
    refuse(`${describe(value)} in place of ${wanted} has no translation`);
  return run.mistyped(
    "TypeError",
    `it uses ${describe(value)} where Python needs ${wanted}`,
    value,
  );
}

export function expectText(value: Value, run: Run): Term {
  present(value, run);
  return isOfClass(value, "str") ? value : wrongClass(value, "a str", run);
}

export function expectInteger(value: Value, run: Run): Term {
  present(value, run);
  if (!isOfClass(value, "int", "bool")) return wrongClass(value, "an int", run);
  return asNumber(value, run);
}

/** An int or a float, as it is. */
export function expectNumber(given: Value, run: Run): Term {
  const value = asObject(given)?.asNumber?.(run) ?? given;
  present(value, run);
  if (isOfClass(value, "Decimal"))
    return run.refuseLater("a Decimal here has no translation", cast(value, DOUBLE));
  return isOfClass(value, "int", "bool", "float")
    ? asNumber(value, run)
    : wrongClass(value, "a number", run);
}

/** A bool as the int that it is. A boolean column is no likely guess here, as it is for `+`. */
export function asNumber(value: Term, run: Run): Term {
  if (value.type.kind !== "boolean") return value;
  if (value.kind === "parameter" || value.kind === "variable") run.fit.unlikely();
  return cast(value, INT);
}

/** `what` names the argument for the refusal: "the pattern". */
export function constantText(value: Value, what: string, run: Run): string {
  return knownText(expectText(value, run), run) ?? notConstant(what);
}

/** Calls an entry. One that needs a constant, and gets one of a few, is called for each of them. */
export function forEachConstant(entry: Builtin, args: Arguments, run: Run): Value {
  const isChoice = (value: Value): value is Term =>
    value.kind === "case" &&
    value.type.kind === "string" &&
    value.args.length <= 2 * MOST_CONSTANTS &&
    value.args.every((arg, i) => (i % 2 === 0 && arg !== value.args.at(-1)) || constantOf(arg));
  const chosen = args.positional.find(isChoice);
  if (!chosen) return entry(args, run);
  const { postponed } = run;
  run.postponed = null;
  const tried = orRefusal(() => run.trace(() => entry(args, run)));
  const refusal = tried instanceof Refusal ? tried : (run.postponed as Refusal | null);
  run.postponed = postponed;
  if (!refusal?.message.endsWith(NOT_CONSTANT)) return entry(args, run);
  const { branches, otherwise } = branchesOf(chosen);
  const callWith = (constant: Term) => (): Value => {
    const positional = args.positional.map((each) => (each === chosen ? constant : each));
    return forEachConstant(entry, { ...args, positional }, run);
  };
  return branches.reduceRight(
    (rest, { when, then }) =>
      (): Value =>
        run.branch(when, callWith(then), rest),
    callWith(otherwise),
  )();
}

/** A function of another domain, for an entry that is written in its terms. */
export function functionOf({ functions }: Domain, name: string): Value {
  const entry = functions?.[name];
  if (!entry) throw new Error(`the domain has no function ${name}`);
  return { kind: "native", name, call: (args, run) => forEachConstant(entry, args, run) };
}

export function constantInteger(value: Value, what: string, run: Run): bigint {
  return integerOf(expectInteger(value, run)) ?? notConstant(what);
}

export function constantTruth(value: Value | undefined, what: string, run: Run): boolean {
  if (!value) return false;
  const test = run.truth(value);
  return booleanOf(test) ?? (run.isPossible(test) ? notConstant(what) : false);
}

function notConstant(what: string): never {
  return refuse(`${what} ${NOT_CONSTANT}`);
}
