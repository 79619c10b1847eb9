import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "@jest/globals";
import { run } from "../../cli/program.js";

export interface Outcome {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface JsonReport {
  readonly files: number;
  readonly udfs: readonly Record<string, unknown>[];
  readonly messages: readonly Record<string, unknown>[];
}

const folders: string[] = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true });
});

/** A user's folder, which is removed after the file's tests. */
export class Folder {
  readonly path = realpathSync(mkdtempSync(join(tmpdir(), "unudf-test-")));

  constructor(files: Readonly<Record<string, string | Buffer>> = {}) {
    folders.push(this.path);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  at(name: string): string {
    return join(this.path, name);
  }

  write(name: string, content: string | Buffer): void {
    mkdirSync(dirname(this.at(name)), { recursive: true });
    writeFileSync(this.at(name), content);
  }

  read(name: string): string {
    return this.bytes(name).toString();
  }

  bytes(name: string): Buffer {
    return readFileSync(this.at(name));
  }

  /** Runs the command here, in this process. */
  async unudf(commandLine: string | readonly string[], isTTY = false): Promise<Outcome> {
    let [stdout, stderr] = ["", ""];
    const args = typeof commandLine === "string" ? commandLine.split(" ") : commandLine;
    const code = await run(args, {
      cwd: this.path,
      stdout: { write: (text) => (stdout += text), isTTY },
      stderr: { write: (text) => (stderr += text) },
      env: { PATH: process.env.PATH },
    });
    return { code, stdout, stderr };
  }

  async check(...args: string[]): Promise<JsonReport> {
    const { stdout } = await this.unudf(["check", "--format", "json", ...args]);
    return JSON.parse(stdout) as JsonReport;
  }
}

/** What `unudf fix` makes of one file. */
export async function fixed(name: string, content: string | Buffer): Promise<Buffer> {
  const folder = new Folder({ [name]: content });
  await folder.unudf("fix");
  return folder.bytes(name);
}
