/** Generators, groups, changes in place, and orders that meet None or need none. */

import { describe } from "@jest/globals";
import { testTrials } from "./differential.js";
import { refused, trialsWith, unsafe } from "./trial.js";

const trial = trialsWith(
  "import collections, contextlib, heapq, itertools, re, typing; from datetime import timedelta",
);
const WORDS = "words array<string>";
const INTS = "ns array<int>";
const MAP = "m map<string,int>";
const GROUPS = "map<string,array<string>>";
const repeats = { rows: [[["b", "aa", "b", "b", "c", "ab", "", "", "b", "dd"]]] };
const ANY_ORDER = unsafe("order of a set's");
const SEEN = refused("other code may see");
const grouping = (start: string, ...lines: string[]): string =>
  ["def f(words):", `    d = ${start}`, "    for w in words:", "        k = w[:1]"]
    .concat(
      lines.map((line) => `        ${line}`),
      "    return dict(d)",
    )
    .join("\n");

/** Every list of up to three of these pairs. */
function listsOfPairs(): [(number | null)[], (string | null)[]][] {
  const pairs = [1, 2, null].flatMap((n) => ["a", "b", null].map((s) => [n, s] as const));
  const longer = (lists: (typeof pairs)[]): (typeof pairs)[] =>
    lists.flatMap((list) => pairs.map((pair) => [...list, pair]));
  const two = longer(longer([[]]));
  return [...two, ...longer(two)].map((list) => [list.map(([n]) => n), list.map(([, s]) => s)]);
}

describe("tuples that hold None", () => {
  const BOTH = `${INTS}, ${WORDS}`;
  const rows = listsOfPairs();
  testTrials({
    "in order": trial(BOTH, "array<string>", "lambda a, b: [s for _, s in sorted(zip(a, b))]", {
      rows,
    }),
    "in reverse, with a handler": trial(
      BOTH,
      "array<int>",
      `
      def f(a, b):
          try:
              return [n for n, _ in sorted(zip(a, b), key=lambda p: (p[1], p[0]), reverse=True)]
          except TypeError:
              return []`,
      { rows },
    ),
    "as rows": trial(
      "xs array<struct<n:int,s:string>>",
      "array<string>",
      "lambda xs: [x.s for x in sorted(xs)]",
    ),
    "under max, which compares fewer": trial(
      BOTH,
      "string",
      "lambda a, b: max(zip(a, b))[1]",
      unsafe("no part of a tuple"),
    ),
    "against constants": trial(INTS, "array<boolean>", "lambda a: [a < [1, 2], tuple(a) >= (1,)]", {
      rows: rows.map(([ns]) => [ns]),
    }),
    "a version": trial("s string", "boolean", `lambda s: tuple(map(int, s.split("."))) >= (1, 5)`),
  });
});

describe("heaps and extremes", () =>
  testTrials({
    nlargest: trial(INTS, "array<int>", "lambda ns: heapq.nlargest(2, ns)"),
    nsmallest: trial(WORDS, "array<string>", "lambda w: heapq.nsmallest(3, w, key=len)", repeats),
    "the place of the largest": trial(
      "xs array<double>",
      "array<int>",
      "lambda xs: [xs.index(max(xs)), xs.index(min(xs))]",
      { rows: [[[NaN, 1, NaN]], [[1, NaN, 2, 0, 2]]] },
    ),
  }));

describe("itertools", () =>
  testTrials({
    "the keys of runs": trial(
      WORDS,
      "array<string>",
      "lambda w: [k for k, _ in itertools.groupby(w)]",
      repeats,
    ),
    "runs by a key": trial(
      WORDS,
      "array<string>",
      `lambda w: [f"{k}:" + "+".join(g) for k, g in itertools.groupby(w, key=len)]`,
      repeats,
    ),
    "runs of characters": trial(
      "s string",
      "string",
      `lambda s: "".join(f"{k}{len(list(g))}" for k, g in itertools.groupby(s))`,
    ),
    "groups that are kept": trial(
      WORDS,
      "array<int>",
      "lambda w: [len(list(g)) for _, g in list(itertools.groupby(w))]",
      refused("groupby"),
    ),
    "a group that is read twice": trial(
      WORDS,
      "array<int>",
      "lambda w: [len(list(g)) + len(list(g)) for _, g in itertools.groupby(w)]",
      refused("twice"),
    ),
    "columns of rows": trial(
      "xs array<struct<n:int,s:string>>",
      "array<string>",
      "def f(xs):\n    ns, words = zip(*xs)\n    return [str(len(ns)), *words]",
    ),
    zip_longest: trial(
      `${INTS}, ${WORDS}`,
      "array<string>",
      `lambda a, b: [f"{x}={y}" for x, y in itertools.zip_longest(a, b)]`,
    ),
    "zip_longest with a filling": trial(
      "a array<int>, b array<int>",
      "array<bigint>",
      "lambda a, b: [x + y for x, y in itertools.zip_longest(a, b, fillvalue=0)]",
    ),
  }));

