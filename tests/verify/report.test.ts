import { existsSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { formatPage } from "../../cli/page/page.js";
import { Folder } from "../support/folder.js";
import { IMPORT, notebook, SAFE, STAYS, TYPESCRIPT_JOB, UNSAFE } from "../support/jobs.js";
import { FACTS } from "./page-facts.js";

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', amp: "&" };

function textOf(markup: string): string {
  return markup
    .replace(/<[^>]*>/g, "")
    .replace(/&(\w+);/g, (_, name: string) => ENTITIES[name] ?? "")
    .trim();
}

/** The code of each side of a fix, and then of its folded parts. */
function sidesOf(page: string, name: string): string[] {
  const card = page.split('class="card"').find((each) => each.includes(`<h3>${name}</h3>`)) ?? "";
  const figures = card.match(/<\/figcaption>[^]*?<\/figure>/g) ?? [];
  return figures.map(textOf);
}

test("the page shows each UDF beside its fix, and those that stay", async () => {
  const files = {
    "unudf.toml": 'assume = ["no-nan"]\n',
    "text.py": "def tidy(s):\n    return s.strip()\n",
    "job.py": `${IMPORT}from text import tidy\n\nclean = F.udf(tidy)\n${UNSAFE}${STAYS}`,
    "user.py": 'from job import clean\n\nout = df.select(clean("name"))\n',
    "book.ipynb": notebook([IMPORT, `${SAFE.trim()}  # unudf: ignore`]),
    "job.ts": TYPESCRIPT_JOB,
    "broken.py": "udf(",
  };
  const folder = new Folder(files);
  const { code, stdout } = await folder.unudf("verify --timed-rows 2000 --report report.html");
  expect([code, stdout]).toEqual([1, expect.stringContaining("3 UDFs: 3 same")]);
  const page = folder.read("report.html");
  const text = textOf(page);
  expect(text).toContain("All 3 fixes matched their UDFs on every row tried");
  expect(text).toContain("Assuming no-nan");
  expect(text).toContain("2 of the 3 fixes were not timed");
  expect(text).toMatch(/It assumes that s is of type/);
  expect(text).toMatch(
    /shout\s+book.ipynb, cell 2, line 1\s+It has a fix, which a comment silences/,
  );
  expect(text).toMatch(/load\s+job.py:6\s+.*open/);
  expect(text).toContain("broken.py: ");
  expect(page).not.toContain(folder.path);

  const [before, after, ...folded] = sidesOf(page, "clean");
  expect(before).toBe("def tidy(s):\n    return s.strip()\nclean = F.udf(tidy)");
  expect(after).toMatch(/^def clean\(/);
  expect(folded.join()).toContain("def _strip(");
  expect(folded.join()).toContain('clean("name").alias("tidy(name)")');
  for (const [name, content] of Object.entries(files)) expect(folder.read(name)).toBe(content);
  await folder.unudf("fix");
  expect(folder.read("job.py")).toContain(after);
  expect(folder.read("job.ts")).toContain(sidesOf(page, "shout")[1]);
  expect(sidesOf(page, "shout")[1]).toMatch(/^export function shout\([^]*\n}$/);
});

test("a user's text stays text, and a difference comes first", () => {
  const page = formatPage(FACTS);
  expect(page).not.toMatch(/<(img|script)|\u202e/);
  expect(page).toContain("\\u202e");
  expect(page.match(/<span/g)).toHaveLength(page.match(/<\/span>/g)?.length ?? -1);
  expect(textOf(page)).toContain("1 of 6 fixes differs from its UDF");
  expect(page.match(/(?<=<h3>)\w+/g)?.slice(0, 3)).toEqual(["wrong", "idle", "tenfold"]);
});

test("with no UDF, the page says so", async () => {
  const folder = new Folder({ "job.py": "x = 1\n" });
  expect(await folder.unudf("verify --report r.html")).toMatchObject({ code: 0 });
  expect(folder.read("r.html")).toContain("No UDF has a fix to verify");
});

test.each([
  ["job.py", "must end in .html"],
  ["absent/report.html", "there is no such folder"],
])("--report %s is refused before anything runs", async (name, message) => {
  const folder = new Folder({ "job.py": IMPORT + SAFE });
  const outcome = await folder.unudf(["verify", "--report", name]);
  expect(outcome).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(folder.read("job.py")).toBe(IMPORT + SAFE);
  expect(existsSync(folder.at("absent"))).toBe(false);
});
