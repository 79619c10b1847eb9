/**
 * The columns that conformance cases use, each with its edge values and NULL. `int2` holds the
 * same values as `int`, and varies apart from it.
 */

import { evaluateConstant } from "../../../engine/constant.js";
import { parseDataType } from "../../../engine/ddl.js";
import type { Datum } from "../../../engine/expression.js";
import { parseExpression } from "../../../engine/sql-parser.js";
import { STRING } from "../../../engine/types.js";
import type { DataType } from "../../../engine/types.js";
import { PATTERNS } from "./patterns.js";

export interface Pool {
  readonly name: string;
  readonly type: DataType;
  readonly values: readonly Datum[];
}

function texts(name: string, values: readonly string[]): Pool {
  return { name, type: STRING, values: [null, ...values] };
}

/** The values are SQL. */
function typed(name: string, ddl: string, values: readonly string[]): Pool {
  const read = (sql: string) => evaluateConstant(parseExpression(`CAST(${sql} AS ${ddl})`)).value;
  return { name, type: parseDataType(ddl), values: [null, ...values.map(read)] };
}

/** The values are split at blanks, and cast from text. */
function scalars(name: string, ddl: string, values: string): Pool {
  return typed(
    name,
    ddl,
    values.split(/\s+/).map((value) => `'${value}'`),
  );
}

function lines(text: string): string[] {
  return text.trim().split(/\n\s*/);
}

const BASIC: readonly Pool[] = [
  scalars("bool", "boolean", "true false"),
  scalars("tiny", "tinyint", "0 1 -1 7 127 -128"),
  scalars("short", "smallint", "0 -3 300 2024 32767 -32768"),
  scalars("int", "int", "0 1 -1 2 -7 15 25 33 400 65536 16777217 2147483647 -2147483648"),
  scalars(
    "long",
    "bigint",
    "0 1 -1 -7 250 2147483648 1710054000 9007199254740993 9223372036854775807 -9223372036854775808",
  ),
  scalars("index", "int", "0 1 2 3 7 -1 -2 -7"),
  scalars("float", "float", "0 1 -1.5 0.1 0.25 16777216 3.4028235e38 1.4e-45 1e-4 NaN inf -inf"),
  scalars(
    "double",
    "double",
    `0 -0.0 1 -1 0.5 1.5 -2.5 0.1 2.675 1.005 -0.004 0.49999999999999994 15 1234567.891 1e7 1e-4
    2147483647.5 -3e9 9007199254740992 1e19 1e300 4.9e-324 NaN inf -inf`,
  ),
  scalars("decimal", "decimal(10,2)", "0 1 -1 0.05 2.5 -2.55 59.99 300.45 99999999.99"),
  scalars("wide", "decimal(38,10)", `0 1 -3 1e-10 0.0005 12345678901234567890.5 ${"9".repeat(28)}`),
  typed("bytes", "binary", ["X''", "X'00'", "X'616263'", "X'c3a9'", "X'fffe6100'", "X'0061ff'"]),
  scalars(
    "date",
    "date",
    `1970-01-01 1969-12-31 2024-02-29 2024-03-10 2023-01-01 2021-01-31 2024-12-30 1600-03-01
    0001-01-01 9999-12-31`,
  ),
  scalars(
    "time",
    "timestamp",
    `1970-01-01T00:00:00Z 1969-12-31T23:59:59.999999Z 2024-02-29T17:05:09.12Z 2024-03-10T07:00:00Z
    2024-03-10T02:30:00Z 2024-11-03T05:30:00Z 2024-11-03T06:30:00Z 2024-11-03T01:30:00Z
    1850-06-01T12:00:00.000001Z 9999-12-31T23:59:59Z`,
  ),
  typed("ints", "array<int>", [
    "array()",
    "array(NULL)",
    "array(1, 2, 3)",
    "array(3, NULL, -1, 3)",
    "array(7, 0)",
    "array(2147483647, 1)",
  ]),
  typed("doubles", "array<double>", [
    "array()",
    "array(1.5, 1, NULL)",
    "array('NaN', '1e7', 'NaN', '0')",
  ]),
  typed("texts", "array<string>", [
    "array()",
    "array('')",
    "array('b', 'a', 'B')",
    "array('a', NULL, 'ab', 'a')",
    "array('😀', '\uff21', '\"\\n\\u001f')",
  ]),
  typed("nested", "array<array<int>>", [
    "array()",
    "array(array(1, 2, 3), array(), array(1, 2, 3))",
    "array(array(1, NULL), NULL, array(1))",
  ]),
  typed("dict", "map<string,int>", ["map()", "map('a', 1, 'A', 2)", "map('b', NULL, '', 3)"]),
  typed("pair", "struct<s:string,n:int>", [
    "struct('a', 1)",
    "struct('a', NULL)",
    "struct(NULL, 2)",
  ]),
  typed("pairs", "array<struct<s:string,n:int>>", [
    "array()",
    "array(struct('b', 1), struct('a', NULL))",
    "array(struct('a', 2), struct('a', 1))",
    "array(struct('b', 1), NULL)",
  ]),
];

