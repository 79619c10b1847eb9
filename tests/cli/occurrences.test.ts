/** Places that have a name which a fix changes or removes, and that no reference explains. */

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { MAX_FILE_BYTES } from "../../text/limits.js";
import { Folder } from "../support/folder.js";
import { databricks, IMPORT, notebook, SAFE, TYPESCRIPT_JOB, USE } from "../support/jobs.js";

type Files = Record<string, string>;

const project = (files: Files) => new Folder({ "unudf.toml": "", ...files });

async function verdictIn(folder: Folder, ...args: string[]): Promise<string> {
  const { udfs } = await folder.check(...args);
  const { status, reason } = udfs.find(({ name }) => name === "shout") ?? {};
  return `${status}: ${reason}`;
}

const TEXT = { "lib/text.py": IMPORT + SAFE };
const HOLD = "from lib import text\n";

describe("a UDF's name", () => {
  test.each([
    `${HOLD}for name, value in inspect.getmembers(text): keep(value)`,
    `${HOLD}names = dir(text)`,
    `${HOLD}register(**vars(text))`,
    `${HOLD}for value in text.__dict__.values(): keep(value)`,
    `${HOLD}text.__dict__["shout"].func`,
    `${HOLD}library.register_all(text)`,
    `${HOLD}def each(module):\n    return dir(module)\nfor module in [os, text]: each(module)`,
    `${HOLD}operator.attrgetter("shout")(text)`,
    "import lib.text as words\ngetmembers(words)",
    "import lib.text\ngetmembers(lib.text)",
    'import importlib\nimportlib.import_module("lib.text").shout.func',
    'for name in ["text", "dates"]:\n    getmembers(import_module("lib." + name))',
    'import sys\nvars(sys.modules["lib.text"])',
    "import lib\nfor m in pkgutil.iter_modules(lib.__path__):\n    getattr(import_module(m.name), NAME)",
    "getmembers(import_module(sys.argv[1]))",
    'spec = spec_from_file_location("m", HERE / "text.py")\ndir(module_from_spec(spec))',
    'STEPS = [("lib.text", "shout")]\ndef load(m, f):\n    return getattr(import_module(m), f)',
    "from installed_name.text import shout\nshout.func",
    "import installed_name.text as t\nt.shout.func",
    "from installed_name.text import *\nshout.func",
    'exec(open("lib/text.py").read())\nshout.func',
    "from lib.text import shout\nkeep(sys._getframe().f_globals)",
    'from importlib import import_module as load\nload("lib.text").shout.func',
    "import __main__\nfrom lib.text import shout\nvars(__main__)",
    "from lib.text import shout\ngetmembers(inspect.getmodule(f))",
    'step = pydoc.locate("lib.text.shout")',
    'step = load("lib.text:shout")',
    'patch("lib.text.shout.func")',
    'exec("from lib.text import shout")',
    'from lib.text import shout\neval("shout.func")',
    "from lib.text import *\nregister(globals())",
    "from lib.text import shout\nfor value in list(globals().values()): keep(value)",
    "from lib.text import shout\nget_ipython().run_cell_magic('time', '', code('shout.func'))",
  ])("is in doubt after %j", async (code) => {
    const verdict = await verdictIn(project({ ...TEXT, "main.py": `${code}\n` }));
    expect(verdict).toMatch(/^unsafe: .*line \d+ of main.py/);
  });

  test.each([
    `${HOLD}importlib.reload(text)\nprint(text, text.__file__)`,
    `${HOLD}getattr(text, "whisper")`,
    `${HOLD}patch.object(text, "shout")`,
    `${HOLD}inspect.getmembers(os)`,
    `${HOLD}inspect.getmembers(text, inspect.isclass)`,
    "def f(text):\n    return dir(text)\nimport os",
    'patch("lib.text.shout")',
    'import_module("lib.dates").shout',
    'getmembers(import_module(f"plugins.{name}"))',
    "getattr(import_module(sys.argv[1]), sys.argv[2])",
    'def load(job):\n    return getattr(import_module(f"lib.{job}"), job)',
    'from lib.text import shout\nprint("{a} shout".format(**globals()))',
    'from lib.text import shout\n# shout.func\ndf.withColumn("shout", shout("a"))',
  ])("is safe after %j", async (code) => {
    expect(await verdictIn(project({ ...TEXT, "main.py": `${code}\n` }))).toMatch(/^safe/);
  });

  const LOADER = "getattr(import_module(step.module), step.function)\n";
  test.each<[Files, RegExp]>([
    [{ "steps.yml": "steps:\n  - lib.text.shout\n" }, /^unsafe: .*line 2 of steps.yml/],
    [{ "pyproject.toml": 'loud = "lib.text:shout"\n' }, /^unsafe: .*pyproject.toml/],
    [{ "run.sh": 'python -c "from lib.text import shout"\n' }, /^unsafe: .*run.sh/],
    [
      { "a.json": '{"module": "lib.text", "function": "shout"}', "b.py": LOADER },
      /^unsafe: .*a.json/,
    ],
    [{ "a.json": '{"columns": ["text", "shout"]}' }, /^safe/],
    [{ "bin/daily": "import lib.text as t\nt.shout.func\n" }, /^unsafe: .*line 2 of bin.daily/],
    [{ "a.md": "---\njupytext:\n---\nfrom lib.text import shout\n" }, /^unsafe: .*a.md/],
    [{ "README.md": "from lib.text import shout\n" }, /^safe/],
    [{ "api.rst": ".. autofunction:: lib.text.shout\n" }, /^safe/],
    [{ "old.py": "from lib.text import shout\nprint shout\n" }, /^unsafe/],
    [{ "old.py": "print shout\n" }, /^safe/],
  ])("beside %j", async (files, verdict) => {
    expect(await verdictIn(project({ ...TEXT, ...files }))).toMatch(verdict);
  });

  test.each([
    ["%%px\nshout.func", /^unsafe: .*line 2 of cell 4/],
    ["%%timeit f = shout.func\nf('a')", /^unsafe/],
    ["%time for c in cs: print(shout.func)", /^unsafe/],
    ["t = %timeit -o shout.func('a')", /^unsafe/],
    ["%debug shout.func('a')", /^unsafe/],
    ["!echo {shout.returnType}", /^unsafe/],
    ["!echo shout\nshout?\n%pip install shout", /^safe/],
    ["%%sql\nselect shout from t", /^safe/],
    ["%md\nshout is a UDF", /^safe/],
  ])("in the cell %j", async (cell, verdict) => {
    const folder = project({ "a.ipynb": notebook([IMPORT, SAFE, USE, cell]) });
    expect(await verdictIn(folder)).toMatch(verdict);
  });

  test("in a cell of a notebook that runs it, or may", async () => {
    const library = databricks([IMPORT + SAFE]);
    const running = (run: string, cell: string) => notebook([`%run ${run}`, cell]);
    const verdictOf = (main: string) =>
      verdictIn(
        project({ "a/lib.py": library, "b/lib.py": "", "other.py": "", "main.ipynb": main }),
      );
    expect(await verdictOf(running("./a/lib", "%%px\nshout.func"))).toMatch(/^unsafe/);
    expect(await verdictOf(running("/Shared/lib", "shout.func"))).not.toMatch(/^safe/);
    expect(await verdictOf(running("$which", "shout.func"))).not.toMatch(/^safe/);
    expect(await verdictOf(running("./other", "%%px\nshout.func"))).toMatch(/^safe/);
  });
});

