import { describe, expect, test } from "@jest/globals";
import {
  argumentsOf,
  isVisibleAs,
  mayChange,
  openProject,
  resolve,
  textOf,
  type Denotation,
} from "../../languages/python/names/index.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import { asked, IMPORTS, moduleOf, siteOf, type Files } from "./project.js";

function show(denotation: Denotation): string {
  switch (denotation.kind) {
    case "external":
      return denotation.name;
    case "module":
      return denotation.module.path;
    case "value":
      return `= ${textOf(denotation.expression)}`;
    case "function":
      return `${denotation.receiver ? "bound " : ""}${textOf(denotation.node).split(":")[0]}`;
    case "parameter":
      return `given ${
        argumentsOf(denotation.parameter)
          ?.map((node) => textOf(node))
          .join(", ") ?? "anything"
      }`;
    case "loop-variable":
      return `each ${textOf(denotation.iterable)} [${denotation.path.join()}]`;
    case "unknown":
      return denotation.likely ? `likely ${show(denotation.likely.denotation)}` : "unknown";
    default:
      return denotation.kind;
  }
}

function resolves(cases: [Files, string][]): void {
  test.each(cases)("%j", (files, expected) => {
    expect(show(resolve(asked(moduleOf(files))))).toBe(expected);
  });
}

describe("imports", () => {
  resolves([
    ["ask(len)", "builtins.len"],
    ["import os.path\nask(os.path.join)", "os.path.join"],
    ["from pyspark.sql.functions import *\nask(abs)", "pyspark.sql.functions.abs"],
    ["from pyspark.sql.functions import *\nfrom math import *\nask(floor)", "math.floor"],
    [
      "from math import *\nfrom pyspark.sql.functions import *\nask(floor)",
      "pyspark.sql.functions.floor",
    ],
    ["from pyspark.sql.functions import *\nfrom builtins import max\nask(max)", "builtins.max"],
    // Only NumPy 2 exports it.
    ["from numpy import *\nask(round)", "unknown"],
    ["import re\nfrom elsewhere import *\nask(re.sub)", "likely re.sub"],
    ["from elsewhere import *\nimport re\nask(re.sub)", "re.sub"],
    ["from awsglue.transforms import *\nask(len)", "builtins.len"],
    ["try:\n  import ujson as json\nexcept ImportError:\n  import json\nask(json)", "unknown"],
    [{ "job.py": "import util\nask(util.X)", "util.py": "X = 1\nX = 2" }, "= 2"],
    [
      {
        "a/job.py": "from . import X\nask(X)",
        "a/__init__.py": "from .b import *",
        "a/b.py": "X = 1",
      },
      "= 1",
    ],
    [{ "job.py": "from b import *\nask(X)", "b.py": "__all__ = ['Y']\nX = Y = 1" }, "unknown"],
    [
      { "run/job.py": "import p.q.r\nask(p.q.r)", "src/p/__init__.py": "", "src/p/q/r.py": "" },
      "/project/src/p/q/r.py",
    ],
    [
      {
        "job.py": "from p import q\nask(q.X)",
        "p/__init__.py": "from . import q",
        "p/q.py": "X = 1",
      },
      "= 1",
    ],
    [{ "p/job.py": "import json\nask(json)", "p/__init__.py": "", "p/json.py": "" }, "json"],
    [{ "job.py": "import json\nask(json)", "json.py": "" }, "/project/json.py"],
    [{ "job.py": "import u\nask(u.X)", "a/u.py": "X = 1", "b/u.py": "X = 2" }, "unknown"],
    [{ "job.py": "from b import X\nask(X)", "b.py": "from job import X" }, "unknown"],
    [{ "job.py": "# MAGIC %run ./lib/setup\nask(_x)", "lib/setup.py": "_x = 1" }, "= 1"],
    [{ "job.py": "x = 1\n%run setup.py\nask(x)", "setup.py": "x = 2" }, "= 2"],
  ]);
});

