import { expect, test } from "@jest/globals";
import { Editor } from "../support/editor.js";
import { fixed, Folder } from "../support/folder.js";
import { databricks, IMPORT, notebook, SAFE, sourcesOf, USE } from "../support/jobs.js";

const UDF = 'F.udf(lambda s: s.upper(), "string")';
const CELLS = [`%pip install x\n${IMPORT}`, `%%time\n# 😀\n${SAFE}`, 'df.select(shout("name"))'];

test.each([
  ["job.ipynb", notebook(CELLS), JSON.stringify(UDF).slice(1, -1)],
  ["job.py", databricks([IMPORT, "# MAGIC %md 😀\n", SAFE, USE]).replaceAll("\n", "\r\n"), UDF],
  [
    "job.sql",
    `-- Databricks notebook source\n${`%python\n${IMPORT}${SAFE}`.replace(/^.+/gm, "-- MAGIC $&")}`,
    UDF,
  ],
  [
    "job.json",
    `{"name": "Job", "properties": ${notebook(CELLS)}}`,
    JSON.stringify(UDF).slice(1, -1),
  ],
])("%s as text gets the command's fix", async (name, text, written) => {
  const editor = await Editor.start(new Folder({ [name]: text }));
  await editor.open(name);
  expect(await editor.underlined(name)).toEqual([written]);
  await editor.pick(name, written, /^Replace/);
  expect(editor.textOf(name)).toContain("def shout(");
  expect(Buffer.from(editor.textOf(name))).toEqual(await fixed(name, text));
});

const cell = (id: number) => `vscode-notebook-cell:/job.ipynb#${id}`;

/** Cell 0 is Markdown that looks like code. */
async function openNotebook() {
  const settings = '[rules]\nno-null-unsafe-udf = "off"\n';
  const folder = new Folder({ "unudf.toml": settings, "job.ipynb": notebook([]) });
  const editor = await Editor.start(folder);
  const uri = editor.uriOf("job.ipynb");
  const opened = (id: number, text: string, languageId = "python") => {
    editor.buffers.set(cell(id), { text, version: 1 });
    return { uri: cell(id), languageId, version: 1, text };
  };
  const change = (cells: object) =>
    editor.notify("notebookDocument/didChange", {
      notebookDocument: { uri, version: 2 },
      change: { cells },
    });
  editor.tell = (own, version, changes) =>
    change({ textContent: [{ document: { uri: own, version }, changes }] });
  const texts = ["shout.func", ...CELLS];
  await editor.notify("notebookDocument/didOpen", {
    notebookDocument: {
      uri,
      notebookType: "jupyter-notebook",
      version: 1,
      cells: texts.map((_, id) => ({ kind: id === 0 ? 1 : 2, document: cell(id) })),
    },
    cellTextDocuments: texts.map((text, id) => opened(id, text, id === 0 ? "markdown" : "python")),
  });
  return { editor, uri, opened, change };
}

test("a notebook that comes cell by cell gets the command's fix, in each cell", async () => {
  const { editor } = await openNotebook();
  expect(await editor.underlined(cell(2))).toEqual([UDF]);
  expect(await editor.hover(cell(2), "udf(")).toContain("def shout(");

  const onSave = (kind: string) => editor.actions(cell(1), "%", { only: [kind], triggerKind: 2 });
  expect(await onSave("source.fixAll")).toEqual([]);
  await editor.run((await onSave("notebook.source.fixAll"))[0]);
  const texts = [1, 2, 3].map((id) => editor.textOf(cell(id)));
  expect(texts).toEqual(sourcesOf(await fixed("job.ipynb", notebook(CELLS))));
  expect(texts[2]).toContain(".alias(");
  expect(await editor.warnings(cell(2))).toEqual([]);
});

test("cells may be added, moved, broken and removed", async () => {
  const { editor, uri, opened, change } = await openNotebook();
  const splice = (start: number, deleteCount: number, ids: number[], didOpen: object[] = []) => {
    const cells = ids.map((id) => ({ kind: 2, document: cell(id) }));
    return change({ structure: { array: { start, deleteCount, cells }, didOpen } });
  };
  await editor.warnings(cell(2), (all) => all.length === 1);
  await splice(4, 0, [4], [opened(4, "shout.func")]);
  await editor.warnings(cell(2), (all) => all.length === 0);
  await splice(4, 0, [], [opened(4, "shout.func", "sql")]);
  await editor.warnings(cell(2), (all) => all.length === 1);

  await splice(0, 3, [1, 2]);
  await editor.type(cell(2), "# 😀", "if\n# 😀");
  expect(await editor.warnings(cell(2))).toMatchObject([
    { code: "prefer-column-functions", range: { start: { line: 3 } } },
    { code: "syntax-error", severity: 3, range: { start: { line: 1 } } },
  ]);
  await editor.type(cell(2), "if\n", "");
  await editor.pick(cell(2), UDF, /^Ignore/);
  expect(editor.textOf(cell(2))).toContain("# unudf: ignore[prefer-column-functions]\nshout");
  await editor.type(cell(2), "unudf: ignore", "");
  expect(await editor.underlined(cell(2))).toEqual([UDF]);

  await editor.notify("notebookDocument/didClose", {
    notebookDocument: { uri },
    cellTextDocuments: [],
  });
  editor.buffers.clear();
  expect(await editor.warnings(cell(2))).toEqual([]);
});