describe("what a fix would remove", () => {
  const STEPS = `from pyspark.sql import functions as F


def loud(s):
    return s.upper()


shout = F.udf(loud, "string")
`;
  async function fixedWith(files: Files): Promise<string> {
    const folder = project({ "steps.py": STEPS, ...files });
    await folder.unudf("fix steps.py");
    return folder.read("steps.py");
  }

  test.each(['print("steps")', "import steps\nprint(steps.__name__)", "def loud(): pass"])(
    "goes beside %j",
    async (code) => {
      const files = { "other.py": `${code}\n` };
      expect(await fixedWith(files)).not.toContain("def loud");
    },
  );

  test.each<Files>([
    { "steps.yml": "step: steps.loud\n" },
    { "api.rst": ".. autofunction:: steps.loud\n" },
    { "a.py": 'import steps\nassert hasattr(steps, "lo" + "ud")\n' },
    { "a.ipynb": notebook(["import steps", "%%px\nsteps.loud('a')"]) },
  ])("stays beside %j", async (files) => {
    expect(await fixedWith(files)).toMatch(/def loud[^]*def shout/);
  });

  const WITH_UDF = "from pyspark.sql.functions import udf\n\nshout = udf(lambda s: s.upper())\n";
  test.each([
    'patch("steps.udf")',
    'TARGET = "steps.udf"\npatch(TARGET)',
    'mocker.patch(f"{MODULE}.udf")',
    'import steps\npatch.object(steps, "udf")',
    "import steps\npatch.multiple(steps, udf=DEFAULT)",
    'import steps\nmonkeypatch.setattr(steps, "udf", fake)',
    'monkeypatch.setattr("steps.udf", fake)',
    "import steps\nsteps.udf = fake",
  ])("%j makes the fix unsafe, and keeps the import", async (code) => {
    const folder = project({ "steps.py": WITH_UDF, "test_it.py": `${code}\n` });
    expect(await verdictIn(folder)).toMatch(/^unsafe: .*`udf` being replaced by .* of test_it.py/);
    await folder.unudf("fix --unsafe");
    expect(folder.read("steps.py")).toMatch(/import udf, upper[^]*def shout/);
  });

  test.each([
    ['patch("steps._inner")', /^unsafe: .*`_inner` being replaced/],
    ['patch("steps.F.udf")', /^unsafe: .*`F` being replaced/],
    ['import steps\npatch("pyspark.sql.functions.udf")', /^unsafe: .*`udf` being replaced/],
    ['patch("steps.unrelated")', /^safe/],
  ])("a UDF's helpers under %j", async (code, verdict) => {
    const steps = `${IMPORT}def _inner(s): return s.upper()\ndef _outer(s): return _inner(s)\nshout = F.udf(lambda s: _outer(s))\n`;
    expect(await verdictIn(project({ "steps.py": steps, "test_it.py": code }))).toMatch(verdict);
  });

  test("a constant that a magic may assign", async () => {
    const cells = [
      IMPORT,
      'MARK = "!"',
      "%store -r MARK",
      "shout = F.udf(lambda s: s.upper() + MARK)",
    ];
    expect(await verdictIn(project({ "a.ipynb": notebook(cells) }))).toMatch(/^unsafe: .*`MARK`/);
  });

  test("a patch of another module's import changes nothing", async () => {
    const folder = project({ "steps.py": WITH_UDF, "test_it.py": 'patch("others.udf")\n' });
    await folder.unudf("fix");
    expect(folder.read("steps.py")).not.toContain("udf");
  });

  test.each(["%%px\nf = udf(g)", "%timeit udf(g)", "%debug udf(g)", "%run ./child"])(
    "an import stays for the cell %j",
    async (cell) => {
      const folder = project({
        "a.ipynb": notebook([WITH_UDF, cell]),
        "child.ipynb": notebook(["udf(g)"]),
      });
      await folder.unudf("fix a.ipynb");
      expect(folder.read("a.ipynb")).toMatch(/import udf, upper[^]*def shout/);
    },
  );
});

