/** What can be known of a value in the driver's code, without running it. */
import type { DataType } from "../../../../engine/types.js";
import type * as Ast from "../../syntax/ast.js";

/** A Spark type, with the paths at which it forbids NULL. */
export interface TypeObject {
  readonly kind: "type";
  readonly type: DataType;
  readonly notNull: readonly (readonly string[])[];
}

export interface FieldObject {
  readonly kind: "field";
  readonly name: string;
  readonly of: TypeObject;
  readonly isNullable: boolean;
}

/** An expression that isn't folded any further: a Column, a DataFrame, a call into a library. */
export interface Code {
  readonly kind: "code";
  readonly node: Ast.Expression;
  readonly environment: Environment;
}

export interface CheckedColumn {
  readonly types: readonly DataType[];
  readonly frame: Ast.Expression;
}

export type Known =
  | { readonly kind: "constant"; readonly value: Ast.ConstantValue }
  /** A string of unknown content. It may name a column whose type the code has checked. */
  | {
      readonly kind: "text";
      readonly column?: CheckedColumn;
      /** The parts of it that are known, run together: `_id` for `f"{name}_id"`. */
      readonly affixes?: string;
    }
  | { readonly kind: "sequence"; readonly items: readonly Possible[]; readonly isList?: boolean }
  /** A sequence of unknown length. */
  | { readonly kind: "many"; readonly item: Possible }
  | { readonly kind: "mapping"; readonly entries: readonly (readonly [Possible, Possible])[] }
  | TypeObject
  | FieldObject
  | Code
  /** What a decorator made of a def. */
  | { readonly kind: "decorated"; readonly node: Ast.FunctionDef }
  /** A parameter of a function that nothing in the project calls. */
  | { readonly kind: "input"; readonly parameter: Ast.Parameter }
  | { readonly kind: "unknown" };

/** The value is one of these. */
export type Possible = readonly Known[];

export const UNKNOWN: Possible = [{ kind: "unknown" }];
export const SOME_TEXT: Possible = [{ kind: "text" }];

const MOST_POSSIBILITIES = 64;

/** One round of a loop over known items. */
export interface Round {
  readonly loop: Ast.For;
  readonly previous: Environment | null;
}

/** `evaluate.ts` has it. The parts of the evaluator reach it through their environment. */
export type Evaluator = (node: Ast.Expression, environment: Environment) => Possible;

/** What some variables hold, in one call of a function or one round of a loop. */
export class Environment {
  readonly answers = new Map<Ast.Node, Possible>();
  readonly outer: Environment | null;
  /** The environment that knows nothing but the code. */
  readonly root: Environment;
  readonly depth: number;
  private readonly evaluator: Evaluator;

  constructor(
    within: Environment | Evaluator,
    private readonly values: ReadonlyMap<Ast.Name, Possible> = new Map(),
    readonly round: Round | null = null,
  ) {
    const isInner = within instanceof Environment;
    this.outer = isInner ? within : null;
    this.root = isInner ? within.root : this;
    this.depth = isInner ? within.depth + 1 : 0;
    this.evaluator = isInner ? within.evaluator : within;
  }

  evaluate(node: Ast.Expression): Possible {
    return this.evaluator(node, this);
  }

  valueOf(store: Ast.Name): Possible | undefined {
    return this.values.get(store) ?? this.outer?.valueOf(store);
  }
}

export function constant(value: Ast.ConstantValue): Possible {
  return [{ kind: "constant", value }];
}

export function sequence(items: readonly Possible[]): Possible {
  return [{ kind: "sequence", items }];
}

export function many(item: Possible): Possible {
  return [{ kind: "many", item }];
}

export function union(parts: readonly Possible[]): Possible {
  if (parts.length === 1 && parts[0]) return parts[0];
  const distinct = new Map<unknown, Known>();
  for (const known of parts.flat()) {
    distinct.set(known.kind === "constant" ? known.value : known, known);
  }
  if (distinct.size <= MOST_POSSIBILITIES) return [...distinct.values()];
  return [...distinct.values()].every(isText) ? SOME_TEXT : UNKNOWN;
}

export function each(possible: Possible, step: (known: Known) => Possible): Possible {
  return union(possible.map(step));
}

export function isText(known: Known): boolean {
  return known.kind === "text" || (known.kind === "constant" && typeof known.value === "string");
}

/** The value, if there is no doubt which it is. */
export function only(possible: Possible): Known | null {
  return possible.length === 1 ? (possible[0] ?? null) : null;
}

export function constantOf(possible: Possible): Ast.ConstantValue | undefined {
  const known = only(possible);
  return known?.kind === "constant" ? known.value : undefined;
}

export function stringOf(possible: Possible): string | null {
  const value = constantOf(possible);
  return typeof value === "string" ? value : null;
}

/** The items that iterating gives, if their number is known. */
export function itemsOf(possible: Possible): readonly Possible[] | null {
  const known = only(possible);
  if (known?.kind === "mapping") return known.entries.map(([key]) => key);
  return known?.kind === "sequence" ? known.items : null;
}

/** Any one item that iterating gives. */
export function anyItemOf(possible: Possible): Possible {
  return each(possible, (known) => {
    const items = itemsOf([known]);
    if (items) return union(items);
    return known.kind === "many" ? known.item : UNKNOWN;
  });
}

/** `possible[index]` */
export function itemAt(possible: Possible, index: Possible): Possible {
  return each(possible, (known) =>
    each(index, (key) => {
      if (known.kind === "mapping") return lookUp(known.entries, key).found;
      if (known.kind !== "sequence" || key.kind !== "constant") return anyItemOf([known]);
      return (typeof key.value === "bigint" && known.items.at(Number(key.value))) || UNKNOWN;
    }),
  );
}

export function lookUp(
  entries: readonly (readonly [Possible, Possible])[],
  key: Known,
): { found: Possible; isCertain: boolean } {
  const isComparable = key.kind === "constant" && typeof key.value === "string";
  if (!isComparable || entries.some(([written]) => stringOf(written) === null)) {
    return { found: union(entries.map(([, value]) => value)), isCertain: false };
  }
  const entry = entries.findLast(([written]) => stringOf(written) === key.value);
  return { found: entry?.[1] ?? [], isCertain: entry !== undefined };
}
