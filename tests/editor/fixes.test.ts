import { expect, test } from "@jest/globals";
import { Editor, MODERN } from "../support/editor.js";
import { fixed, Folder } from "../support/folder.js";
import { IMPORT, JOB, SAFE, STAYS, UNSAFE, USE } from "../support/jobs.js";

const crlf = (text: string) => text.replaceAll("\n", "\r\n");

const PYTHON_UDF = 'F.udf(lambda s: "🎉 " + s.upper() + "é")';
const PYTHON = crlf(`# 🐍 café
${IMPORT}
out = df.withColumn("😀😀", ${PYTHON_UDF}("name"))  # 👩‍👩‍👧
print("🏁")`);

const TYPESCRIPT_UDF = 'udf((s: string) => "🎉 " + s.trim(), "string")';
const TYPESCRIPT = crlf(`// 🐍 café
import { udf } from "unudf/engine";

/* 😀😀 */ export const shout = ${TYPESCRIPT_UDF};
console.log("🏁");
`);

test.each(["utf-16", "utf-8", "utf-32"])(
  "in %s, a quick fix equals `unudf fix` byte for byte, with emoji and CRLF",
  async (encoding) => {
    const editor = await Editor.start(new Folder(), {
      ...MODERN,
      general: { positionEncodings: [encoding] },
    });
    expect(editor.encoding).toBe(encoding);
    const cases = [
      ["job.py", PYTHON, PYTHON_UDF],
      ["marked.py", `\ufeff${PYTHON}`, PYTHON_UDF],
      ["job.ts", TYPESCRIPT, TYPESCRIPT_UDF],
    ] as const;
    for (const [name, text, udf] of cases) {
      // Nothing is saved, and the server must follow a change that lies after emoji.
      await editor.open(name, text.replace("🎉", "💤💤"));
      await editor.type(name, "💤💤", "🎉");
      expect(await editor.warnings(name)).toMatchObject([
        { source: "unudf", code: "prefer-column-functions", severity: 2 },
      ]);
      expect(await editor.underlined(name)).toEqual([udf]);

      await editor.pick(name, udf, /^Replace/);
      expect(editor.textOf(name)).not.toContain("udf(");
      expect(Buffer.from(editor.textOf(name))).toEqual(await fixed(name, text));
      expect(await editor.warnings(name)).toEqual([]);
    }
  },
);

const SECOND = 'quiet = F.udf(lambda s: s.lower(), "string")\n';
const MANY = IMPORT + SAFE + UNSAFE + SECOND + STAYS + USE;

test("the menu has the safe fix first, and fixing all equals `unudf fix`", async () => {
  const editor = await Editor.start(new Folder({ "job.py": MANY }));
  await editor.open("job.py");
  expect(await editor.actions("job.py", "shout =")).toMatchObject([
    { title: "Replace the UDF `shout` with built-ins", kind: "quickfix", isPreferred: true },
    { title: "Make all safe unudf fixes in this file" },
    { title: "Ignore prefer-column-functions here" },
  ]);
  expect(await editor.actions("job.py", "df.withColumn")).toEqual([]);
  const [unsafe] = await editor.actions("job.py", "size_of");
  expect(unsafe?.title).toMatch(/`size_of`. This is unsafe: it assumes that `s` is of type/);
  expect(unsafe?.isPreferred).toBe(false);

  await editor.pick("job.py", "import", /^Make all/, ["source.fixAll"]);
  expect(editor.textOf("job.py")).toBe((await fixed("job.py", MANY)).toString());
  expect(await editor.actions("job.py", "import", { only: ["source.fixAll"] })).toEqual([]);

  await editor.pick("job.py", "size_of", /unsafe/);
  const saved = new Folder({ "job.py": MANY });
  await saved.unudf("fix --unsafe");
  expect(editor.textOf("job.py")).toBe(saved.read("job.py"));
});

const USER = 'from job import shout\n\nout = df.select(shout("name"))\n';
const PROJECT = { "job.py": IMPORT + SAFE, "closed.py": crlf(USER), "open.py": USER };

test.each([
  ["that asks for edits later", MODERN],
  ["that can do the least", {}],
])("a fix edits the other files, open or not, for an editor %s", async (_, capabilities) => {
  const unsaved = `# 😀\n${USER}`;
  const folder = new Folder({ ...PROJECT, "open.py": "" });
  const editor = await Editor.start(folder, capabilities);
  await editor.open("job.py");
  await editor.open("open.py", unsaved);
  await editor.warnings("job.py");
  // Nobody reports this file, and the fix must see it all the same.
  folder.write("new.py", USER);
  await editor.pick("job.py", "shout", /^Replace/);

  const saved = new Folder({ ...PROJECT, "open.py": unsaved, "new.py": USER });
  await saved.unudf("fix");
  for (const name of ["job.py", "closed.py", "open.py", "new.py"]) {
    expect(editor.textOf(name)).toBe(saved.read(name));
  }
  expect(editor.textOf("new.py")).toContain(".alias(");
  expect(folder.read("job.py")).toBe(PROJECT["job.py"]);
});

