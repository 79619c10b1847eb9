import { symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { describe, expect, test } from "@jest/globals";
import { unlinkedParts } from "../../analysis/files/parts.js";
import { Projects } from "../../analysis/files/projects.js";
import { walkSourceFiles } from "../../analysis/files/walk.js";
import { SettingsFinder } from "../../analysis/settings.js";
import { RULES } from "../../rules/catalog.js";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB, SAFE, STAYS, TYPESCRIPT_JOB } from "../support/jobs.js";

const jobsAt = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, JOB]));
const pathsIn = async (folder: Folder, ...args: string[]) =>
  (await folder.check(...args)).udfs.map((udf) => udf.path);

describe("settings", () => {
  test("come from the nearest file, and the command line outranks them", () => {
    const folder = new Folder({
      "pyproject.toml": '\ufeff[tool.unudf]\r\nspark = "4.0"\r\nassume = ["no-nan"]\r\n',
      "plain/pyproject.toml": "[tool.ruff]\n",
      "old/unudf.toml": 'spark = "4.1"\n',
    });
    const target = (path: string, overrides = {}) =>
      new SettingsFinder(RULES, overrides).for(folder.at(path)).target;
    const noNan = new Set(["no-nan"]);
    expect(target("plain/a.py")).toEqual({ spark: { major: 4, minor: 0 }, assumptions: noNan });
    expect(target("old/a.py")).toEqual({ spark: { major: 4, minor: 1 }, assumptions: new Set() });
    expect(target("a.py", { spark: "3.5" })).toEqual({
      spark: { major: 3, minor: 5 },
      assumptions: noNan,
    });
  });

  test("set severities, and a rule that is off fixes nothing", async () => {
    const rules = '[rules]\nprefer-column-functions = "off"\nno-udf = "error"\n';
    const folder = new Folder({ "unudf.toml": rules, "job.py": JOB + STAYS });
    expect((await folder.check()).messages).toMatchObject([
      { rule: "no-null-unsafe-udf", severity: "warning" },
      { rule: "no-udf", severity: "error" },
    ]);
    await folder.unudf("fix");
    expect(folder.read("job.py")).toBe(JOB + STAYS);
  });

  test.each([
    ['exlude = ["a"]', "Unknown setting `exlude`. Did you mean `exclude`?"],
    ["zzz = 1", "Unknown setting `zzz`. The choices are `spark`, "],
    ["spark = 3.5", "Write `spark` in quotes"],
    ['assume = "no-nan"', "`assume` must be a list of strings."],
    ['rules.no-udfs = "off"', "Unknown rule `no-udfs`. Did you mean `no-udf`?"],
    ['rules.no-udf = "eror"', "Unknown severity `eror`. Did you mean `error`?"],
    ["\nspark = ", "(line 2, column 9)"],
  ])("%j stops the run", async (toml, message) => {
    const folder = new Folder({ "unudf.toml": toml, "job.py": JOB });
    const { code, stderr } = await folder.unudf("fix");
    expect([code, folder.read("job.py")]).toEqual([2, JOB]);
    expect(stderr).toContain("unudf.toml: ");
    expect(stderr).toContain(message);
  });
});

describe("the files of a run", () => {
  test("leave out what is ignored, excluded or installed", async () => {
    const folder = new Folder({
      ...jobsAt("a.py", "build/b.py", "src/gen_c.py", "src/gen_kept.py", "legacy/d.py"),
      ...jobsAt("env/lib/e.py", "node_modules/f.py", ".ipynb_checkpoints/g.py"),
      ".git/HEAD": "",
      ".gitignore": "build/\ngen_*.py\n",
      "src/.gitignore": "!gen_kept.py\n",
      "env/pyvenv.cfg": "",
      "unudf.toml": 'exclude = ["legacy"]',
    });
    expect(await pathsIn(folder)).toEqual(["a.py", "src/gen_kept.py"]);
    expect(await pathsIn(folder, "src")).toEqual(["src/gen_kept.py"]);
    expect(await pathsIn(folder, "build", "legacy/d.py")).toEqual(["build/b.py"]);
  });

  test("count once, whatever links lead to them", async () => {
    const folder = new Folder(jobsAt("src/job.py"));
    symlinkSync("src/job.py", folder.at("alias.py"));
    symlinkSync("..", folder.at("src/loop"));
    symlinkSync("nowhere.py", folder.at("dangling.py"));
    expect(await pathsIn(folder, ".", "src")).toEqual(["src/job.py"]);
  });
});