describe("generators", () =>
  testTrials({
    chunks: trial(
      WORDS,
      "array<array<string>>",
      `
      def chunks(items, n):
          for i in range(0, len(items), n):
              yield items[i:i + n]
      def f(words):
          return list(chunks(words, 3))`,
      repeats,
    ),
    "return and yield from": trial(
      WORDS,
      "string",
      `
      def parts(words):
          yield "<"
          if not words:
              return
          yield from words
          yield ">"
      def f(words):
          return "".join(parts(words))`,
    ),
    "a reader that stops before an error": trial(
      WORDS,
      "int",
      `
      def numbers(words):
          for word in words:
              yield int(word)
      def f(words):
          return next(numbers(words), -1)`,
      { rows: [[["1", "x"]]] },
    ),
    "within try": trial(
      WORDS,
      "string",
      `
      def parts(words):
          try:
              yield words[0]
          except IndexError:
              pass
      def f(words):
          return "".join(parts(words))`,
      refused("within `try`"),
    ),
  }));

describe("lists in a dict", () =>
  testTrials({
    defaultdict: trial(
      WORDS,
      GROUPS,
      grouping("collections.defaultdict(list)", "d[k].append(w)"),
      repeats,
    ),
    setdefault: trial(WORDS, GROUPS, grouping("{}", "d.setdefault(k, []).extend([w, k])"), repeats),
    "a first value": trial(
      WORDS,
      GROUPS,
      grouping("{}", "if k not in d:", "    d[k] = []", "d[k] += [w]"),
      repeats,
    ),
    "a first count": trial(
      WORDS,
      "map<string,int>",
      grouping("{}", "if k not in d:", "    d[k] = 0", "d[k] += len(w)"),
      repeats,
    ),
    "either branch": trial(
      WORDS,
      GROUPS,
      grouping("{}", "if k in d:", "    d[k].append(w)", "else:", "    d[k] = [w]"),
      repeats,
    ),
    "constant keys": trial(
      WORDS,
      GROUPS,
      grouping(`{"a": [], "z": []}`, `if k == "a":`, `    d["a"].append(w)`),
      repeats,
    ),
    "one list under two keys": trial(
      WORDS,
      GROUPS,
      grouping(`dict.fromkeys("az", [])`, `d["a"].append(w)`),
      SEEN,
    ),
    "a list that is handed out": trial(
      WORDS,
      GROUPS,
      grouping(`{"a": [], "z": []}`, `d["z"] = d["a"]`, `d["a"].append(w)`),
      SEEN,
    ),
    "a key that an error leaves behind": trial(
      WORDS,
      "map<string,int>",
      grouping(
        "collections.defaultdict(int)",
        "try:",
        "    d[k] += int(w)",
        "except ValueError:",
        "    pass",
      ),
      unsafe("reading a key adds it"),
    ),
  }));

describe("a helper that changes its argument", () => {
  const MARK = "def mark(items):\n    items.append('.')\n    return len(items)\n";
  testTrials({
    "a new list": trial("s string", "int", `${MARK}def f(s):\n    return mark(s.split())`),
    "the UDF's own": trial(WORDS, "int", `${MARK}def f(w):\n    return mark(w) if w else 0`),
    "a list that is read afterwards": trial(
      WORDS,
      "int",
      `${MARK}def f(w):\n    return mark(w) + len(w)`,
      SEEN,
    ),
    "a list that is passed in each round": trial(
      WORDS,
      "int",
      `${MARK}def f(w):\n    return sum([mark(w) for _ in "ab"])`,
      SEEN,
    ),
    "a constant": trial(
      WORDS,
      "int",
      `${MARK}K = []\ndef f(w):\n    return mark(K)`,
      refused("change"),
    ),
  });
});

