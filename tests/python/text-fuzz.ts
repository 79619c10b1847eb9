/** Seeded formats, well formed or not, and seeded text for the parsers that are written as regexes. */

import type { Trial } from "./differential.js";
import { rowsOf, trialsOf } from "./text-trials.js";

class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  maybe(pieces: readonly string[]): string {
    return this.below(3) === 0 ? this.pick(pieces) : "";
  }

  text(pieces: readonly string[], most: number): string {
    return Array.from({ length: this.below(most + 1) }, () => this.pick(pieces)).join("");
  }
}

const words = (list: string): string[] => list.split(" ");

const onMixed = trialsOf("s string, n int, x double", [
  ["é😀", -42, -1234.5678],
  ["", 1234567, 0.0005],
]);

function specOf(dice: Dice): string {
  const slots = [
    "< > ^ = *< 0> 0= 😀^ <<",
    "+ - +",
    "# # z",
    "0",
    "1 4 9 12",
    ", _",
    ".0 .1 .2 .3",
  ];
  const parts = slots.map((slot) => dice.maybe(words(slot)));
  return (
    parts.join("").replace("-", dice.pick(["-", " "])) + dice.pick([..."sdfffxXbo%Feq", "", ""])
  );
}

function directiveOf(dice: Dice): string {
  const size = dice.maybe(words("1 6 11")) + dice.maybe(words(". .1 .3")) + dice.maybe(["l"]);
  return `%${dice.text([..."-+ #0"], 2)}${size}${dice.pick([..."ssrddiffxXo%y"])}`;
}

const TEMPLATE_PIECES = words(
  "{} {} {0} {1} {k} {k!r} {0[0]} {:>{}} {k:{1}} {{ }} { } : ! a . [ ] 0",
);

export function formatTrials(seed: number, count: number): Trial[] {
  const dice = new Dice(seed);
  const value = (): string => dice.pick([..."snx"]);
  const makers = [
    (): string => `format(${value()}, "${specOf(dice)}")`,
    (): string => `"${directiveOf(dice)}${dice.maybe(words("a %% %"))}" % ${value()}`,
    (): string => `"${dice.text(TEMPLATE_PIECES, 4)}".format(s, 3, k=n)`,
  ];
  const bodies = Array.from({ length: count }, (_, i) => makers[i % makers.length]?.() ?? "");
  return Object.values(onMixed("string", ...bodies));
}

const HOST_PIECES = words("1: a: 0:0: 1:2:3: : :: f 12345 1.2.3.4 01.2.3.4 % %e v1. ]");

/** The pieces of each input, and the expressions that read it. */
const PARSERS: readonly (readonly [string[], string, ...string[]])[] = [
  [words("1 0 . e E - + \u00a0 \x1c inf nan inity d x"), "double", `float(s)`, `int(s) / 1`],
  [words("Y Q w = = == ! é"), "string", `base64.b64decode(s).hex()`],
  [words("/ / . . a b \n"), "string", `"|".join(os.path.split(s) + os.path.splitext(s))`],
  [words("% %E2 %82 %AC %ED %A0 %F0 %9F %C3 %4 1 + é"), "string", `urllib.parse.unquote(s)`],
  [
    words("http: s3: // // / ; ? # @ : [ ] [::1] A 8 \t %"),
    "string",
    `"|".join(urllib.parse.urlparse(s or ""))`,
    `str(urllib.parse.urlsplit(s).hostname) + str(urllib.parse.urlsplit(s).port) if s else s`,
  ],
  [HOST_PIECES, "string", `urllib.parse.urlsplit("//[" + s + "]").netloc`],
];

export function parserTrials(seed: number, count: number): Trial[] {
  const dice = new Dice(seed);
  return PARSERS.flatMap(([pieces, returns, ...bodies]) => {
    const rows = rowsOf(Array.from({ length: count }, () => dice.text(pieces, 7)));
    return Object.values(trialsOf("s string", rows)(returns, ...bodies));
  });
}

/** Floats near a tie of some decimal, and of every size. */
export function floatTrials(seed: number, count: number): Trial[] {
  const dice = new Dice(seed);
  const floatOf = (): number => {
    const digits = `${dice.text([..."0123456789"], 15)}${dice.pick([..."5559"])}`;
    return Number(`${dice.maybe(["-"])}${digits}e${dice.pick([-1, -2, -3, -3, -4, -5, -7, -11])}`);
  };
  const onFloats = trialsOf("x double", rowsOf(Array.from({ length: count }, floatOf)));
  return Object.values({
    ...onFloats("double", ...[1, 2, 3, 4, 6, 10].map((digits) => `round(x, ${digits})`)),
    ...onFloats("string", `str(x)`, ...[0, 1, 2, 3, 4, 6, 10].map((n) => `f"{x:.${n}f}"`)),
  });
}
