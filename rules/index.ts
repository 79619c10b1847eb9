import { createRequire } from "node:module";
import type * as Parser from "@typescript-eslint/parser";
import type { ESLint, Linter } from "eslint";
import { ENVIRONMENT_FOLDERS } from "../analysis/files/walk.js";
import { RULES } from "./catalog.js";
import noUdf from "./no-udf.js";
import preferColumnFunctions from "./prefer-column-functions.js";
import { pythonLanguage } from "./python-language/language.js";
import { asEslintRule } from "./support/advice-rule.js";

export interface Plugin extends ESLint.Plugin {
  configs: { recommended: Linter.Config[] };
}

const require = createRequire(import.meta.url);
const { name, version } = require("unudf/package.json") as { name: string; version: string };

/** Stands in for typescript-eslint's parser, which loads TypeScript, until a file needs it. */
const typescriptParser = {
  meta: { name: "typescript-eslint/parser", version },
  parseForESLint: (...args: Parameters<typeof Parser.parseForESLint>): unknown =>
    (require("@typescript-eslint/parser") as typeof Parser).parseForESLint(...args),
};

// typescript-eslint and ESLint describe the same objects with types that don't match.
const plugin = {
  meta: { name, version, namespace: "unudf" },
  languages: { python: pythonLanguage },
  rules: {
    "prefer-column-functions": preferColumnFunctions,
    "no-udf": noUdf,
    ...Object.fromEntries(RULES.map((rule) => [rule.name, asEslintRule(rule)])),
  },
  configs: { recommended: [] },
} as unknown as Plugin;

const rules: Linter.RulesRecord = { "unudf/prefer-column-functions": "warn" };
for (const { name, severity } of RULES) {
  if (severity !== "off") rules[`unudf/${name}`] = severity === "error" ? "error" : "warn";
}

plugin.configs.recommended.push(
  { name: "unudf/ignores", ignores: ENVIRONMENT_FOLDERS.map((folder) => `**/${folder}/`) },
  {
    name: "unudf/typescript",
    files: ["**/*.{ts,tsx,mts,cts}"],
    plugins: { unudf: plugin },
    languageOptions: { parser: typescriptParser },
    rules,
  },
  { name: "unudf/javascript", files: ["**/*.{js,mjs}"], plugins: { unudf: plugin }, rules },
  {
    name: "unudf/python",
    files: ["**/*.{py,ipynb}"],
    plugins: { unudf: plugin },
    language: "unudf/python",
    rules,
  },
);

export default plugin;
