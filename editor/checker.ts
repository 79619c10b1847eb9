/** Decides which open file is checked when. The one that is being typed in comes first. */

import type { PublishDiagnosticsParams } from "vscode-languageserver";
import { isPythonSource } from "../text/file-kinds.js";
import { type Listed, listed } from "./actions.js";
import { Warnings } from "./diagnostics.js";
import type { OpenFile } from "./open-file.js";
import type { OpenFiles } from "./open-files.js";
import type { Snapshots } from "./snapshot.js";
import { View } from "./view.js";

/** Long enough to take in the edits that came during the last check. */
const GATHER_MS = 2;
/** The pause in typing after which the other files, and the disk, are looked at. */
const PAUSE_MS = 400;
/** Unasked, the disk is looked at no more often than this, and for a hundredth of the time. */
const POLL_MS = 3000;
const POLL_SHARE = 100;

export interface Listener {
  publish(params: PublishDiagnosticsParams): void;
  fail(error: unknown): void;
}

interface State {
  readonly warnings: Warnings;
  findings: readonly Listed[];
}

export class Checker {
  /** Set where the editor reports changes on disk. */
  isWatched = false;
  private readonly states = new Map<OpenFile, State>();
  private readonly edited = new Set<OpenFile>();
  /** Those that another file's change may concern. */
  private readonly stale = new Set<OpenFile>();
  private isDiskStale = false;
  private nextLook = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly files: OpenFiles,
    private readonly snapshots: Snapshots,
    private readonly listener: Listener,
  ) {}

  opened(file: OpenFile): void {
    for (const other of this.states.keys()) if (other.uri === file.uri) this.closed(other);
    this.states.set(file, { warnings: new Warnings(file), findings: [] });
    this.isDiskStale = true;
    this.changed(file);
  }

  changed(file: OpenFile): void {
    this.edited.add(file);
    this.markPeersStale(file);
    this.wait(GATHER_MS);
  }

  closed(file: OpenFile): void {
    for (const params of this.states.get(file)?.warnings.clear() ?? []) {
      this.listener.publish(params);
    }
    this.states.delete(file);
    this.edited.delete(file);
    this.stale.delete(file);
    this.markPeersStale(file);
    this.diskChanged();
  }

  diskChanged(): void {
    this.isDiskStale = true;
    if (this.edited.size === 0) this.wait(PAUSE_MS);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.states.clear();
    this.edited.clear();
    this.stale.clear();
  }

  view(file: OpenFile): View {
    return new View(file, this.files, this.snapshots.current);
  }

  /** Those of the file's present text. */
  findingsOf(file: OpenFile): readonly Listed[] {
    if (this.edited.has(file) || this.stale.has(file)) this.check(file);
    return this.states.get(file)?.findings ?? [];
  }

  private markPeersStale(file: OpenFile): void {
    for (const other of this.states.keys()) {
      if (isPythonSource(other.path) === isPythonSource(file.path)) this.stale.add(other);
    }
  }

  private wait(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.step();
    }, milliseconds);
  }

  /** One piece of work, so that an edit never waits for more than that. */
  private step(): void {
    const [edited] = this.edited;
    try {
      if (edited) this.check(edited);
      else this.catchUp();
    } catch (error) {
      this.listener.fail(error);
    }
    if (edited) this.wait(this.edited.size > 0 ? GATHER_MS : PAUSE_MS);
    else if (this.stale.size > 0) this.wait(GATHER_MS);
    else if (!this.isWatched && this.states.size > 0) this.wait(POLL_MS);
  }

  private catchUp(): void {
    if (this.isDiskStale || Date.now() >= this.nextLook) this.lookAtDisk();
    const [stale] = this.stale;
    if (stale) this.check(stale);
  }

  private lookAtDisk(): void {
    const start = Date.now();
    this.isDiskStale = false;
    const isNew = this.snapshots.refresh(this.files.all());
    this.nextLook = Date.now() + Math.max(POLL_MS, POLL_SHARE * (Date.now() - start));
    if (isNew) for (const file of this.states.keys()) this.stale.add(file);
  }

  private check(file: OpenFile): void {
    this.edited.delete(file);
    this.stale.delete(file);
    const state = this.states.get(file);
    if (!state) return;
    const view = this.view(file);
    const examination = view.examine();
    state.findings = examination.findings.map(listed);
    for (const params of state.warnings.update(examination, (place) => view.spotOf(place))) {
      this.listener.publish(params);
    }
  }
}
