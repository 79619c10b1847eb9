/** Runs that are killed, and runs that meet. */

import fs from "node:fs";
import { afterEach, describe, expect, jest, test } from "@jest/globals";
import { digestOf } from "../../cli/writing/journal.js";
import { Folder } from "../support/folder.js";
import { IMPORT } from "../support/jobs.js";

afterEach(() => {
  jest.restoreAllMocks();
});

const [UDFS, JOB] = ["lib/text.py", "jobs/daily.py"];
const BEFORE = {
  "unudf.toml": "",
  [UDFS]: `${IMPORT}\n\n@F.udf("string")\ndef quiet(s):\n    return s.lower()\n`,
  [JOB]: 'from lib.text import quiet\n\n\ndef run(df):\n    return df.select(quiet("city"))\n',
};
const NOTE = "# edited since\n";

type Files = Record<string, string>;

function contents(folder: Folder): Files {
  const names = fs.readdirSync(folder.path, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => fs.lstatSync(folder.at(name)).isFile());
  return Object.fromEntries(files.map((name) => [name, folder.read(name)]));
}

/** What a kill would leave before each step of writing, and what the whole run leaves. */
async function moments(): Promise<{ killed: Files[]; after: Files; half: Files }> {
  const folder = new Folder(BEFORE);
  const killed: Files[] = [];
  for (const name of ["writeFileSync", "fsyncSync", "renameSync", "rmSync"] as const) {
    const real = fs[name] as (...args: unknown[]) => void;
    jest.spyOn(fs, name).mockImplementation((...args) => {
      killed.push(contents(folder));
      real(...args);
    });
  }
  await folder.unudf("fix");
  jest.restoreAllMocks();
  const after = contents(folder);
  const half = killed.find((each) => each[UDFS] === after[UDFS] && each[JOB] === BEFORE[JOB]);
  if (!half) throw new Error("the fix was never half made");
  return { killed, after, half };
}

const journalIn = (files: Files) =>
  Object.keys(files).find((name) => name.endsWith(".journal")) ?? "";

describe("after a kill", () => {
  test("at any step, the next run leaves the whole fix and no other file", async () => {
    const { killed, after } = await moments();
    expect(after[JOB]).toContain('.alias("quiet(city)")');
    expect(Object.keys(after).sort()).toEqual(Object.keys(BEFORE).sort());
    expect(killed.length).toBeGreaterThan(10);
    for (const files of killed) {
      const folder = new Folder(files);
      expect((await folder.unudf("fix")).code).toBe(0);
      expect(contents(folder)).toEqual(after);
    }
  });

  test("a run on any one file of the project finishes it", async () => {
    const { half, after } = await moments();
    const folder = new Folder(half);
    expect((await folder.unudf(`fix ${UDFS}`)).stderr).toContain(`now finished, in ${JOB}`);
    expect(contents(folder)).toEqual(after);
  });

  test.each(["check", "fix --diff"])("`%s` says so, and writes nothing", async (command) => {
    const { half } = await moments();
    const folder = new Folder(half);
    expect((await folder.unudf(command)).stderr).toContain("`unudf fix` mends that");
    expect(contents(folder)).toEqual(half);
  });

  test.each([UDFS, JOB])("an edit of %s is kept, and so is the fix", async (name) => {
    const { half, after } = await moments();
    const folder = new Folder({ ...half, [name]: NOTE + half[name] });
    await folder.unudf("fix");
    expect(contents(folder)).toEqual({ ...after, [name]: NOTE + after[name] });
  });

  test("a file that was put back and edited counts as without the fix", async () => {
    const { half, after } = await moments();
    const folder = new Folder({ ...half, [UDFS]: NOTE + BEFORE[UDFS] });
    expect((await folder.unudf("fix")).stderr).toBe("");
    expect(contents(folder)).toEqual({ ...after, [UDFS]: NOTE + after[UDFS] });
  });

  test("edits on both sides are left alone, and named", async () => {
    const { half } = await moments();
    const edited = { [UDFS]: NOTE + half[UDFS], [JOB]: NOTE + half[JOB] };
    const folder = new Folder({ ...half, ...edited });
    const { code, stderr } = await folder.unudf("fix");
    expect([code, stderr]).toEqual([2, expect.stringContaining(`changed ${UDFS} and not ${JOB}`)]);
    expect(contents(folder)).toEqual({ ...BEFORE, ...edited });
  });

  test("a staged file that is damaged is never put in place", async () => {
    const { half, after } = await moments();
    const staged = Object.keys(half).find((name) => name.endsWith(".new")) ?? "";
    const folder = new Folder({ ...half, [staged]: "from lib" });
    expect((await folder.unudf("fix")).stderr).toContain("undone");
    expect(contents(folder)).toEqual(after);
  });
});

