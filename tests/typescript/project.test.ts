/** Finding and editing across the files of a project, which one fixture can't show. */

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "@jest/globals";
import { analyzeTypeScript } from "../../analysis/typescript.js";
import { applyEdits } from "../../text/edits.js";
import { DEFAULT_TARGET } from "../../compiler/target.js";

const ROOT = realpathSync(mkdtempSync(join(tmpdir(), "unudf-typescript-")));
afterAll(() => rmSync(ROOT, { recursive: true }));

const IMPORT = 'import { udf } from "unudf/engine";\n';
const SHOUT = "udf((text: string) => text.toUpperCase())";
let projects = 0;

/** Analyzes the first of the files, and applies the fix of its first UDF. */
function analyze(files: Record<string, string>) {
  const folder = join(ROOT, String(projects++));
  const texts = new Map(Object.entries(files).map(([name, text]) => [join(folder, name), text]));
  for (const [path, text] of texts) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const paths = [...texts.keys()].filter((path) => /\.m?[jt]s$/.test(path));
  const sources = { read: (path: string) => texts.get(path) ?? null, projectFiles: () => paths };
  const { udfs, syntaxProblem } = analyzeTypeScript(paths[0], sources, DEFAULT_TARGET);
  const [udf] = udfs;
  const edits = udf && udf.status !== "none" ? udf.edits() : [];
  const fixed = (name = Object.keys(files)[0]) =>
    applyEdits(
      files[name],
      edits.filter(({ path }) => path === join(folder, name)),
    );
  return { udfs, udf, syntaxProblem, fixed };
}

describe("`udf` is found by what it resolves to", () => {
  test.each([
    ['import { udf as wrap } from "unudf/engine";', "wrap", ""],
    ['import * as F from "unudf/engine";\nconst { udf: wrap } = F;', "wrap", ""],
    ['import { udf } from "unudf/engine";\nconst wrap = udf;', "wrap", ""],
    [
      'import { makeUdf } from "./lib.js";',
      "makeUdf",
      'export { udf as makeUdf } from "unudf/engine";',
    ],
    ['import { udf } from "./lib.js";', "udf", 'export * from "unudf/engine";'],
    ['import * as lib from "./lib";', "lib.udf", `${IMPORT}export { udf };`],
  ])("%s", (head, callee, library) => {
    const { udf, fixed } = analyze({
      "job.ts": `${head}\nexport const shout = ${callee}((text: string) => text.toUpperCase());\n`,
      "lib.ts": library,
    });
    expect(udf).toMatchObject({ name: "shout", status: "safe", builtins: ["upper"] });
    expect(fixed()).toMatch(/export function shout\(text: (F\.)?ColumnOrName\)/);
  });

  test.each([
    `import { udf } from "another";\n${SHOUT};`,
    `import { udf } from "./lib.js";\n${SHOUT};`,
    `${IMPORT}function job(udf: Function) { ${SHOUT}; }`,
  ])("but not in %s", (job) => {
    expect(
      analyze({
        "job.ts": job,
        "lib.ts": 'export * from "unudf/engine";\nexport function udf() {}',
      }).udfs,
    ).toEqual([]);
  });
});

