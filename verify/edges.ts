/** The values of each type on which rewrites go wrong. */

import type { Datum } from "../engine/expression.js";
import type { DataType } from "../engine/types.js";

const INTS = [7, 0, 1, -1, 2, 3, -2, -7, 10, 18, 100, 255, 2 ** 31 - 1, -(2 ** 31)];
const DOUBLES = [
  1.5,
  0,
  1,
  -1,
  0.5,
  2.5,
  -2.5,
  2.675,
  0.1,
  1e-4,
  100,
  1e7,
  1e16,
  123456.789,
  NaN,
  Infinity,
  -Infinity,
];
const TEXTS = [
  "ab cd",
  "",
  " ",
  "a",
  "  Mixed Case  ",
  "\tTab\n",
  "\u00a0wide\u2003",
  "o'neil mc-do",
  "straße É",
  "😀x",
  "a.b|c",
  "a,b,,c,",
  "$1\\d%_",
  "one\r\ntwo",
  "0",
  "-5",
  " 12 ",
  "007",
  "12\n",
  "1.5",
  "1e3",
  "2024-1-5",
];
const DAYS = [19782, 19722, 18630, -1, 10957];
const INSTANTS = [
  1710003600_000000n,
  1710055800_000000n,
  1704085199_999999n,
  1704085200_000000n,
  -68401_000000n,
];

export function edgeValues(type: DataType): Datum[] {
  return [...presentValues(type), null];
}

function presentValues(type: DataType): Datum[] {
  switch (type.kind) {
    case "unsupported":
      return [];
    case "tinyint":
    case "smallint":
      return [...INTS.slice(0, 11), 127, -128];
    case "int":
      return INTS;
    case "bigint":
      return [...INTS.map(BigInt), 1_700_000_000_000n, 2n ** 53n + 1n, -(2n ** 62n) - 5n];
    case "double":
      return DOUBLES;
    case "float":
      return DOUBLES.map(Math.fround);
    case "decimal":
      return [250n, 0n, 10n, -125n, 9999n].filter((each) => each < 10n ** BigInt(type.precision));
    case "string":
      return TEXTS;
    case "boolean":
      return [true, false];
    case "date":
      return DAYS;
    case "timestamp":
      return INSTANTS;
    case "binary":
      return [Uint8Array.of(97, 98), Uint8Array.of(), Uint8Array.of(0, 255, 195)];
    case "array": {
      const items = presentValues(type.element);
      const [first = null, second = null] = items;
      return [
        items.slice(0, 4),
        [],
        [first],
        [second, first, second],
        [first, null],
        [null, second],
        items.slice(-3),
      ];
    }
    case "map": {
      const [keys, values] = [presentValues(type.key), presentValues(type.value)];
      return [
        { keys: keys.slice(3, 4), values: values.slice(0, 1) },
        { keys: [], values: [] },
        { keys: keys.slice(0, 1), values: [null] },
      ];
    }
    case "struct":
      return [0, 1, -1].map((i) =>
        type.fields.map((field) => edgeValues(field.type).at(i) ?? null),
      );
    case "void":
      return [];
  }
}

/** Each value of each column beside the given rows' others, and a spread of combinations. */
export function edgeRows(
  types: readonly DataType[],
  given: readonly (readonly Datum[])[],
): (readonly Datum[])[] {
  const columns = types.map(edgeValues);
  const base = given[0] ?? columns.map((values) => values[0] ?? null);
  const varied = columns.flatMap((values, i) => values.map((value) => base.with(i, value)));
  const mixed = Array.from({ length: types.length > 1 ? 40 : 0 }, (_, row) =>
    columns.map(
      (values, i) => values[(row * (2 * i + 1) + i * Math.floor(row / 7)) % values.length] ?? null,
    ),
  );
  return [...given, base, types.map(() => null), ...varied, ...mixed];
}