describe("the project of a file", () => {
  const projectOf = (folder: Folder, path: string, given: string[] = []) =>
    new Projects(given).of(folder.at(path)).files.map((file) => file.slice(folder.path.length + 1));
  const files = jobsAt("lib/pkg/a.py", "lib/b.py", "c.py");

  test.each([
    [{}, ["lib/pkg/a.py"]],
    [{ "lib/pkg/__init__.py": "" }, ["lib/b.py", "lib/pkg/__init__.py", "lib/pkg/a.py"]],
    [{ "lib/pyproject.toml": "" }, ["lib/b.py", "lib/pkg/a.py"]],
    [{ "lib/pyproject.toml": "", ".git/HEAD": "" }, ["c.py", "lib/b.py", "lib/pkg/a.py"]],
    [{ "lib/unudf.toml": "", ".git/HEAD": "" }, ["lib/b.py", "lib/pkg/a.py"]],
  ])("with %j", (markers, expected) => {
    expect(projectOf(new Folder({ ...files, ...markers }), "lib/pkg/a.py")).toEqual(expected);
  });

  test("is the folder that was named, where nothing marks one", () => {
    const folder = new Folder(files);
    expect(projectOf(folder, "lib/pkg/a.py", [folder.path])).toHaveLength(3);
  });

  test("takes in a repository below it only if it is one itself", () => {
    const clone = { ...files, "lib/.git/HEAD": "" };
    const plain = new Folder(clone);
    expect(projectOf(plain, "c.py", [plain.path])).toEqual(["c.py"]);
    expect(projectOf(new Folder({ ...clone, ".git/HEAD": "" }), "c.py")).toHaveLength(3);
  });

  test.each([
    [{ "a/job.py": "import util", "a/util.py": "", "b/job.py": "import util", "b/util.py": "" }, 2],
    [{ "a/job.py": "import os, util", "b/util.py": "", "c/job.py": "import os" }, 2],
    [{ "a/job.py": "from b.util import x", "a/util.py": "", "b/util.py": "" }, 1],
    [{ "a/job.py": "from ..util import x", "a/util.py": "", "util.py": "" }, 1],
    [{ "a/job.py": "# MAGIC %run /Shared/setup", "b/setup.py": "" }, 1],
    [{ "a/job.py": "import one", "b/one.py": "import two", "c/two.py": "" }, 1],
  ])("if it is a pile, has parts that no import links: %j", (pile, count) => {
    const folder = new Folder(pile);
    const paths = Object.keys(pile).map((name) => folder.at(name));
    const parts = unlinkedParts(folder.path, paths);
    expect(parts).toHaveLength(count);
    expect(parts.flat().sort()).toEqual(paths.sort());
  });

  test("is never the whole of a home folder", () => {
    const { files: found } = new Projects([homedir()]).of(`${homedir()}/job.py`);
    expect(found.filter((path) => path.lastIndexOf("/") > homedir().length)).toEqual([]);
  });

  test("is listed only up to a limit", () => {
    const folder = new Folder(files);
    expect(walkSourceFiles(folder.path, { maxEntries: 1 })).toMatchObject({
      files: [folder.at("c.py")],
      isComplete: false,
    });
  });
});

describe("comments", () => {
  const line = SAFE.trimEnd();
  test.each([
    [`${line}  # unudf: ignore`, true],
    [`${line}  # noqa  # unudf: ignore[no-udf, prefer-column-functions]`, true],
    [`# unudf: ignore[prefer-column-functions]\n${line}`, true],
    [`# eslint-disable-next-line unudf/prefer-column-functions -- why\n${line}`, true],
    [`${line}  # eslint-disable-line`, true],
    [`# eslint-disable\nx = 1\n${line}`, true],
    [`# eslint-disable\n# eslint-enable\n${line}`, false],
    [`${line}  # unudf: ignore[no-udf]`, false],
    [`x = 1  # unudf: ignore\n${line}`, false],
    [`x = "# eslint-disable"\n${line}`, false],
  ])("%j silences the UDF: %s", async (code, isSilenced) => {
    const folder = new Folder({ "job.py": `${IMPORT}${code}\n` });
    expect((await folder.check()).messages).toHaveLength(isSilenced ? 0 : 1);
    await folder.unudf("fix");
    expect(folder.read("job.py").includes(line)).toBe(isSilenced);
  });

  test.each([
    ["// unudf: ignore", true],
    ["// eslint-disable-next-line unudf/prefer-column-functions", true],
    ["/* eslint-disable */", true],
    ["// eslint-disable", false],
    ['const text = "/* eslint-disable */";', false],
  ])("%j silences a TypeScript UDF: %s", async (comment, isSilenced) => {
    const folder = new Folder({ "job.ts": TYPESCRIPT_JOB.replace("export", `${comment}\nexport`) });
    expect((await folder.check()).udfs).toMatchObject([{ ignored: isSilenced }]);
  });
});
