/** Random UDFs. Each is written as a tree of templates, whose holes such as `<text>` name a sort. */

import fc from "fast-check";

export const COLUMNS = [
  { name: "s", ddl: "string", annotation: "string" },
  { name: "t", ddl: "string", annotation: "string | null" },
  { name: "n", ddl: "int", annotation: "number" },
  { name: "m", ddl: "int", annotation: "number" },
  { name: "x", ddl: "double", annotation: "number" },
  { name: "y", ddl: "double", annotation: "number | null" },
  { name: "flag", ddl: "boolean", annotation: "boolean" },
  { name: "words", ddl: "array<string>", annotation: "string[]" },
  { name: "counts", ddl: "array<int>", annotation: "number[]" },
  { name: "time", ddl: "timestamp", annotation: "Date" },
];

export const CONSTANTS = `
const LIMIT = 3;
const RATE = 0.25;
const PREFIX = "a";
const NAMES = { a: "alpha", ab: "", "12": "twelve" };
const SIZES = new Map([["a", 1], ["", 2.5], ["x y", 0]]);
const STOP = ["a", "x y", "12"];
const KNOWN = new Set([0, 1, 7]);
function half(value) { return value / 2; }
`;

const lines = (text: string): string[] => text.trim().split(/\s*(?:\n| ¦ )\s*/);

const LEAVES: Record<string, string[]> = {
  text: lines(`s ¦ s ¦ t ¦ t ¦ "a" ¦ "" ¦ " " ¦ "12" ¦ PREFIX`),
  number: lines(`n ¦ m ¦ x ¦ y ¦ n ¦ x ¦ 0 ¦ 1 ¦ 2 ¦ (-1) ¦ 0.5 ¦ 10 ¦ LIMIT ¦ RATE`),
  index: lines(`0 ¦ 1 ¦ 2 ¦ -1 ¦ -2 ¦ LIMIT ¦ m ¦ m ¦ y`),
  test: lines(`flag ¦ (s === null) ¦ (n > 0) ¦ (x < y) ¦ !t`),
  texts: lines(`words ¦ words ¦ STOP ¦ [s, t]`),
  numbers: lines(`counts ¦ counts ¦ [n, x] ¦ [1, 2, 3]`),
  needle: lines(String.raw`"a" ¦ " " ¦ "." ¦ "" ¦ "ab" ¦ "😀" ¦ "$"`),
  template: lines(String.raw`"" ¦ "-" ¦ "$&$&" ¦ "[$1]" ¦ "$$" ¦ "\\" ¦ "$10"`),
  atom: lines(String.raw`a ¦ b ¦ \d ¦ \w ¦ \s ¦ \S ¦ \W ¦ . ¦ [a-c] ¦ [^a] ¦ [^\s,] ¦ \. ¦ é`),
  count: ["", "", "", "+", "+", "*", "?", "+?", "{2}"],
  edge: ["", "", "", "", "", "^", "$", "\\b"],
  flags: ["", "", "i", "u", "m", "s"],
  piece: ["<atom><count>", "<atom><count>", "(<atom><count>)", "(?:<atom>|<atom>+)", "(<atom>)?"],
  pattern: [
    "<edge><piece><edge>",
    "<edge><piece><piece><edge>",
    "<atom>+",
    "<atom>",
    "<piece>|<piece>",
    "<piece>(?=<atom>)",
  ],
  compare: lines(`< ¦ <= ¦ > ¦ >= ¦ === ¦ !== ¦ ==`),
  loose: lines(`<text> ¦ <number> ¦ <test> ¦ <maybe>`),
  maybe: lines(
    `<text>?.length ¦ <texts>[<index>] ¦ <numbers>.at(<index>) ¦ SIZES.get(<text>) ¦ <text>[<index>]`,
  ),
  statement: lines(`
    if (<test>) return <result>;
    if (<test>) { n = <number>; } else { s = <text>; }
    if (<test>) throw new Error("on purpose");
    x += <number>; ¦ t = <text>; ¦ y ??= <number>; ¦ t ||= <text>; ¦ m++;
    for (const word of <texts>) { if (word === <text>) return <result>; }
    for (const word of <texts>) { if (!word) continue; s += word; }
    for (const count of <numbers>) { if (count > <number>) break; x = x * 2 + count; }
    for (let i = 0; i < counts.length; i++) { if (counts[i] > i) m += 1; }
    { const copy = new Date(time); copy.setUTCMonth(m % 20); copy.setUTCHours(n % 50, 0); time = copy; }
    for (let i = 0; i < 2; i++) { t += i; }
    <numbers>.forEach((count, i) => { if (count) y = count + i; });
    switch (<number>) { case 0: case 1: return <result>; case 2: x = 0; default: s = "z"; }
    switch (<text>) { case "a": n = 1; break; case null: return <result>; }
    try { return <result>; } catch { flag = true; }
    { const [first = "none", ...others] = <texts>; s = first; n = others.length; }
    { const kept = []; for (const word of <texts>) { if (<test>) kept.push(word); } words = kept; }
    { const pair = { low: <number>, high: <number> }; if (<test>) pair.low = 1; y = pair.high - pair.low; }`),
};

