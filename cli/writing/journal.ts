/**
 * The record of a change that is being written. It lies in the nearest folder that holds all of the
 * change's files, from before the first byte is staged until the last staged file is gone. Its name
 * tells who writes, so it is that run's lock too.
 */

import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, isAbsolute, join } from "node:path";
import { OWN_PREFIX } from "../../analysis/files/walk.js";

/** Raise it with any change that an older unudf would misread. */
export const JOURNAL_VERSION = 1;

const NAME = /^\.unudf-([\da-f]{12})-([\da-f]{8})-([1-9]\d{0,9})\.journal$/;

/** Writing takes a moment. After this long, a process of that number is another one. */
const LONGEST_WRITE_MS = 60_000;

export interface Entry {
  /** From the journal's folder, with `/`. */
  readonly path: string;
  /** The digests of the file's bytes. */
  readonly before: string;
  readonly after: string;
  /** The digests of the lines that the change adds. They show it in a file that was edited since. */
  readonly added: readonly string[];
}

export function digestOf(bytes: Buffer | string): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 32);
}

export function lineDigestsOf(bytes: Buffer): Set<string> {
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => line.trim());
  return new Set(lines.filter((line) => line !== "").map((line) => digestOf(line).slice(0, 12)));
}

function thisHost(): string {
  return digestOf(hostname()).slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isEntry(value: unknown): value is Entry {
  const { path, before, after, added } = (value ?? {}) as Record<string, unknown>;
  const texts = [path, before, after, ...(Array.isArray(added) ? (added as unknown[]) : [null])];
  return texts.every((text) => typeof text === "string");
}

function staysBelow(path: string): boolean {
  return !isAbsolute(path) && !path.includes("\0") && !path.split(/[\\/]/).includes("..");
}

export class Journal {
  private constructor(
    readonly path: string,
    /** It stays the same when another run takes the journal over. */
    readonly token: string,
    private readonly host: string,
    readonly pid: number,
  ) {}

  /** Null for a file that is no journal. */
  static at(path: string): Journal | null {
    const [, token, host = "", pid] = NAME.exec(basename(path)) ?? [];
    return token === undefined ? null : new Journal(path, token, host, Number(pid));
  }

  static allIn(folder: string): Journal[] {
    try {
      const files = fs.readdirSync(folder, { withFileTypes: true }).filter((each) => each.isFile());
      return files.flatMap(({ name }) => Journal.at(join(folder, name)) ?? []);
    } catch {
      return [];
    }
  }

  /** One for this run. Nothing is written yet. */
  static ownIn(folder: string, token = randomBytes(6).toString("hex")): Journal {
    const name = `${OWN_PREFIX}${token}-${thisHost()}-${process.pid}.journal`;
    return new Journal(join(folder, name), token, thisHost(), process.pid);
  }

  get folder(): string {
    return dirname(this.path);
  }

  /** Whether another run may be at work on it. Of another machine's run, only the time tells. */
  get isInUse(): boolean {
    const stats = fs.lstatSync(this.path, { throwIfNoEntry: false });
    if (!stats || Math.abs(Date.now() - stats.mtimeMs) > LONGEST_WRITE_MS) return false;
    return this.host !== thisHost() || (this.pid !== process.pid && isRunning(this.pid));
  }

  /** Where the new or the old bytes of an entry lie ready: beside the file, so the rest is renaming. */
  stagedPath(target: string, index: number, side: "new" | "old"): string {
    return join(dirname(target), `${OWN_PREFIX}${this.token}-${index}.${side}`);
  }

  write(entries: readonly Entry[]): void {
    const descriptor = fs.openSync(this.path, "wx");
    try {
      fs.writeFileSync(descriptor, JSON.stringify({ version: JOURNAL_VERSION, files: entries }));
      // One file is replaced or not, so there is no half to mend after a loss of power.
      if (entries.length > 1) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** Null for one that was cut short. Throws, with the end of a sentence, if it can't be used. */
  read(): readonly Entry[] | null {
    const text = fs.readFileSync(this.path, "utf8");
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      return null;
    }
    const { version, files } = (json ?? {}) as Record<string, unknown>;
    if (typeof version === "number" && version > JOURNAL_VERSION) {
      throw new Error("a newer unudf wrote it");
    }
    const isSound = version === JOURNAL_VERSION && Array.isArray(files) && files.every(isEntry);
    if (!isSound) throw new Error("it is damaged");
    if (!files.every(({ path }) => staysBelow(path)))
      throw new Error("it names a file outside the project");
    return files;
  }

  /** Makes it this run's. Null if another run was first. */
  takeOver(): Journal | null {
    const own = Journal.ownIn(this.folder, this.token);
    try {
      fs.utimesSync(this.path, new Date(), new Date());
    } catch {
      // It is gone, which the rename shows, or another user's.
    }
    try {
      fs.renameSync(this.path, own.path);
      return own;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
      throw error;
    }
  }

  remove(): void {
    fs.rmSync(this.path, { force: true });
  }
}
