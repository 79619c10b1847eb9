/** `isinstance` and `type`. */

import { isTerm } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { bool, FALSE, isNotNull, isNull, or, TRUE } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { constantText, take } from "./arguments.js";
import { classOf, describe, isOfClass } from "./classes.js";
import type { Domain } from "./domain.js";
import { rowField } from "./subscripts.js";

/** The classes of the values that are instances of each class. The first is the class itself. */
const INSTANCES: Readonly<Record<string, readonly string[]>> = {
  "builtins.bool": ["bool"],
  "builtins.int": ["int", "bool"],
  "builtins.float": ["float"],
  "builtins.str": ["str"],
  "builtins.list": ["list"],
  "builtins.tuple": ["tuple", "Row"],
  "builtins.dict": ["dict"],
  "builtins.bytes": ["bytes"],
  "builtins.bytearray": ["bytes"],
  "types.NoneType": ["NoneType"],
  "decimal.Decimal": ["Decimal"],
  "datetime.date": ["date", "datetime"],
  "datetime.datetime": ["datetime"],
  "numbers.Number": ["int", "bool", "float", "Decimal"],
  "numbers.Real": ["int", "bool", "float"],
  "numbers.Integral": ["int", "bool"],
  "pyspark.sql.Row": ["Row"],
  "pyspark.sql.types.Row": ["Row"],
  "builtins.set": ["set"],
  "builtins.complex": [],
  "numpy.ndarray": [],
};

/** Which of two classes these have depends on Spark's version, or on how they were made. */
const AMBIGUOUS = ["bytes", "set"];

function knownClass(value: Value): string {
  const name = classOf(value);
  if (name === "datetime") return name;
  const isKnown = value.kind !== "native" && value.kind !== "closure" && !AMBIGUOUS.includes(name);
  return isKnown ? name : refuse(`asking for the class of ${describe(value)} has no translation`);
}

function isInstance(value: Value, wanted: Value): Term {
  if (wanted.kind === "sequence") return or(...wanted.items.map((each) => isInstance(value, each)));
  const classes =
    wanted.kind === "native" && Object.hasOwn(INSTANCES, wanted.name)
      ? INSTANCES[wanted.name]
      : undefined;
  if (!classes)
    refuse(
      `\`isinstance\` with ${wanted.kind === "native" ? `\`${wanted.name}\`` : describe(wanted)} has no translation`,
    );
  if (classes.includes("NoneType")) return isTerm(value) ? isNull(value) : FALSE;
  if (!classes.includes(knownClass(value))) return FALSE;
  return isTerm(value) ? isNotNull(value) : TRUE;
}

function classValue(name: string): Value {
  const qualified = Object.keys(INSTANCES).find((key) => INSTANCES[key]?.[0] === name);
  return { kind: "native", name: qualified ?? refuse(`the class ${name} has no translation`) };
}

function isClass(value: Value | undefined): value is Value & { kind: "native" } {
  return value?.kind === "native" && Object.hasOwn(INSTANCES, value.name);
}

function sameClass([a, b]: readonly Value[]): Value | null {
  if (isClass(a) && isClass(b))
    return bool(a.name.replace(".types.", ".") === b.name.replace(".types.", "."));
  const other = isClass(a) ? b : isClass(b) ? a : undefined;
  return other && other.kind !== "native" ? FALSE : null;
}

/** Any class but a Row may have the attribute for a reason of its own. */
function hasField(value: Value, name: string, run: Run): Term {
  if (!isOfClass(value, "Row") || /^(count|index|asDict|_.*)$/.test(name))
    refuse(`asking ${describe(value)} for the attribute \`${name}\` has no translation`);
  const isThere = rowField(value, name) !== null;
  run.expect(isThere, value);
  return isThere ? isNotNull(value) : FALSE;
}

export const TYPES: Domain = {
  functions: {
    "builtins.getattr": (args, run) => {
      const [value, name, fallback] = take(args, "object", "name", "default?");
      const attribute = constantText(name, "the name of the attribute", run);
      const read = (): Value => run.semantics.member(value, attribute, run);
      return fallback ? run.branch(hasField(value, attribute, run), read, () => fallback) : read();
    },
    "builtins.hasattr": (args, run) => {
      const [value, name] = take(args, "object", "name");
      return hasField(value, constantText(name, "the name of the attribute", run), run);
    },
    "builtins.isinstance": (args, run) => {
      const [value, wanted] = take(args, "obj", "classinfo");
      const test = isInstance(value, wanted);
      if (test === FALSE) run.fit.penalize();
      run.expect(test !== FALSE, value);
      return test;
    },
    "builtins.type": (args) => {
      const [value] = take(args, "obj");
      const own = classValue(knownClass(value));
      return isTerm(value)
        ? { kind: "choice", when: isNull(value), then: classValue("NoneType"), otherwise: own }
        : own;
    },
  },
  operators: { "==": sameClass, is: sameClass },
};
