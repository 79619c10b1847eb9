/** The globals of JavaScript, and the few modules whose meaning is known. */

import { isTerm, positional, sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, captured, cast, holds, integer, NULL, text } from "../../../compiler/terms/build.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, STRING } from "../../../engine/types.js";
import { withAlphabet } from "./alphabets.js";
import { isFiniteTest, isNaNTerm } from "./arithmetic.js";
import { constantText, isGiven, toNumber, toText, truthOf } from "./conversions.js";
import { range } from "./counting.js";
import { dateUtc, newDate } from "./dates.js";
import { idiom } from "./idioms.js";
import { iterate, mapItems, withFlavor } from "./items.js";
import { MATH, NUMBER } from "./math.js";
import { isObject, OBJECT, objectOf, property } from "./objects.js";
import { isOfClass } from "./operators.js";
import { newMap, newSet } from "./sets.js";
import { assumeBmp, hasHalves } from "./utf16.js";
import {
  bigintValue,
  type Builtin,
  describe,
  entryOf,
  functionValue,
  is,
  isOfSort,
  NAN,
  numberTerm,
  opaque,
  regexValue,
  requirePresent,
  type Special,
  UNDEFINED,
} from "./values.js";

export const HASH = "a Hash";

const HASHES: Readonly<Record<string, (message: Term) => Term>> = {
  md5: (message) => call("md5", message),
  sha1: (message) => call("sha1", message),
  ...Object.fromEntries(
    [224, 256, 384, 512].map((bits) => [
      `sha${bits}`,
      (message: Term) => call("sha2", message, integer(bits)),
    ]),
  ),
};

/** A Hash changes as it is updated, so only a chain of calls is followed: each link serves once. */
function hashValue(digest: (message: Term) => Term, message: Term | null): Value {
  let isUsed = false;
  const methods: Readonly<Record<string, Builtin>> = {
    update: ([data = UNDEFINED, encoding], run) => {
      if (isGiven(encoding) && !/^utf-?8$/i.test(constantText(encoding, "the encoding", run)))
        refuse("it hashes text in another encoding than UTF-8");
      requirePresent(data, run);
      if (!isOfSort(data, "string"))
        return run.mistyped("TypeError", `it hashes ${describe(data)}`, data);
      return hashValue(digest, message ? call("concat", message, data) : data);
    },
    digest: ([encoding = UNDEFINED], run) =>
      constantText(encoding, "the encoding", run) === "hex"
        ? digest(message ?? text(""))
        : refuse("it gives a hash in another form than hex"),
  };
  return opaque(HASH, (name) => {
    const method = isUsed ? undefined : entryOf(methods, name);
    isUsed = true;
    return method
      ? functionValue(name, method)
      : refuse("it keeps a Hash in a variable, and changes it there");
  });
}

function hasher(algorithm: Value, run: Run): (message: Term) => Term {
  const name = constantText(algorithm, "the hash's algorithm", run);
  return (
    entryOf(HASHES, name.toLowerCase().replace("-", "")) ??
    refuse(`Spark has no hash named ${name}`)
  );
}

function newRegex([source = UNDEFINED, flags]: readonly Value[], run: Run): Value {
  const flagText = isGiven(flags)
    ? constantText(flags, "a regex's flags", run)
    : is(source, "regex")
      ? source.flags
      : "";
  const written = is(source, "regex") ? source.source : constantText(source, "its regex", run);
  try {
    return regexValue(new RegExp(written, flagText).source, flagText);
  } catch {
    return refuse("its regex is not valid");
  }
}

function arrayFrom([source = UNDEFINED, callback]: readonly Value[], run: Run): Value {
  requirePresent(source, run);
  const counted = (): Value =>
    mapItems(
      range(integer(0), toNumber(property(source, text("length"), run), run), 1, false),
      "i",
      () => UNDEFINED,
      run,
    );
  const items = withFlavor(iterate(isObject(source) ? counted() : source, run), "list");
  return isGiven(callback)
    ? mapItems(items, "item", (item, index) => run.call(callback, positional(item, index)), run)
    : items;
}

function toBigint([value = UNDEFINED]: readonly Value[], run: Run): Value {
  if (is(value, "bigint")) return value;
  requirePresent(value, run);
  return isTerm(value) && isInteger(value)
    ? bigintValue(cast(value, BIGINT))
    : refuse(`it makes a bigint of ${describe(value)}`);
}

const encodedComponent = idiom(
  "encode_component",
  "encodeURIComponent, which differs from the encoding of forms in a few characters.",
  { text: STRING },
  (args) =>
    Object.entries({
      "+": "%20",
      "%21": "!",
      "%27": "'",
      "%28": "(",
      "%29": ")",
      "%7E": "~",
    }).reduce(
      (encoded, [from, to]) => call("replace", encoded, text(from), text(to)),
      call("url_encode", args.text),
    ),
);

