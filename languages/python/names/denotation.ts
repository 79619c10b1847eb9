import type * as Ast from "../syntax/ast.js";
import type { PythonModule } from "./project.js";

/** Something outside the project: `re`, `math.floor`, `builtins.len`. */
export interface External {
  readonly kind: "external";
  readonly name: string;
}

export interface ProjectModule {
  readonly kind: "module";
  readonly module: PythonModule;
}

/** A lambda, or a def with no decorator but `staticmethod` or `classmethod`. */
export interface PlainFunction {
  readonly kind: "function";
  readonly node: Ast.FunctionNode;
  /** What its first parameter is bound to, if it was reached as a method. */
  readonly receiver: Instance | Class | null;
}

/** What decorators made of a def. `decorators` leaves out `staticmethod` and `classmethod`. */
export interface DecoratedFunction {
  readonly kind: "decorated";
  readonly node: Ast.FunctionDef;
  readonly decorators: readonly Ast.Decorator[];
  readonly receiver: Instance | Class | null;
}

export interface Class {
  readonly kind: "class";
  readonly node: Ast.ClassDef;
  /** False for `cls`, which may be a subclass. */
  readonly isExact: boolean;
}

export interface Instance {
  readonly kind: "instance";
  readonly node: Ast.ClassDef;
  /** The call that made it. Null for `self`, which may be of a subclass. */
  readonly creation: Ast.Call | null;
}

export interface EnumMember {
  readonly kind: "enum-member";
  readonly node: Ast.ClassDef;
  readonly name: string;
  readonly value: Ast.Expression;
}

/**
 * The result of an expression that isn't a mere name for something else. It is the very expression
 * asked about when that is a literal, a call, or an attribute of some value.
 */
export interface Value {
  readonly kind: "value";
  readonly expression: Ast.Expression;
  readonly module: PythonModule;
}

/** See `argumentsOf` for what it may hold. */
export interface ParameterValue {
  readonly kind: "parameter";
  readonly parameter: Ast.Parameter;
  readonly function: Ast.FunctionNode;
}

/** A loop's variable. In `for a, (b, c) in xs`, the path of `c` is [1, 1]. */
export interface LoopVariable {
  readonly kind: "loop-variable";
  readonly loop: Ast.For | Ast.Comprehension;
  readonly iterable: Ast.Expression;
  readonly path: readonly number[];
}

/** A name in `a, b = expression`, where the right side isn't written out as a tuple. */
export interface Unpacked {
  readonly kind: "unpacked";
  readonly expression: Ast.Expression;
  readonly path: readonly number[];
}

export interface Unknown {
  readonly kind: "unknown";
  /** For users. It completes "This UDF stays: …". */
  readonly reason: string;
  /** It is one of these, if there are any. Some may be unknown themselves. */
  readonly candidates: readonly Denotation[];
  /** For a parameter of a notebook, the expression that its host may replace. */
  readonly default?: Ast.Expression;
  /** Set where only an import that we can't see into casts doubt: enough for an unsafe fix. */
  readonly likely?: { readonly denotation: Denotation; readonly assumption: string };
}

export type Denotation =
  | External
  | ProjectModule
  | PlainFunction
  | DecoratedFunction
  | Class
  | Instance
  | EnumMember
  | Value
  | ParameterValue
  | LoopVariable
  | Unpacked
  | Unknown;

/** What the asker knows about the circumstances in which an expression is evaluated. */
export interface Circumstances {
  /**
   * The places at which a function's captured names are read: see `UdfSite.circumstances`.
   * Without them, the function may run at any time after its definition.
   */
  readonly moments?: readonly Ast.Node[];
  /** What some parameters hold, such as the `self` of a bound method. */
  readonly parameters?: ReadonlyMap<Ast.Parameter, Denotation>;
}

export function unknown(reason: string, candidates: readonly Denotation[] = []): Unknown {
  return { kind: "unknown", reason, candidates };
}

/** The denotation itself, or all that an ambiguous one may be. */
export function candidatesOf(denotation: Denotation): readonly Denotation[] {
  const isAmbiguous = denotation.kind === "unknown" && denotation.candidates.length > 0;
  return isAmbiguous ? denotation.candidates.flatMap(candidatesOf) : [denotation];
}

/** The denotation, setting aside the doubt that an unseen import casts. */
export function likelyOf(denotation: Denotation): Denotation {
  return (denotation.kind === "unknown" && denotation.likely?.denotation) || denotation;
}

export function isSameDenotation(a: Denotation, b: Denotation): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || a.kind === "unknown") return false;
  const other = b as unknown as Record<string, unknown>;
  return Object.entries(a).every(([key, field]: [string, unknown]) => {
    if (key === "path") return String(field) === String(other[key]);
    if (key !== "receiver" || !field || !other[key]) return field === other[key];
    return isSameDenotation(field as Denotation, other[key] as Denotation);
  });
}

const MOST_COMPARED = 32;

/** The one thing that all of them denote, or else an unknown that lists them. */
export function merge(denotations: readonly Denotation[], reason: string): Denotation {
  const distinct: Denotation[] = [];
  for (const denotation of denotations) {
    if (distinct.length > MOST_COMPARED) return unknown(reason, denotations);
    if (!distinct.some((other) => isSameDenotation(other, denotation))) distinct.push(denotation);
  }
  const [first] = distinct;
  if (first && distinct.length === 1) return first;
  const isOnlyDoubted =
    first && distinct.every((other) => isSameDenotation(likelyOf(other), likelyOf(first)));
  return (
    (isOnlyDoubted && distinct.find(({ kind }) => kind === "unknown")) || unknown(reason, distinct)
  );
}
