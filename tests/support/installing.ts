/** Stand-ins for a machine with no Node, and for GitHub's runner. */

import { execFileSync, spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "yaml";
import { Folder, type Outcome } from "./folder.js";
import { read, ROOT_PATH } from "./manual.js";

export type Variables = Readonly<Record<string, string | undefined>>;

/** The Python of one of the pinned environments, which is installed on first use. */
export function pythonOf(environment: string): string {
  const script = join(ROOT_PATH, "tests/support/environments.py");
  return execFileSync("python3", [script, environment], { encoding: "utf8" }).trim();
}

/** The PATH, with a copy that lacks Node in the place of each folder that has it. */
export function pathWithoutNode(): string {
  const copies = new Folder();
  const folders = (process.env["PATH"] ?? "").split(delimiter).map((folder, index) => {
    if (!existsSync(join(folder, "node"))) return folder;
    const copy = copies.at(String(index));
    mkdirSync(copy);
    for (const name of readdirSync(folder)) {
      if (!/^(node|nodejs|npm|npx)$/.test(name)) symlinkSync(join(folder, name), join(copy, name));
    }
    return copy;
  });
  return folders.filter((folder) => !folder.includes("node_modules")).join(delimiter);
}

export function outcomeOf({ status, stdout, stderr, error }: SpawnSyncReturns<string>): Outcome {
  if (error) throw error;
  return { code: status ?? -1, stdout, stderr };
}

interface Action {
  readonly inputs: Readonly<Record<string, { readonly default: string }>>;
  readonly runs: { readonly steps: readonly Step[] };
}

interface Step {
  readonly run: string;
  readonly env: Readonly<Record<string, string>>;
  readonly "working-directory": string;
}

export const ACTION = parse(read("action.yml")) as Action;

/** Runs the action's step as GitHub does, and gives what it wrote to $GITHUB_OUTPUT too. */
export function runAction(
  workspace: Folder,
  inputs: Variables,
  variables: Variables,
): Outcome & { outputs: string } {
  const expand = (text: string): string =>
    text.replace(/\$\{\{ inputs\.([\w-]+) \}\}/g, (_, name: string) => {
      const declared = ACTION.inputs[name];
      if (!declared) throw new Error(`The action has no input ${name}.`);
      return inputs[name] ?? declared.default;
    });
  const [step, ...others] = ACTION.runs.steps;
  if (!step || others.length > 0) throw new Error("This runs an action of one step.");

  const runner = new Folder({ "step.sh": expand(step.run), outputs: "" });
  const args = ["--noprofile", "--norc", "-eo", "pipefail", runner.at("step.sh")];
  const run = spawnSync("bash", args, {
    cwd: workspace.at(expand(step["working-directory"])),
    encoding: "utf8",
    env: {
      ...process.env,
      GITHUB_ACTION_PATH: ROOT_PATH,
      GITHUB_WORKSPACE: workspace.path,
      GITHUB_OUTPUT: runner.at("outputs"),
      RUNNER_TEMP: runner.path,
      ...variables,
      ...Object.fromEntries(Object.entries(step.env).map(([name, text]) => [name, expand(text)])),
    },
  });
  return { ...outcomeOf(run), outputs: runner.read("outputs") };
}
