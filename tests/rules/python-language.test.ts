import { expect, test } from "@jest/globals";
import { eslint } from "../support/eslint.js";
import { Folder } from "../support/folder.js";
import { IMPORT, SAFE } from "../support/jobs.js";

const lint = (text: string | Buffer, rules = {}) => eslint(new Folder({ "a.py": text }), { rules });

test.each([
  [`# eslint-disable-next-line unudf/prefer-column-functions\n${SAFE}`, []],
  [`${SAFE.trimEnd()}  # eslint-disable-line`, []],
  [`# eslint-disable\n${SAFE}# eslint-enable\n${SAFE.replace("shout", "b")}`, [{ line: 5 }]],
  [`# eslint unudf/prefer-column-functions: error\n${SAFE}`, [{ severity: 2 }]],
  ["# eslint-disable-next-line\nx = 1", [{ line: 2, message: expect.stringMatching(/^Unused/) }]],
  ['# eslint no-such: ["\n', [{ line: 2, message: expect.stringMatching(/^Failed to parse/) }]],
])("takes the directives in %j", async (code, messages) => {
  expect(await lint((IMPORT + code).replaceAll("\n", "\r\n"))).toMatchObject(messages);
});

test("reports the first syntax error alone", async () => {
  expect(await lint("x = 1\r\ny = = 2\r\nz = = 3")).toMatchObject([
    { fatal: true, line: 2, column: 5 },
  ]);
});

test("says what is wrong with UTF-16", async () => {
  const [{ message }] = await lint(Buffer.from(`\ufeff${IMPORT}`, "utf16le"));
  expect(message).toContain("UTF-16");
});

test("lets selectors walk the tree", async () => {
  const rules = { "no-restricted-syntax": ["error", "Call > Attribute[attr=collect]"] };
  expect(await lint("x = 1\r\nrows = df.collect()\r\n", rules)).toMatchObject([
    { line: 2, column: 8, endColumn: 18 },
  ]);
});