describe("a name that is registered for SQL", () => {
  const JOB = `spark.udf.register("shout", lambda s: s.upper())\nspark.sql("select shout(a) as b from t")\n`;
  test.each<[Files, boolean]>([
    [{ "daily.sql": "select a from t order by SHOUT (a)" }, true],
    [{ "jobs.yml": "query: select a from t order by shout(a)" }, true],
    [{ "jobs.json": '{"query": "select a from t order by\\nshout(a)"}' }, true],
    [{ "query.txt": "select a from t order by shout(a)" }, true],
    [{ "Job.scala": 'df.orderBy(callUDF("shout", col("a")))' }, true],
    [{ "a.ipynb": notebook(["print 'select shout(a)'"]) }, true],
    [{ "daily.sql": "select shout, shouted(a) from t" }, false],
  ])("beside %j stays registered: %s", async (files, stays) => {
    const folder = project({ "job.py": JOB, ...files });
    await folder.unudf("fix --spark 4.0 job.py");
    expect(folder.read("job.py").includes("udf.register")).toBe(stays);
    expect(folder.read("job.py")).toContain("upper(");
  });

  test("with no query in Python, the message points at the file", async () => {
    const folder = project({ "job.py": JOB.split("\n")[0], "daily.sql": "\nselect shout(a)" });
    expect(await verdictIn(folder, "--spark", "4.0")).toMatch(/^unsafe: .*line 2 of daily.sql/);
  });
});

