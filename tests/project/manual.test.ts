import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { fixed, Folder } from "../support/folder.js";
import { IMPORT, JOB, STAYS } from "../support/jobs.js";
import { blocksOf, PAGES, read, ROOT, ROOT_PATH } from "../support/manual.js";

const GUIDE = "docs/getting-started.md";

test("the README's before and after are what the example's fix does", async () => {
  const [before, after] = blocksOf("README.md", "python");
  // Someone who followed the README has fixed the example already.
  const example = read("examples/job.py").replace(after, before);
  expect(example).toContain(before);
  expect((await fixed("job.py", example)).toString()).toContain(after);
});

test("the README's first command leaves no finding, where the example stands", async () => {
  const [, path] = /main\.js fix (\S+)/.exec(blocksOf("README.md", "sh")[0]);
  const args = ["fix", "--diff", "--format", "json", `${ROOT_PATH}/${path}`];
  const { stdout } = await new Folder().unudf(args);
  expect(JSON.parse(stdout)).toMatchObject({ files: 1, udfs: [], messages: [] });
});

test("the README's picture shows today's output; `npm run picture` draws it", async () => {
  const entities = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };
  const shown = read("docs/check.svg")
    .replace(/<title>.*?<\/title>|<[^>]*>/gs, "")
    .replace(/&\w+;/g, (entity) => entities[entity]);
  const folder = new Folder({ "orders.py": blocksOf(GUIDE, "python")[0] });
  const { stdout } = await folder.unudf("check");
  expect(shown.replace(/\s/g, "")).toBe(`$ unudf check${stdout}`.replace(/\s/g, ""));
});

test("the README tests as .ci/run does", () => {
  expect(blocksOf("README.md", "sh")).toContain("npm ci && npm test\n");
  expect(read(".ci/run")).toMatch(/^step "npm ci" npm ci /m);
  expect(read(".ci/run")).toMatch(/^ +npm test -- --ci /m);
});

test("the README lists every page", () => {
  const unlisted = PAGES.filter((page) => !read("README.md").includes(`](${page})`));
  expect(unlisted.filter((page) => /^docs\/[^/]*$/.test(page))).toEqual([]);
});

async function outputOf(command, folder) {
  const [, text, file] = /^echo '(.*)' >> (\S+)$/.exec(command) ?? [];
  if (file) return appendFileSync(folder.at(file), `${text}\n`) ?? "";
  const [, args, isQuiet] = /^unudf (.*?)( 2> \/dev\/null)?$/.exec(command);
  const { stdout, stderr } = await folder.unudf(args);
  // A formatter takes the space off a diff's empty line.
  return (isQuiet ? stdout : stdout + stderr).replace(/ +$/gm, "");
}

test("getting started shows what its commands print; UPDATE_FIXTURES=1 writes that", async () => {
  const folder = new Folder({ "orders.py": blocksOf(GUIDE, "python")[0] });
  let current = read(GUIDE);
  for (const block of blocksOf(GUIDE, "console")) {
    let transcript = "";
    for (const [line, command] of block.matchAll(/^\$ (.*)\n/gm)) {
      transcript += line + (await outputOf(command, folder));
    }
    current = current.replace(`${block}\`\`\``, () => `${transcript}\`\`\``);
  }
  if (process.env.UPDATE_FIXTURES) writeFileSync(new URL(GUIDE, ROOT), current);
  expect(read(GUIDE)).toBe(current);
  expect(folder.read("orders.py").match(/@F.udf/g)).toHaveLength(1);
});

test("the example of the settings is valid, and takes effect", async () => {
  const folder = new Folder({
    "pyproject.toml": blocksOf("docs/settings.md", "toml")[0],
    "schemas/orders.json": '{"type": "struct", "fields": [{"name": "a", "type": "long"}]}',
    "legacy/old.py": JOB,
    "job.py": IMPORT + STAYS,
  });
  const { files, messages } = await folder.check();
  expect(files).toBe(1);
  expect(messages).toContainEqual(expect.objectContaining({ rule: "no-udf" }));
});

test("the example of a baseline is what the command writes", async () => {
  const nameless = 'df.select(F.udf(lambda s: s.lower(), "string")("name"))\n';
  const folder = new Folder({ "jobs/people.py": JOB + nameless + nameless });
  await folder.unudf("baseline");
  expect(blocksOf("docs/ci.md", "json")).toEqual([folder.read("unudf-baseline.json")]);
});

test("the examples of extending unudf are in its source", () => {
  const excerpts = blocksOf("docs/extending.md", "ts");
  expect(excerpts.length).toBeGreaterThan(0);
  for (const excerpt of excerpts) {
    const [, path, code] = /\/\/ (\S+)\n(.*)/s.exec(excerpt);
    expect(read(path).replace(/^ +/gm, "")).toContain(code.replace(/^ +/gm, ""));
  }
});

test("each option that the manual gives a command is one of its options", async () => {
  const folder = new Folder();
  const uses = PAGES.flatMap((page) => [
    ...read(page).matchAll(/\bunudf (check|fix|verify|baseline|rule|lsp)\b([^`\n#]*)/g),
  ]);
  for (const [, command, rest] of uses) {
    const options = rest.match(/--[a-z-]+/g) ?? [];
    if (options.length === 0) continue;
    const { stdout } = await folder.unudf([command, "--help"]);
    expect(stdout.match(/--[a-z-]+/g)).toEqual(expect.arrayContaining(options));
  }
});

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = page.replace(/^```.*?^```$/gms, "").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map(
    (text) =>
      `#${text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replace(/ /g, "-")}`,
  );
}

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const prose = read(page).replace(/^```.*?^```$|`[^`\n]*`/gms, "");
  const links = prose.match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  const broken = links.filter((link) => {
    const target = new URL(link, new URL(page, ROOT));
    if (!existsSync(target)) return true;
    return target.hash !== "" && !anchorsOf(read(target.href)).includes(target.hash);
  });
  expect(broken).toEqual([]);
});