function encodeComponent([value = UNDEFINED]: readonly Value[], run: Run): Value {
  const plain = toText(value, run);
  if (hasHalves(plain, run)) assumeBmp(run);
  return withAlphabet(encodedComponent({ text: plain }), "ascii");
}

interface Global {
  readonly call?: Builtin;
  readonly construct?: Builtin;
  readonly functions?: Readonly<Record<string, Builtin>>;
  /** The real object, whose numeric properties are constants. */
  readonly constants?: object;
}

const GLOBALS: Readonly<Record<string, () => Global>> = {
  Math: () => ({ functions: MATH, constants: Math }),
  Number: () => ({
    call: ([value = integer(0)], run) => toNumber(value, run, true),
    functions: NUMBER,
    constants: Number,
  }),
  // The cast changes nothing for text, and lets one term serve variadic arguments of any type.
  String: () => ({
    call: ([value = text("")], run) =>
      value.kind === "variable" && isOfSort(value, "string")
        ? toText(cast(value, STRING), run)
        : toText(value, run),
  }),
  Boolean: () => ({ call: ([value = UNDEFINED]) => holds(truthOf(value)) }),
  BigInt: () => ({ call: toBigint }),
  Object: () => ({ functions: OBJECT }),
  Array: () => ({
    functions: {
      from: arrayFrom,
      of: (items) => sequence("list", items),
      isArray: ([value = NULL]) => isOfClass(value, "array"),
    },
  }),
  Date: () => ({
    construct: newDate,
    functions: { UTC: dateUtc, now: () => refuse("it reads the clock") },
  }),
  RegExp: () => ({ call: newRegex, construct: newRegex }),
  Set: () => ({ construct: ([source = UNDEFINED], run) => newSet(source, run) }),
  Map: () => ({ construct: ([source = UNDEFINED], run) => newMap(source, run) }),
  encodeURIComponent: () => ({ call: encodeComponent }),
  parseInt: () => ({ call: NUMBER.parseInt }),
  parseFloat: () => ({ call: NUMBER.parseFloat }),
  isNaN: () => ({ call: ([value = UNDEFINED], run) => isNaNTerm(toNumber(value, run, true)) }),
  isFinite: () => ({
    call: ([value = UNDEFINED], run) => isFiniteTest(toNumber(value, run, true)),
  }),
};

const MODULES: Readonly<Record<string, Readonly<Record<string, Builtin>>>> = {
  crypto: { createHash: ([algorithm = UNDEFINED], run) => hashValue(hasher(algorithm, run), null) },
  "unudf/engine": { broadcast: ([value = UNDEFINED]) => objectOf([["value", value]]) },
};

const CONSTANTS: Readonly<Record<string, Value>> = {
  undefined: UNDEFINED,
  NaN: NAN,
  Infinity: numberTerm(Infinity),
};

function unknown(name: string): never {
  const effects: Readonly<Record<string, string>> = {
    console: "it logs, which no built-in does",
    "Math.random": "it draws random numbers",
  };
  return refuse(entryOf(effects, name) ?? `\`${name}\` has no built-in equivalent`);
}

type Constructor = Special<"function"> & { readonly construct?: Builtin | undefined };

/** A global, where `module` is "", or an export of a package. */
export function externalValue(module: string, name: string | null): Value {
  if (module !== "") {
    const exported = (key: string): Value => {
      const builtin = entryOf(entryOf(MODULES, module) ?? {}, key);
      return builtin
        ? functionValue(key, builtin)
        : refuse(`\`${key}\` of \`${module}\` has no built-in equivalent`);
    };
    return name === null ? opaque(`\`${module}\``, exported) : exported(name);
  }
  const globalName = name ?? "";
  const constant = entryOf(CONSTANTS, globalName);
  if (constant) return constant;
  const {
    call: called,
    construct,
    functions = {},
    constants = {},
  } = entryOf(GLOBALS, globalName)?.() ?? unknown(globalName);
  const member = (key: string): Value => {
    const builtin = entryOf(functions, key);
    if (builtin) return functionValue(`${globalName}.${key}`, builtin);
    const number: unknown = Object.getOwnPropertyDescriptor(constants, key)?.value;
    if (typeof number !== "number") return unknown(`${globalName}.${key}`);
    return captured(`${globalName}.${key}`, numberTerm(number).types, numberTerm(number));
  };
  const value: Constructor = {
    ...functionValue(globalName, called ?? (() => unknown(`${globalName}()`))),
    member,
    construct,
  };
  return value;
}

export function construct(type: Value, args: readonly Value[], run: Run): Value {
  const builtin = is(type, "function") ? (type as Constructor).construct : undefined;
  return builtin ? builtin(args, run) : refuse(`it makes an object with ${describe(type)}`);
}
