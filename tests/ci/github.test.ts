import { expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { IMPORT, JOB, notebook, SAFE, STAYS } from "../support/jobs.js";

async function lines(files) {
  return (await new Folder(files).unudf("check --format github")).stdout.trimEnd().split(/\r|\n/);
}

test("a finding is an annotation, and a note is none", async () => {
  expect(await lines({ "job.py": JOB + STAYS })).toEqual([
    "::warning title=unudf (prefer-column-functions),file=job.py,line=3,endLine=3,col=9,endColumn=45" +
      "::job.py:3:9: The UDF `shout` can be replaced by the built-in upper.",
    "Checked 1 file: 2 UDFs.",
    "     1  with a safe fix: `unudf fix`",
    "     1  with no fix",
  ]);
});

test("a range of several lines has no columns", async () => {
  const [line] = await lines({ "job.py": IMPORT + SAFE.replace(", ", ",\n  ") });
  expect(line).toContain("file=job.py,line=2,endLine=3::");
});

test("a notebook's annotation is on the line of its JSON, and names the cell", async () => {
  const json = notebook([IMPORT, `\n${SAFE}`]);
  const number = json.split("\n").findIndex((line) => line.includes("shout")) + 1;
  const [line] = await lines({ "a.ipynb": json });
  expect(line).toMatch(new RegExp(`,line=${number},.*::a.ipynb:cell 2:2:9: The UDF`));
});

test("the user's text starts no command and ends no property", async () => {
  const unsafe = ["a", "b", "c"].map((name) => `${name} = F.udf(lambda s: len(s), "int")\n`);
  const output = await lines({ "a,b::c%0A\r\n::error::##[group].py": IMPORT + unsafe.join("") });
  const [first] = output;
  expect(first).toContain(",file=a%2Cb%3A%3Ac%250A%0D%0A%3A%3Aerror%3A%3A##[group].py,line=2,");
  expect(first).toContain("::a,b::c%250A");
  const others = output.filter((line) => !line.startsWith("::warning title=unudf"));
  expect(others.join("\n")).not.toMatch(/::|##\[/);
});

test("`fix` has neither format, since its places may be in text that isn't saved", async () => {
  const folder = new Folder({ "job.py": JOB });
  for (const format of ["github", "sarif"]) {
    expect(await folder.unudf(`fix --format ${format}`)).toMatchObject({ code: 2, stdout: "" });
  }
});