const BRANCHES: Record<string, string[]> = {
  text: lines(`
    <text>.toUpperCase() ¦ <text>.toLowerCase() ¦ <text>.trim() ¦ <text>.trimStart() ¦ <text>.trimEnd()
    (<text> + <text>) ¦ (<text> + <number>) ¦ \`\${<loose>}-\${<loose>}\` ¦ String(<number>) ¦ (typeof <loose>)
    <text>.slice(<index>) ¦ <text>.slice(<index>, <index>) ¦ <text>.substring(<index>, <index>)
    <text>.substr(<index>, <index>) ¦ <text>.charAt(<index>) ¦ (<text>.at(<index>) ?? "?")
    s.slice(0, s.indexOf(<needle>)) ¦ s.slice(s.lastIndexOf(<needle>) + 1) ¦ (s.charAt(0).toUpperCase() + s.slice(1))
    <text>.padStart(5, "ab") ¦ <text>.padEnd(<index> % 9) ¦ <text>.repeat(<index> % 4)
    <text>.replace(<needle>, <template>) ¦ <text>.replaceAll(<needle>, <template>)
    <text>.replace(/<pattern>/<flags>, <template>) ¦ <text>.replace(/<pattern>/g<flags>, <template>)
    <text>.replace(/<pattern>/g, (found) => found.toUpperCase() + ".")
    (<text>.match(/<pattern>/<flags>)?.[0] ?? "no") ¦ (/<pattern>/.exec(<text>)?.[1] ?? "no")
    <text>.replaceAll(t, "-") ¦ encodeURIComponent(<text>)
    <texts>.join(<needle>) ¦ <numbers>.join() ¦ (<texts>.find((word) => word > <text>) ?? "none")
    (<test> ? <text> : <text>) ¦ (<text> ?? <text>) ¦ (<text> || <text>) ¦ (<text> && <text>)
    (NAMES[<text>] ?? "other") ¦ (+<number>).toFixed(2) ¦ (+<number>).toFixed(0) ¦ time.toISOString() ¦ n.toString(16)`),
  number: lines(`
    (<number> + <number>) ¦ (<number> - <number>) ¦ (<number> * <number>) ¦ (- <number>)
    (<number> / (<number> + 0)) ¦ (<number> / y) ¦ (<number> % <number>) ¦ (<number> / 3) ¦ half(<number>)
    Math.round(<number>) ¦ Math.floor(<number>) ¦ Math.ceil(<number>) ¦ Math.trunc(<number>)
    Math.abs(<number>) ¦ Math.sign(<number>) ¦ Math.sqrt(<number>)
    Math.min(<number>, <number>) ¦ Math.max(<number>, <number>) ¦ Math.min(...<numbers>) ¦ Math.max(...<numbers>)
    (<number> | 0) ¦ (<number> & <number>) ¦ (<number> >> 1) ¦ (<number> << <index>) ¦ (<number> >>> 0)
    <text>.length ¦ <text>.indexOf(<needle>) ¦ <text>.lastIndexOf(<text>) ¦ <text>.indexOf(<text>, <index>)
    <text>.charCodeAt(<index>) ¦ <text>.search(/<pattern>/) ¦ <texts>.length ¦ <texts>.indexOf(<text>)
    Number(<loose>) ¦ parseInt(<text>) ¦ parseInt(<text>, 10) ¦ parseFloat(<text>)
    (<test> ? <number> : <number>) ¦ (<number> ?? <number>) ¦ (<number> || <number>)
    <numbers>.reduce((sum, count) => sum + count, <number>) ¦ <numbers>.reduce((a, b) => (a > b ? a : b))
    <numbers>.findIndex((count) => count <compare> <number>) ¦ (<numbers>[<index>] ?? -1) ¦ new Set(<texts>).size
    (SIZES.get(<text>) ?? 9) ¦ time.getTime() ¦ time.getUTCHours() ¦ time.getUTCMonth() ¦ time.getUTCDay()`),
  test: lines(`
    (<number> <compare> <number>) ¦ (<number> <compare> <number>) ¦ (<text> <compare> <text>) ¦ (<loose> <compare> <loose>)
    (<test> && <test>) ¦ (<test> || <test>) ¦ !<loose> ¦ Boolean(<loose>) ¦ (<maybe> == null) ¦ (<maybe> === undefined)
    <text>.includes(<text>) ¦ <text>.startsWith(<needle>) ¦ <text>.endsWith(<text>) ¦ /<pattern>/<flags>.test(<text>)
    Number.isNaN(<number>) ¦ Number.isFinite(<number>) ¦ Number.isInteger(<number>) ¦ isNaN(<loose>)
    <texts>.includes(<text>) ¦ <numbers>.includes(<number>) ¦ KNOWN.has(<number>) ¦ (<text> in NAMES)
    <texts>.some((word) => word.length > <number>) ¦ <numbers>.every((count) => count <compare> <number>)`),
  texts: lines(`
    <text>.split(t) ¦ <text>.split(<needle>) ¦ <text>.split(/<pattern>/) ¦ (<text>.match(/<pattern>/g) ?? []) ¦ [...<text>]
    <texts>.map((word) => word.trim()) ¦ <texts>.map((word, i) => word + i) ¦ <numbers>.map(String)
    <texts>.map((word) => word?.[0] ?? <text>) ¦ <texts>.filter(Boolean) ¦ <texts>.filter((word, i) => i > 0 && word !== <text>)
    <texts>.slice(<index>) ¦ <texts>.slice(<index>, <index>) ¦ [...<texts>, <text>] ¦ <texts>.concat(<texts>)
    [...<texts>].sort() ¦ [...<texts>].reverse() ¦ [...new Set(<texts>)] ¦ <texts>.flatMap((word) => [word, <text>])`),
  numbers: lines(`
    <numbers>.map((count) => count * <number>) ¦ <texts>.map((word) => word.length) ¦ <texts>.map(Number)
    <numbers>.filter((count) => count <compare> <number>) ¦ [...<numbers>].sort((a, b) => b - a) ¦ <numbers>.slice(1)`),
};

