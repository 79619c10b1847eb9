/**
 * `npm run test:install`: each way to install the last commit, from the real registries and in an
 * empty folder. It takes several minutes, so `npm test` leaves it out.
 */

import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import { Folder } from "../support/folder.js";
import { outcomeOf, pathWithoutNode, pythonOf, runAction } from "../support/installing.js";
import { JOB, TYPESCRIPT_JOB } from "../support/jobs.js";
import { blocksOf, ROOT_PATH } from "../support/manual.js";

const host = new Folder();
const CLONE = host.at("unudf");
const NO_NODE = pathWithoutNode();
const COMMIT = "git -c user.name=Ada -c user.email=ada@example.com commit -qm";
// npm gives a script variables that would point a nested npm at this project.
const USER = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name)),
);

function shell(folder, script, variables = {}) {
  const options = { cwd: folder.path, env: { ...USER, ...variables }, encoding: "utf8" };
  return outcomeOf(spawnSync("bash", ["-ec", script.replaceAll("/path/to/unudf", CLONE)], options));
}

function succeed(folder, script, variables) {
  const outcome = shell(folder, script, variables);
  expect(outcome.code === 0 ? "" : outcome.stdout + outcome.stderr).toBe("");
  return outcome.stdout;
}

/** The manual's own line. */
function lineOf(start) {
  const lines = ["README.md", "docs/install.md"].flatMap((page) => blocksOf(page, "sh"));
  const line = lines.flatMap((block) => block.split("\n")).find((each) => each.startsWith(start));
  expect(line).toBeDefined();
  return line;
}

beforeAll(() => {
  succeed(host, 'git clone -q "$SOURCE" unudf', { SOURCE: ROOT_PATH });
  expect(shell(host, "command -v node npm", { PATH: NO_NODE }).stdout).toBe("");
});

test("pip, from the git URL, with no Node", () => {
  const user = new Folder({ "src/job.py": JOB });
  const script = `python3 -m venv .venv; . .venv/bin/activate
    ${lineOf("pip install git+")}
    unudf verify src/ && unudf fix src/`;
  expect(succeed(user, script, { PATH: NO_NODE })).toContain("1 same");
  expect(user.read("src/job.py")).toContain("def shout(s):");
});

test("pre-commit, with no Node", () => {
  const user = new Folder({
    "job.py": JOB,
    "notes.txt": "udf",
    ".pre-commit-config.yaml": blocksOf("docs/ci.md", "yaml")[0].replace("/path/to/unudf", CLONE),
  });
  const PATH = `${NO_NODE}:${dirname(pythonOf("pre-commit"))}`;
  const variables = { PATH, PRE_COMMIT_HOME: host.at("pre-commit") };
  succeed(user, "git init -q; pre-commit autoupdate; pre-commit install; git add .", variables);
  const refused = shell(user, `${COMMIT} job`, variables);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("The UDF `shout`") });

  const tried = shell(user, "pre-commit try-repo /path/to/unudf unudf-fix", variables);
  expect(tried.stdout).toContain("files were modified by this hook");
  expect(user.read("job.py")).toContain("def shout(s):");
  succeed(user, `git add .; ${COMMIT} job`, variables);
});

test("the action, with no Node", () => {
  const variables = { PATH: NO_NODE, GITHUB_ACTION_PATH: CLONE };
  const user = new Folder({ "job.py": JOB, "venv.py": "raise SystemExit(3)\n" });
  const { code, stdout, stderr } = runAction(user, {}, variables);
  expect({ code, stderr }).toEqual({ code: 1, stderr: "" });
  expect(stdout).toMatch(/^::warning .*,file=job.py,/);
});

test.each([
  ["the git URL", () => lineOf("npm install --save-dev git+")],
  [
    "a tarball",
    () => `(cd /path/to/unudf; npm ci && npm pack); ${lineOf("npm install --save-dev /")}`,
  ],
])("npm, from %s, and ESLint", (_, install) => {
  const user = new Folder({
    "package.json": "{}",
    "eslint.config.mjs": blocksOf("README.md", "js")[0],
    ...{ "a/job.py": JOB, "a/job.ts": TYPESCRIPT_JOB },
    ...{ "b/job.py": JOB, "b/job.ts": TYPESCRIPT_JOB },
  });
  succeed(user, `${install()}\nnpx --no unudf fix a; npx --no -- eslint --fix b`);
  for (const name of ["job.py", "job.ts"]) {
    expect(user.read(`a/${name}`)).not.toContain("udf(");
    expect(user.read(`b/${name}`)).toBe(user.read(`a/${name}`));
  }
});
