import fs from "node:fs";
import { afterEach, describe, expect, jest, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";
import { notebook, sourcesOf } from "../support/jobs.js";
import { scriptedAnalyzer } from "../support/scripted-analyzer.js";

jest.unstable_mockModule("../../analysis/python.js", () => ({
  analyzePython: scriptedAnalyzer,
}));
afterEach(() => {
  jest.restoreAllMocks();
});

const LINKED = { "job.py": "udf_reaches\n", "other.py": "x = 1\n", "zoo.py": "udf_plain\n" };
const contents = (folder: Folder) =>
  Object.fromEntries(fs.readdirSync(folder.path).map((name) => [name, folder.read(name)]));

/** Runs `act` in place of the nth call of a file operation. */
function onCall(name: "renameSync" | "writeFileSync" | "fsyncSync", nth: number, act: () => void) {
  const real = fs[name] as (...args: unknown[]) => void;
  let calls = 0;
  jest.spyOn(fs, name).mockImplementation((...args) => (++calls === nth ? act() : real(...args)));
}

function failWith(errno: number) {
  return () => {
    throw Object.assign(new Error("failed"), { errno });
  };
}

describe("a write", () => {
  test("keeps the mode and the link", async () => {
    const folder = new Folder({ "real/job.py": "udf_plain\n" });
    fs.chmodSync(folder.at("real/job.py"), 0o750);
    fs.symlinkSync("real/job.py", folder.at("link.py"));
    await folder.unudf("fix link.py");
    expect(fs.readlinkSync(folder.at("link.py"))).toBe("real/job.py");
    expect(folder.read("real/job.py")).toBe("done\n");
    expect(fs.statSync(folder.at("real/job.py")).mode & 0o777).toBe(0o750);
  });

  test("reaches files that weren't named", async () => {
    const folder = new Folder(LINKED);
    expect((await folder.unudf("fix job.py")).stdout).toContain("Rewrote 1 UDF in 2 files.");
    expect(contents(folder)).toEqual({
      ...LINKED,
      "job.py": "done\n",
      "other.py": "# edited\nx = 1\n",
    });
  });

  test.each<[string, (folder: Folder) => void]>([
    ["it is read-only", (folder) => fs.chmodSync(folder.at("other.py"), 0o444)],
    ["no space left on device", () => onCall("writeFileSync", 4, failWith(-28))],
    ["i/o error", () => onCall("renameSync", 2, failWith(-5))],
  ])("that fails with “%s” leaves no half of a change", async (reason, sabotage) => {
    const folder = new Folder(LINKED);
    sabotage(folder);
    const { code, stdout, stderr } = await folder.unudf("fix");
    expect(contents(folder)).toEqual({ ...LINKED, "zoo.py": "done\n" });
    expect(code).toBe(2);
    expect(stderr).toContain(`other.py is not fixed: ${reason}. Nor is job.py`);
    expect(stdout).toContain("Rewrote 1 UDF in 1 file.\nChecked 3 files: 1 UDF left.");
  });

  test("leaves a file that changed meanwhile", async () => {
    const folder = new Folder(LINKED);
    onCall("fsyncSync", 1, () => folder.write("other.py", "newer = 1\n"));
    expect((await folder.unudf("fix")).stderr).toContain("it has changed since it was read");
    expect(contents(folder)).toEqual({ ...LINKED, "other.py": "newer = 1\n", "zoo.py": "done\n" });
  });

  test("is finished before an interrupt takes effect", async () => {
    const folder = new Folder(LINKED);
    let whenKilled = {};
    const kill = jest.spyOn(process, "kill").mockImplementation(() => {
      whenKilled = contents(folder);
      return true;
    });
    onCall("fsyncSync", 1, () => process.emit("SIGINT", "SIGINT"));
    await folder.unudf("fix");
    expect(kill).toHaveBeenCalledWith(process.pid, "SIGINT");
    expect(whenKilled).toEqual({
      "job.py": "done\n",
      "other.py": "# edited\nx = 1\n",
      "zoo.py": "done\n",
    });
  });
});

describe("a fault of ours", () => {
  test.each([
    ["throws", "planted throw"],
    ["garbles", "would not parse"],
    ["overlaps", "overlap"],
  ])("in a fix that %s is reported, and the next UDF is fixed", async (script, words) => {
    const files = { "job.py": `udf_${script}\nudf_plain\n` };
    const message = expect.stringContaining(words);
    const [folder, linted] = [new Folder(files), new Folder(files)];
    const { code, stdout } = await folder.unudf("fix --format json");
    expect([code, folder.read("job.py")]).toEqual([1, `udf_${script}\ndone\n`]);
    expect(JSON.parse(stdout).messages).toMatchObject([
      { rule: "internal-error", line: 1, message },
    ]);
    expect(await eslint(linted, { fix: true })).toMatchObject([{ line: 1, message }]);
    expect(contents(linted)).toEqual(contents(folder));
  });

  test.each([
    ["crash", "planted crash"],
    ["repeats", "never settle"],
  ])("in a whole file (%s) is reported, and the run goes on", async (script, words) => {
    const folder = new Folder({ "a.py": `udf_${script}\n`, "b.py": "udf_plain\n" });
    expect((await folder.unudf("fix")).stdout).toContain(words);
    expect(contents(folder)).toEqual({ "a.py": `udf_${script}\n`, "b.py": "done\n" });
  });
});

describe("a fix that a file can't take is not made", () => {
  test.each([
    ["encoding lacks", { "job.py": "# coding: latin-1\nudf_arrow\n" }],
    ["doesn't parse", { "job.py": "udf_reaches\n", "other.py": 'print "2"\n' }],
    ["settings exclude", { ...LINKED, "zoo.py": "", "unudf.toml": 'exclude = ["other.py"]' }],
  ])("%s", async (words, files) => {
    const folder = new Folder(files);
    expect((await folder.unudf("fix")).stdout).toContain(words);
    expect(contents(folder)).toEqual(files);
  });
});

test("an import at the top of a notebook goes below a cell magic", async () => {
  const folder = new Folder({ "a.ipynb": notebook(["%%time\nx = 1", "udf_imports"]) });
  await folder.unudf("fix");
  expect(sourcesOf(folder.read("a.ipynb"))).toEqual(["%%time\nimport re\nx = 1", "done"]);
});

test("ESLint names the command for a fix that edits other files", async () => {
  const folder = new Folder({ "my job.py": "udf_reaches\n", "other.py": "" });
  const rules = { "unudf/prefer-column-functions": ["warn", { spark: "4.0" }] } as const;
  const [{ message }] = await eslint(folder, { fix: true, rules });
  expect(message).toContain(
    "since it edits other files too. Run `unudf fix --spark 4.0 'my job.py'`.",
  );
  expect(folder.read("my job.py")).toBe("udf_reaches\n");
});
