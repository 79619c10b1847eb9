/** Constructors of terms. They fold constants, and leave all else to the simplifier. */

import { findBuiltin } from "../../engine/builtins/registry.js";
import { EvaluationError, evaluateConstant } from "../../engine/constant.js";
import type { Datum } from "../../engine/expression.js";
import * as T from "../../engine/types.js";
import { spend } from "../budget.js";
import { refuse } from "../refusal.js";
import { toExpression } from "./expression.js";
import { createTerm, intern, internLiteral, nodeKey } from "./intern.js";
import { argOf, type Branch, type Idiom, isCall, isLiteral, type Node, type Term } from "./term.js";
import { typesOfNode } from "./typing.js";

const LONGEST_FOLDED = 10_000;
const STEPS_OF_A_FOLD = 20;
/** On longer text, a regex that repeats a group may backtrack for ever. */
const LONGEST_BACKTRACKED = 20;
/** Folding these could fill the memory, or would hide what the source spells out. */
const NEVER_FOLDED = new Set(["array", "map", "raise_error", "current_timezone"]);
const GROWING = new Set(["repeat", "sequence", "array_repeat", "lpad", "rpad"]);

export function literal(value: Datum, type: T.DataType): Term {
  return internLiteral(value, type);
}

export const NULL = literal(null, T.VOID);
export const TRUE = literal(true, T.BOOLEAN);
export const FALSE = literal(false, T.BOOLEAN);

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function text(value: string): Term {
  if (/\p{Surrogate}/u.test(value)) refuse("Spark can't hold text with a lone surrogate");
  return literal(value, T.STRING);
}

export function double(value: number): Term {
  return literal(value, T.DOUBLE);
}

/** An int where it fits, as Spark types a literal. */
export function integer(value: number | bigint): Term {
  const big = BigInt(value);
  if (BigInt.asIntN(32, big) === big) return literal(Number(big), T.INT);
  if (BigInt.asIntN(64, big) !== big) refuse(`the integer ${big} doesn't fit in 64 bits`);
  return literal(big, T.BIGINT);
}

export function parameter(name: string, types: readonly T.DataType[], variadic = false): Term {
  return leaf({ kind: "parameter", name, variadic }, types);
}

/** `source` must give, where the creator stands, a value that is not NULL. */
export function captured(source: string, types: readonly T.DataType[], value: Term | null): Term {
  return leaf({ kind: "captured", source, value }, types);
}

export function call(name: string, ...args: Term[]): Term {
  return intern(name, args, () => {
    if (!findBuiltin(name)) throw new Error(`the engine has no built-in ${name}`);
    return create({ kind: "call", name }, args);
  });
}

/** Always a node of its own, so that the term stays right when its input gets another type. */
export function cast(operand: Term, type: T.DataType): Term {
  if (isLiteral(operand, null)) return literal(null, type);
  return build({ kind: "cast" }, [operand], [type]);
}

export function field(operand: Term, name: string): Term {
  if (operand.kind === "struct" && operand.names.includes(name)) {
    return argOf(operand, operand.names.indexOf(name));
  }
  return build({ kind: "field", name }, [operand]);
}

export function struct(fields: readonly (readonly [name: string, value: Term])[]): Term {
  const names = fields.map(([name]) => name);
  const values = fields.map(([, value]) => value);
  return build({ kind: "struct", names }, values);
}

export function array(items: readonly Term[], element: T.DataType = T.VOID): Term {
  return items.length > 0 ? call("array", ...items) : literal([], T.arrayOf(element));
}

/** The items of an array that is spelled out, or null for any other term. */
export function itemsOf(term: Term): readonly Term[] | null {
  if (term.kind === "literal") return term.type.kind === "array" && term.value ? [] : null;
  const isPlain = isCall(term, "array") && term.args.every((arg) => arg.kind !== "spread");
  return isPlain ? term.args : null;
}

export function applyIdiom(idiom: Idiom, ...args: Term[]): Term {
  return intern(`apply ${idiom.name}`, args, () => {
    const expansion = idiom.expand(args, (_, part) => part);
    if (expansion.kind === "literal" || itemsOf(expansion)?.every(isFolded)) return expansion;
    return build({ kind: "idiom", idiom }, args, expansion.types);
  });
}

export function caseOf(branches: readonly Branch[], otherwise: Term = NULL): Term {
  const args: Term[] = [];
  let last = otherwise;
  for (const { when, then } of branches) {
    if (when.kind === "literal" && when !== TRUE) continue;
    if (when === TRUE) {
      last = then;
      break;
    }
    args.push(when, then);
  }
  if (args.length === 0) return last;
  return build({ kind: "case" }, [...args, ...(last.kind === "case" ? last.args : [last])]);
}

export function when(condition: Term, then: Term, otherwise: Term = NULL): Term {
  return then === otherwise ? then : caseOf([{ when: condition, then }], otherwise);
}

export function and(...operands: Term[]): Term {
  return connect("and", operands, TRUE, FALSE);
}

export function or(...operands: Term[]): Term {
  return connect("or", operands, FALSE, TRUE);
}

/** Spark's NOT, which keeps NULL. */
export function not(operand: Term): Term {
  return isCall(operand, "not") ? argOf(operand, 0) : call("not", operand);
}

