import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const SPARK_VERSIONS = ["3.5", "4.3"] as const;
export type SparkRelease = (typeof SPARK_VERSIONS)[number];

type Environment = SparkRelease | "3.5-connect";

/** The environment that has the release with its server for Spark Connect. */
export function withConnect(version: SparkRelease): Environment {
  return version === "3.5" ? "3.5-connect" : version;
}

export interface SparkRunOptions {
  readonly args?: readonly string[];
  /** The script's standard input. */
  readonly input?: string;
  /** Variables to add to the script's environment. */
  readonly env?: Readonly<Record<string, string>>;
}

const LAUNCHER = fileURLToPath(new URL("environments.py", import.meta.url));
const ANSWER = "answer: ";
const NO_PYTHON =
  "The Spark tests need Python 3.11 or 3.12, and `python3` is not on the PATH. " +
  "Install it, or leave Spark out with `npm run test:quick`.";

interface Launch {
  readonly child: ChildProcessWithoutNullStreams;
  /** Rejects, with the end of its error output, if the script fails. */
  readonly success: Promise<void>;
}

function launch(version: Environment, script: string, options: SparkRunOptions): Launch {
  const child = spawn("python3", [LAUNCHER, version, script, ...(options.args ?? [])], {
    env: { ...process.env, ...options.env },
  });
  const exit = new Promise<number | null>((resolve, reject) => {
    child.on("close", resolve);
    child.on("error", (cause) => {
      reject(new Error(NO_PYTHON, { cause }));
    });
  });
  // A script that ends without reading its input is judged by its exit code.
  child.stdin.on("error", () => undefined);
  const success = Promise.all([exit, text(child.stderr)]).then(([code, stderr]) => {
    if (code === 0) return;
    throw new Error(`${script} failed on Spark ${version}:\n${stderr.trim().slice(-4000)}`);
  });
  return { child, success };
}

/**
 * Runs a Python script with a pinned PySpark, which is installed on first use, and gives what it
 * printed. The script gets a session by `from local_spark import start_spark`. At most two scripts
 * run at once; the others wait.
 */
export async function runOnSpark(
  version: Environment,
  script: string,
  options: SparkRunOptions = {},
): Promise<string> {
  const { child, success } = launch(version, script, options);
  child.stdin.end(options.input ?? "");
  const [stdout] = await Promise.all([text(child.stdout), success]);
  return stdout;
}

/** Gives the script `request` as JSON on its input, and reads the last line it prints as JSON. */
export async function askSpark(
  version: Environment,
  script: string,
  request: unknown,
): Promise<unknown> {
  const output = await runOnSpark(version, script, { input: JSON.stringify(request) });
  const answer = output.trimEnd();
  return JSON.parse(answer.slice(answer.lastIndexOf("\n") + 1));
}

/** One Spark for many tests. Its script calls `local_spark.serve`, and starts at the first `ask`. */
export class SparkServer {
  private running?: Launch & { readonly lines: AsyncIterator<string, undefined> };

  constructor(
    private readonly version: Environment,
    private readonly script: string,
  ) {}

  /** Wait for one answer before asking again. */
  async ask(request: unknown): Promise<unknown> {
    if (!this.running) {
      const launched = launch(this.version, this.script, {});
      // Its failure is raised below, when an answer is missed.
      launched.success.catch(() => undefined);
      const lines = createInterface(launched.child.stdout)[Symbol.asyncIterator]();
      this.running = { ...launched, lines };
    }
    const { child, lines, success } = this.running;
    child.stdin.write(`${JSON.stringify(request)}\n`);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value.startsWith(ANSWER)) return JSON.parse(line.value.slice(ANSWER.length));
    }
    await success;
    throw new Error(`${this.script} ended without an answer`);
  }

  async stop(): Promise<void> {
    this.running?.child.stdin.end();
    await this.running?.success;
  }
}

/** The Python that has this PySpark, for code that starts Spark by itself. */
export function sparkPython(version: SparkRelease): string {
  return execFileSync("python3", [LAUNCHER, version], { encoding: "utf-8" }).trim();
}
