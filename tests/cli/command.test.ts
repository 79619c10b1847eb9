import { execFileSync } from "node:child_process";
import { describe, expect, test } from "@jest/globals";
import { Progress } from "../../cli/terminal.js";
import { fixed, Folder } from "../support/folder.js";
import { IMPORT, JOB, SAFE, STAYS, TYPESCRIPT_JOB, UNSAFE } from "../support/jobs.js";

const ALL_THREE = `${IMPORT}\n${SAFE}${UNSAFE}${STAYS}`;

describe("check", () => {
  test("shows a replaceable UDF in a code frame, and changes nothing", async () => {
    const folder = new Folder({ "job.py": JOB });
    expect(await folder.unudf("check")).toEqual({
      code: 1,
      stderr: "",
      stdout: [
        "job.py:3:9: warning: The UDF `shout` can be replaced by the built-in upper. [prefer-column-functions]",
        '   3 | shout = F.udf(lambda s: s.upper(), "string")',
        "     |         ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^",
        "",
        "Checked 1 file: 1 UDF.",
        "     1  with a safe fix: `unudf fix`",
        "",
      ].join("\n"),
    });
    expect(folder.read("job.py")).toBe(JOB);
  });

  test("a UDF that stays gets its reason and place, and is no finding", async () => {
    const { code, stdout } = await new Folder({ "job.py": IMPORT + STAYS }).unudf("check");
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /^job.py:2:8: note: The UDF `load` stays: .*open.*\n {3}--> job.py:2:24\n/,
    );
  });

  test("the JSON lists every UDF, and a message for each that can be replaced", async () => {
    const place = { path: "src/job.py", cell: null };
    const warning = { ...place, rule: "prefer-column-functions", severity: "warning" };
    expect(await new Folder({ "src/job.py": ALL_THREE, "other.py": "" }).check()).toMatchObject({
      files: 2,
      udfs: [
        { ...place, line: 3, name: "shout", kind: "plain", status: "safe", reason: null },
        { ...place, line: 4, name: "size_of", status: "unsafe", reason: expect.any(String) },
        { ...place, line: 5, name: "load", status: "none", cause: { line: 5, column: 24 } },
      ],
      messages: [
        { ...warning, line: 3, column: 9 },
        { ...warning, line: 4, message: expect.stringContaining("The fix is unsafe") },
      ],
    });
  });

  test("the summary ranks the reasons and the hints", async () => {
    const files = { "a.py": ALL_THREE, "b.py": ALL_THREE + UNSAFE.replace("size_of", "n") + STAYS };
    const { stdout } = await new Folder(files).unudf("check --summary");
    expect(stdout).toMatch(
      /^Checked 2 files: 8 UDFs.\n +2 {2}with a safe.*\n +3 {2}with an unsafe/,
    );
    expect(stdout).toMatch(/reasons for no fix:\n +3 {2}.*open/);
    expect(stdout).toMatch(/fixes safe:\n +2 {2}add `# unudf: columns …` to b.py\n +1 .*a.py/);
  });

  test("colours are for a terminal, and a user's escape codes never reach it", async () => {
    const folder = new Folder({ "job.py": IMPORT + SAFE.replace("\n", "  # \u001b[2J\n") });
    expect((await folder.unudf("check")).stdout).not.toContain("\u001b");
    const { stdout } = await folder.unudf("check", true);
    expect(stdout).toContain("\u001b[33mwarning");
    expect(stdout).not.toContain("\u001b[2J");
  });

  test("progress shows on a terminal once a run is long, and is wiped", () => {
    let [now, shown] = [0, ""];
    const progress = new Progress({ isTTY: true, write: (text) => (shown += text) }, () => now);
    progress.update(1, 2000);
    expect(shown).toBe("");
    now = 1500;
    progress.update(1200, 2000);
    progress.clear();
    expect(shown).toBe("\r\u001b[K1,200 of 2,000 files\r\u001b[K");
  });
});

describe("fix", () => {
  test("makes the safe fixes, then the unsafe ones if asked, and then nothing", async () => {
    const folder = new Folder({ "job.py": ALL_THREE, "job.ts": TYPESCRIPT_JOB });
    const first = await folder.unudf("fix");
    expect(first).toMatchObject({ code: 1, stdout: expect.stringContaining("2 UDFs in 2 files.") });
    expect((await folder.check()).udfs.map((udf) => udf.name)).toEqual(["size_of", "load"]);

    expect((await folder.unudf("fix --unsafe")).code).toBe(0);
    expect((await folder.check()).udfs.map((udf) => udf.name)).toEqual(["load"]);

    const settled = folder.read("job.py");
    expect((await folder.unudf("fix --unsafe")).stdout).toContain("Nothing was changed.");
    expect(folder.read("job.py")).toBe(settled);
  });

  test.each([
    ["job.py", JOB],
    ["my jöb.py", `\ufeff${JOB.trimEnd().replaceAll("\n", "\r\n")}`],
  ])("--diff writes nothing, and prints what git applies to %s", async (name, text) => {
    const folder = new Folder({ [name]: text });
    const { code, stdout, stderr } = await folder.unudf("fix --diff");
    expect([code, folder.read(name)]).toEqual([1, text]);
    expect(stderr).toContain("Would rewrite 1 UDF in 1 file.");
    execFileSync("git", ["apply"], { cwd: folder.path, input: stdout, stdio: "pipe" });
    expect(folder.bytes(name)).toEqual(await fixed(name, text));
  });

  test("the JSON tells what was fixed", async () => {
    const { stdout } = await new Folder({ "job.py": JOB }).unudf("fix --format json");
    expect(JSON.parse(stdout)).toMatchObject({
      udfs: [],
      fixed: [{ path: "job.py", name: "shout", status: "safe" }],
      changedFiles: ["job.py"],
    });
  });
});

describe("bad input", () => {
  test.each([
    ["fix job.py gone.py", "unudf: gone.py: no such file or directory\n"],
    ["fix notes.txt", "unudf: notes.txt: not a Python file, a notebook or a TypeScript file\n"],
    ["fix --spark four", "unudf: `four` is not a Spark version such as 3.5 or 4.0.\n"],
    ["fix --spark 2.4", "unudf: Spark 2.4 is too old: the oldest is 3.5.\n"],
    ["fix --assume no-nans", "unudf: Unknown assumption `no-nans`. Did you mean `no-nan`?\n"],
    ["fix --format xml", expect.stringContaining("Allowed choices are text, json")],
    ["fxi", expect.stringContaining("Did you mean fix?")],
  ])("%s can't run", async (commandLine, stderr) => {
    const folder = new Folder({ "job.py": JOB, "notes.txt": "" });
    expect(await folder.unudf(commandLine)).toEqual({ code: 2, stdout: "", stderr });
    expect(folder.read("job.py")).toBe(JOB);
  });

  test("a file that doesn't parse gets one line, and the others are fixed", async () => {
    const python2 = `${JOB}print "done"\nprint "really"\n`;
    const folder = new Folder({ "a.py": python2, "b.py": JOB });
    const { code, stdout } = await folder.unudf("fix");
    expect(code).toBe(1);
    expect(stdout).toMatch(/^a.py:5:\d+: error: .*\[syntax-error\]\n\nRewrote 1 UDF/);
    expect(folder.read("a.py")).toBe(python2);
  });

  test("a file with no UDF is parsed only if it is named", async () => {
    const folder = new Folder({ "old.py": 'print "hi"\n' });
    expect((await folder.check()).messages).toEqual([]);
    expect((await folder.check("old.py")).messages).toMatchObject([{ rule: "syntax-error" }]);
  });
});