describe("a journal that can't be trusted", () => {
  test.each([
    ['{"version": 1, "fil', "it is damaged"],
    ['{"version": 1, "files": [{"path": 7}]}', "it is damaged"],
    ["null", "it is damaged"],
    ['{"version": 2}', "a newer unudf wrote it"],
  ])("%s stops the run", async (text, words) => {
    const { half } = await moments();
    const files = { ...half, [journalIn(half)]: text };
    const folder = new Folder(files);
    expect(await folder.unudf("fix")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
    expect(contents(folder)).toEqual(files);
  });

  test.each(["../outside/a.py", "link/a.py", "ABSOLUTE"])("can't write to %s", async (path) => {
    const token = "0123456789ab";
    const folder = new Folder({
      "outside/a.py": "old\n",
      [`outside/.unudf-${token}-1.new`]: "new\n",
      "project/unudf.toml": "",
      "project/b.py": "new\n",
    });
    fs.symlinkSync("../outside", folder.at("project/link"));
    const entry = { before: digestOf("old\n"), after: digestOf("new\n"), added: [] };
    const paths = ["b.py", path.replace("ABSOLUTE", folder.at("outside/a.py"))];
    const journal = `project/.unudf-${token}-00000000-1.journal`;
    folder.write(
      journal,
      JSON.stringify({ version: 1, files: paths.map((each) => ({ ...entry, path: each })) }),
    );
    fs.utimesSync(folder.at(journal), 0, 0);
    const before = contents(folder);
    expect((await folder.unudf("fix project")).stderr).toContain("outside the project");
    expect(contents(folder)).toEqual(before);
  });
});

describe("beside another run", () => {
  /** As if the process that started this one had written it. */
  const ofLiveRun = (name: string) => name.replace(/\d+(?=\.journal$)/, String(process.ppid));

  function withLiveJournal(half: Files): Files {
    const { [journalIn(half)]: text, ...rest } = half;
    return { ...rest, [ofLiveRun(journalIn(half))]: text };
  }

  test("its files are left to it", async () => {
    const files = withLiveJournal((await moments()).half);
    const folder = new Folder(files);
    const { code, stderr } = await folder.unudf("fix");
    expect([code, stderr]).toEqual([2, expect.stringContaining(`process ${process.ppid}`)]);
    expect(contents(folder)).toEqual(files);
  }, 30_000);

  test("an old lock is stale, whoever has its number now", async () => {
    const { half, after } = await moments();
    const folder = new Folder(withLiveJournal(half));
    fs.utimesSync(folder.at(ofLiveRun(journalIn(half))), 0, 0);
    await folder.unudf("fix");
    expect(contents(folder)).toEqual(after);
  });

  test("one that starts to write first is waited for, and not undone", async () => {
    const { half, after } = await moments();
    const folder = new Folder(BEFORE);
    const other = ofLiveRun(journalIn(half));
    jest.spyOn(fs, "accessSync").mockImplementationOnce(() => {
      folder.write(other, "");
      setTimeout(() => {
        for (const name of [UDFS, JOB]) folder.write(name, after[name]);
        fs.rmSync(folder.at(other));
      }, 100);
    });
    expect((await folder.unudf("fix")).stderr).toContain("it has changed since it was read");
    expect(contents(folder)).toEqual(after);
  });
});