describe("a constant that several statements build", () => {
  const FILLED = "T = {}\nfor k, v in [('a', 'x'), ('', 'y')]:\n    T[k] = v\n";
  const READ = "def f(s):\n    return T.get(s)\n";
  const CHANGED = refused("`T`");
  testTrials({
    "in a loop": trial("s string", "string", `${FILLED}T.update(b='z')\n${READ}`),
    "by a branch": trial(
      "s string",
      "string",
      `K = 2\nT = {'a': 'x'}\nif K > 1:\n    T = {'a': 'y'}\n${READ}`,
    ),
    "and that is changed later": trial(
      "s string",
      "string",
      `${FILLED}${READ}T['a'] = 'z'`,
      CHANGED,
    ),
    "and that a function changes": trial(
      "s string",
      "string",
      `def reset(t):\n    t.clear()\n${FILLED}reset(T)\n${READ}`,
      CHANGED,
    ),
    "and that changes under another name": trial(
      "s string",
      "string",
      `${FILLED}U = T\nU['a'] = 'z'\n${READ}`,
      CHANGED,
    ),
    "from a variable that is set in between": trial(
      "s string",
      "string",
      `${FILLED}v = 'z'\nT['a'] = v\n${READ}`,
      CHANGED,
    ),
    "from the environment": trial(
      "s string",
      "string",
      `import os\nT = {}\nif os.getcwd():\n    T['a'] = 'z'\n${READ}`,
      CHANGED,
    ),
  });
});

describe("the order of a map's items", () =>
  testTrials({
    "a sum of ints": trial(MAP, "bigint", "lambda m: sum(len(k) * v for k, v in m.items())"),
    "a count": trial(MAP, "int", "lambda m: len([k for k, v in m.items() if v > 1])"),
    "sorted text": trial(MAP, "array<string>", "lambda m: sorted(k.upper() for k in m)"),
    "a search that can't raise": trial(MAP, "boolean", `lambda m: any("a" in k for k in m)`),
    "a search that can": trial(
      MAP,
      "boolean",
      "lambda m: any(v > 1 for v in m.values())",
      ANY_ORDER,
    ),
    "a sum of floats": trial(
      MAP,
      "double",
      "lambda m: sum((v / 3 for v in m.values()), 0.0)",
      ANY_ORDER,
    ),
    "a list of floats that is summed": trial(
      MAP,
      "double",
      "lambda m: float(sum([v / 3 for v in m.values()]))",
      ANY_ORDER,
    ),
  }));

describe("statements and calls", () =>
  testTrials({
    "two counters": trial(
      "s string",
      "array<string>",
      `
      def f(s):
          parts, i, j = [], 0, 0
          while j < len(s) // 2:
              j = j + 1
              if j == 2:
                  continue
              parts.append(s[i:i + 2])
              i += 2
          return parts + [str(j)]`,
    ),
    "days between two dates": trial(
      "a date, b date",
      "array<date>",
      `
      def f(a, b):
          days = []
          while a <= b:
              days.append(a)
              a += timedelta(weeks=200)
          return days + [a]`,
    ),
    del: trial(WORDS, "array<string>", "def f(w):\n    del w[1]\n    return w"),
    "del of a key": trial(
      "r struct<a:int,b:int>",
      "map<string,int>",
      "def f(r):\n    d = r.asDict()\n    del d['a']\n    return d",
    ),
    suppress: trial(
      "s string",
      "int",
      "def f(s):\n    with contextlib.suppress(ValueError):\n        return int(s)\n    return -1",
    ),
    "one of two formats": trial(
      "s string",
      "string",
      `
      from datetime import datetime
      def f(s):
          layout = "%Y-%m-%d" if "-" in s else "%d"
          return datetime.strptime(s, layout).strftime("%d" if len(s) > 3 else "%Y")`,
    ),
    is_integer: trial("x double", "boolean", "lambda x: x.is_integer()"),
    "typing.cast": trial("s string", "int", "lambda s: len(typing.cast(typing.Sized, s))"),
    "attributes of a row": trial(
      "r struct<a:string,b:string>",
      "array<string>",
      `lambda r: [getattr(r, n, "-") for n in "ac"] + [getattr(r, n) for n in "bc" if hasattr(r, n)]`,
    ),
    "a repeated backreference": trial(
      "s string",
      "string",
      String.raw`lambda s: re.sub(r"(.)\1+", r"\1", s)`,
    ),
    "one that may be empty": trial(
      "s string",
      "string",
      String.raw`lambda s: re.sub(r"x(a*)\1+", "", s)`,
      refused("match nothing"),
    ),
  }));
