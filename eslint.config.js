import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";
import noImportCircles from "./scripts/no-import-circles.js";

/** Each layer may import those on the lines above it, and no others. */
const LAYERS = [
  ["text", "engine"],
  ["evidence"],
  ["compiler"],
  ["job"],
  ["languages"],
  ["codemods"],
  ["analysis"],
  ["rules", "verify"],
  ["cli", "editor"],
  ["bench"],
  ["tests", "fixtures", "examples"],
];

/** The command starts the language server, so this one import runs within a line. */
const ALSO_ALLOWED = { cli: ["editor"] };

function importsRunOneWay(layer, level) {
  const allowed = [layer, ...(ALSO_ALLOWED[layer] ?? [])];
  const forbidden = LAYERS.slice(level)
    .flat()
    .filter((other) => !allowed.includes(other));
  // A selector's regex can't hold a slash.
  const path = String.raw`/^(\.\.\u002F)+(${forbidden.join("|")})\u002F/`;
  return {
    files: [`${layer}/**/*.ts`],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: `:matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration)[source.value=${path}]`,
          message: `Imports run one way: ${layer}/ may not import ${forbidden.join(", ")}.`,
        },
      ],
    },
  };
}

export default defineConfig(
  globalIgnores(["dist/", "fixtures/", "examples/"]),
  js.configs.recommended,
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.strict],
    plugins: { project: { rules: { "no-import-circles": noImportCircles } } },
    rules: {
      "project/no-import-circles": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      eqeqeq: "error",
    },
  },
  {
    files: ["**/*.ts"],
    ignores: ["tests/**/*", "!tests/support/**/*"],
    extends: [tseslint.configs.strictTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["languages/python/{lift,library}/**/*.ts", "languages/python/*.ts"],
    // The last two run anew for a UDF that comes from the cache.
    ignores: ["languages/python/{lift/queries,language,assumptions}.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: String.raw`^[./]*(udfs/|names/(?!(project|denotation)\.js))`,
              allowTypeImports: true,
              message: "Ask through lift/queries.ts, so that a kept UDF can't go stale.",
            },
          ],
        },
      ],
    },
  },
  LAYERS.slice(0, -1).flatMap((line, level) => line.map((layer) => importsRunOneWay(layer, level))),
);
