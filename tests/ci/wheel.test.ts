import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { parse } from "yaml";
import { Folder } from "../support/folder.js";
import { ACTION, outcomeOf, pathWithoutNode, pythonOf, runAction } from "../support/installing.js";
import { IMPORT, JOB, notebook, TYPESCRIPT_JOB, UNSAFE } from "../support/jobs.js";
import { blocksOf, read, ROOT_PATH } from "../support/manual.js";

const machine = new Folder();
const BIN = machine.at("venv/bin");
const { version } = JSON.parse(read("package.json"));
const WHEEL = `unudf-${version}-py3-none-any.whl`;
let sitePackages;

// With no network: the new environment borrows the packages of a cached one.
beforeAll(() => {
  const python = pythonOf("wheel");
  const env = { ...process.env, PATH: pathWithoutNode() };
  const options = { cwd: machine.path, env, encoding: "utf8" };
  const run = (...args) => execFileSync(args[0], args.slice(1), { ...options, stdio: "pipe" });
  const siteOf = (each) => run(each, "-c", "import site; print(site.getsitepackages()[0])").trim();
  run(python, "-m", "pip", "wheel", "--no-deps", "--no-index", "--no-build-isolation", ROOT_PATH);
  run(python, "-m", "venv", "--without-pip", "venv");
  sitePackages = siteOf(`${BIN}/python`);
  writeFileSync(join(sitePackages, "borrowed.pth"), siteOf(python));
  run(`${BIN}/python`, "-m", "pip", "install", "--no-index", WHEEL);
});

/** Nothing is on the PATH: no Node, and no Python. */
function unudf(folder, ...args) {
  const options = { cwd: folder.path, env: { PATH: "" }, encoding: "utf8" };
  return outcomeOf(spawnSync(`${BIN}/unudf`, args, options));
}

