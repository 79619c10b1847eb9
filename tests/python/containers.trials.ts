import { refused, trialsWith, unsafe } from "./trial.js";

const trial = trialsWith(
  "import bisect, collections, itertools, math, operator, statistics; from collections import Counter",
);
const near = { approximate: true };
const D = "x double";
const DD = "x double, y double";
const WORDS = "words array<string>";
const INTS = "ns array<int>";
const FLOATS = "xs array<double>";
const TWO = "a array<string>, b array<string>";
const MAP = "m map<string,int>";
const repeats = { rows: [[["b", "aa", "b", "c", "aa", "b", "dd"]]] };
const nans = { rows: [[[NaN, 1, 2]], [[1, NaN, 2, 0]], [[NaN]], [[2, -2, NaN]]] };
const caught = (body: string): string => `
    def f(x, y):
        try:
            return ${body}
        except ValueError:
            return -1.0
        except OverflowError:
            return -2.0`;

export const MATH = {
  ...Object.fromEntries(
    "sqrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan acosh sinh cosh tanh fabs radians degrees"
      .split(" ")
      .map((name) => [name, trial(DD, "double", caught(`math.${name}(x)`), near)]),
  ),
  ...Object.fromEntries(
    "pow log fmod hypot atan2 copysign"
      .split(" ")
      .map((name) => [`${name} of two`, trial(DD, "double", caught(`math.${name}(x, y)`), near)]),
  ),
  isclose: trial(DD, "boolean", "lambda x, y: math.isclose(x, y, abs_tol=0.5)"),
  tests: trial(D, "array<boolean>", "lambda x: [math.isnan(x), math.isinf(x), math.isfinite(x)]"),
  trunc: trial(D, "bigint", "lambda x: math.trunc(x)"),
  modf: trial(D, "array<double>", "lambda x: list(math.modf(x))"),
  factorial: trial("n tinyint", "bigint", "lambda n: math.factorial(n)"),
  "without hints": trial(D, "double", "lambda x: math.sqrt(x) * math.pi", { hinted: false }),
};

export const EXTREMES = {
  "max of floats": trial(DD, "double", "lambda x, y: max(x, y, 0.5)"),
  "min of floats": trial(DD, "double", "lambda x, y: min(x, y * 2)"),
  "a clamp": trial(D, "double", "lambda x: max(0.0, min(1.0, x))"),
  "a clamp between ints": trial(D, "double", "lambda x: float(min(max(x, 0), 100))"),
  "ints and text": trial("n int, s string", "string", `lambda n, s: max(s, "b") * min(n, 2)`),
  "a key on arguments": trial("a string, b string", "string", "lambda a, b: max(a, b, key=len)"),
  "max of an array": trial(FLOATS, "double", "lambda xs: max(xs)", nans),
  "min of an array": trial(FLOATS, "double", "lambda xs: min(xs, default=0.0)", nans),
  "a generator": trial(WORDS, "int", "lambda words: max((len(w) for w in words), default=0)"),
  "the first of the longest": trial(WORDS, "string", "lambda words: max(words, key=len)", repeats),
  "a key that may be NaN": trial(FLOATS, "double", "lambda xs: min(xs, key=abs)", nans),
  "a key that may be None": trial(INTS, "int", "lambda ns: max(ns, key=lambda n: n)"),
  "the values of a map": trial(MAP, "int", "lambda m: max(m.values())"),
};

export const SORTING = {
  text: trial(WORDS, "array<string>", "lambda words: sorted(words, reverse=True)"),
  floats: trial(FLOATS, "array<double>", "lambda xs: sorted(xs)", unsafe("NaN")),
  stable: trial(WORDS, "array<string>", "lambda words: sorted(words, key=len)", repeats),
  "stable in reverse": trial(
    WORDS,
    "array<string>",
    "lambda words: sorted(words, key=len, reverse=True)",
    repeats,
  ),
  "a tuple as the key": trial(
    WORDS,
    "array<string>",
    "lambda words: sorted(words, key=lambda w: (-len(w), w))",
    repeats,
  ),
  letters: trial("s string", "string", `lambda s: "".join(sorted(set(s)))`),
  "a pair of floats": trial(
    DD,
    "array<double>",
    "lambda x, y: sorted([x, y]) + sorted((x, y), reverse=True)",
  ),
  "a pair": trial("a string, b string", "array<string>", "lambda a, b: sorted([a, b])"),
  constants: trial("s string", "int", `lambda s: sorted(["b", "", "a"]).index(s)`),
  "in place": trial(
    INTS,
    "array<int>",
    `
    def f(ns):
        ns.sort(key=lambda n: n % 3)
        return ns`,
  ),
};

