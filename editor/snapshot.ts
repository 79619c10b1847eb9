/** What the server knows of the disk, and how it learns that this is out of date. */

import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { Projects } from "../analysis/files/projects.js";
import { ancestorsOf } from "../analysis/files/ignoring.js";
import { Disk, Workspace } from "../analysis/files/workspace.js";
import { type Overrides, SettingsError, SettingsFinder } from "../analysis/settings.js";
import { RULES } from "../rules/catalog.js";
import type { OpenFile } from "./open-file.js";

const CONFIGURATION = ["unudf.toml", "pyproject.toml", "tsconfig.json", "package.json"];

/** A file that the project's list leaves out may be read too. Nothing is remembered for longer. */
const LIFETIME_MS = 5 * 60_000;

export interface Surroundings {
  /** The editor's folders. */
  readonly folders: readonly string[];
  readonly overrides: Overrides;
}

/** The saved files and the settings, each as it was when first read. */
export class Snapshot {
  readonly settings: SettingsFinder;
  private readonly disk: Disk;

  constructor({ folders, overrides }: Surroundings) {
    this.settings = new SettingsFinder(RULES, overrides);
    this.disk = new Disk(new Projects(folders));
  }

  /** The disk under the open files. Where two of them have one path, the later counts. */
  under(open: readonly OpenFile[]): Workspace {
    return new Workspace(this.disk).with(open.map((file) => file.source));
  }
}

const ABSENT = "absent";

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ABSENT;
  } catch {
    return ABSENT;
  }
}

/** The schemas stand for the files that they come from. */
function stampOfSchemas(path: string, settings: SettingsFinder): string {
  try {
    return JSON.stringify(settings.for(path).target.schemas ?? null);
  } catch (error) {
    if (error instanceof SettingsError) return error.message;
    throw error;
  }
}

function stampsAround(paths: readonly string[], around: Surroundings): Map<string, string> {
  const projects = new Projects(around.folders);
  const settings = new SettingsFinder(RULES, around.overrides);
  const lists = new Set(paths.map((path) => projects.of(path)).flatMap((p) => [p.files, p.texts]));
  const folders = new Set(paths.flatMap((path) => ancestorsOf(dirname(path))));
  const files = [
    ...[...lists].flat(),
    ...[...folders].flatMap((folder) => CONFIGURATION.map((name) => join(folder, name))),
  ];
  return new Map([
    ...files.map((path) => [path, stampOf(path)] as const),
    ...paths.map(
      (path) => [`schemas of ${dirname(path)}`, stampOfSchemas(path, settings)] as const,
    ),
  ]);
}

/** Gives one snapshot for as long as it is true. Not every editor reports changes on disk. */
export class Snapshots {
  current: Snapshot;
  private stamps = new Map<string, string>();
  private expiry = 0;

  constructor(readonly around: Surroundings) {
    this.current = new Snapshot(around);
  }

  /** Looks at the projects of the open files, and tells whether the snapshot is a new one. */
  refresh(open: readonly OpenFile[]): boolean {
    const paths = open.map((file) => file.path);
    const stamps = stampsAround(paths, this.around);
    // The saved text of an open file is hidden, so a change to it counts once the file is closed.
    const hidden = new Set(paths.filter((path) => this.stamps.has(path)));
    const isSame =
      stamps.size === this.stamps.size &&
      [...stamps].every(([key, stamp]) => hidden.has(key) || this.stamps.get(key) === stamp);
    if (isSame && Date.now() < this.expiry) return false;
    this.stamps = stamps;
    this.expiry = Date.now() + LIFETIME_MS;
    this.current = new Snapshot(this.around);
    return true;
  }
}