const TEXTUAL: readonly Pool[] = [
  texts("text", [
    ...["", " ", "abc", "ABC", "aab,b,,a", "  a b  ", "\ta\u00a0b\n", "a\r\nb\r", "a_1%\\.'${x}"],
    ...[
      "Straße İı ǆ",
      "ΟΔΟΣ éÉ",
      "e\u0301 ٣²",
      "a😀b😀",
      "\uff21\u2028",
      "k:v,K:\u212a",
      "12\n",
      "\0",
    ],
  ]),
  texts("ascii", ["", "hello wORLD", "o'neil mc-do", " a1b\tc  d"]),
  texts("part", ["", "a", "b", "ab", " ", ",", "😀", "é"]),
  texts("numeral", [
    ...["", " 12 ", "\t7\n", "\u00a01", "1\x7f", "1 2"],
    ...`0 1 -1 +5 007 128 1.5 -1.9 .5 5. . - 1e2 1E-2 1e 1d 2f 1L 0x1p3 0x10 1_0 1,000 ٣ 2147483648
    9223372036854775807 9223372036854775808 99999999999999999999 1e400 0.005 NaN nan -NaN -nan inf
    -Infinity +INF true T no abc`.split(/\s+/),
  ]),
  texts("datetext", [
    ...["", " 2024-01-05 ", "2024-01-05\n"],
    ...lines(`
      2024
      2024-3
      2024-1-5
      2024-02-29
      2023-02-29
      2024-13-01
      24-01-05
      +12024-01-05
      -0044-03-15
      0000-01-01
      20240105
      2024-060
      2024-01-05T
      2024-01-05 x
      2024-01-05x
      2024-01-05 7
      2024-01-05 07:08
      2024-01-05 7:8:9
      2024-01-05 07:08:09
      2024-01-05 07:08:09.
      2024-01-05 24:00:00
      2024-01-05 23:59:60
      2024-01-05T07:08:09.1234567
      2024-01-05T07:08:09Z
      2024-01-05T07:08Z
      2024-01-05T07:08:09.5+05:30
      2024-01-05 07:08:09 -0800
      2024-01-05 07:08:09 Asia/Tokyo
      2024-01-05 07:08:09 Nowhere
      2024-03-10 02:30:00
      2024-11-03 01:30:00
      05/01/24
      5 jan 2024
      March 7, 2024 12:05 AM
      March 7, 2024 1:05 pm`),
  ]),
  texts(
    "unit",
    "year YY quarter MM week day dd hour minute second millisecond microsecond era".split(" "),
  ),
  texts("zone", [
    "UTC",
    "America/New_York",
    "Asia/Kolkata",
    "Australia/Lord_Howe",
    "-03:30",
    "GMT+8",
  ]),
  texts("coded", [
    ...[
      "",
      "YQ==",
      "YQ",
      "YQ=",
      "YWI=",
      "YWJj",
      "Y",
      "YQ==YQ==",
      "Y W\nJ-j",
      "=",
      "fF0",
      "zz",
      "6162",
    ],
    ...["a+b%20c", "%C3%A9%F0%9F%98%80", "%C3", "%zz", "100%"],
  ]),
  texts("url", [
    "",
    ...lines(`
      https://ann:pw@Example.com:8080/a/b%20c;d?a=1&b=&ab=é#top
      http://example.com
      http://example.com?a=x+y
      http://under_score.com/x
      http://10.0.0.1/
      http://1.2.3.999/
      http://[::1]:80/x
      http://example.com:port/
      http://example.com/a b
      http://example.com/[a]
      http://example.com/%zz
      http://example.com/#a#b
      http://
      file:///tmp/x
      mailto:ann@example.com
      //example.com/x
      example.com/x?b=2
      1a:b
      :x`),
  ]),
  texts("json", [
    ...["", " ", '{"a":"x\ty"}'],
    ...lines(String.raw`
      {"a":1,"b":[1,null,9007199254740993],"c":{"d":"x"}}
      { "a" : 1.50 , "b" : [ ] , "c" : { "d" : [1, {"e": 1e2}] } }
      {"a":"é\n\u0041\"","a b":true,"b":["x"]}
      {"a":null,"b":[2,3]}
      {"a":true,"c":1}
      {"a":"2024-01-05"}
      {"a":"12"}
      {"a":NaN}
      {"a":3000000000}
      {"a":1,"a":2}
      {'a':'x'}
      {"a":1} trailing
      {"a":01}
      {a:1}
      {}
      [1,2,null]
      ["x",1.0]
      [{"a":1},{"a":"x"},{}]
      [{"a":"x"}]
      []
      [1,
      "text"
      12
      null`),
  ]),
  texts("pattern", PATTERNS),
];

export const POOLS: readonly Pool[] = [...BASIC, ...TEXTUAL].flatMap((pool) => [
  pool,
  { ...pool, name: `${pool.name}2` },
]);
