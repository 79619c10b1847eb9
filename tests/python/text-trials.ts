/** Short ways to write trials of one expression, on inputs that are hard for text and formats. */

import type { Trial } from "./differential.js";

const PRELUDE = [
  "import base64, binascii, hashlib, html, os, posixpath, string, unicodedata, urllib.parse, zlib",
  "from pathlib import Path, PurePosixPath",
].join("\n");

const TEXTS = [
  ["aaa", "aaaa,aa", ",", "a--b---c", "--", "x y  z \t", "\x1ca\x1f", "\u0085b\u2028c\r\rd\n\n"],
  [
    "ßen",
    "ǆep ǅEP",
    "ﬁne",
    "İstanbul",
    "ᾳδω ᾲ",
    "აბ",
    "ΟΔΟΣ ΑΣ.Α",
    "𐐨𐐀",
    "ıꭰẞ",
    "a1b2 C3",
    "Ab Cd",
  ],
  [
    "²",
    "١x",
    "½",
    "五",
    "ABC",
    "abc",
    "A1",
    "_a1",
    "it's",
    `"it's"`,
    "\0\x7f\u200b\u{e0001}",
    "<a&b>",
  ],
  ["+7", "-", "-007", "\u00a042\u2003", "1 2", "9223372036854775807", "0x1F", "-ff", "101", "0b11"],
  [
    "1d",
    "0x1p3",
    ".5",
    "5.",
    ".",
    "1e",
    "-1.5E-3",
    "1e999",
    "NaN",
    "-nan",
    "+Inf",
    "infinity",
    "infi",
  ],
].flat();

const FLOATS = [
  [
    0.125, 0.375, 1.005, 1.115, 2.665, -2.675, 0.005, 0.015, 0.0005, -0.0005, 0.00005, -0.001,
    999.995,
  ],
  [1e-5, 1.5e-7, 1e-100, 0.00012345, 0.001, 9999999.5, 12345678.9, 1e15 + 0.125, 9999999999999998],
  [
    1234.5,
    -1234567.891,
    2 ** 46 + 0.015625,
    2 ** 53,
    2 ** 63,
    1e22,
    -1.2345e25,
    1e100,
    Number.MAX_VALUE,
  ],
].flat();

const INTEGERS = [5n, -5n, 15n, 25n, 999n, -1000n, 1234567n, 2n ** 63n - 1n, -(2n ** 63n)];

const PARTS = ["", "a", "aa", ",", ".", "\\", "😀", "$1", null];
const PAIRED = ["", "a", "aaa", "a.b,a", "😀a😀", "\\$1\\"];
const INDEXES = [0, 1, 2, 3, 9, -1, -2, -9, null];

type Trials = Record<string, Trial>;

export function trialsOf(
  columns: string,
  rows: NonNullable<Trial["rows"]>,
): (returns: string, ...bodies: string[]) => Trials {
  const names = columns.split(", ").map((column) => column.split(" ")[0]);
  return (returns, ...bodies) =>
    Object.fromEntries(
      bodies.map((body) => {
        const source = `${PRELUDE}\nlambda ${names.join(", ")}: ${body}`;
        return [`${body} on ${columns}`, { columns, returns, rows, source }];
      }),
    );
}

export function rowsOf<Item>(values: readonly Item[]): Item[][] {
  return values.map((value) => [value]);
}

export const onText = trialsOf("s string", rowsOf(TEXTS));
export const onFloat = trialsOf("x double", rowsOf(FLOATS));
export const onInteger = trialsOf("n bigint", rowsOf(INTEGERS));

export const onTwoTexts = trialsOf(
  "s string, t string",
  PAIRED.flatMap((s) => PARTS.map((t) => [s, t])),
);

/** The numbers are small, so that no width asks for gigabytes. */
export const onTextAndIndexes = trialsOf(
  "s string, i tinyint, j tinyint",
  ["", "a😀ba", "-ab"].flatMap((s) => INDEXES.flatMap((i) => INDEXES.map((j) => [s, i, j]))),
);

/** A whole function of one text. */
export function textFunction(returns: string, source: string): Trial {
  const body = source.replace(/^ {4}/gm, "");
  return { columns: "s string", returns, rows: rowsOf(TEXTS), source: PRELUDE + body };
}

/** The only trial of a table. */
export function only(trials: Trials): Trial {
  const [trial] = Object.values(trials);
  if (!trial) throw new Error("the table is empty");
  return trial;
}
