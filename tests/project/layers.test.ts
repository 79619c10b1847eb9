import { expect, test } from "@jest/globals";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";

const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });

async function breaksLayers(filePath: string, code: string) {
  const [result] = await eslint.lintText(code, { filePath });
  return result.messages.some((message) => message.ruleId === "no-restricted-syntax");
}

test.each([
  ["engine/a.ts", 'import "../compiler/b.js";', true],
  ["languages/python/a.ts", 'export * from "../../codemods/b.js";', true],
  ["verify/a.ts", 'await import("../rules/b.js");', true],
  ["cli/a.ts", 'import "../rules/b.js";', false],
  ["compiler/a.ts", 'import "../engine/b.js";', false],
])("in %s, %s is refused: %s", async (path, code, refused) => {
  expect(await breaksLayers(path, code)).toBe(refused);
});

test.each([
  ["engine/types.ts", 'import "./ddl.js";', true],
  ["engine/types.ts", 'import type { Expression } from "./expression.js";', true],
  ["engine/ddl.ts", 'import "./types.js";', false],
])("in %s, %s closes a circle: %s", async (filePath, code, closes) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.some(({ ruleId }) => ruleId === "project/no-import-circles")).toBe(closes);
});
