/** The built-in functions on numbers, and the whole numbers that floats round to. */

import { sequence } from "../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../compiler/lowering/model.js";
import {
  and,
  call,
  cast,
  double,
  FALSE,
  holds,
  integer,
  isNull,
  when,
} from "../../../compiler/terms/build.js";
import { isInteger } from "../../../compiler/terms/ranges.js";
import type { Term } from "../../../compiler/terms/term.js";
import { BIGINT, type DataType, DOUBLE } from "../../../engine/types.js";
import { asNumber, present, take } from "./arguments.js";
import { asDouble } from "./arithmetic.js";
import { isNumber, isOfClass } from "./classes.js";
import type { Builtin, Domain, Operator } from "./domain.js";

export function whereFinite(number: Term, whole: Term): Term {
  return when(call("<=", call("abs", asDouble(number)), double(2 ** 63)), whole);
}

/** `whole` where the number is finite. Python raises on the others. */
export function wholeNumber(number: Term, whole: Term, run: Run): Term {
  if (isInteger(number)) return number;
  if (run.target.assumptions.has("no-nan")) return whole;
  const result = whereFinite(number, whole);
  if (run.handlers > 0) run.throwIf(and(isNull(result), call("isnan", number)), "ValueError");
  run.throwIf(isNull(result), "OverflowError");
  return result;
}

function onNumber(apply: (number: Term, run: Run) => Term): Operator {
  return (operands, run) => {
    const [value] = operands;
    return operands.length === 1 && isNumber(value) ? apply(asNumber(value, run), run) : null;
  };
}

/** Converting a flag is a likely use of a boolean column. */
function conversionTo(type: DataType, apply: (number: Term, run: Run) => Term): Operator {
  return (operands, run) => {
    const [value] = operands;
    const isFlag = operands.length === 1 && isOfClass(value, "bool") && value.kind === "parameter";
    return isFlag ? cast(value, type) : onNumber(apply)(operands, run);
  };
}

/** A built-in that each class defines for itself, as the operator of that name. */
function byClass(operator: string, ...names: string[]): Builtin {
  return (args, run) => {
    const taken: readonly (Value | undefined)[] = take(args, ...names);
    const operands = taken.filter((operand) => operand !== undefined);
    return run.operate(
      operator,
      ...operands.map((operand, i) => (i === 0 ? present(operand, run) : operand)),
    );
  };
}

export const NUMBERS: Domain = {
  functions: {
    "builtins.abs": byClass("abs", "x"),
    "builtins.bool": (args, run) => {
      const [value] = take(args, "x?");
      return value ? holds(run.truth(value)) : FALSE;
    },
    "builtins.divmod": (args, run) => {
      const operands = take(args, "a", "b");
      return sequence("tuple", [run.operate("//", ...operands), run.operate("%", ...operands)]);
    },
    "builtins.float": (args, run) =>
      args.positional.length > 0 ? byClass("float", "x")(args, run) : double(0),
    "builtins.int": (args, run) =>
      args.positional.length > 0 ? byClass("int", "x", "=base?")(args, run) : integer(0),
    "builtins.pow": (args, run) => run.operate("**", ...take(args, "=base", "=exp")),
    "builtins.round": byClass("round", "=number", "=ndigits?"),
    "math.ceil": byClass("ceil", "x"),
    "math.floor": byClass("floor", "x"),
  },
  methods: {
    float: {
      is_integer(self, args) {
        take(args);
        // The remainder of an infinity is NaN.
        return call("=", call("%", cast(self, DOUBLE), integer(1)), integer(0));
      },
    },
  },
  operators: {
    abs: onNumber((number) => call("abs", cast(number, isInteger(number) ? BIGINT : DOUBLE))),
    ceil: onNumber((number, run) => wholeNumber(number, call("ceil", number), run)),
    float: conversionTo(DOUBLE, asDouble),
    floor: onNumber((number, run) => wholeNumber(number, call("floor", number), run)),
    int: conversionTo(BIGINT, (number, run) => wholeNumber(number, cast(number, BIGINT), run)),
    round: onNumber((number, run) =>
      wholeNumber(number, cast(call("bround", number), BIGINT), run),
    ),
  },
};
