/** The Python process that runs users' functions. It is started on first use, and again after a time-out. */

import { type ChildProcess, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { CannotRun, TOO_LONG } from "../subject.js";

const START_SECONDS = 180;

export interface PythonOptions {
  readonly python: string;
  readonly engine: "builtin" | "spark";
  readonly timeZone: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

interface Reply {
  readonly result?: unknown;
  readonly unavailable?: string;
  readonly error?: string;
}

interface Running {
  readonly child: ChildProcess;
  readonly lines: AsyncIterator<string, undefined>;
  /** Settles with the reason, once the process is gone. */
  readonly ended: Promise<string>;
}

/** Python or PySpark is lacking, so no UDF can be run. */
export class NoPython extends Error {}

export class PythonProcess {
  private running: Running | null = null;

  constructor(readonly options: PythonOptions) {}

  /** Starts Python, and Spark if it is wanted, so that no UDF's time limit pays for that. */
  async start(): Promise<void> {
    if (this.running) return;
    const { python, engine, timeZone, env } = this.options;
    const root = dirname(createRequire(import.meta.url).resolve("unudf/package.json"));
    const script = join(root, "verify", "python", "runtime", "unudf_main.py");
    const child = spawn(python, ["-B", script, engine], {
      env: { ...env, TZ: timeZone, PYTHONHASHSEED: "0", PYTHONIOENCODING: "utf-8" },
      // Its own group, so that a JVM that it starts ends with it.
      detached: process.platform !== "win32",
    });
    let complaint = "";
    child.stderr.on(
      "data",
      (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-2000)),
    );
    child.stdin.on("error", () => undefined);
    const ended = new Promise<string>((resolve) => {
      child.on("error", (error) => {
        resolve(error.message);
      });
      child.on("close", () => {
        resolve(complaint.trim().split("\n").at(-1) ?? "");
      });
    });
    this.running = { child, ended, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
    try {
      await this.ask(
        { task: engine === "spark" ? "start" : "ping" },
        Date.now() + START_SECONDS * 1000,
      );
    } catch (error) {
      this.stop();
      const needs =
        engine === "spark" ? "Python 3.10 or later with PySpark, and Java" : "Python 3.10 or later";
      throw new NoPython(
        `verify needs ${needs}, but \`${python}\` gave: ${(error as Error).message}. Name another Python with --python.`,
      );
    }
  }

  async ask(request: object, deadline: number): Promise<unknown> {
    if (!this.running) throw new CannotRun("Python has stopped");
    if (Date.now() >= deadline) throw new CannotRun(TOO_LONG);
    const { child, lines, ended } = this.running;
    child.stdin?.write(`${JSON.stringify(request)}\n`);
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<null>(
      (resolve) => (timer = setTimeout(resolve, deadline - Date.now(), null)),
    );
    const line = await Promise.race([lines.next(), late, ended.then(() => ({ value: undefined }))]);
    clearTimeout(timer);
    if (line?.value === undefined) {
      this.stop();
      throw new CannotRun(line ? await ended : TOO_LONG);
    }
    const reply = JSON.parse(line.value) as Reply;
    if (reply.unavailable !== undefined)
      throw new CannotRun(`it needs \`${reply.unavailable}\`, which isn't there without the job`);
    if (reply.error !== undefined) throw new CannotRun(reply.error);
    return reply.result;
  }

  stop(): void {
    const pid = this.running?.child.pid;
    this.running = null;
    try {
      if (pid !== undefined) process.kill(process.platform === "win32" ? pid : -pid, "SIGKILL");
    } catch {
      // It had ended already.
    }
  }
}
