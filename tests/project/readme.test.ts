import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { fixed } from "../support/folder.js";

const root = new URL("../../", import.meta.url);
const read = (path: string) => readFileSync(new URL(path, root), "utf8");

test("the README's before and after are what the example's fix does", async () => {
  const [before, after] = Array.from(
    read("README.md").matchAll(/```python\n(.*?)```/gs),
    (match) => match[1],
  );
  // Someone who followed the README has fixed the example already.
  const example = read("examples/job.py").replace(after, before);
  expect(example).toContain(before);
  expect((await fixed("job.py", example)).toString()).toContain(after);
}, 120_000);

const pages = readdirSync(new URL("docs", root), { recursive: true, encoding: "utf8" }).filter(
  (name) => name.endsWith(".md"),
);

test.each(["README.md", ...pages.map((name) => `docs/${name}`)])(
  "the links of %s lead somewhere",
  (page) => {
    const links = Array.from(
      read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g),
      (match) => match[1],
    );
    expect(links.filter((link) => !existsSync(new URL(link, new URL(page, root))))).toEqual([]);
  },
);
