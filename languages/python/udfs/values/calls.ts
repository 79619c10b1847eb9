/** Calls that can be folded: the project's own functions, and a few of Python's. */
import {
  argumentFor,
  calleesOf,
  hasStars,
  parameterFor,
  type Callee,
} from "../../names/arguments.js";
import { externalName, likelyExternalName, resolve } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { findAll, isWithin, returnedExpressions } from "../../syntax/walk.js";
import { constructionBy } from "../wrappers.js";
import { displayValue, isContainer, joinedText, mappingOf } from "./containers.js";
import * as K from "./known.js";
import { Environment, UNKNOWN, type Possible } from "./known.js";
import { valuesOfReduction } from "./reductions.js";
import { addField, makeType } from "./spark-types.js";

const DEEPEST_CALL = 12;
const LONGEST_RANGE = 1000n;

/** Null where the call is left as code. */
export function evaluateCall(call: Ast.Call, environment: Environment): Possible | null {
  const { func } = call;
  const name = likelyExternalName(func);
  if (name?.startsWith("pyspark.sql.types.")) return makeType(name, call, environment);
  if (name?.startsWith("builtins."))
    return builtinValue(name.slice("builtins.".length), call, environment);
  const reduced = name === "functools.reduce" ? valuesOfReduction(call) : null;
  if (reduced) return K.union(reduced.map((value) => environment.evaluate(value)));
  if (name !== null || constructionBy(call, func, environment.root)?.function) return null;

  const callees = resolve(call).kind === "instance" ? null : calleesOf(call);
  if (callees) return K.union(callees.map((callee) => resultOf(callee, call, environment)));
  return func.type === "Attribute" ? methodValue(func, call, environment) : null;
}

function resultOf(callee: Callee, call: Ast.Call, environment: Environment): Possible {
  const values = new Map<Ast.Name, Possible>();
  for (const parameter of callee.node.parameters.slice(Number(callee.isBound))) {
    const argument = argumentFor(callee, call, parameter);
    if (parameter.kind === "variadic" && !hasStars(call)) {
      const rest = call.args.filter((each) => parameterFor(callee, call, each) === parameter);
      values.set(parameter.name, displayValue(rest, environment));
    } else {
      values.set(parameter.name, argument ? environment.evaluate(argument) : UNKNOWN);
    }
  }
  return returnedBy(callee.node, values, call, environment);
}

function returnedBy(
  fn: Ast.FunctionNode,
  values: ReadonlyMap<Ast.Name, Possible>,
  call: Ast.Call,
  outer: Environment,
): Possible {
  const isGenerator = findAll(fn, "Yield").length > 0;
  if (outer.depth >= DEEPEST_CALL || isWithin(call, fn) || isGenerator) return UNKNOWN;
  const inner = new Environment(outer, values);
  const results = returnedExpressions(fn).map((node) =>
    node ? inner.evaluate(node) : K.constant(null),
  );
  return results.length > 0 ? K.union(results) : K.constant(null);
}

function builtinValue(name: string, call: Ast.Call, environment: Environment): Possible | null {
  if (!/^(str|list|tuple|sorted|set|reversed|dict|enumerate|zip|range)$/.test(name)) return null;
  const args = K.itemsOf(displayValue(call.args, environment));
  if (!args) return UNKNOWN;
  const [first = K.sequence([])] = args;
  const items = K.itemsOf(first);
  switch (name) {
    case "str":
      return args.length === 1 ? joinedText([first]) : K.SOME_TEXT;
    case "list":
    case "tuple":
      return items ? K.sequence(items) : K.many(K.anyItemOf(first));
    case "dict": {
      if (args.length > 0 || hasStars(call)) return UNKNOWN;
      return mappingOf(
        call.keywords.map(({ arg, value }) => [K.constant(arg), environment.evaluate(value)]),
      );
    }
    case "enumerate": {
      if (!items || args.length + call.keywords.length > 1) {
        return K.many(K.sequence([UNKNOWN, K.anyItemOf(first)]));
      }
      return K.sequence(items.map((item, index) => K.sequence([K.constant(BigInt(index)), item])));
    }
    case "zip": {
      const lists = args.map(K.itemsOf);
      if (!items || !lists.every((list) => list !== null))
        return K.many(K.sequence(args.map(K.anyItemOf)));
      const shortest = items.slice(0, Math.min(...lists.map(({ length }) => length)));
      return K.sequence(
        shortest.map((_, index) => K.sequence(lists.map((list) => list[index] ?? UNKNOWN))),
      );
    }
    case "range":
      return rangeValue(args.map(K.constantOf));
    default:
      return K.many(K.anyItemOf(first));
  }
}

