import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import Ajv from "ajv";
import { RULES } from "../../rules/catalog.js";
import { RULE_SUMMARIES } from "../../rules/summaries.js";
import { Folder } from "../support/folder.js";
import * as jobs from "../support/jobs.js";
import { exampleOf } from "../support/manual.js";
import { lint } from "../support/rules.js";

const { IMPORT, JOB, notebook, SAFE, STAYS, UNSAFE, USE } = jobs;
const require = createRequire(import.meta.url);
const ajv = new Ajv({ schemaId: "auto", format: "full", allErrors: true });
ajv.addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
const validate = ajv.compile(require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));

function runOf(text) {
  const log = JSON.parse(text);
  expect(validate(log) ? [] : validate.errors).toEqual([]);
  return log.runs[0];
}

async function sarif(folder, ...args) {
  return runOf((await folder.unudf(["check", "--format", "sarif", ...args])).stdout);
}

// What follows reads a log as another program would, with nothing of unudf's.

function artifactOf(run, { uri, uriBaseId, index }) {
  const path = fileURLToPath(new URL(uri, run.originalUriBaseIds[uriBaseId]?.uri));
  const encoding = { "UTF-8": "utf8", "latin-1": "latin1" }[run.artifacts[index].encoding];
  const text = readFileSync(path, encoding);
  const mark = text.startsWith("\ufeff") ? "\ufeff" : "";
  return { path, encoding, mark, text: text.slice(mark.length) };
}

function offsetsOf(text, { startLine, startColumn, endLine, endColumn }) {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const at = (line, column) => lines.slice(0, line - 1).join("").length + column - 1;
  return [at(startLine, startColumn), at(endLine, endColumn)];
}

function textAt(run, { physicalLocation: { artifactLocation, region } }) {
  const { text } = artifactOf(run, artifactLocation);
  return text.slice(...offsetsOf(text, region));
}

function applied(run, { artifactLocation, replacements }) {
  const { path, encoding, mark, text } = artifactOf(run, artifactLocation);
  let result = text;
  for (const { deletedRegion, insertedContent } of replacements.toReversed()) {
    const [start, end] = offsetsOf(text, deletedRegion);
    result = result.slice(0, start) + insertedContent.text + result.slice(end);
  }
  return { path, bytes: Buffer.from(mark + result, encoding) };
}

const MAKING = 'F.udf(lambda s: s.upper(), "string")';
const IN_JSON = JSON.stringify(MAKING).slice(1, -1);
const EMOJI_JOB = `# 🎉\n${IMPORT}\nnote = "🎉"; x = 1\ndf.select(F.lit("🎉"), ${MAKING}("name"))\n`;
const OUTPUTS = { cell_type: "markdown", metadata: {}, source: "🎉".repeat(10_000) };

test.each([
  ["job.py", EMOJI_JOB, MAKING],
  ["crlf.py", EMOJI_JOB.replaceAll("\n", "\r\n"), MAKING],
  ["cr.py", JOB.replaceAll("\n", "\r"), MAKING],
  ["mark.py", `\ufeff${IMPORT}${SAFE}`.trimEnd(), MAKING],
  ["latin.py", Buffer.from(`# coding: latin-1\n# é\n${JOB}`, "latin1"), MAKING],
  ["a b/c:d #1 100% [ü🎉]?.py", JOB, MAKING],
  ["cells.ipynb", notebook(["%pip install x", EMOJI_JOB]).replaceAll("\n", "\r\n"), IN_JSON],
  ["minified.ipynb", JSON.stringify(JSON.parse(notebook([OUTPUTS, JOB, OUTPUTS]))), IN_JSON],
  ["databricks.py", jobs.databricks(["# MAGIC %md hi\n", IMPORT, SAFE + USE]), MAKING],
  ["job.ts", jobs.TYPESCRIPT_JOB, expect.stringMatching(/^udf/)],
])("in %s, the region is the UDF and the fix is that of `unudf fix`", async (name, text, udf) => {
  const folder = new Folder({ [name]: text });
  const run = await sarif(folder);
  const [{ locations, fixes }] = run.results;
  expect(textAt(run, locations[0])).toEqual(udf);
  expect(JSON.stringify(fixes).length).toBeLessThan(2000);
  const { path, bytes } = applied(run, fixes[0].artifactChanges[0]);
  await folder.unudf("fix");
  expect(path).toBe(folder.at(name));
  expect(bytes).toEqual(folder.bytes(name));
});