describe("other files", () => {
  const library = `${IMPORT}export const shout = ${SHOUT};\n`;

  test("keep the name of a column, through a barrel and a path alias", () => {
    const { fixed } = analyze({
      "src/udfs.ts": library,
      "src/index.ts": 'export { shout as yell } from "./udfs.js";\n',
      "job.ts":
        'import { yell } from "@app/index";\nexport const run = (df) => df.select(yell("a"));\n',
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@app/*": ["./src/*"] } } }',
    });
    expect(fixed("job.ts")).toContain('df.select(yell("a").alias("UDF(a)"))');
  });

  test("keep it for a default export", () => {
    const { fixed } = analyze({
      "udfs.ts": `${IMPORT}export default ${SHOUT};\n`,
      "job.ts": 'import yell from "./udfs.js";\nexport const run = (df) => df.select(yell("a"));\n',
    });
    expect(fixed("job.ts")).toContain('.alias("UDF(a)")');
  });

  test("give the types of the columns", () => {
    const { fixed } = analyze({
      "udfs.ts": `${IMPORT}export const label = udf((n: number) => \`#\${n}\`);\n`,
      "job.ts": `import { createDataFrame } from "unudf/engine";
        import { label } from "./udfs.js";
        const step = (df) => df.withColumn("b", label("a"));
        createDataFrame([], "a int").filter("a > 0").transform(step);`,
    });
    expect(fixed()).toContain('col(n).cast("string")');
  });

  test.each([
    'import * as all from "./udfs.js";\nregister(all);',
    'const all = await import("./udfs.js");',
  ])("may hide uses: %s", (job) => {
    expect(analyze({ "udfs.ts": library, "job.ts": job }).udf).toMatchObject({
      status: "none",
      reason: expect.stringContaining("hands it on"),
    });
  });

  const job = `${IMPORT}import { isKnown } from "./codes.js";\nexport const known = udf((code: string) => isKnown(code), "boolean");\n`;
  const codes =
    'export const CODES = ["a", "b"];\nexport const isKnown = (code: string) => CODES.includes(code);\n';

  test("lend helpers and constants, whose import then goes", () => {
    const text = analyze({ "job.ts": job, "codes.ts": codes }).fixed();
    expect(text).toContain('isin("a", "b")');
    expect(text).not.toContain("codes.js");
  });

  test("stay imported if loading them does something", () => {
    expect(
      analyze({ "job.ts": job, "codes.ts": `${codes}console.log("loaded");` }).fixed(),
    ).toContain('import "./codes.js";');
  });

  test.each([
    ['CODES.push("c");', "none"],
    ["register(CODES);", "unsafe"],
    ["console.log([...CODES].sort());", "safe"],
  ])("may change a constant: %s", (use, status) => {
    const { udf } = analyze({
      "job.ts": job,
      "codes.ts": codes,
      "other.ts": `import { CODES } from "./codes.js";\n${use}`,
    });
    expect(udf.status).toBe(status);
  });
});

describe("the edit", () => {
  test("follows the project's Prettier settings", () => {
    const { fixed } = analyze({
      "job.ts": `import { udf } from 'unudf/engine'\n\nexport const tag = udf((text: string) => \`<\${text}\`)\n`,
      ".prettierrc": '{ "singleQuote": true, "semi": false, "useTabs": true }',
    });
    expect(fixed()).toContain("\treturn concat(lit('<'), coalesce(text, lit('null')))\n");
  });

  test("leaves every other byte of an unformatted file with CRLF", () => {
    const [head, tail] = ["const  odd =[1,\r\n2]\r\n", "\r\nconsole.log( odd )"];
    const text = analyze({
      "job.ts": `${IMPORT.replace("\n", "\r\n")}${head}export const shout = ${SHOUT};\r\n${tail}`,
    }).fixed();
    expect(text).toContain(`${head}export function shout`);
    expect(text.endsWith(`}\n${tail}`)).toBe(true);
  });

  test("writes no types in JavaScript, and reads those of JSDoc", () => {
    const { udf, fixed } = analyze({
      "job.mjs": `${IMPORT}\nexport const size = udf(/** @param {string[]} items */ (items) => items.length, "int");\n`,
    });
    expect(udf.status).toBe("safe");
    expect(fixed()).toContain(
      'import { arraySize } from "unudf/engine";\n\nexport function size(items) {',
    );
  });

  test("writes a helper once", () => {
    const trimming = (name: string) =>
      `export const ${name} = udf((text: string) => text.trim());\n`;
    const once = analyze({ "job.ts": IMPORT + trimming("a") + trimming("b") }).fixed();
    expect(
      analyze({ "job.ts": once })
        .fixed()
        .match(/function trimWhitespace/g),
    ).toHaveLength(1);
  });
});

test.each([
  ["(text) => text.toUpperCase()", "string", "safe"],
  ["(x) => x * 2", "double", "safe"],
  ["(x) => x.length", "int", "unsafe"],
])("with no types at all, %s is %s and %s", (body, type, status) => {
  expect(
    analyze({ "job.js": `${IMPORT}export const f = udf(${body}, "${type}");` }).udf.status,
  ).toBe(status);
});

test("a syntax error is reported with its place", () => {
  const { udfs, syntaxProblem } = analyze({ "job.ts": `${IMPORT}const f = udf((s) => s +);` });
  expect(udfs).toEqual([]);
  expect(syntaxProblem).toEqual({ message: "Expression expected.", offset: IMPORT.length + 24 });
});

test("a bad hint is named", () => {
  const { udf } = analyze({ "job.ts": `// unudf: columns a strng\n${IMPORT}${SHOUT}("a");` });
  expect(udf.reason).toContain("`unudf: columns` comment is not valid");
});
