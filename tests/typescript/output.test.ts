/** What holds for the `after` side of every TypeScript fixture. */

import { dirname, join, resolve } from "node:path";
import { expect, test } from "@jest/globals";
import { format } from "prettier";
import ts from "typescript";
import { fixtureNames, readFixture } from "../support/fixtures/fixture.js";

const ROOT = resolve(".");
const fixtures = fixtureNames("typescript", "after").map((name) => ({
  ...readFixture("typescript", name),
  name,
}));

test("code that Prettier had formatted still is", async () => {
  const formatted = (text: string) => format(text, { parser: "typescript" });
  let checked = 0;
  for (const { before, after } of fixtures) {
    for (const [file, text] of Object.entries(after ?? {})) {
      if ((await formatted(before[file])) !== before[file]) continue;
      expect(text).toBe(await formatted(text));
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(90);
});

test("it type-checks, with nothing left unused", () => {
  const files = new Map(
    fixtures.flatMap(({ name, after }) =>
      Object.entries(after ?? {}).map(([file, text]) => [join(ROOT, "fixed", name, file), text]),
    ),
  );
  const options = {
    strict: true,
    noEmit: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    verbatimModuleSyntax: true,
    skipLibCheck: true,
    types: ["node"],
    lib: ["lib.es2023.d.ts"],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    paths: { "unudf/engine": [join(ROOT, "engine/index.ts")] },
  };
  const host = ts.createCompilerHost(options);
  const folders = new Set([...files.keys()].map(dirname));
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => folders.has(path) || ts.sys.directoryExists(path);
  const program = ts.createProgram([...files.keys()], options, host);
  const problems = [...files.keys()].flatMap((path) =>
    program.getSemanticDiagnostics(program.getSourceFile(path)),
  );
  expect(ts.formatDiagnostics(problems, host)).toBe("");
});
