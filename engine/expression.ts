import type { DataType } from "./types.js";

/**
 * A value inside the engine. Its type says how to read it:
 *
 * | type | held as |
 * |---|---|
 * | tinyint, smallint, int, float, double | number |
 * | bigint | bigint |
 * | decimal | bigint, unscaled |
 * | date | number of days since 1970 |
 * | timestamp | bigint of microseconds since 1970, in UTC |
 * | array, struct | an array of the elements, or of the fields in order |
 */
export type Datum =
  null | boolean | number | bigint | string | Uint8Array | readonly Datum[] | MapDatum;

export interface MapDatum {
  readonly keys: readonly Datum[];
  readonly values: readonly Datum[];
}

/** A function that the engine calls for each row, and cannot see into. */
export interface UserFunction {
  readonly name: string;
  readonly returnType: DataType;
  readonly call: (...args: never[]) => unknown;
}

/** What a Column holds: a tree with no types yet, resolved when a plan uses it. */
export type Expression =
  | { readonly kind: "column"; readonly name: string }
  | { readonly kind: "literal"; readonly value: Datum; readonly type: DataType }
  /** A built-in or an operator, by its name in Spark SQL: `upper`, `+`, `<=>`, `and`, `in`. */
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | {
      readonly kind: "cast";
      readonly operand: Expression;
      readonly type: DataType;
      /** `try_cast`: NULL where the ANSI cast would fail. */
      readonly lenient: boolean;
    }
  | {
      readonly kind: "case";
      readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
      readonly otherwise: Expression | null;
    }
  | { readonly kind: "field"; readonly operand: Expression; readonly name: string }
  | {
      readonly kind: "struct";
      readonly fields: readonly { readonly name: string; readonly value: Expression }[];
    }
  | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: Expression }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "udf"; readonly udf: UserFunction; readonly args: readonly Expression[] }
  /** Every field of a struct, or with no operand every column. */
  | { readonly kind: "star"; readonly operand: Expression | null }
  | { readonly kind: "alias"; readonly operand: Expression; readonly name: string };
