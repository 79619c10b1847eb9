import { describe, expect, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { fixed, Folder } from "../support/folder.js";
import {
  databricks,
  IMPORT,
  JOB,
  notebook,
  SAFE,
  STAYS,
  TYPESCRIPT_JOB,
  UNSAFE,
  USE,
} from "../support/jobs.js";

const RULE = "unudf/prefer-column-functions";
const many = (count: number) =>
  Array.from({ length: count }, (_, index) => SAFE.replace("shout", `shout_${index}`)).join("");
const NOTEBOOK = notebook(["%pip install x", IMPORT, `x = "🙂"\n${SAFE}`, USE]);

describe("`eslint --fix` makes the command's edit", () => {
  test.each([
    ["job.py", "a Python job", JOB],
    ["job.ts", "a TypeScript job", TYPESCRIPT_JOB],
    ["job.py", "CRLF, a mark and emoji", `\ufeff# 🙂\n${JOB}`.replaceAll("\n", "\r\n")],
    ["job.ts", "CRLF and a mark", `\ufeff${TYPESCRIPT_JOB}`.replaceAll("\n", "\r\n")],
    ["job.py", "UDFs of each status", IMPORT + UNSAFE + many(3) + STAYS],
    ["job.py", "more UDFs than ESLint has passes", IMPORT + many(12)],
    ["job.py", "one of many disabled", `${IMPORT}# eslint-disable-next-line\n${many(9)}`],
    ["job.py", "a coding line over ASCII", `# coding: latin-1\n${JOB}`],
    ["job.py", "Databricks source", databricks(["select * from t\n", IMPORT, SAFE, USE])],
    ["job.ipynb", "a notebook", NOTEBOOK],
    ["job.ipynb", "a minified notebook", JSON.stringify(JSON.parse(NOTEBOOK))],
  ])("to %s: %s", async (name, _, text) => {
    const folder = new Folder({ [name]: text });
    await eslint(folder, { fix: true });
    expect(folder.read(name)).not.toBe(text);
    expect(folder.read(name)).toBe(String(await fixed(name, text)));
  });
});

test("messages and places are the command's", async () => {
  const folder = new Folder({ "a.py": JOB + UNSAFE + STAYS, "b.ts": TYPESCRIPT_JOB });
  const { messages } = await folder.check();
  expect(messages).toHaveLength(3);
  expect(await eslint(folder)).toMatchObject(
    messages.map(({ line, column, message }) => ({
      ruleId: RULE,
      severity: 1,
      line,
      column,
      message,
    })),
  );
});

test("an unsafe fix is a suggestion", async () => {
  const text = IMPORT + UNSAFE;
  const folder = new Folder({ "job.py": text });
  const [{ suggestions }] = await eslint(folder, { fix: true });
  expect(folder.read("job.py")).toBe(text);
  await folder.unudf("fix --unsafe");
  const { range, text: inserted } = suggestions[0].fix;
  expect(text.slice(0, range[0]) + inserted + text.slice(range[1])).toBe(folder.read("job.py"));
});

test("a notebook's message names the cell, and points into its JSON", async () => {
  const [{ message, line, column }] = await eslint(new Folder({ "a.ipynb": NOTEBOOK }));
  expect(message).toMatch(/^Cell 3, line 2: The UDF `shout`/);
  expect(NOTEBOOK.split("\n")[line - 1].slice(column - 1)).toMatch(/^F.udf\(/);
});

test("a file that ESLint would damage is left to the command", async () => {
  const bytes = Buffer.from(`# coding: latin-1\n${JOB}# café\n`, "latin1");
  const folder = new Folder({ "job.py": bytes });
  const [{ message }] = await eslint(folder, { fix: true });
  expect(message).toContain("the file is not in UTF-8. Run `unudf fix job.py`.");
  expect(folder.bytes("job.py")).toEqual(bytes);
});

test.each([
  ["an ignored UDF", { "a.py": `${IMPORT}# unudf: ignore\n${SAFE}` }],
  ["a disabled UDF in a notebook", { "a.ipynb": notebook([IMPORT, `# eslint-disable\n${SAFE}`]) }],
  ["an excluded file", { "a.py": JOB, "unudf.toml": 'exclude = ["a.py"]' }],
  ["another function named udf", { "a.py": "def udf(f):\n    return f\n\n\nf = udf(str)\n" }],
  ["a virtual environment", { "a.py": "", ".venv/lib/b.py": JOB }],
])("says nothing of %s", async (_, files) => {
  expect(await eslint(new Folder(files))).toEqual([]);
});

test("a mistake in the settings or the options is told", async () => {
  const folder = new Folder({ "a.py": JOB, "unudf.toml": 'sparc = "4.0"' });
  expect((await eslint(folder))[0].message).toContain("Did you mean `spark`?");
  const rules = { [RULE]: ["warn", { assume: ["luck"] }] } as const;
  await expect(eslint(folder, { rules })).rejects.toThrow("allowed values");
});
