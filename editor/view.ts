import type { Workspace } from "../analysis/files/workspace.js";
import type { SettingsFinder } from "../analysis/settings.js";
import { compilingAnew } from "../compiler/cache/cache.js";
import type { Place } from "../compiler/refusal.js";
import { type Examination, examine } from "./examination.js";
import type { OpenFile, Spot } from "./open-file.js";
import type { OpenFiles } from "./open-files.js";
import type { Snapshot } from "./snapshot.js";

/** One open file in its project, at one moment. */
export class View {
  readonly workspace: Workspace;
  readonly settings: SettingsFinder;

  constructor(
    readonly file: OpenFile,
    readonly files: OpenFiles,
    snapshot: Snapshot,
  ) {
    this.workspace = snapshot.under([...files.all(), file]);
    this.settings = snapshot.settings;
  }

  examine(): Examination {
    return examine(this.file.source, this.workspace, this.settings);
  }

  /** No code is printed from memory: the UDF at the offset is compiled as the command would. */
  examineAnew(offset: number): Examination {
    const isThere = ({ start, end }: Place): boolean => start <= offset && offset < end;
    return compilingAnew(isThere, () => this.examine());
  }

  /** A place may be in any file of the project. */
  spotOf(place: Place): Spot | null {
    const source = this.workspace.open(place.path);
    return source && this.files.showing(source).spotOf(place);
  }
}
