/** What follows from the classes of Python's values alone. */

import { type ClassFacts, type Inferred, TYPE_ERROR } from "../../../compiler/types/class-facts.js";
import { isFloating, isIntegral } from "../../../engine/types.js";
import { lacksAttribute } from "./attributes.js";
import { CLASS_OF_TYPE, classOf } from "./classes.js";
import { isUndefinedOn } from "./operand-classes.js";

const NUMBERS = ["bool", "int", "float"];
const PLAIN = [...NUMBERS, "Decimal", "str", "list", "dict", "date", "datetime"];

/** The methods of str that take only text, by the class that they give. */
const TEXT_METHODS = new Map(
  Object.entries({
    str: "lower upper title capitalize strip lstrip rstrip replace",
    bool: "startswith endswith",
    list: "split",
  }).flatMap(([result, names]) => names.split(" ").map((name) => [`str.${name}`, result])),
);
const AS_OPERATORS = /^builtins\.(len|abs|int|float|round)$/;
const ON_FLOATS = /^math\.(sqrt|exp|log|sin|cos|tan|radians)$/;

function ofArithmetic(operator: string, a: string, b: string): Inferred {
  if (NUMBERS.includes(a) && NUMBERS.includes(b))
    return operator === "/" || a === "float" || b === "float" ? "float" : "int";
  return operator === "+" && a === b && (a === "str" || a === "list") ? a : null;
}

function operation(operator: string, operands: readonly string[]): Inferred {
  const [a = "", b = ""] = operands;
  const isSlice = operator === "[:]";
  if (!(isSlice ? [a] : operands).every((each) => PLAIN.includes(each))) return null;
  // A key says more about a column's type than that it is wrong.
  if (operator === "[]" && b === "str") return null;
  if (isUndefinedOn(operator, operands)) return TYPE_ERROR;
  if (/^([-+*/%]|\/\/)$/.test(operator)) return ofArithmetic(operator, a, b);
  if (operator === "len") return "int";
  if (operator === "int" || operator === "float") return a === "Decimal" ? null : operator;
  const isOfNumbers = operands.every((each) => NUMBERS.includes(each));
  return isOfNumbers && /^[<>]=?$/.test(operator) ? "bool" : null;
}

function call(callee: string, args: readonly string[]): Inferred {
  const [only, other] = args;
  const ofText = TEXT_METHODS.get(callee);
  if (ofText) return args.every((each) => each === "str") ? ofText : null;
  if (!only || other || !PLAIN.includes(only)) return null;
  const operator = AS_OPERATORS.exec(callee)?.[1];
  if (operator) return operation(operator, args);
  if (!ON_FLOATS.test(callee) || only === "Decimal") return null;
  return NUMBERS.includes(only) ? "float" : TYPE_ERROR;
}

export const CLASS_FACTS: ClassFacts = {
  nullTests: { is: false, "==": false, "is not": true, "!=": true },
  negation: "not",
  ofType: ({ kind }) => CLASS_OF_TYPE[kind],
  ofTerm: classOf,
  ofNative: (name) => name,
  operation,
  call,
  member(object, name) {
    if (!PLAIN.includes(object)) return null;
    if (lacksAttribute(object, name)) return TYPE_ERROR;
    return TEXT_METHODS.has(`${object}.${name}`) ? `${object}.${name}` : null;
  },
  misfits(result, declared) {
    if (declared.kind === "string") return result === "list" || result === "dict";
    const isPlain = isIntegral(declared) || isFloating(declared) || declared.kind === "boolean";
    const isKnown = [...NUMBERS, "str", "list", "dict"].includes(result);
    return isPlain && isKnown && result !== CLASS_OF_TYPE[declared.kind];
  },
};
