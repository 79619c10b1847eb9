import type { Datum } from "../expression.js";
import type { DataType } from "../types.js";

export type Values =
  | Uint8Array
  | Int8Array
  | Int16Array
  | Int32Array
  | BigInt64Array
  | Float32Array
  | Float64Array
  | Datum[];

/** One column's values. Vectors are never changed once they are filled, so tables share them. */
export interface Vector {
  readonly type: DataType;
  /** A typed array where the type has one. A plain array holds its own NULLs. */
  readonly values: Values;
  /** For a typed array, 1 at each NULL. Null if there is none. */
  readonly nulls: Uint8Array | null;
  /** For each row, a number below `size` that equal values share. */
  readonly dictionary?: { readonly codes: Uint16Array; readonly size: number };
}

export interface Table {
  readonly length: number;
  readonly vectors: readonly Vector[];
}

const TYPED_ARRAYS: Partial<Record<DataType["kind"], new (length: number) => Values>> = {
  boolean: Uint8Array,
  tinyint: Int8Array,
  smallint: Int16Array,
  int: Int32Array,
  date: Int32Array,
  bigint: BigInt64Array,
  timestamp: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
};

export function hasTypedArray(type: DataType): boolean {
  return type.kind in TYPED_ARRAYS;
}

/** An empty vector, to be filled and then passed to `finish`. */
export function allocate(type: DataType, length: number, nullable: boolean = true): Vector {
  const TypedArray = TYPED_ARRAYS[type.kind];
  if (!TypedArray) return { type, values: new Array<Datum>(length), nulls: null };
  return { type, values: new TypedArray(length), nulls: nullable ? new Uint8Array(length) : null };
}

/** Cuts a vector to the rows that were filled, and drops a mask that marks nothing. */
export function finish({ type, values, nulls }: Vector, length: number): Vector {
  const isFull = values.length === length;
  const mask = isFull ? nulls : nulls?.slice(0, length);
  const hasNulls = mask && Buffer.from(mask.buffer).includes(1);
  return { type, values: isFull ? values : values.slice(0, length), nulls: hasNulls ? mask : null };
}

export function read({ type, values, nulls }: Vector, row: number): Datum {
  if (nulls?.[row]) return null;
  return type.kind === "boolean" ? values[row] === 1 : (values[row] as Datum);
}

export function write({ values, nulls }: Vector, row: number, value: Datum): void {
  if (value === null && nulls) nulls[row] = 1;
  else (values as Datum[])[row] = value;
}

export function vectorOf(type: DataType, length: number, valueAt: (row: number) => Datum): Vector {
  const vector = allocate(type, length);
  for (let row = 0; row < length; row++) write(vector, row, valueAt(row));
  return finish(vector, length);
}

/** The given rows of a table, in the given order. Row -1 is all NULL. */
export function gather(table: Table, rows: ArrayLike<number>): Table {
  const vectors = table.vectors.map((vector) =>
    vectorOf(vector.type, rows.length, (index) => {
      const row = rows[index] as number;
      return row < 0 ? null : read(vector, row);
    }),
  );
  return { length: rows.length, vectors };
}

export function concatenate(first: Table, second: Table): Table {
  const length = first.length + second.length;
  const vectors = first.vectors.map((top, column) => {
    const bottom = second.vectors[column] as Vector;
    return vectorOf(top.type, length, (row) =>
      row < first.length ? read(top, row) : read(bottom, row - first.length),
    );
  });
  return { length, vectors };
}
