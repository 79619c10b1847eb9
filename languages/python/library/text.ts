/** The operators of str, and `str()`. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { call, isNull, NULL, text, when } from "../../../compiler/terms/build.js";
import type { Term } from "../../../compiler/terms/term.js";
import { asNumber, expectText, take } from "./arguments.js";
import { classOf, isOfClass } from "./classes.js";
import type { Builtin, Domain } from "./domain.js";
import { decodeWith, expectBytes } from "./strings/encodings.js";
import { asInt } from "./subscripts.js";

export { WHITESPACE } from "./strings/whitespace.js";

export function toText(value: Value, run: Run): Term {
  return run.operate("str", value) as Term;
}

/** The text of a value that may be None, from the text that it has otherwise. */
export function orNone(value: Term, rendered: Term): Term {
  return when(isNull(value), text("None"), rendered);
}

/** Constant bytes beside text say nothing about an input's type: `urlparse` gives them for None. */
function throwIfMixed(operands: readonly (Value | undefined)[], run: Run): void {
  const hasBytes = operands.some((each) => isOfClass(each, "bytes") && each.kind === "literal");
  if (hasBytes && operands.some((each) => isOfClass(each, "str"))) run.throw("TypeError");
}

const str: Builtin = (args, run) => {
  const [value, ...codec] = args.positional;
  if (value && codec.length + args.named.size > 0)
    return decodeWith(expectBytes(value, run), { positional: codec, named: args.named }, run);
  const [only] = take(args, "=object?");
  return only ? toText(only, run) : text("");
};

export const TEXT: Domain = {
  functions: { "builtins.str": str },
  operators: {
    "+": ([a, b], run) => {
      throwIfMixed([a, b], run);
      return isOfClass(a, "str", "bytes") && isOfClass(b, classOf(a)) ? call("concat", a, b) : null;
    },
    "*": (operands, run) => {
      const value = operands.find((operand) => isOfClass(operand, "str"));
      const count = operands.find((operand) => isOfClass(operand, "int", "bool"));
      if (!value || !count) return null;
      if (value.kind === "parameter") run.fit.penalize();
      return call("repeat", value, asInt(asNumber(count, run)));
    },
    in: ([part = NULL, value], run) => {
      throwIfMixed([part, value], run);
      return isOfClass(value, "str") ? call("contains", value, expectText(part, run)) : null;
    },
    len: ([value]) => (isOfClass(value, "str", "bytes") ? call("length", value) : null),
  },
};
