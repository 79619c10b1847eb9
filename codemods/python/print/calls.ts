/** Spells a built-in as an operator, a method of Column or a function, as people do. */

import { groupSize } from "../../../compiler/nesting.js";
import {
  argOf,
  hasSpread,
  isCall,
  isLiteral,
  type Term,
  type TermOf,
} from "../../../compiler/terms/term.js";
import { findBuiltin } from "../../../engine/builtins/registry.js";
import { type DataType, isIntegral, sameType } from "../../../engine/types.js";
import { BITWISE_AND, BITWISE_OR, type Code, COMPARISON, method, operand } from "./code.js";
import { ATOM, PRODUCT, SUM, UNARY } from "./code.js";
import { castTo, stringLiteral } from "./literals.js";
import type { SparkVersion } from "../../../compiler/target.js";
import { breaksNaming } from "./naming.js";
import { isSmallBigint, takesTypeFromPeers } from "./peers.js";
import { type Mode, type Signature, signaturesOf } from "./signatures.js";

/** What spelling a call needs of the printer of its arguments. */
export interface PartPrinter {
  readonly spark: SparkVersion;
  isInline(term: Term): boolean;
  isPlain(term: Term, mode: Mode): boolean;
  column(term: Term, takesName?: boolean): Code;
  argument(term: Term, mode: Mode): Code;
  amongPeers(term: Term, peers: readonly Term[], mode: Mode): Code;
  untyped(term: Term): Code;
  subscript(container: Term, key: Code): Code;
  call(name: string, ...args: Code[]): Code;
}

type Call = TermOf<"call">;

const ARITHMETIC: Readonly<Record<string, number>> = {
  "+": SUM,
  "-": SUM,
  "*": PRODUCT,
  "/": PRODUCT,
  "%": PRODUCT,
};

const COMPARISONS: Readonly<Record<string, string>> = {
  "=": "==",
  "!=": "!=",
  "<": "<",
  "<=": "<=",
  ">": ">",
  ">=": ">=",
};

const TEXT_TESTS = ["contains", "startswith", "endswith"];
const PATTERN_TESTS = ["like", "rlike"];
const SAME_TYPED = ["coalesce", "greatest", "least", "div", "pmod"];

export function printCall(term: Call, printer: PartPrinter): Code {
  return asOperator(term, printer) ?? asMethod(term, printer) ?? asFunction(term, printer);
}

function asOperator(term: Call, printer: PartPrinter): Code | null {
  const { name } = term;
  if (name === "and" || name === "or") return connective(term, printer);
  if (name === "not") return negation(argOf(term, 0), printer);
  if (name === "negative") {
    return { text: `-${operand(printer.column(argOf(term, 0)), ATOM)}`, precedence: UNARY };
  }
  if (term.args.length !== 2) return null;
  const comparison = COMPARISONS[name];
  if (comparison) return infix(term, comparison, COMPARISON, printer);
  const precedence = ARITHMETIC[name];
  return precedence === undefined ? null : infix(term, name, precedence, printer);
}

function infix(term: Term, symbol: string, precedence: number, printer: PartPrinter): Code {
  const [left, right] = [argOf(term, 0), argOf(term, 1)];
  const isComparison = precedence === COMPARISON;
  const side = (own: Term, other: Term): Code =>
    isComparison ? comparand(own, other, printer) : printer.amongPeers(own, term.args, "v");
  const isPlain = (each: Term): boolean => printer.isPlain(each, "v") || isSmallBigint(each);
  const isNull = (each: Term): boolean => each.kind === "literal" && each.value === null;
  // Python must find a Column on one side, and linters object to `== None` and `== True`.
  const isOdd = (each: Term): boolean =>
    isNull(each) || (each.kind === "literal" && each.type.kind === "boolean");
  const isOpaque = left.kind === "captured" && left.value === null;
  const needsColumn = isOdd(left) || isOpaque || (isPlain(left) && isPlain(right));
  const first = needsColumn ? printer.column(left) : side(left, right);
  const second = isOdd(right) ? printer.column(right) : side(right, left);
  const leftText = operand(first, isComparison ? SUM : precedence);
  const rightText = operand(second, isComparison ? SUM : precedence + 1);
  return { text: `${leftText} ${symbol} ${rightText}`, precedence };
}

/** Integers compare alike whatever their width. */
function comparand(term: Term, other: Term, printer: PartPrinter): Code {
  const isWidthFree = isSmallBigint(term) && other.types.every(isIntegral);
  return isWidthFree ? printer.untyped(term) : printer.argument(term, "v");
}

function negation(inner: Term, printer: PartPrinter): Code {
  if (isCall(inner, "=") && printer.isInline(inner)) return infix(inner, "!=", COMPARISON, printer);
  return { text: `~${operand(printer.column(inner), ATOM)}`, precedence: UNARY };
}

