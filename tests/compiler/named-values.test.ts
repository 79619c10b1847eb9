/** A creator follows the constants that it reads, or says that it doesn't. */

import { describe, expect, test } from "@jest/globals";
import type { Language } from "../../text/file-kinds.js";
import { checkOnEngine } from "../support/fixtures/check-on-engine.js";
import { fixedAndEdited, writtenOutIn } from "../support/fixtures/edited.js";
import { parseFixture } from "../support/fixtures/fixture.js";
import { rewrite } from "../support/fixtures/rewrite.js";
import {
  FOLLOWED_IN_PYTHON,
  FOLLOWED_IN_TYPESCRIPT,
  pythonJob,
  pythonJobOf,
  typeScriptJobOf,
} from "./named-values.js";

async function writtenOut(language: Language, job: string): Promise<string[]> {
  return writtenOutIn((await fixedAndEdited(language, job, ["", ""])).after);
}

describe("Python", () => {
  test.each(FOLLOWED_IN_PYTHON)("needs no comment for %s, edited to %s, in %s", async (...edit) => {
    expect(await writtenOut("python", pythonJobOf(edit))).toEqual([]);
  });

  test.each([
    ["None", "s if K is None else s[:K]", "string"],
    ["1", "n ** K", "bigint"],
    ["2", "round(x, K)", "double"],
    ["False", "open(s).read() if K else s", "string"],
    ["[]", 'next((name for key, name in K if key == s), "other")', "string"],
    ["[]", 'next((row[1] for row in K if row[0] == s), "other")', "string"],
    ['{"a": 1}', 's in K and list(K).index("a") == 0', "boolean"],
  ])("owns up to %s in %s", async (value, result, returns) => {
    expect(await writtenOut("python", pythonJobOf([value, "", result, returns]))).toEqual(["K"]);
  });

  test.each([
    ["a regex", 'import re\nK = "b+"', "$: bool(re.search(K, s))", ["K"]],
    ["an object", "import datetime\nK = datetime.timedelta(0)", "$: n > K.days", ["K"]],
    ["a helper's default", "K = 0\ndef over(v, most=K):\n    return v > most", "$: over(n)", ["K"]],
    ["a default that is None", "K = None", "$, most=K: most is None or n > most", ["K"]],
    ["a default", "K = 0", "$, most=K: n > most", []],
    ["an empty default", "", "$, blocked=(): s in blocked", []],
    ["one of two", "K = None\nL = []", "$: K is None and s in L", ["K"]],
    ["an item", 'K = {"most": None}', '$: K["most"] is None or n > 1', ["K"]],
    ["a broadcast", "K = spark.sparkContext.broadcast([])", "$: s in K.value", []],
  ])("%s", async (_, setup, lambda, names) => {
    const job = pythonJob(setup, `F.udf(lambda ${lambda}, "boolean")`, lambda);
    expect(await writtenOut("python", job)).toEqual(names);
  });

  test.each([
    ["[]", "s in settings.K", []],
    ["None", "settings.K is None or n > 1", ["settings.K"]],
  ])("another module's %s", async (value, result, names) => {
    const job = pythonJob("import settings", `F.udf(lambda $: ${result}, "boolean")`, result);
    expect(await writtenOut("python", `${job}#: file settings.py\nK = ${value}\n`)).toEqual(names);
  });

  test.each(["3.5", "4.0"])(
    "SQL for Spark %s gets the comment at the registration",
    async (spark) => {
      const job = `#: spark ${spark}
# unudf: columns s string
K = []
spark.udf.register("allowed", lambda s: s not in K, "boolean")
spark.sql("select allowed(s) as result from people")
`;
      const fixture = parseFixture("registered", "python", job, null);
      expect(writtenOutIn((await rewrite(fixture, fixture.before)).modules)).toEqual(["K"]);
    },
  );

  test("a UDF that is called where it is made keeps the comment", async () => {
    const job = pythonJobOf(["None", "", "K is None or n > K", "boolean"]);
    const udf = /^f = (.*)\n/m.exec(job) ?? ["", ""];
    const inline = job.replace(udf[0], "").replace(' f("n")', ` ${udf[1]}("n")`);
    expect(await writtenOut("python", inline)).toEqual(["K"]);
  });
});

describe("a notebook's parameter", () => {
  const fix = async (parameters: string, result: string, later = "") => {
    const job = pythonJob(later, `F.udf(lambda $: ${result}, "boolean")`, result);
    const cell = (source: string, tags: string[]) => ({
      cell_type: "code",
      metadata: { tags },
      source,
    });
    const cells = [cell(parameters, ["parameters"]), cell(job.replace(/^#:.*\n/gm, ""), [])];
    const metadata = { language_info: { name: "python" } };
    const notebook = { "job.ipynb": JSON.stringify({ cells, metadata, nbformat: 4 }) };
    const { modules, left } = await rewrite(parseFixture("notebook", "python", "", null), notebook);
    return left[0] ?? modules["job.ipynb"];
  };

  test.each([
    ["K = []", "s not in K", "~s.isin(*K)"],
    ['K = ["a"]', "s in K", "s.isin(*K)"],
    ["K = {}", "K.get(s, False)", "K.items()"],
    ["K = 0", "s.lower() == 'a' or len(s) > K", "> F.lit(K)"],
  ])("%s is read by name in %s", async (parameters, result, code) => {
    expect(await fix(parameters, result)).toContain(code);
  });

  test.each([
    ["K = []", "any(key == s for key, _ in K)", ""],
    ["K = None", "K is None or n > 1", ""],
    ["K = []", "s in K", "def add(name):\n    K.append(name)"],
  ])("%s gets no fix in %s %s", async (parameters, result, later) => {
    expect(await fix(parameters, result, later)).toMatch(/^f \(none\)/);
  });
});

describe("TypeScript", () => {
  test.each(FOLLOWED_IN_TYPESCRIPT)("%s becomes %s in %s", async (from, to, result, returns) => {
    const job = typeScriptJobOf([from, to, result, returns]);
    const edited = await fixedAndEdited("typescript", job, [`K = ${from}`, `K = ${to}`]);
    expect(writtenOutIn(edited.after)).toEqual([]);
    checkOnEngine(edited);
  });

  test.each([
    ["null as number | null", "K === null || n > K"],
    ["/b+/", "K.test(s)"],
    ["[] as [string, number][]", "K.some(([key, most]) => key === s && most > 1)"],
    ["[] as string[][]", "K.some((row) => row[0] === s)"],
    ["{ a: 1 }", "Object.keys(K).includes(s)"],
    ["{} as { most?: number }", "n > (K.most ?? 0)"],
  ])("owns up to %s in %s", async (value, result) => {
    const job = typeScriptJobOf([value, "", result, "boolean"]);
    expect(await writtenOut("typescript", job)).toEqual(["K"]);
  });
});
