/** `functools` and `operator`: functions that make or stand for other functions. */

import type { Arguments, Native, Value } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { NULL } from "../../../compiler/terms/build.js";
import { take } from "./arguments.js";
import { checkHashable } from "./keys.js";
import type { Builtin, Domain } from "./domain.js";

const OPERATORS: Readonly<Record<string, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  truediv: "/",
  floordiv: "//",
  mod: "%",
  and_: "&",
  or_: "|",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
  getitem: "[]",
};

function functionOf(call: Builtin): Native {
  return { kind: "native", name: "function", call };
}

export interface PartialFunction extends Native {
  readonly inner: Value;
  readonly args: Arguments;
}

export function asPartial(value: Value): PartialFunction | null {
  return value.kind === "native" && value.name === "partial" ? (value as PartialFunction) : null;
}

const partial: Builtin = ({ positional: [inner = NULL, ...leading], named }): PartialFunction => ({
  kind: "native",
  name: "partial",
  inner,
  args: { positional: leading, named },
  call: (args, run) =>
    run.call(inner, {
      positional: [...leading, ...args.positional],
      named: new Map([...named, ...args.named]),
    }),
});

/** A cache changes nothing for a function without side effects, but it hashes the arguments. */
function cached(inner: Value): Native {
  return functionOf((args, run) => {
    [...args.positional, ...args.named.values()].forEach((arg) => {
      checkHashable(arg, run);
    });
    return run.call(inner, args);
  });
}

const cache: Builtin = ({ positional: [first] }) =>
  first?.kind === "closure"
    ? cached(first)
    : functionOf((args) => cached(take(args, "function")[0]));

export const FUNCTOOLS: Domain = {
  functions: {
    "functools.cache": cache,
    "functools.lru_cache": cache,
    "functools.partial": partial,
    "functools.wraps": () => functionOf((args) => take(args, "wrapper")[0]),
    "operator.itemgetter": ({ positional: keys }) =>
      functionOf((args, run) => {
        const items = keys.map((key) => run.operate("[]", take(args, "obj")[0], key));
        return items.length > 1
          ? { kind: "sequence", flavor: "tuple", items }
          : (items[0] ?? refuse("`itemgetter` lacks a key"));
      }),
    ...Object.fromEntries(
      Object.entries(OPERATORS).map(([name, symbol]): [string, Builtin] => [
        `operator.${name}`,
        (args, run) => run.operate(symbol, ...take(args, "a", "b")),
      ]),
    ),
  },
};