function rangeValue(bounds: readonly (Ast.ConstantValue | undefined)[]): Possible {
  const [start, end] = bounds.length === 1 ? [0n, bounds[0]] : bounds;
  const isKnown = typeof start === "bigint" && typeof end === "bigint" && bounds.length <= 2;
  if (!isKnown || end - start > LONGEST_RANGE) return K.many(UNKNOWN);
  const length = Math.max(0, Number(end - start));
  return K.sequence(Array.from({ length }, (_, index) => K.constant(start + BigInt(index))));
}

const FOLDED_METHODS =
  /^(add|items|keys|values|get|copy|format|join|split|lower|upper|strip|replace)$/;

function methodValue(
  { value, attr }: Ast.Attribute,
  call: Ast.Call,
  environment: Environment,
): Possible | null {
  if (attr === "transform") return transformed(value, call, environment);
  if (!FOLDED_METHODS.test(attr)) return null;
  const receiver = environment.evaluate(value);
  if (attr === "add") {
    const isStruct = receiver.every(({ kind }) => kind === "type");
    return isStruct ? K.each(receiver, (struct) => addField(struct, call, environment)) : null;
  }
  const args = K.itemsOf(displayValue(call.args, environment));
  if (receiver.every(K.isText))
    return args && call.keywords.length === 0
      ? textMethod(attr, receiver, args)
      : attr === "format"
        ? K.SOME_TEXT
        : UNKNOWN;
  if (!args || !receiver.every(isContainer)) return null;
  if (attr === "copy") return receiver;
  return K.each(receiver, (known) => {
    if (known.kind !== "mapping") return UNKNOWN;
    if (attr === "keys") return K.sequence(known.entries.map(([key]) => key));
    if (attr === "values") return K.sequence(known.entries.map(([, item]) => item));
    if (attr === "items") return K.sequence(known.entries.map(K.sequence));
    const [keys = UNKNOWN, fallback = K.constant(null)] = args;
    return K.each(keys, (key) => {
      const { found, isCertain } = K.lookUp(known.entries, key);
      return isCertain ? found : K.union([found, fallback]);
    });
  });
}

function textMethod(method: string, receiver: Possible, args: readonly Possible[]): Possible {
  const text = K.stringOf(receiver);
  const [first = UNKNOWN] = args;
  if (method === "split") {
    if (args.length === 0 && text !== null && /^[ -~\t\n]*$/.test(text)) {
      return K.sequence((text.match(/\S+/g) ?? []).map(K.constant));
    }
    const separator = args.length === 1 ? K.stringOf(first) : null;
    return text !== null && separator
      ? K.sequence(text.split(separator).map(K.constant))
      : K.many(K.SOME_TEXT);
  }
  if (text === null) return K.SOME_TEXT;
  if (method === "join") {
    const parts = K.itemsOf(first)?.flatMap((item) => [receiver, item]);
    return parts ? joinedText(parts.slice(1)) : K.SOME_TEXT;
  }
  if (method === "format") {
    const pieces = text.split("{}");
    if (pieces.length !== args.length + 1 || pieces.some((piece) => /[{}]/.test(piece)))
      return K.SOME_TEXT;
    return joinedText(
      pieces.flatMap((piece, index) => [K.constant(piece), ...args.slice(index, index + 1)]),
    );
  }
  return K.SOME_TEXT;
}

/** `df.transform(fn)` is `fn(df)`. */
function transformed(
  frame: Ast.Expression,
  call: Ast.Call,
  environment: Environment,
): Possible | null {
  const [written] = call.args;
  const step = written && externalName(written) === null ? resolve(written) : null;
  if (step?.kind !== "function") return null;
  const [first, ...others] = step.node.parameters.slice(step.receiver ? 1 : 0);
  if (!first) return null;
  const values = new Map(others.map(({ name }) => [name, UNKNOWN]));
  values.set(first.name, environment.evaluate(frame));
  return returnedBy(step.node, values, call, environment);
}
