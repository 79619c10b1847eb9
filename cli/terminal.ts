import { isAbsolute, relative, sep } from "node:path";
import picocolors from "picocolors";
import { counted } from "../analysis/messages.js";

export interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
}

/** All that the command knows of the process around it. */
export interface Terminal {
  readonly cwd: string;
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export type Colors = ReturnType<typeof picocolors.createColors>;

export function colorsFor(stream: Stream, env: Terminal["env"]): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
  return picocolors.createColors(isWanted && !NO_COLOR);
}

/** With `/` on every system. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/") || ".";
}

/** Null for a path outside the folder. */
export function pathWithin(folder: string, path: string): string | null {
  const short = pathFrom(folder, path);
  return short.split("/")[0] === ".." || isAbsolute(short) ? null : short;
}

/** From the working folder where the file lies in it, and else absolute. */
export function displayPath(path: string, cwd: string): string {
  return pathWithin(cwd, path) ?? path.replaceAll(sep, "/");
}

/** The folder that a CI service reads paths from. GitHub's may lie above the working folder. */
export function repositoryRoot({ cwd, env }: Terminal): string {
  const workspace = env["GITHUB_WORKSPACE"];
  return workspace && pathWithin(workspace, cwd) !== null ? workspace : cwd;
}

/** Users' text can't move the cursor or change colours. */
export function printable(text: string): string {
  return text.replace(/[\t\n\f]/g, " ").replace(/\p{Cc}/gu, "\ufffd");
}

const QUIET_START_MS = 1000;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** A counter on one line of a terminal, which shows once a run has proved long. */
export class Progress {
  private nextDraw: number;
  private isShown = false;

  constructor(
    private readonly stream: Stream,
    private readonly now: () => number = Date.now,
    private readonly noun: string = "file",
  ) {
    this.nextDraw = now() + QUIET_START_MS;
  }

  update(done: number, total: number): void {
    if (!this.stream.isTTY || this.now() < this.nextDraw) return;
    this.stream.write(`${CLEAR_LINE}${done.toLocaleString("en")} of ${counted(total, this.noun)}`);
    this.nextDraw = this.now() + REDRAW_MS;
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.stream.write(CLEAR_LINE);
  }
}