export const LISTS = {
  "pop on a new list": trial("s string", "string", `lambda s: s.split(",").pop()`),
  pop: trial(
    `${INTS}, i int`,
    "array<int>",
    `
    def f(ns, i):
        item = ns.pop(i)
        return ns + [item]`,
  ),
  remove: trial(
    WORDS,
    "array<string>",
    `
    def f(words):
        if "b" in words:
            words.remove("b")
        return words`,
    repeats,
  ),
  "an item of an array": trial(
    `${INTS}, i int`,
    "array<int>",
    `
    def f(ns, i):
        ns[i] = 9
        return ns`,
  ),
  "one-hot": trial(
    "i int",
    "array<int>",
    `
    def f(i):
        flags = [0] * 3
        flags[i] = 1
        return flags`,
  ),
  steps: trial(WORDS, "array<string>", "lambda words: words[1::2] + words[-2:0:-3]", repeats),
  chain: trial(TWO, "array<string>", "lambda a, b: list(itertools.chain(a, b))"),
  flatten: trial(
    "a array<array<int>>",
    "array<int>",
    "lambda a: list(itertools.chain.from_iterable(a))",
  ),
  bisect: trial(
    D,
    "int",
    "lambda x: bisect.bisect([0, 1, 2.5], x) * 10 + bisect.bisect_left([0, 1], x)",
  ),
  mean: trial(INTS, "double", "lambda ns: float(statistics.mean(ns))", {
    assume: ["small-integers"],
  }),
  median: trial(INTS, "double", "lambda ns: float(statistics.median(ns))"),
  mode: trial(WORDS, "string", "lambda words: statistics.mode(words)", repeats),
};

export const SETS = {
  overlap: trial(TWO, "double", "lambda a, b: len(set(a) & set(b)) / len(set(a) | set(b))"),
  differences: trial(TWO, "int", "lambda a, b: len(set(a) - set(b)) + 10 * len(set(a) ^ set(b))"),
  relations: trial(
    TWO,
    "array<boolean>",
    "lambda a, b: [set(a) == set(b), set(a) < set(b), set(a).issuperset(b), set(a).isdisjoint(b)]",
  ),
  constants: trial(WORDS, "boolean", `lambda words: bool({"a", ""}.intersection(words))`),
  "a comprehension": trial(
    WORDS,
    "array<int>",
    "lambda words: sorted({len(w) for w in set(words)})",
  ),
  "an order that shows": trial(
    WORDS,
    "array<string>",
    "lambda words: list(set(words))",
    unsafe("order"),
  ),
  "what a loop has seen": trial(
    WORDS,
    "array<string>",
    `
    def f(words):
        seen = set()
        out = []
        for word in words:
            if word not in seen:
                seen.add(word)
                out.append(word)
        return out`,
    repeats,
  ),
  "a loop that fills one": trial(
    WORDS,
    "int",
    `
    def f(words):
        sizes = set()
        for word in words:
            if word:
                sizes.add(len(word))
        return len(sizes)`,
    repeats,
  ),
};

