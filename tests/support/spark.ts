import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const SPARK_VERSIONS = ["3.5", "4.3"] as const;
export type SparkRelease = (typeof SPARK_VERSIONS)[number];

export interface SparkRunOptions {
  readonly args?: readonly string[];
  /** The script's standard input. */
  readonly input?: string;
  /** Variables to add to the script's environment. */
  readonly env?: Readonly<Record<string, string>>;
}

const LAUNCHER = fileURLToPath(new URL("environments.py", import.meta.url));
const NO_PYTHON =
  "The Spark tests need Python 3.11 or 3.12, and `python3` is not on the PATH. " +
  "Install it, or leave Spark out with `npm run test:quick`.";

/**
 * Runs a Python script with a pinned PySpark, which is installed on first use, and gives what it
 * printed. The script gets a session by `from local_spark import start_spark`. At most two scripts
 * run at once; the others wait.
 */
export async function runOnSpark(
  version: SparkRelease,
  script: string,
  { args = [], input = "", env = {} }: SparkRunOptions = {},
): Promise<string> {
  const child = spawn("python3", [LAUNCHER, version, script, ...args], {
    env: { ...process.env, ...env },
  });
  const exit = new Promise<number | null>((resolve, reject) => {
    child.on("close", resolve);
    child.on("error", (cause) => {
      reject(new Error(NO_PYTHON, { cause }));
    });
  });
  // A script that ends without reading its input is judged by its exit code.
  child.stdin.on("error", () => undefined).end(input);
  const [code, stdout, stderr] = await Promise.all([exit, text(child.stdout), text(child.stderr)]);
  if (code !== 0) {
    throw new Error(`${script} failed on Spark ${version}:\n${stderr.trim().slice(-4000)}`);
  }
  return stdout;
}

/** Gives the script `request` as JSON on its input, and reads the last line it prints as JSON. */
export async function askSpark(
  version: SparkRelease,
  script: string,
  request: unknown,
): Promise<unknown> {
  const output = await runOnSpark(version, script, { input: JSON.stringify(request) });
  const answer = output.trimEnd();
  return JSON.parse(answer.slice(answer.lastIndexOf("\n") + 1));
}