const RESULTS = [
  ["text", "string"],
  ["text", "string"],
  ["number", "double"],
  ["number", "double"],
  ["number", "int"],
  ["test", "boolean"],
  ["loose", "string"],
  ["texts", "array<string>"],
  ["numbers", "array<double>"],
] as const;

export interface Program {
  readonly body: string;
  readonly declared: string;
  /** Whether the analysis is told the columns' types, or must go by the annotations. */
  readonly hasSchema: boolean;
}

const cache = new Map<string, fc.Arbitrary<string>>();

function sortOf(sort: string, depth: number, result: string): fc.Arbitrary<string> {
  const own = sort === "result" ? result : sort;
  const key = `${own} ${depth} ${result}`;
  let arbitrary = cache.get(key);
  if (!arbitrary) {
    const pick = (templates: string[], inner: number) =>
      fc.constantFrom(...templates).chain((template) => filled(template, inner, result));
    const leaves = pick(LEAVES[own], depth);
    arbitrary =
      depth > 0 && BRANCHES[own]
        ? fc.oneof(leaves, { arbitrary: pick(BRANCHES[own], depth - 1), weight: 2 })
        : leaves;
    cache.set(key, arbitrary);
  }
  return arbitrary;
}

function filled(template: string, depth: number, result: string): fc.Arbitrary<string> {
  const parts = template
    .split(/<([a-z]+)>/)
    .map((part, i) => (i % 2 ? sortOf(part, depth, result) : fc.constant(part)));
  return fc.tuple(...parts).map((texts) => texts.join(""));
}

export const programs: fc.Arbitrary<Program> = fc
  .constantFrom(...RESULTS)
  .chain(([result, declared]) =>
    fc.record({
      body: fc.oneof(
        filled("return <result>;", 2, result),
        filled("return <result>;", 3, result),
        filled("<statement> return <result>;", 1, result),
        filled("<statement> <statement> return <result>;", 1, result),
      ),
      declared: fc.constant(declared),
      hasSchema: fc.constantFrom(true, true, true, false),
    }),
  );