function connective(term: Call, printer: PartPrinter): Code {
  const operands: Code[] = [];
  for (let i = 0; i < term.args.length; i++) {
    const range = term.name === "and" ? between(argOf(term, i), term.args[i + 1], printer) : null;
    operands.push(range ?? printer.column(argOf(term, i)));
    if (range) i++;
  }
  const [only] = operands;
  if (only && operands.length === 1) return only;
  const [symbol, precedence] = term.name === "and" ? [" & ", BITWISE_AND] : [" | ", BITWISE_OR];
  const join = (codes: readonly Code[]): Code => ({
    text: codes.map((code) => operand(code, UNARY)).join(symbol),
    precedence,
  });
  const size = groupSize(operands.length);
  if (size === operands.length) return join(operands);
  const groups = Array.from({ length: Math.ceil(operands.length / size) }, (_, i) =>
    operands.slice(i * size, (i + 1) * size),
  );
  return join(groups.map((group) => (group.length === 1 ? (group[0] as Code) : join(group))));
}

function between(low: Term, high: Term | undefined, printer: PartPrinter): Code | null {
  if (!high || !isCall(high, "<=") || ![low, high].every((t) => printer.isInline(t))) return null;
  const subject = argOf(high, 0);
  const position = isCall(low, ">=") ? 0 : isCall(low, "<=") ? 1 : null;
  if (position === null || argOf(low, position) !== subject) return null;
  const bounds = [argOf(low, 1 - position), argOf(high, 1)];
  const args = bounds.map((bound) => comparand(bound, subject, printer));
  return method(printer.column(subject), "between", ...args);
}

function asMethod(term: Call, printer: PartPrinter): Code | null {
  const [receiver, ...rest] = term.args;
  const [second] = rest;
  if (!receiver || receiver.kind === "spread") return null;
  const send = (name: string, args: readonly Code[]): Code =>
    method(printer.column(receiver), name, ...args);
  const values = (): Code[] => rest.map((arg) => printer.argument(arg, "v"));

  const name = findBuiltin(term.name)?.pythonMethod;
  if (name && isCall(term, "in", "<=>")) {
    const args = rest.map((arg) => comparand(arg, receiver, printer));
    return send(name, args);
  }
  if (name) return send(name, values());
  if (!second) return null;
  const isLookup = receiver.type.kind === "map" && isCall(term, "element_at", "try_element_at");
  if (isLookup || term.name === "[]") return lookup(receiver, second, printer);
  if (isItemOfBinding(term)) return printer.subscript(receiver, printer.argument(second, "v"));
  if (receiver.types.some((type) => type.kind !== "string")) return null;
  if (TEXT_TESTS.includes(term.name)) return send(term.name, values());
  const hasPlainPattern = rest.length === 1 && printer.isPlain(second, "s");
  return PATTERN_TESTS.includes(term.name) && hasPlainPattern ? send(term.name, values()) : null;
}

/** On Spark Connect 3.5, a subscript takes no Column. */
function lookup(container: Term, key: Term, printer: PartPrinter): Code {
  if (printer.isPlain(key, "v")) return printer.subscript(container, printer.argument(key, "v"));
  const [whole, part] = [printer.column(container, true), printer.column(key)];
  if (container.type.kind !== "map")
    return printer.call("call_function", stringLiteral("get"), whole, part);
  // A subscript would cast the key by itself.
  const wanted = container.type.key;
  const fits = (type: DataType): boolean =>
    sameType(type, wanted) || (isIntegral(type) && isIntegral(wanted));
  const isAsWanted =
    key.types.every(fits) || container.types.some((type) => type.kind === "map" && !fits(type.key));
  return printer.call("element_at", whole, isAsWanted ? part : castTo(part, wanted));
}

/** The array has that one item, so a subscript can't fail. */
function isItemOfBinding(term: Term): boolean {
  const [list, index] = term.args;
  if (!isCall(term, "get") || !list || !index || !isLiteral(index, 0)) return false;
  const hasOneItem = (each: Term): boolean =>
    isCall(each, "array")
      ? !hasSpread(each)
      : isCall(each, "transform", "zip_with") && hasOneItem(argOf(each, 0));
  return hasOneItem(list);
}

function asFunction(term: Call, printer: PartPrinter): Code {
  const fits = ({ modes }: Signature): boolean =>
    modes.every((mode, i) => !"sib".includes(mode) || printer.isPlain(argOf(term, i), mode));
  const print = (arg: Term, mode: Mode): Code =>
    SAME_TYPED.includes(term.name) && takesTypeFromPeers(arg, term.args)
      ? printer.amongPeers(arg, term.args, mode)
      : printer.argument(arg, mode);

  const signatures = breaksNaming(term, printer.spark)
    ? []
    : signaturesOf(term.name, term.args.length);
  const signature = signatures.find(fits);
  const args = term.args.map((arg, i) => print(arg, signature?.modes[i] ?? "c"));
  if (signature) return printer.call(signature.name, ...args);
  if (term.args.some((arg) => arg.kind === "lambda")) {
    throw new Error(`PySpark's signature of ${term.name} is not known`);
  }
  return printer.call("call_function", stringLiteral(term.name), ...args);
}
