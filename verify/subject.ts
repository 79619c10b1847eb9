import type { Creator } from "../compiler/creator.js";
import { constantOf } from "../compiler/terms/constants.js";
import { expansionOf, subterms, type Term } from "../compiler/terms/term.js";
import type { Datum } from "../engine/expression.js";
import { type DataType, typeToDdl } from "../engine/types.js";

export type Row = readonly Datum[];

/** What one call came to. Values are in the form of `wire.ts`. */
export type Answer =
  | { readonly kind: "value"; readonly value: unknown }
  /** By a `raise` or `throw` of its own, or by accident. The value describes the error. */
  | { readonly kind: "raised" | "accident"; readonly value: string }
  /** Its result is of another type than declared, or the promise leaves the row out. */
  | { readonly kind: "misfit" | "outside" };

/** What the original and the creator gave for each row. */
export interface Results {
  readonly original: readonly Answer[];
  readonly fixed: readonly Answer[];
  /** Of the creator's column, as DDL. Null if it couldn't be built. */
  readonly type: string | null;
}

/** A UDF and its fix, ready to run. */
export interface Subject {
  readonly creator: Creator;
  readonly declared: DataType;
  /** For each of the creator's parameters, the names of the columns that calls give it. */
  readonly columnNames: readonly (readonly string[])[];
  /** The numbers and the texts in the UDF's source. */
  readonly constants: readonly (string | number | bigint)[];
  /** One `Results` for each setting of ANSI mode that is tried. */
  run(types: readonly DataType[], rows: readonly Row[]): Promise<readonly Results[]>;
  /** How many times as fast the creator is on these rows, repeated. Null if this engine can't tell. */
  speedUp(types: readonly DataType[], rows: readonly Row[]): Promise<number | null>;
}

/** The UDF can't be run here. The message completes "Not run: …". */
export class CannotRun extends Error {}

export const TOO_LONG = "it took longer than its time limit (see --timeout)";

const MOST_SIGNATURES = 3;
/** The promise leaves out the last bits of these. */
const INEXACT = /^(exp|expm1|ln|log\w*|pow|power|a?(sin|cos|tan)h?|atan2|cbrt|hypot)$/;

/** The types to try the inputs with: the likeliest, and a few others where they aren't known. */
export function signaturesOf({ parameters }: Creator): DataType[][] {
  const sets = [...parameters.values()].map((term) =>
    term.types.filter((type, i) => i === 0 || !/tinyint|smallint/.test(typeToDdl(type))),
  );
  const count = Math.min(MOST_SIGNATURES, Math.max(1, ...sets.map((types) => types.length)));
  return Array.from({ length: count }, (_, i) =>
    [...parameters.values()].flatMap((term, position) => {
      const types = sets[position] ?? [];
      if (term.kind !== "parameter" || !term.variadic) return types[i] ?? types.slice(0, 1);
      const items = types.flatMap((type) => (type.kind === "array" ? type.element : []));
      return [...items, ...items].slice(i, i + MOST_SIGNATURES);
    }),
  );
}

export function toleranceOf({ body }: Creator): number {
  const isInexact = (term: Term): boolean =>
    subterms(term).some((part) =>
      part.kind === "idiom"
        ? part.idiom.name !== "divide" && isInexact(expansionOf(part))
        : part.kind === "call" && INEXACT.test(part.name),
    );
  return isInexact(body) ? 1e-9 : 0;
}

/** The constants that the UDF reads from outside its own text. */
export function capturedConstants({ body }: Creator): (string | number | bigint)[] {
  const values = subterms(body).flatMap((term) =>
    term.kind === "captured" ? (constantOf(term) ?? []) : [],
  );
  return values.flatMap(subterms).flatMap((term) => {
    const value = term.kind === "literal" ? term.value : null;
    return typeof value === "string" || typeof value === "number" || typeof value === "bigint"
      ? [value]
      : [];
  });
}
