/** Jobs with a constant, and an edit of it that the fixed job has to follow or to own up to. */

/** The constant `K` before and after the edit, the UDF's result, and its declared type. */
export type Edit = readonly [from: string, to: string, result: string, returns: string];

const COLUMNS = "s string, n int, x double";

function columnsIn(result: string): string[] {
  return ["s", "n", "x"].filter((name) => new RegExp(`(?<![\\w'"])${name}\\b`).test(result));
}

export function pythonJob(setup: string, udf: string, result: string, isHinted = true): string {
  const columns = columnsIn(result);
  return `#: schema ${COLUMNS}
#: rows [("bo", 3, 1.5), ("ann", 2000000000, -0.5), ("", 0, 0.0), ("a,b", -7, 2.0)]
${isHinted ? `# unudf: columns ${COLUMNS}` : ""}
from pyspark.sql import functions as F
${setup}
f = ${udf.replace("$", `${columns.join(", ")}`)}
def transform(df):
    return df.withColumn("result", f(${columns.map((name) => `"${name}"`).join(", ")}))
`;
}

export function pythonJobOf([from, , result, returns]: Edit, isHinted = true): string {
  return pythonJob(`K = ${from}`, `F.udf(lambda $: ${result}, "${returns}")`, result, isHinted);
}

export function typeScriptJobOf([from, , result, returns]: Edit): string {
  const columns = columnsIn(result);
  const parameters = columns.map((name) => `${name}: ${name === "s" ? "string" : "number"}`);
  return `//: rows [["bo", 3, 1.5], ["ann", 2000000000, -0.5], ["", 0, 0], ["a,b", -7, 2]]
// unudf: columns ${COLUMNS}
import { type DataFrame, udf } from "unudf/engine";
const K = ${from};
const f = udf((${parameters.join(", ")}) => ${result}, "${returns}");
export function transform(df: DataFrame): DataFrame {
  return df.withColumn("result", f(${columns.map((name) => `"${name}"`).join(", ")}));
}
`;
}

export const FOLLOWED_IN_PYTHON: readonly Edit[] = [
  ["[]", '["bo", "x"]', "s not in K", "boolean"],
  ["set()", "{3, 4}", "n in K", "boolean"],
  ["()", '("b", "x")', "s.startswith(K)", "boolean"],
  ["[]", '["n", "o"]', "any(part in s for part in K)", "boolean"],
  ["[]", '["bo"]', "not K or s in K", "boolean"],
  ["{}", '{"bo": "b"}', 'K.get(s, "other")', "string"],
  ["{}", '{"bo": 0.5}', "x * K.get(s, 1.0)", "double"],
  ["{}", "{3: 30}", "K.get(n, 0)", "int"],
  ['["ann"]', '["bo", "x"]', "s in K", "boolean"],
  ['["ann"]', "[]", "s in K", "boolean"],
  ["(1.5,)", "(2.0, -0.5)", "x in K", "boolean"],
  ['["a"]', '["a", "b", "c", "d"]', "n < len(K)", "boolean"],
  ['{"most": 1, "name": "a"}', '{"most": 5, "name": "a"}', 'n > K["most"]', "boolean"],
  ["(0, 1)", "(2, 9)", "K[0] < n < K[1]", "boolean"],
  ["0", "2", "s[K:]", "string"],
  ["0", "5", "K > 0 and n > K", "boolean"],
  ["1", "1000", "n * K", "bigint"],
  ["1", "7", "n // K", "bigint"],
  ["1.0", "2.5", "x * K", "double"],
  ['""', '"b"', "K + s if s.startswith(K) else s", "string"],
  ["False", "True", "s.upper() if K else s", "string"],
];

export const FOLLOWED_IN_TYPESCRIPT: readonly Edit[] = [
  ["[] as string[]", '["bo", "x"]', "!K.includes(s)", "boolean"],
  ["new Set<number>()", "new Set([3, 4])", "K.has(n)", "boolean"],
  ["[] as string[]", '["n", "o"]', "K.some((part) => s.includes(part))", "boolean"],
  ["new Map<string, string>()", 'new Map([["bo", "b"]])', 'K.get(s) ?? "other"', "string"],
  ["{} as Record<string, number>", "{ bo: 0.5 }", "s in K", "boolean"],
  ['["ann"]', '["bo", "x"]', "K.includes(s)", "boolean"],
  ['["a"]', '["a", "b", "c", "d"]', "n < K.length", "boolean"],
  ["{ most: 1 }", "{ most: 5 }", "n > K.most", "boolean"],
  ["0", "5", "K > 0 && n > K", "boolean"],
  ["1", "1000", "n * K", "double"],
  ["1", "0.5", "n * K", "double"],
  ['""', '"b"', "(s.startsWith(K) ? K + s : s)", "string"],
  ["false", "true", "(K ? s.toUpperCase() : s)", "string"],
];