describe("a user of the UDF", () => {
  const NEEDS_UDF = "from lib.text import shout\nshout.func\n";

  function repository(files: Files, ...tracked: string[]): Folder {
    const folder = new Folder({ ...TEXT, ...files });
    execFileSync("git", ["init", "-q"], { cwd: folder.path });
    execFileSync("git", ["add", "-f", "lib", ...tracked], { cwd: folder.path });
    return folder;
  }

  test("counts in a file that is ignored only if that is tracked, or named", async () => {
    const files = { ".gitignore": "gen/\n", "gen/deep/a.py": NEEDS_UDF, "gen/b.py": IMPORT + SAFE };
    expect(await verdictIn(repository(files))).toMatch(/^safe/);
    expect(await verdictIn(repository(files), "lib", "gen/deep/a.py")).toMatch(/^none/);
    const tracked = repository(files, "gen");
    expect(await verdictIn(tracked)).toMatch(/^none/);
    expect((await tracked.check()).files).toBe(1);
  });

  test("counts in a folder that a nearer .gitignore brings back", async () => {
    const ignoring = { ".gitignore": "out/\n*_pb2.py\n", "a/.gitignore": "!out/\n" };
    expect(await verdictIn(repository({ ...ignoring, "a/out/x/b.py": NEEDS_UDF }))).toMatch(
      /^none/,
    );
    expect(await verdictIn(repository({ ...ignoring, "a/out/b_pb2.py": NEEDS_UDF }))).toMatch(
      /^safe/,
    );
  });

  test.each([
    ["../lib", "jobs/shared", "shared.text"],
    ["../lib/text.py", "jobs/text.py", "text"],
    ["../lib/text.py", "jobs/words.py", "words"],
  ])("is followed through a link to %s at %s", async (target, link, module) => {
    const folder = project({
      ...TEXT,
      "jobs/a.py": `from ${module} import shout\ndf.select(shout("a")).show()\n`,
    });
    fs.symlinkSync(target, folder.at(link));
    await folder.unudf("fix");
    expect(folder.read("jobs/a.py")).toContain('.alias("<lambda>(a)")');
    expect(folder.read("lib/text.py")).toContain("def shout");
  });

  test("counts behind a link that leaves the project, and links may run in circles", async () => {
    const folder = project(TEXT);
    const outside = new Folder({ "a.py": NEEDS_UDF });
    fs.symlinkSync(outside.path, folder.at("jobs"));
    fs.symlinkSync(folder.path, outside.at("back"));
    fs.symlinkSync("..", folder.at("lib/up"));
    fs.symlinkSync("nowhere", folder.at("broken.py"));
    expect(await verdictIn(folder)).toMatch(/^none/);
    expect((await folder.check()).files).toBe(1);
  });

  test.each([
    ["big.py", TEXT, /^unsafe: .*can't be read in big.py/],
    ["big.ts", { "job.ts": TYPESCRIPT_JOB }, /^unsafe: .*can't be read in big.ts/],
    ["big.csv", TEXT, /^safe/],
  ])("may be in %s, which can't be read", async (name, files, verdict) => {
    const folder = project({ ...files, [name]: "" });
    fs.truncateSync(folder.at(name), MAX_FILE_BYTES + 1);
    expect(await verdictIn(folder)).toMatch(verdict);
  });

  test.each<[Files, RegExp]>([
    [{ "a.cjs": 'require("./job").shout.fn' }, /^unsafe: .*a.cjs/],
    [{ "a.ts": 'const { shout } = await load("./job"\n)))' }, /^unsafe: .*doesn't parse/],
    [{ "a.cjs": "const shout = 1" }, /^safe/],
  ])("of TypeScript, in %j", async (files, verdict) => {
    expect(await verdictIn(project({ "job.ts": TYPESCRIPT_JOB, ...files }))).toMatch(verdict);
  });

  test("of TypeScript is followed through a link", async () => {
    const folder = project({
      "lib/job.ts": TYPESCRIPT_JOB,
      "a.ts": 'import { shout } from "./other/job";\nconsole.log(shout.fn);\n',
    });
    fs.symlinkSync("lib", folder.at("other"));
    expect(await verdictIn(folder)).not.toMatch(/^safe/);
  });
});

describe("a UDF object in a class", () => {
  const OBJECT = 'F.UserDefinedFunction(lambda s: s.upper(), "string")';
  const METHOD = '    def run(self, df):\n        return df.withColumn("a", self.shout("a"))\n';

  test.each([
    ["inspect.getmembers(A)", /^unsafe/],
    ["    def each(self):\n        return dir(self)", /^unsafe/],
    ["isinstance(a, A)", /^safe/],
  ])("under %j", async (code, verdict) => {
    const text = `${IMPORT}class A:\n    shout = ${OBJECT}\n${code}\n`;
    expect(await verdictIn(project({ "a.py": text }))).toMatch(verdict);
  });

  test("becomes a static method", async () => {
    const folder = project({ "a.py": `${IMPORT}class A:\n    shout = ${OBJECT}\n\n${METHOD}` });
    await folder.unudf("fix");
    expect(folder.read("a.py")).toContain("    @staticmethod\n    def shout(s):");
  });

  test.each([
    `shout = ${OBJECT}\nclass A:\n    other = shout\n`,
    `class A:\n${METHOD}A.shout = ${OBJECT}\n`,
    `class A:\n    shout = ${OBJECT}\n    LOUD = shout("a").alias("b")\n`,
  ])("stays in %j", async (code) => {
    expect(await verdictIn(project({ "a.py": IMPORT + code }))).toMatch(
      /^none: .*would become a method/,
    );
  });
});
