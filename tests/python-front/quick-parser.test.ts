import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { parseFully, parseQuickly } from "../../languages/python/syntax/parse.js";

const SOURCE = String.raw`
import a.b as c, d; from .. import (e as f)
from ...a.b import c as d, e
x = y = (1), ((2 + 3)) * -(4), (), (5,), 0x_ff, 1e3, 10**30, None, True
a < b <= (c < d) is not e not in f
(a or b) or c and not (d); a ^ b & c; (yield); [*a.b(), (i for i in j)]
type(self).x[1:, ::2, (a):(b):] += f((a), *(b), k=(c), **(d)).g(x for x in y if z)
s = "🍮\t\x41\101" 'é\q' r"\n"; b = b"\xff\u" rb"\x"
t = f"a{{{x!r:>{width}.{p}f}}}" "b" f'{y = } {z["k"]:3}\n'
t = f"{a=}{b:{c=}} \{d} {e["k"]} {f'{g}'}" rf'\{x}\\{y}'
f"""a "{b
}" {c:%Y-%m}"""
f"{x}"
f'{x:>3}' ''
u = {a: (b) for a, *b in c for d in e if f if g}, {**a, 1: 2}, {a}, lambda a, /, b=(1), *c, d, **e: (a)
@decorator(1)
async def f(a: "not a type" = 1, *, b) -> (int):  # type: nonsense here
    async with (a) as b, c: await (d);
    try: del a, b[0]
    except (A, B) as error: raise C from error
    else: return (a if (b := c) else d)
    finally: assert a, b
class C((A), metaclass=M):
    n: int
    while a: break
    else: pass
def g(*a: int, **k): yield a, b; x = yield; yield from z; return *a, b
def h(a, /, b, *, c=1): global x, y
for (a, b), *c in d, e: continue
for x in y:  # type: int
    if (n := f(m := 1)): pass
    elif [y := 1]: pass
    else:
        del (a, b), [c]
x: List[int] = -a ** -b
x.y: "A" = await a ** b
a[b, c:d], e.f = *g, h
with a as (b, c), d as e.f: pass
x = a if b else lambda: c
[a async for a in b if c]
if a:
    !ls x
    y = !ls
    %time z
x = a \
    + b
a = 1  # type: int
a = b = []  # type: List[int]
try:
    pass
except A:
    pass
except:
    raise
x = {*a, b}, {a for a in b}, (*a, b), 1., .5e-3, 0b1, 0o7, 1_0, 2J
assert (a, b)
x = 00 \
  # nothing follows
print(*a, sep="")
class D: pass
while x := y: pass
`;
const STATEMENTS = SOURCE.trim().split(/\n(?=\S)(?!el|exc|fin|async|\}")/);

const PIECES = [
  ...String.raw`( ) [ ] { } , : ; . ... = := == != < <> * ** / @ -> + - += ! ? % \ # ' " '''`.split(
    " ",
  ),
  ...`f" f' rb' {{ }} !r x _ 0 1. 0x 1j 00 é`.split(" "),
  ..."if else elif for in not is and lambda yield from await async def class return del import as"
    .concat(" with try except finally while pass break global None match type")
    .split(" ")
    .map((word) => ` ${word} `),
  ...["", " ", "    ", "\t", "\f", "\n", "\\\n"],
];

/** As text, with each key in order, and each parent by its place. */
function show(parsed: unknown): string {
  return JSON.stringify(parsed, (key, value) => {
    if (key === "parent") return value && `${value.type} ${value.start}`;
    if (typeof value === "bigint") return `${value}n`;
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

test.each(STATEMENTS)("gives Pyright's tree for %j", (source) => {
  expect(show(parseQuickly(source))).toBe(show(parseFully(source)));
});

test("gives Pyright's tree or none, for statements with typos", () => {
  const typo = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...PIECES));
  const damaged = fc
    .tuple(fc.constantFrom(...STATEMENTS), fc.array(typo, { minLength: 1, maxLength: 3 }))
    .map(([source, typos]) => {
      const tokens = [...(source.match(/\w+|[^]/gu) ?? [])];
      for (const [at, count, piece] of typos) tokens.splice(at % (tokens.length + 1), count, piece);
      return tokens.join("");
    });
  const sources = fc.sample(damaged, { numRuns: 10_000, seed: 1 });
  const taken = sources.filter((source) => parseQuickly(source) !== null);
  expect(taken.length).toBeGreaterThan(500);
  expect(taken.filter((each) => show(parseQuickly(each)) !== show(parseFully(each)))).toEqual([]);
});

test.each([
  "return 1",
  "break",
  "def f(a, a): pass",
  "def f(a=1, b): pass",
  "f(a=1, b)",
  "f(a for a in b, c)",
  "try: pass\nexcept: pass\nexcept A: pass",
  "if a:\n\tb\n        c",
  "if a:\n    b\n  c",
  "b'é'",
  "df" + ".step()".repeat(2000),
])("leaves the error of bad source %# to Pyright", (source) => {
  expect(parseQuickly(source)).toBeNull();
  expect(parseFully(source).error).not.toBeNull();
});