export const DICTS = {
  fromkeys: trial(WORDS, "array<string>", "lambda words: list(dict.fromkeys(words))", repeats),
  "a comprehension": trial(
    WORDS,
    "map<string,int>",
    "lambda words: {w: len(w) for w in words}",
    repeats,
  ),
  "the last of a key wins": trial(
    WORDS,
    "map<int,string>",
    "lambda words: {len(w): w for w in words}",
    repeats,
  ),
  "the sum of a map's ints": trial(MAP, "bigint", "lambda m: sum(m.values())"),
  "a changed map": trial(MAP, "map<string,int>", "lambda m: {k: v % 5 for k, v in m.items() if v}"),
  "a lookup in zipped lists": trial(TWO, "string", `lambda a, b: dict(zip(a, b)).get("a", "?")`),
  "a key from a column": trial("s string", "map<string,int>", `lambda s: {s.lower(): 1, "a": 2}`),
  "counting by hand": trial(
    WORDS,
    "string",
    `
    def f(words):
        counts = {}
        for word in words:
            counts[word] = counts.get(word, 0) + 1
        return max(counts, key=counts.get)`,
    repeats,
  ),
  "counting known keys": trial(
    WORDS,
    "map<string,int>",
    `
    def f(words):
        counts = {"a": 0, "b": 0}
        for word in words:
            if word in counts:
                counts[word] += 1
        return counts`,
    repeats,
  ),
  defaultdict: trial(
    WORDS,
    "map<int,int>",
    `
    def f(words):
        counts = collections.defaultdict(int)
        for word in words:
            counts[len(word)] += 1
        return dict(counts)`,
    repeats,
  ),
  "a table with a default": trial(
    "s string",
    "int",
    `lambda s: collections.defaultdict(lambda: -1, {"a": 1})[s]`,
  ),
  Counter: trial(
    WORDS,
    "array<struct<word:string,n:int>>",
    "lambda words: Counter(words).most_common(2)",
    repeats,
  ),
  "a Counter's lookup": trial(
    WORDS,
    "int",
    `lambda words: Counter(words)["b"] + len(Counter(words))`,
    repeats,
  ),
  "a Counter as a map": trial(
    "s string",
    "map<string,int>",
    `lambda s: dict(Counter(s.split(",")))`,
  ),
  "a Counter that pickle can't send": trial(
    "s string",
    "map<string,int>",
    "lambda s: Counter(s)",
    unsafe("pickled"),
  ),
  "keys that pass a test": trial(
    WORDS,
    "map<string,int>",
    "lambda words: {w: 1 for w in words if w is not None}",
  ),
  "an OrderedDict": trial(
    WORDS,
    "array<string>",
    "lambda words: list(collections.OrderedDict.fromkeys(words))",
    repeats,
  ),
  "the first value of each key": trial(
    WORDS,
    "array<string>",
    `
    def f(words):
        firsts = {}
        for word in words:
            if len(word) not in firsts:
                firsts[len(word)] = word
        return list(firsts.values())`,
    repeats,
  ),
  "counting in two branches": trial(
    WORDS,
    "map<int,int>",
    `
    def f(words):
        sizes = {}
        for word in words:
            if len(word) in sizes:
                sizes[len(word)] += 2
            else:
                sizes[len(word)] = 2
        return sizes`,
    repeats,
  ),
  "a loop that does more with a key": trial(
    WORDS,
    "int",
    `
    def f(words):
        seen = {}
        for word in words:
            seen[word] = seen.get(word, 1) * 2
        return len(seen)`,
    refused("slower"),
  ),
  "sets in a defaultdict": trial(
    "s string",
    "int",
    "lambda s: len(collections.defaultdict(set))",
    refused("defaultdict"),
  ),
  "a named tuple": trial(
    WORDS,
    "array<struct<a:string,b:int>>",
    `
    Pair = collections.namedtuple("Pair", "word size")
    def f(words):
        pairs = [Pair(w, size=len(w)) for w in words]
        return [p for p in pairs if p.size > 1 and p[0]]`,
    repeats,
  ),
  asDict: trial("r struct<a:int,b:int>", "map<string,int>", "lambda r: r.asDict()"),
};

export const ITERTOOLS = {
  combinations: trial(
    WORDS,
    "array<string>",
    "lambda w: [a + b for a, b in itertools.combinations(w, 2)]",
    repeats,
  ),
  "combinations of three": trial(
    INTS,
    "long",
    "lambda ns: sum(a * 100 + b * 10 + c for a, b, c in itertools.combinations(ns[:5], 3))",
    { rows: [[[1, 2, 3, 4]]] },
  ),
  permutations: trial(
    WORDS,
    "array<struct<a:string,b:string>>",
    "lambda w: list(itertools.permutations(w, 2))",
    repeats,
  ),
  product: trial(
    TWO,
    "array<array<string>>",
    "lambda a, b: [list(p) for p in itertools.product(a, b)]",
  ),
  "a repeated product": trial(
    WORDS,
    "int",
    "lambda w: sum(a == b for a, b in itertools.product(w, repeat=2))",
    repeats,
  ),
  pairwise: trial(INTS, "array<long>", "lambda ns: [b - a for a, b in itertools.pairwise(ns)]"),
  accumulate: trial(INTS, "array<long>", "lambda ns: list(itertools.accumulate(ns))"),
  "a running maximum": trial(INTS, "array<int>", "lambda ns: list(itertools.accumulate(ns, max))"),
  islice: trial(
    WORDS,
    "array<string>",
    "lambda w: list(itertools.islice(w, 1, 3)) + list(itertools.islice(w, 2))",
    repeats,
  ),
  "permutations of any length": trial(
    WORDS,
    "int",
    "lambda w: len(list(itertools.permutations(w)))",
    refused("this length"),
  ),
};
