import { describe, expect, test } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { outerRange, type Node } from "../../languages/python/syntax/ast.js";
import { parse } from "../../languages/python/syntax/parse.js";
import {
  childrenOf,
  findAll,
  isExpression,
  isStatement,
} from "../../languages/python/syntax/walk.js";

const SOURCE = String.raw`
import a.b as c, d; from .. import (e as f)
x = y = (1), ((2 + 3)) * -(4), (), (5,), 0x_ff, 1e3, 10**30, None, True
a < b <= (c < d) is not e not in f
(a or b) or c and not (d); a ^ b & c; (yield); [*a.b(), (i for i in j)]
type(self).x[1:, ::2, (a):(b):] += f((a), *(b), k=(c), **(d)).g(x for x in y if z)
s = "🍮\t\x41\101\u00e9" 'é\
\q' r"\n"; b = b"\xff\u" rb"\x"
t = f"a{{{x!r:>{width}.{p}f}}}" "b" f'{y = } {z["k"]=:3}\n'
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
match a, b:
    case [1, *rest] | {"k": -2.5, **rest} if a: pass
    case C(1, k="s") as whole: pass
    case {}: pass
`;

function valueOf(node: Node): string {
  if (node.type === "FormattedValue") return node.conversion ?? "";
  if (node.type === "Compare") return String(node.ops.length);
  if (node.type !== "Constant") return "";
  const { value } = node;
  if (value instanceof Uint8Array) return `bytes ${Buffer.from(value).toString("hex")}`;
  if (typeof value === "string") return `str ${value}`;
  return { bigint: "int", number: "float", boolean: "bool" }[typeof value as string] ?? "NoneType";
}

function lines(node: Node, source: string, inFString = false): string[] {
  const isOnlyOurs =
    node.type === "Name" &&
    /Def$|^(Parameter|Alias|ExceptHandler|Match)/.test(node.parent?.type ?? "") &&
    node.ctx === "store";
  const isListed = isExpression(node) || isStatement(node) || node.type === "FormattedValue";
  const start = "keywordStart" in node ? node.keywordStart : node.start;
  const own = `${node.type} \`${inFString ? "" : source.slice(start, node.end)}\` ${valueOf(node)}`;
  const below = childrenOf(node).flatMap((child) =>
    lines(child, source, inFString || node.type === "JoinedStr"),
  );
  return isListed && !isOnlyOurs ? [own, ...below] : below;
}

describe("the parser", () => {
  test.each([
    ["LF", SOURCE],
    ["CRLF", SOURCE.replaceAll("\n", "\r\n")],
  ])("agrees with CPython on %s text", (_, source) => {
    const script = new URL("dump_ast.py", import.meta.url).pathname;
    const output = execFileSync("python3", ["-W", "ignore", script], {
      input: source,
      encoding: "utf8",
    });
    const { module, error } = parse(source);
    expect(error).toBeNull();
    expect(lines(module, source).sort()).toEqual((JSON.parse(output) as string[]).sort());
  });

  test("tells grouping parentheses from those of a call", () => {
    const source = "f(a) + g(((b)))";
    const texts = findAll(parse(source).module, "Name")
      .map(outerRange)
      .map(({ start, end }) => source.slice(start, end));
    expect(texts).toEqual(["f", "a", "g", "((b))"]);
  });

  test("keeps large integers exact, and comments whole", () => {
    const { module, comments } = parse("x = 123456789012345678901  # big\n");
    expect(findAll(module, "Constant")[0]?.value).toBe(123456789012345678901n);
    expect(comments).toEqual([{ start: 27, end: 32, text: "# big" }]);
  });

  test.each(['"\\N{BULLET}"', '"\\ud83d\\ude00"', "2j"])(
    "doesn't guess the value of %s",
    (source) => {
      expect(findAll(parse(source).module, "Expr")[0]?.value.type).toBe("Opaque");
    },
  );

  test("passes over IPython's commands, but not over a continued line", () => {
    const { module, error } = parse(
      "%pip install x\nif a:\n  !echo it's (\nfiles = !ls\ndf?\ny = (1\n%b)\n",
    );
    expect(error).toBeNull();
    expect(findAll(module, "Magic").map(({ text }) => text)).toEqual([
      "%pip install x",
      "!echo it's (",
      "df?",
    ]);
    expect(findAll(module, "Assign").map(({ value }) => value.type)).toEqual(["Opaque", "BinOp"]);
  });

  test.each([
    ["x = 1\nprint 'a'\n", 12],
    ["f() = 1", 0],
    ["x = 012", 4],
    ["try: pass\nexcept Error, e: pass", 24],
    ["x = " + "(".repeat(20_000), 0],
  ])("returns the first error of bad source %#", (source, offset) => {
    expect(parse(source).error?.offset).toBe(offset);
  });

  test("takes a chain of 400 methods", () => {
    expect(parse("df" + ".step()".repeat(400)).error).toBeNull();
  });
});

test("Python 2's print is named as such", () => {
  expect(parse("if x: print 'a'\n").error.message).toMatch(/^`print` .* Python 2/);
  expect(parse("reprint 'a'\n").error.message).not.toMatch(/Python 2/);
});
