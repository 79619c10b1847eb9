/** The shape of the library's tables. `domains.ts` lists them all. */

import type {
  Arguments,
  Collection,
  Native,
  Sequence,
  Value,
  Run,
} from "../../../compiler/lowering/model.js";
import type { Term } from "../../../compiler/terms/term.js";
import type { DataType } from "../../../engine/types.js";

export type Builtin = (args: Arguments, run: Run) => Value;

/** `self` is not None. */
export type Method<Self extends Value = Term> = (self: Self, args: Arguments, run: Run) => Value;

export type Property = (self: Term, run: Run) => Value;

/** Gives null where it doesn't apply to these operands. */
export type Operator = (operands: readonly Value[], run: Run) => Value | null;

type Table<Entry> = Readonly<Record<string, Entry>>;

/** Classes whose values are always terms. */
export type ScalarClass =
  "bool" | "int" | "float" | "str" | "bytes" | "Decimal" | "date" | "datetime";
export type ContainerClass = "list" | "tuple" | "set" | "dict" | "Row";

type ByClass<ForTerms, ForOthers> = Partial<
  Record<ScalarClass, ForTerms> & Record<ContainerClass, ForOthers>
>;

/**
 * What one part of Python means. An entry gives a value, and tells the run where CPython would
 * raise. Its terms must not fail on any row: see `Semantics`. The shortest output comes from a
 * term that is NULL exactly where Python raises, with `run.throwIf(isNull(term), …)`.
 */
export interface Domain {
  /** By qualified name: `builtins.len`, `math.floor`. */
  readonly functions?: Table<Builtin>;
  /** By qualified name: `math.pi`, `re.IGNORECASE`. */
  readonly constants?: Table<() => Value>;
  readonly methods?: ByClass<Table<Method>, Table<Method<Value>>>;
  /** Methods that change `self`. Each gives the new `self`, and may only stand as a statement. */
  readonly mutators?: ByClass<never, Table<Method<Value>>>;
  readonly properties?: ByClass<Table<Property>, never>;
  /**
   * By Python's symbol, with `neg`, `pos` and `~` for the unary ones, `in` as (item, container),
   * `[]`, `[:]` as (value, start, stop, step), `[]=` as (container, key, item), `format` as
   * (value, spec), and the built-ins that a class defines for itself: `str`, `repr`, `len`, `abs`,
   * `int`, `float`, `round`, `floor`, `ceil`. Arithmetic and ordering never meet None.
   */
  readonly operators?: Table<Operator>;
  /** The object that an array or a struct stands for, if it is the `term` of one of its own. */
  readonly fromTerm?: (term: Term) => Value | null;
  /** What Spark makes of a returned value. Gives null to leave it to the others. */
  readonly conform?: (value: Value, declared: DataType, run: Run) => Term | null;
}

/** A value of a class that a domain defines. It is asked before any table. */
export interface PyObject extends Native {
  /** It may be any of the operands. */
  readonly operate?: (operator: string, operands: readonly Value[], run: Run) => Value | null;
  /** For a method that changes it and stands as a statement: the changed object, or else null. */
  readonly mutate?: (name: string, args: Arguments, run: Run) => Value | null;
  /** Without it, the object is true. */
  readonly truth?: (run: Run) => Term;
  readonly iterate?: (run: Run) => Sequence | Collection;
  readonly conform?: (declared: DataType, run: Run) => Term;
  /** The int or float that it passes for where Python needs a number. */
  readonly asNumber?: (run: Run) => Term;
  /** For one that has an item for each row of a pandas batch: calls `use` on that item. */
  readonly rows?: (use: (item: Value) => Value, run: Run) => Value;
}