test("a fix that can't be made as offered is refused", async () => {
  const folder = new Folder({ "job.py": JOB });
  const editor = await Editor.start(folder);
  await editor.open("job.py");
  const [early] = await editor.actions("job.py", "shout");
  await editor.type("job.py", "upper", "lower");
  await expect(editor.run(early)).rejects.toThrow("The text has changed");

  const [action] = await editor.actions("job.py", "shout");
  folder.write("user.py", Buffer.from(`# coding: latin-1\n# caf\xe9\n${USER}`, "latin1"));
  await expect(editor.run(action)).rejects.toThrow(/user\.py, which is not in UTF-8/);
  folder.write("user.py", "from job import shout\n\nplain = shout.func\n");
  await expect(editor.run(action)).rejects.toThrow("the project has changed");
  expect(editor.textOf("job.py")).toBe(JOB.replace("upper", "lower"));
});

test("ignoring a finding writes a comment where one can stand", async () => {
  const editor = await Editor.start(new Folder());
  const ignore = "unudf: ignore[prefer-column-functions]";
  const udf = "F.udf(lambda s: s.upper())";
  const cases = [
    [`if x:\n    f = ${udf}\n`, `if x:\n    # ${ignore}\n    f = ${udf}\n`],
    [`f = \\\n    ${udf}\n`, `f = \\\n    ${udf}  # ${ignore}\n`],
    [`f = ["""\n""", ${udf}]\n`, `f = ["""\n""", ${udf}]  # ${ignore}\n`],
    [
      `# unudf: ignore[no-udf]\nf = ${udf}\n`,
      `# unudf: ignore[no-udf, prefer-column-functions]\nf = ${udf}\n`,
    ],
    [
      `# pylint: disable-next-line\nf = ${udf}\n`,
      `# pylint: disable-next-line\nf = ${udf}  # ${ignore}\n`,
    ],
  ];
  for (const [index, [before, after]] of cases.entries()) {
    const name = `job${index}.py`;
    await editor.open(name, crlf(IMPORT + before));
    await editor.pick(name, udf, /^Ignore prefer/);
    expect(editor.textOf(name)).toBe(crlf(IMPORT + after));
    expect(await editor.warnings(name)).toEqual([]);
  }
  await editor.open("job.ts", TYPESCRIPT);
  await editor.pick("job.ts", TYPESCRIPT_UDF, /^Ignore prefer/);
  expect(editor.textOf("job.ts")).toBe(TYPESCRIPT.replace("/* 😀", `// ${ignore}\r\n/* 😀`));
  expect(await editor.warnings("job.ts")).toEqual([]);
});

const ADVISED = `import uuid

${IMPORT}
new_id = F.udf(lambda: str(uuid.uuid4()))
${SAFE}for hour in range(24):
    df = df.withColumn(f"at_{hour}", F.hour("time") == hour)
`;

test("the other rules are shown and fixed too, but fixing all makes no suggestion", async () => {
  const folder = new Folder({ "job.py": ADVISED });
  const editor = await Editor.start(folder);
  await editor.open("job.py");
  editor.showsAdvice = true;
  const codes = async () => (await editor.warnings("job.py")).map(({ code }) => code);
  expect(await codes()).toEqual(
    expect.arrayContaining(["mark-nondeterministic", "no-with-column-in-loop"]),
  );

  await editor.pick("job.py", "import", /^Make all/, ["source.fixAll.unudf"]);
  expect(editor.textOf("job.py")).toContain("withColumns(");
  expect(editor.textOf("job.py")).toBe((await fixed("job.py", ADVISED)).toString());
  expect(await codes()).toEqual(["mark-nondeterministic"]);

  const [suggestion, ...others] = await editor.actions("job.py", "uuid4");
  expect(suggestion).toMatchObject({ title: "Add `.asNondeterministic()`", isPreferred: false });
  expect(others).toMatchObject([{ title: "Ignore mark-nondeterministic here" }]);
  await editor.run(suggestion);
  expect(await codes()).toEqual([]);

  await editor.type("job.py", editor.textOf("job.py"), ADVISED);
  expect(await codes()).toContain("no-with-column-in-loop");
  await editor.pick("job.py", "df.withColumn", /^Ignore no-with/);
  expect(await codes()).not.toContain("no-with-column-in-loop");
});