test.each(RULES)("$name has its place and its fixes", async (rule) => {
  const files = exampleOf(rule.name);
  const run = await sarif(new Folder(files));
  const result = run.results.find(({ ruleId }) => ruleId === rule.name);
  const [{ underlined, fixes }] = await lint(rule, files["job.py"]);
  expect([result.level, textAt(run, result.locations[0])]).toEqual(["error", underlined]);
  expect(
    (result.fixes ?? []).map(({ properties, artifactChanges }) => [
      properties.safety,
      String(applied(run, artifactChanges[0]).bytes),
    ]),
  ).toEqual(fixes.map(({ safety, output }) => [safety, output]));
});

test("a fix lists each file that it edits", async () => {
  const folder = new Folder({
    "udfs.py": IMPORT + SAFE,
    "job.py": 'from udfs import shout\n\ndf.select(shout("name")).show()\n',
  });
  const run = await sarif(folder);
  const changes = run.results[0].fixes[0].artifactChanges.map((change) => applied(run, change));
  const { changedFiles } = JSON.parse((await folder.unudf("fix --format json")).stdout);
  expect(changes.map(({ path }) => path).sort()).toEqual(changedFiles.map((f) => folder.at(f)));
  for (const { path, bytes } of changes) expect(bytes).toEqual(readFileSync(path));
});

test("each result has its rule, its level, its cause, and the safety of its fix", async () => {
  const folder = new Folder({
    "job.py": IMPORT + SAFE + UNSAFE + STAYS,
    "old.py": "print 'udf'\n",
    "unudf.toml": '[rules]\nno-udf = "error"\n',
  });
  const run = await sarif(folder);
  const { rules } = run.tool.driver;
  const results = run.results.filter(({ ruleId }) => /^(no-udf|prefer-col|syntax)/.test(ruleId));
  expect(
    results.map((each) => [
      rules[each.ruleIndex].id,
      each.level,
      each.fixes?.[0].properties.safety,
    ]),
  ).toEqual([
    ["prefer-column-functions", "warning", "safe"],
    ["prefer-column-functions", "warning", "unsafe"],
    ["no-udf", "error", undefined],
    ["syntax-error", "error", undefined],
  ]);
  expect(results[1].fixes[0].description.text).toContain("This is unsafe");
  expect(textAt(run, results[2].relatedLocations[0])).toContain("open");
  for (const { name } of RULE_SUMMARIES) {
    const { help } = rules.find(({ id }) => id === name);
    expect(help.markdown).toContain(`# ${name}\n`);
    expect(help.markdown).not.toContain(".md");
  }
});

test("a notebook's message names the cell", async () => {
  const { results } = await sarif(new Folder({ "a.ipynb": notebook([IMPORT, `\n${SAFE}`]) }));
  expect(results[0].message.text).toMatch(/^Cell 2, line 2: The UDF `shout`/);
});

test("the user's text is no placeholder and no link", async () => {
  const folder = new Folder({ "job.py": `# unudf: columns a {0}\n${JOB}`, "b.py": "udf = [a](1}" });
  const { results } = await sarif(folder);
  const texts = results.map(({ message }) => message.text).join("\n");
  expect(texts).toMatch(/\{\{|\}\}/);
  expect(texts.replace(/\{\{|\}\}/g, "")).not.toMatch(/[{}]/);
});

test("fingerprints outlast moved lines, and differ within a file", async () => {
  const folder = new Folder({ "job.py": JOB + SAFE });
  const prints = async () => (await sarif(folder)).results.map((r) => r.partialFingerprints);
  const before = await prints();
  expect(before[0]).not.toEqual(before[1]);
  folder.write("job.py", `\n\n${JOB}\n${SAFE}`);
  expect(await prints()).toEqual(before);
});

test("a file outside the working folder has an absolute URI", async () => {
  const other = new Folder({ "[a]|b.py": JOB });
  const run = await sarif(new Folder(), other.path);
  expect(textAt(run, run.results[0].locations[0])).toBe(MAKING);
});

test("--sarif-file writes it beside another report, also when there is no finding", async () => {
  const folder = new Folder({ "job.py": JOB });
  const outcome = await folder.unudf("check --sarif-file out.sarif");
  expect(outcome).toEqual(await folder.unudf("check"));
  expect(runOf(folder.read("out.sarif")).results).toHaveLength(1);
  await folder.unudf("baseline");
  await folder.unudf("check --sarif-file out.sarif --baseline unudf-baseline.json");
  expect(runOf(folder.read("out.sarif")).results).toEqual([]);
});

test("--sarif-file never takes a source file", async () => {
  const folder = new Folder({ "job.py": JOB });
  expect(await folder.unudf("check --sarif-file job.py")).toMatchObject({ code: 2, stdout: "" });
  expect(folder.read("job.py")).toBe(JOB);
});