describe("rebinding", () => {
  resolves([
    ["f = lambda x: x\nf = wrap(ask(f))", "lambda x"],
    ["x = 1\nif a:\n  x = 2\nask(x)", "unknown"],
    ["x = 1\nif a:\n  x = 2\n  raise E\nask(x)", "= 1"],
    ["x = 1\nfor i in a:\n  ask(x)\n  x = 2", "unknown"],
    ["for i in a:\n  x = 2\n  ask(x)\n  x = 3", "= 2"],
    ["x = 1\nfor i in a:\n  if i:\n    x = 2\n    break\nask(x)", "unknown"],
    ["x = 1\ntry:\n  x = 2\n  f()\n  x = 3\nexcept E:\n  ask(x)", "unknown"],
    ["x = 1\nwith suppress(E):\n  f()\n  x = 2\nask(x)", "unknown"],
    ["x = 1\nwhile (x := f()):\n  ask(x)", "unknown"],
    ["x = 1\nx += 1\nask(x)", "unknown"],
    ["a, (b, c) = 1, (2, 3)\nask(c)", "= 3"],
    ["for a, (b, c) in rows:\n  ask(c)", "each rows [1,1]"],
    ["x = 1\n[x for x in y]\nask(x)", "= 1"],
    ["def f():\n  ask(x)\nx = 1\nx = 2", "= 2"],
    ["def f():\n  ask(x)\nx = 1\nf()\nx = 2", "unknown"],
    ["x = 1\ndef g():\n  global x\n  x = 2\nask(x)", "unknown"],
    [
      "def f():\n  x = 1\n  def g():\n    nonlocal x\n    x = 2\n  return lambda: ask(x)",
      "unknown",
    ],
    ["x = 1\nclass C:\n  x = 2\n  def f(self):\n    ask(x)", "= 1"],
    ["x = 1\ndef f(x=ask(x)): pass", "= 1"],
    ["def f(x):\n  x = 1\n  ask(x)", "= 1"],
    ["@cache\ndef f(): pass\nask(f)", "decorated"],
  ]);

  test("a chain of thousands of aliases is unknown, not a crash", () => {
    const chain = Array.from({ length: 5000 }, (_, n) => `x${n + 1} = x${n}\n`).join("");
    expect(resolve(asked(moduleOf(`x0 = 1\n${chain}ask(x5000)`))).kind).toBe("unknown");
  });
});

describe("classes", () => {
  const reader = "class A:\n  n = 1\n  def f(self):\n    ask(self.n)\n";
  resolves([
    [reader, "= 1"],
    [reader + "class B(A):\n  n = 2", "unknown"],
    [{ "job.py": reader, "b.py": "import job\nclass B(job.A):\n  n = 2" }, "unknown"],
    [reader + "  def g(self):\n    self.n = 2", "unknown"],
    [reader + "  def __init__(self):\n    self.n = 2", "= 2"],
    [reader + "  def __init__(self):\n    if a:\n      self.n = 2", "unknown"],
    [reader + "  def __init__(self, n=3):\n    self.n = n\nA(4)\nA()", "given 4, 3"],
    ["class A:\n  n = 1\nclass B(A):\n  n = 2\nask(A().n)", "= 1"],
    ["class A:\n  def f(self): pass\nask(A().f)", "bound def f(self)"],
    ["class A:\n  @staticmethod\n  def f(x): pass\nask(A.f.x)", "= A.f.x"],
    ["import enum\nclass A(enum.Enum):\n  N = 1\nask(A.N)", "enum-member"],
    ["@dataclass\nclass A:\n  n: int = 1\nask(A(2).n)", "unknown"],
  ]);
});

describe("callers", () => {
  const fn = "def f(a, b=0):\n  ask(b)\n";
  resolves([
    [fn + "f(1, 2)\nf(b=3, a=1)\nf(1)", "given 2, 3, 0"],
    [fn, "given anything"],
    [fn + "f(1, 2)\nschedule(f)", "given anything"],
    [fn + "f(*pair)", "given anything"],
    [fn + "for step in [f]:\n  step(1, 2)", "given 2"],
    [{ "job.py": fn, "main.py": "from job import f as g\ng(1, 2)" }, "given 2"],
    [{ "job.py": fn, "tests/test_job.py": "from job import f\nf(1, 2)" }, "given anything"],
    ["class A:\n  def f(self, b):\n    ask(b)\nA().f(1)\nA.f(a, 2)\nother.f(3)", "given 1, 2, 3"],
  ]);
});

