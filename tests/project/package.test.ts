import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { JOB, notebook, TYPESCRIPT_JOB } from "../support/jobs.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const UNUDF = `node_modules/unudf/${manifest.bin.unudf}`;
const ESLINT = "node_modules/eslint/bin/eslint.js";
const JOBS = { "job.py": JOB, "job.ts": TYPESCRIPT_JOB, "job.ipynb": notebook([JOB]) };

const user = new Folder({
  "eslint.config.mjs":
    'import unudf from "unudf/eslint";\nexport default unudf.configs.recommended;',
  "loaded.cjs": 'process.on("exit", () => console.log(Object.keys(require.cache).join("\\n")));',
});
let packed: string[] = [];

function node(...args: string[]) {
  return spawnSync(process.execPath, args, { cwd: user.path, encoding: "utf8" });
}

// Installs as npm would, but with no network: only the declared dependencies are linked in.
beforeAll(() => {
  const args = ["pack", "--json", "--pack-destination", user.path];
  const output = execFileSync("npm", args, { cwd: ROOT, encoding: "utf8", stdio: "pipe" });
  const [{ filename, files }] = JSON.parse(output.slice(output.search(/^\[$/m)));
  packed = files.map((file: { path: string }) => file.path);
  execFileSync("tar", ["-xzf", filename], { cwd: user.path });
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    mkdirSync(dirname(user.at(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), user.at(`node_modules/${name}`));
  }
  renameSync(user.at("package"), user.at("node_modules/unudf"));
}, 300_000);

test("the package holds the build, verify's Python and the manual, and nothing else", () => {
  const isWanted =
    /^(dist\/(?!bench\/)|docs\/|verify\/python\/runtime\/\w+\.py$|(README.md|LICENSE|package.json)$)/;
  expect(packed.filter((path) => !isWanted.test(path))).toEqual([]);
  expect(packed).toEqual(expect.arrayContaining(["dist/rules/index.d.ts", "docs/rules/no-udf.md"]));
});

test("`unudf fix` and `eslint --fix` make the same edits", () => {
  for (const [name, text] of Object.entries(JOBS)) {
    user.write(`a/${name}`, text);
    user.write(`b/${name}`, text);
  }
  expect(node(UNUDF, "fix", "a")).toMatchObject({ status: 0, stderr: "" });
  expect(node(ESLINT, "--fix", "b")).toMatchObject({ status: 0, stdout: "", stderr: "" });
  for (const name of Object.keys(JOBS)) {
    expect(user.read(`a/${name}`)).not.toContain("udf(");
    expect(user.read(`b/${name}`)).toBe(user.read(`a/${name}`));
  }
});

test.each([
  ["the command", [UNUDF, "check"], /\/(ts-morph|typescript|eslint|pyright-internal)\//],
  ["ESLint", [ESLINT], /\/(ts-morph|typescript)\//],
])("%s loads no TypeScript to check Python", (_, command, unwanted) => {
  user.write("c/job.py", JOB);
  const { stdout } = node("--require", "./loaded.cjs", ...command, "c/job.py");
  expect(stdout).toContain("The UDF `shout` can be replaced");
  expect(stdout).toContain("/node_modules/ignore/");
  expect(stdout).not.toMatch(unwanted);
});

test("the engine can be imported", () => {
  const script = `import { createDataFrame } from "unudf/engine";
    console.log(JSON.stringify(createDataFrame([[1]], "a int").collect()));`;
  expect(node("--input-type=module", "-e", script).stdout).toBe('[{"a":1}]\n');
});
