import { spawnSync } from "node:child_process";
import { expect, test } from "@jest/globals";
import { builtCommand, Editor } from "../support/editor.js";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB, SAFE, STAYS, TYPESCRIPT_JOB, UNSAFE, USE } from "../support/jobs.js";

const none = (all: unknown[]) => all.length === 0;
const some = (all: unknown[]) => all.length > 0;

test("the warnings are the command's, and go when the file is closed", async () => {
  const folder = new Folder({
    "job.py": IMPORT + SAFE + UNSAFE + STAYS + USE,
    "unudf.toml": '[rules]\nno-udf = "error"\n',
  });
  const editor = await Editor.start(folder);
  editor.showsAdvice = true;
  await editor.open("job.py");
  const warnings = await editor.warnings("job.py");
  const { messages } = await folder.check();
  expect(messages.length).toBeGreaterThanOrEqual(3);
  expect(warnings).toMatchObject(
    messages.map(({ rule, message, line, severity }) => ({
      code: rule,
      message,
      range: { start: { line: Number(line) - 1 } },
      severity: severity === "error" ? 1 : 2,
    })),
  );
  const [cause] = warnings.find(({ code }) => code === "no-udf")?.relatedInformation ?? [];
  expect(cause && editor.textIn("job.py", cause.location.range)).toContain("open");

  await editor.close("job.py");
  expect(await editor.warnings("job.py")).toEqual([]);
});

test("a text with no file, or no extension, goes by its language", async () => {
  const editor = await Editor.start(new Folder());
  for (const name of ["untitled:Untitled-1", "script"]) {
    await editor.open(name, JOB, "python");
    await editor.pick(name, "shout", /^Replace/);
    expect(editor.textOf(name)).toContain("def shout(");
  }
  await editor.open("notes.md", JOB, "markdown");
  await editor.type("notes.md", "shout", "cry");
  expect(await editor.actions("notes.md", "cry")).toEqual([]);
});

test("half-typed code keeps its warnings in place, and gets no fix", async () => {
  const editor = await Editor.start(new Folder({ "job.py": JOB, "job.ts": TYPESCRIPT_JOB }));
  for (const [name, at] of [
    ["job.py", "shout ="],
    ["job.ts", "export"],
  ] as const) {
    await editor.open(name);
    const underlined = await editor.underlined(name);
    await editor.type(name, at, `x = = 1\n\n${at}`);
    expect(await editor.warnings(name)).toMatchObject([
      { code: "prefer-column-functions" },
      { code: "syntax-error", severity: 3 },
    ]);
    expect((await editor.underlined(name)).slice(0, 1)).toEqual(underlined);
    expect(await editor.actions(name, "udf(")).toEqual([]);
    expect(await editor.hover(name, "udf(")).toBeNull();

    await editor.type(name, "= =", "=");
    expect(await editor.underlined(name)).toEqual(underlined);
  }
});

test("it answers every keystroke of a file that is typed from nothing", async () => {
  const editor = await Editor.start(new Folder());
  for (const [name, text] of [
    ["job.py", JOB],
    ["job.ts", TYPESCRIPT_JOB],
  ] as const) {
    await editor.open(name, "\f");
    for (const character of text) {
      await editor.type(name, "\f", `${character}\f`);
      const codes = (await editor.warnings(name)).map(({ code }) => code);
      expect(codes).not.toContain("internal-error");
    }
    expect(await editor.warnings(name)).toMatchObject([{ code: "prefer-column-functions" }]);
  }
});

test("it follows the settings as they change", async () => {
  const editor = await Editor.start(new Folder({ "job.py": IMPORT + UNSAFE }));
  await editor.open("job.py");
  expect((await editor.warnings("job.py"))[0]?.message).toContain("unsafe");

  const isSafe = (all: { message: unknown }[]) => /length\.$/.test(String(all[0]?.message));
  await editor.type("job.py", '"int")\n', '"int")\nout = df.withColumn("n", size_of("name"))\n');
  await editor.write("columns.ddl", "name string");
  await editor.write("pyproject.toml", '[tool.unudf]\nschemas = ["columns.ddl"]\n');
  await editor.warnings("job.py", isSafe);
  await editor.write("columns.ddl", "other string");
  await editor.warnings("job.py", (all) => !isSafe(all));

  await editor.write("unudf.toml", 'sprak = "4.0"\n');
  const [mistake] = await editor.warnings("job.py", ([first]) => first?.code === "settings");
  expect(mistake?.message).toMatch(/unudf\.toml: Unknown setting `sprak`/);
  await editor.write("unudf.toml", 'exclude = ["job.py"]\n');
  await editor.warnings("job.py", none);
});

test("it follows the other files, saved or not", async () => {
  const settings = '[rules]\nno-null-unsafe-udf = "off"\n';
  const folder = new Folder({ "unudf.toml": settings, "job.py": JOB, "user.py": "" });
  const editor = await Editor.start(folder);
  const obstacle = "from job import shout\n\nplain = shout.func\n";
  await editor.open("job.py");
  await editor.warnings("job.py", some);
  await editor.open("user.py", obstacle);
  await editor.warnings("job.py", none);
  await editor.close("user.py");
  await editor.warnings("job.py", some);
  await editor.write("new.py", obstacle);
  expect(await editor.warnings("job.py", none)).toEqual([]);
});

test("it sees an unsaved file come to import a TypeScript UDF", async () => {
  const editor = await Editor.start(new Folder({ "job.ts": TYPESCRIPT_JOB, "user.ts": "//" }));
  await editor.open("job.ts");
  await editor.open("user.ts");
  await editor.warnings("job.ts", some);
  await editor.type("user.ts", "//", 'import { shout } from "./job.js";\nregister(shout);\n');
  expect(await editor.warnings("job.ts", none)).toEqual([]);
});

test("it finds changes on disk that the editor doesn't report", async () => {
  const folder = new Folder({ "job.py": JOB });
  const editor = await Editor.start(folder, {});
  await editor.open("job.py");
  await editor.warnings("job.py", some);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  folder.write("unudf.toml", '[rules]\nprefer-column-functions = "error"\n');
  const warnings = await editor.warnings("job.py", ([first]) => first?.severity === 1);
  expect(warnings).toHaveLength(1);
});

test("a hover shows the creator, or why the UDF stays", async () => {
  const decorated = '@F.udf("string")\ndef mark(s):\n    # ``` <b>\n    return s.upper()\n';
  const hostile = 'load = F.udf(lambda s: open(s).read(), "string")  # [a](b)\n';
  const folder = new Folder({ "job.py": `${IMPORT}\n\n${decorated}\n\n${hostile}` });
  const editor = await Editor.start(folder, undefined, ["--spark", "4.0", "--stdio"]);
  await editor.open("job.py");
  const creator = await editor.hover("job.py", "mark(");
  expect(creator).toMatch(/^unudf's safe fix gives:\n\n````python\n[^]*def mark\([^]*\n````$/);
  expect(creator).toContain("return F.upper(s)");
  expect(await editor.hover("job.py", "return s")).toBeNull();
  expect(await editor.hover("job.py", "open(")).toMatch(
    /^The UDF `load` stays: .*\n\nBecause of line 10:\n\n```python\nload = .*\n```$/,
  );

  await editor.open("job.ts", TYPESCRIPT_JOB);
  expect(await editor.hover("job.ts", "udf(")).toMatch(/```typescript\n[^]*function shout\(/);
});

test("a bad option is told at once", () => {
  const args = [builtCommand(), "lsp", "--assume", "no-nans"];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("Unknown assumption `no-nans`"),
  });
});
