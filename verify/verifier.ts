/** Runs UDFs and their creators on the same rows. This is the only part of unudf that runs users' code. */

import { editedFiles } from "../analysis/edits.js";
import { isPythonSource } from "../text/file-kinds.js";
import type { Workspace } from "../analysis/files/workspace.js";
import type { TextEdit } from "../text/edits.js";
import type { Target } from "../compiler/target.js";
import type { Context, Location } from "./context.js";
import type { Data } from "./data/data.js";
import { judge, notRun, type Verdict } from "./judge.js";
import { NoPython, type PythonOptions, PythonProcess } from "./python/process.js";
import { pythonSubject } from "./python/subject.js";
import { CannotRun } from "./subject.js";

export interface VerifierOptions extends PythonOptions {
  /** For each UDF. */
  readonly seconds: number;
  readonly seed: number;
  readonly timedRows: number;
  readonly data: Data | null;
}

export class Verifier {
  private readonly python: PythonProcess;

  constructor(private readonly options: VerifierOptions) {
    this.python = new PythonProcess(options);
  }

  /** `revise` sees the fix's edits before they are applied. */
  async verify(
    location: Location,
    workspace: Workspace,
    target: Target,
    revise = (edits: readonly TextEdit[]): readonly TextEdit[] => edits,
  ): Promise<Verdict> {
    const { engine, seconds, seed, timedRows, data } = this.options;
    const isPython = isPythonSource(location.path);
    const timeZone = isPython ? this.options.timeZone : "UTC";
    if (isPython || engine === "spark") await this.python.start();
    const deadline = Date.now() + seconds * 1000;
    const context: Context = {
      engine,
      timeZone,
      timedRows,
      deadline,
      edited: (edits) => workspace.with(editedFiles(revise(edits), workspace)).asSources(),
      ask: (request) => this.python.ask(request, deadline),
    };
    try {
      const subjectOf = isPython
        ? pythonSubject
        : (await import("./typescript/subject.js")).typeScriptSubject;
      const subject = subjectOf(location, workspace.asSources(), target, context);
      return await judge(subject, { seed, timeZone, data, shrinks: engine === "builtin" });
    } catch (error) {
      if (error instanceof NoPython || !(error instanceof Error)) throw error;
      return notRun(error instanceof CannotRun ? error.message : `${error.name}: ${error.message}`);
    }
  }

  close(): void {
    this.python.stop();
  }
}