describe("mayChange", () => {
  const changes = (code: string, others = {}) =>
    mayChange(
      asked(moduleOf({ "job.py": `D = {"a": [1]}\n${code}\nask = print\nask(D)`, ...others })),
    )?.reason;

  test.each([
    'D["b"] = 2',
    'del D["a"]',
    "D.update(b=2)",
    'D["a"].append(2)',
    "for v in D.values():\n  v.sort()",
    "E = D\nE.clear()",
    "def g(table):\n  table.pop('a')\ng(D)",
    "def g():\n  return D\ng().clear()",
    "[D][0].clear()",
    "mystery(D)",
    "class A:\n  def __init__(self):\n    self.d = D\n  def g(self):\n    self.d.clear()",
    "globals()[name] = 1",
  ])("sees %j", (code) => {
    expect(changes(code)).toMatch(/^`D` /);
  });

  test.each([
    "print(len(D), sorted(D), 'a' in D, D['a'][0])",
    "b = sc.broadcast(D)",
    "E = dict(D)\nE['b'] = 2",
    "def g(table):\n  return list(table.keys())\ng(D).append(1)",
    "def g(D):\n  D.clear()",
  ])("isn't alarmed by %j", (code) => {
    expect(changes(code)).toBeUndefined();
  });

  test.each([
    "from job import D\nD.clear()",
    "from job import *\nD.clear()",
    "import job\njob.D = {}",
    "import job\nsetattr(job, 'D', {})",
  ])("sees %j in another file", (other) => {
    expect(changes("", { "other.py": other })).toMatch(/^`D` /);
  });

  test.each([
    ["setattr(settings, key, value)", true],
    ["vars(settings).update(given)", true],
    ["settings.__dict__[key] = value", true],
    ["setattr(settings, 'other', value)", false],
    ["print(vars(settings))", false],
  ])("an attribute after %j", (code, isChanged) => {
    const text = `class Settings:\n  limit = 5\nsettings = Settings()\n${code}\nask(settings.limit)`;
    expect(mayChange(asked(moduleOf(text))) !== null).toBe(isChanged);
  });

  test("an iterator is used up by reading it", () => {
    expect(mayChange(asked(moduleOf("g = map(str, xs)\nask(g)")))?.reason).toMatch(/iterator/);
  });

  test("an attribute may be assigned from outside its class", () => {
    const change = mayChange(asked(moduleOf("class A:\n  n = 1\nA.n = 2\nask(A.n)")));
    expect(change && textOf(change.node)).toBe("A.n");
  });

  test.each([
    ["k = 1\nu = F.udf(lambda x: ask(k))\ndf.select(u('a'))\nk = 2", "= 1"],
    ["k = 1\nu = F.udf(lambda x: ask(k))\nk = 2\ndf.select(u('a'))", "unknown"],
    ["u = F.udf(lambda x: ask(k))\nfor k in ks:\n  df.select(u('a'))", "unknown"],
    ["for k in ks:\n  u = F.udf(lambda x: ask(k))\n  df.select(u('a'))", "each ks []"],
    ["us = [F.udf(lambda x: ask(k)) for k in ks]\ndf.select(us[0]('a'))", "unknown"],
    [
      "class A:\n  n = 1\n  def f(self, x):\n    ask(self.n)\nclass B(A):\n  n = 2\nF.udf(B().f)('a')",
      "= 2",
    ],
  ])("a UDF captures when it is first called: %j", (code, expected) => {
    const site = siteOf({ "job.py": IMPORTS + code });
    expect(show(resolve(asked(site.module), site.circumstances))).toBe(expected);
  });
});

test.each([
  ["K = 1\ndef f():\n  ask(K)\ndef g():\n  pass", true],
  ["K = 1\ndef f():\n  ask(K)\ndef g(K):\n  pass", false],
  ["def f():\n  K = 1\n  ask(K)\ndef g():\n  pass", false],
  ["def f():\n  import re\n  ask(re)\ndef g():\n  import re\n  pass", true],
  ["K = 1\nask(K)\nK = 2\npass", false],
])("isVisibleAs at the `pass` of %j", (code, expected) => {
  const module = moduleOf(code);
  const name = asked(module);
  expect(name.type === "Name" && isVisibleAs(name, findAll(module.tree, "Pass")[0] ?? name)).toBe(
    expected,
  );
});

test("a project parses a file again only when its text changes", () => {
  const texts: Record<string, string> = {
    "/p/job.py": "from b import X\nask(X)",
    "/p/b.py": "X = 1",
  };
  const sources = {
    read: (path: string) => texts[path] ?? null,
    projectFiles: () => Object.keys(texts),
  };
  const before = openProject(sources).module("/p/job.py");
  expect(before && show(resolve(asked(before)))).toBe("= 1");
  texts["/p/b.py"] = "X = 2";
  const after = openProject(sources).module("/p/job.py");
  expect(after === before).toBe(true);
  expect(after && show(resolve(asked(after)))).toBe("= 2");
});