/** TRUE where the condition holds, and FALSE where it is FALSE or NULL. */
export function holds(condition: Term): Term {
  return isTwoValued(condition) ? condition : call("coalesce", condition, FALSE);
}

/** TRUE where the condition is FALSE or NULL. */
export function fails(condition: Term): Term {
  return not(holds(condition));
}

export function isNull(operand: Term): Term {
  return call("isnull", operand);
}

export function isNotNull(operand: Term): Term {
  return call("isnotnull", operand);
}

/** The same node over other arguments. */
export function withArgs(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, i) => arg === term.args[i])) return term;
  const [first = NULL] = args;
  switch (term.kind) {
    case "call":
      if (term.name === "and") return and(...args);
      return term.name === "or" ? or(...args) : call(term.name, ...args);
    case "cast":
      return cast(first, term.type);
    case "field":
      return field(first, term.name);
    case "case": {
      const branches = args.flatMap((then, i) =>
        i % 2 ? { when: args[i - 1] ?? NULL, then } : [],
      );
      return caseOf(branches, args.at(-1));
    }
    case "struct":
      return build({ kind: "struct", names: term.names }, args);
    case "spread":
      return build({ kind: "spread" }, args, args[1]?.types);
    case "idiom":
      return applyIdiom(term.idiom, ...args);
    default:
      throw new Error(`a ${term.kind} term can't be rebuilt from its arguments`);
  }
}

export function spread(list: Term, lambda: Term): Term {
  return build({ kind: "spread" }, [list, lambda], lambda.types);
}

function leaf(node: Node, types: readonly T.DataType[]): Term {
  return intern(nodeKey(node, types), [], () => createTerm(node, [], types));
}

function build(node: Node, args: readonly Term[], types?: readonly T.DataType[]): Term {
  return intern(nodeKey(node, types ?? []), args, () => create(node, args, types));
}

function create(node: Node, args: readonly Term[], types?: readonly T.DataType[]): Term {
  return fold(createTerm(node, args, types ?? typesOfNode(node, args)));
}

function connect(name: "and" | "or", operands: Term[], neutral: Term, decisive: Term): Term {
  const flat = new Set<Term>();
  for (const operand of operands) {
    if (operand.kind !== "call" || operand.name !== name) flat.add(operand);
    else for (const arg of operand.args) flat.add(arg);
  }
  flat.delete(neutral);
  if (flat.has(decisive)) return decisive;
  return flat.size > 1 ? call(name, ...flat) : (flat.values().next().value ?? neutral);
}

function isTwoValued(term: Term): boolean {
  if (isCall(term, "and", "or", "not")) return term.args.every(isTwoValued);
  if (isCall(term, "coalesce")) return term.args.some(isTwoValued);
  return term === TRUE || term === FALSE || isCall(term, "isnull", "isnotnull", "<=>");
}

function isFolded(term: Term): boolean {
  return term.kind === "literal" || (itemsOf(term)?.every(isFolded) ?? false);
}

function fold(term: Term): Term {
  if (term.reads !== "nothing" || term.free.size > 0 || !isWorthFolding(term)) return term;
  spend(STEPS_OF_A_FOLD);
  try {
    const { value, type } = evaluateConstant(toExpression(term));
    return fromDatum(value, type) ?? term;
  } catch (error) {
    if (error instanceof EvaluationError) return term;
    throw error;
  }
}

function isWorthFolding(term: Term): boolean {
  if (term.kind === "struct" || (term.kind === "call" && NEVER_FOLDED.has(term.name))) return false;
  // An instant's meaning depends on the session's time zone, which only the job knows.
  const hasInstant = (part: Term): boolean =>
    part.type.kind === "timestamp" ||
    isCall(part, "current_timezone") ||
    part.args.some(hasInstant);
  const isHuge = (part: Term): boolean =>
    (part.kind === "call" && GROWING.has(part.name) && part.args.some(isLargeNumber)) ||
    mayBacktrack(part) ||
    part.args.some(isHuge);
  return term.size < LONGEST_FOLDED && !hasInstant(term) && !isHuge(term);
}

function mayBacktrack(term: Term): boolean {
  if (term.kind !== "call" || !/^(regexp_|rlike|split$)/.test(term.name)) return false;
  const [subject, pattern] = term.args.map((arg) =>
    arg.kind === "literal" && typeof arg.value === "string" ? arg.value : null,
  );
  const repeatsGroup = /[+*}|][^()]*\)+[+*](?!\+)/.test(pattern ?? "");
  return repeatsGroup && (subject?.length ?? Infinity) > LONGEST_BACKTRACKED;
}

function isLargeNumber(term: Term): boolean {
  if (term.kind !== "literal" || !T.isIntegral(term.type)) return false;
  return Math.abs(Number(term.value)) > LONGEST_FOLDED;
}

function fromDatum(value: Datum, type: T.DataType): Term | null {
  if (value === null) return literal(null, type);
  if (type.kind === "map" || type.kind === "struct") return null;
  if (typeof value === "string" && value.length > LONGEST_FOLDED) return null;
  if (type.kind !== "array") return literal(value, type);
  const items = (value as readonly Datum[]).map((item) => fromDatum(item, type.element));
  return items.every((item) => item !== null) ? array(items, type.element) : null;
}
