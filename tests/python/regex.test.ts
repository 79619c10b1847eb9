import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";

const TEXTS = [
  "Call 555-1234 or 555-9876, ask for José",
  "cafe\u0301 x² ٣٤ 𝐀b c_d\x1ce",
  "camelCaseXMLWord😀Tail",
  "a=1;b=;c\r",
  "\u212a İ ı ſ ẞ ß STRASSE",
  "first\nsecond\r\nthird\n",
  "joe.b@mail.example.org",
];

const on = (returns, body, more = {}) => ({
  columns: "s string",
  returns,
  source: `import re\n${body.includes("def f") ? body : `f = lambda s: ${body}`}`,
  rows: TEXTS.map((text) => [text]),
  ...more,
});
const text = (body, more = {}) => on("string", body, more);
const list = (body, more = {}) => on("array<string>", body, more);
const refused = (reason) => ({ expects: "refused", reason });
const r = String.raw;

describe("patterns", () =>
  testTrials({
    "word characters": list(r`re.findall(r"\w+", s)`),
    "other characters": text(r`re.sub(r"[^\w\s]|\d", "", s)`),
    "complements in a set": text(r`re.sub(r"[\W_]+", "-", re.sub(r"[^\S\n]", "", s))`),
    boundaries: list(r`re.findall(r"\b\w\b|\b\d+\B|.\b", s)`),
    ASCII: list(r`re.findall(r"\b\w+\s?", s, re.A)`),
    "ignored case": list(r`re.findall("[A-Z]+|ß", s, re.I)`),
    "scoped flags": list(r`re.findall("(?i:c)a(?s:.).", s)`),
    lines: list(r`re.findall(r"^.*$", s, flags=re.M | re.U)`),
    "the ends": text(r`re.sub(r"\w$|\s\Z", "!", s)`),
    verbose: list(r`re.findall("(?x) \\d {3} # area\n [- ] \\d{,4}", s)`),
    "what only Java reads as syntax": list(r`re.findall(r"[[a&&b]|{|x{a}|[]^-]", s)`),
    backreferences: list(r`re.findall(r"(?P<one>.)(?P=one)\1?5?", s)`),
    "a pattern that needs no change": on("boolean", r`bool(re.search("[a-z]+@", s))`, {
      sql: "rlike(s, '[a-z]+@')",
    }),
    "plain classes for ASCII text": text(r`re.sub(r"\b\d\w", "", "a" + s[:0])`, {
      assume: ["ascii-text"],
    }),
    "a repeated group that never goes back": on(
      "boolean",
      r`re.match(r"[\w.]+@\w+(\.\w+)+$", s) is not None`,
    ),
    "a repeated group that may overflow the stack": on(
      "boolean",
      r`bool(re.match(r"(\w+\.)+org", s))`,
      {
        expects: "unsafe",
        reason: "stack",
      },
    ),
    "a conditional": list(r`re.findall(r"(a)?(?(1)b|c)", s)`, refused("no translation")),
    "an invalid pattern": list(r`re.findall("a**", s)`, refused("Python rejects")),
    "a pattern from a column": list(r`re.findall(s, "a")`, refused("not a constant")),
    "an empty match before a longer one": list(r`re.findall("a*?", s)`, refused("empty match")),
  }));

describe("matches", () =>
  testTrials({
    "a group or None": text(r`
NUMBER = re.compile(r"(?P<area_code>\d+)-(\d+)")
def f(s):
    found = NUMBER.search(s)
    return found["area_code"] + found.group(2) if found else None`),
    "an empty default needs no second search": text(
      r`
def f(s):
    found = re.search("[0-9]+", s)
    return found.group() if found else ""`,
      { sql: "regexp_extract(s, '[0-9]+', 0)" },
    ),
    "no match, caught": text(r`
def f(s):
    try:
        return re.match(r"[a-z]+", s).group()
    except AttributeError:
        return "none"`),
    "the whole text": on("boolean", r`re.fullmatch(r"a|ab cd|\d+$", s) != None`),
    "groups that take no part": list(r`list(re.search(r"(b)?(?:=(\d*))?;|(a)", s).groups())`),
    "a default for them": text(r`re.search(r"(?P<x>\d)|(?P<y>a)", s).groupdict("-")["x"]`),
    positions: on("array<int>", r`list(re.search(r"T\w+|\d+", s).span())`),
    "pairs of groups": list(r`[k + ":" + v for k, v in re.findall(r"(\w)=(\d*)", s)]`),
    "pairs that look around": list(r`[a + b for a, b in re.findall(r"\b(\w)(\w)?", s)]`),
    finditer: list(r`[m.group(2) for m in re.finditer(r"(\d+)(-)?", s)]`),
    "without a hint": text(r`re.findall(r"\d+", s)[0]`, { hinted: false }),
  }));

describe("sub and split", () =>
  testTrials({
    templates: text(r`re.sub(r"(?P<n>\d)(-)?", r"$\g<n>0\2\\\n\&\g<0>", s)`),
    "plain text": text(r`re.sub(r"\.b", "", re.sub(r"\r\n", r"$1\\", re.sub("5+", "", s)))`),
    "a run of one character, replaced": text(r`re.sub("5+", "x", re.sub("(?i)s", "", s))`),
    "empty matches": text(r`re.sub(r"\d*", "-", s)`),
    "a place between letters": text(r`re.sub(r"(?<!^)(?=[A-Z])", "_", s)`),
    "the first only": text(r`re.sub(r"(\d)|a", r"<\g<0>\1>", s, count=1)`),
    "a function": text(r`re.sub(r"([a-z])(\w*)", lambda m: m[1].upper() + m[2], s)`),
    subn: on("int", r`re.subn(r"\d", "", s)[1]`),
    split: list(r`re.split(r"[,;\s]+", s)`),
    maxsplit: list(r`re.split(r"\W", s, maxsplit=2)`),
    "separators that are kept": list(r`re.split(r"([=;])|(-)", s, maxsplit=3)`),
    "a separator at the start": text(r`re.split(r"^(\w+) ", s)[-1]`),
    "before capitals": list(r`re.split(r"(?=[A-Z])", s)`),
    escape: text(r`re.escape(s) + re.sub(re.escape("a.b|"), "", s)`),
  }));