describe("the wheel", () => {
  test("fixes every kind of file as the source does", async () => {
    const files = {
      "job ü.py": JOB,
      "job.ipynb": notebook([JOB]),
      "job.ts": TYPESCRIPT_JOB,
      "latin.py": Buffer.from(`# coding: latin-1\n# é\n${JOB}`, "latin1"),
      "old.py": "print 'udf'\n",
      "unudf.toml": 'spark = "4.0"\n',
    };
    const [installed, source] = [new Folder(files), new Folder(files)];
    expect(unudf(installed, "fix")).toEqual(await source.unudf("fix"));
    for (const name of Object.keys(files))
      expect(installed.bytes(name)).toEqual(source.bytes(name));
    expect(installed.read("job.ts") + installed.read("job ü.py")).not.toContain("udf(");
  });

  test("passes on exit codes, and has the rules' pages", () => {
    const folder = new Folder({ "job.py": JOB });
    expect(unudf(folder, "--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
    expect(unudf(folder, "check").code).toBe(1);
    expect(unudf(folder, "check", "missing.py").code).toBe(2);
    expect(unudf(folder, "rule", "no-udf").stdout).toBe(read("docs/rules/no-udf.md"));
  });

  test("verifies with its own environment's Python", () => {
    const folder = new Folder({ "job.py": JOB, "rows.csv": "name\nAda\n" });
    const options = ["--data", "rows.csv", "--report", "report.html", "--format", "json"];
    const { stdout, stderr } = unudf(folder, "verify", ...options);
    expect(stderr).toBe("");
    expect(folder.read("report.html")).toContain("shout");
    expect(JSON.parse(stdout).udfs).toMatchObject([{ verdict: "same", dataRows: 1 }]);
    expect(unudf(folder, "verify", "--engine", "spark").stderr).toContain(`${BIN}/python`);
  });

  test("serves an editor, and ends by the signal that it is sent", async () => {
    const server = spawn(`${BIN}/unudf`, ["lsp"], { cwd: machine.path, env: { PATH: "" } });
    const params = { processId: null, rootUri: null, capabilities: {} };
    const request = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params });
    const exit = once(server, "exit");
    server.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
    const [reply] = await Promise.race([once(server.stdout, "data"), exit]);
    server.kill("SIGTERM");
    expect(String(reply)).toContain("Content-Length");
    expect(await exit).toEqual([null, "SIGTERM"]);
  });

  test("has the licence of each package in it", () => {
    const modules = join(sitePackages, "unudf/npm/node_modules");
    const notices = read(
      join(sitePackages, `unudf-${version}.dist-info/extra_metadata/THIRD-PARTY-LICENSES.txt`),
    );
    const names = readdirSync(modules, { recursive: true, encoding: "utf8" })
      .filter((path) => /(^|node_modules\/)(@[^/]+\/)?[^/]+\/package.json$/.test(path))
      .map((path) => dirname(path).replace(/.*node_modules\//, ""));
    expect(names).toContain("@zzzen/pyright-internal");
    expect(names.filter((name) => !`\n${notices}`.includes(`\n${name} `))).toEqual([]);
    expect(notices).toContain("Permission is hereby granted");
  });

  test("is what the manual and the pre-commit hooks name", () => {
    expect(read("docs/install.md")).toContain(`pip install ${WHEEL}`);
    const [{ hooks }] = parse(blocksOf("docs/ci.md", "yaml")[0]).repos;
    const hook = parse(read(".pre-commit-hooks.yaml")).find(({ id }) => id === hooks[0].id);
    const folder = new Folder({ "job.py": JOB });
    expect(unudf(folder, ...hook.entry.split(" ").slice(1), "job.py").stdout).toContain("`shout`");
  });
});

describe("the action", () => {
  const act = (folder, inputs) =>
    runAction(folder, { install: "false", ...inputs }, { PATH: `${BIN}:${process.env.PATH}` });

  test("annotates by the repository's paths, writes SARIF, and fails", () => {
    const folder = new Folder({ "etl/a b.py": JOB, "etl/-c.py": JOB, "etl/other.py": JOB });
    const { code, stdout, outputs } = act(folder, {
      "working-directory": "etl",
      paths: " a b.py \r\n\n-c.py\n",
      "sarif-file": "out/unudf.sarif",
      spark: "4.0",
      assume: "no-nan, ascii-text",
    });
    expect([code, outputs]).toEqual([1, "exit-code=1\n"]);
    expect(stdout.match(/(?<=file=)[^,]*/g)).toEqual(["etl/-c.py", "etl/a b.py"]);
    const [{ artifacts }] = JSON.parse(folder.read("etl/out/unudf.sarif")).runs;
    expect(artifacts.map(({ location }) => location.uri)).toEqual(["etl/-c.py", "etl/a%20b.py"]);
  });

  test("runs the manual's example", async () => {
    const { with: inputs } = parse(blocksOf("docs/ci.md", "yaml")[1]).steps[1];
    const folder = new Folder({ "job.py": JOB });
    await folder.unudf("baseline");
    expect(act(folder, inputs)).toMatchObject({ code: 0, outputs: "exit-code=0\n" });
    folder.write("new.py", IMPORT + UNSAFE);
    const lenient = act(folder, { ...inputs, "fail-on-findings": "false" });
    expect(lenient).toMatchObject({ code: 0, outputs: "exit-code=1\n" });
    expect(lenient.stdout.match(/(?<=file=)[^,]*/g)).toEqual(["new.py"]);
  });

  test.each(["paths", "baseline", "spark", "assume", "install"])("takes %s as text", (name) => {
    const folder = new Folder({ "job.py": JOB });
    const text = `"; touch ran; echo "$(touch ran)' \`touch ran\` *`;
    const outcome = act(folder, { [name]: text, "fail-on-findings": "false" });
    expect(outcome).toMatchObject({ code: 2, outputs: "exit-code=2\n" });
    expect(existsSync(folder.at("ran"))).toBe(false);
  });

  test("has no expression in its shell text, and each input in the manual", () => {
    for (const { run } of ACTION.runs.steps) expect(run).not.toContain("${{");
    for (const name of Object.keys(ACTION.inputs))
      expect(read("docs/ci.md")).toContain(`| \`${name}\``);
  });
});
