/** Reports and baselines, under the names that the user gave. */

import fs from "node:fs";
import { resolve } from "node:path";
import { holdsNotebook } from "../../analysis/files/hosted.js";
import { languageOf, mayHoldNotebook } from "../../text/file-kinds.js";
import { describeError } from "../../text/reading.js";
import { writeGroups } from "./groups.js";

/** A forgotten value, as in `--sarif-file job.py`, must not cost anyone their code. */
export function requireNoSource(output: string, cwd: string): void {
  if (languageOf(output) || (mayHoldNotebook(output) && holdsNotebook(resolve(cwd, output))))
    throw new Error(`${output} is the name of a source file, not of a report.`);
}

/** Writes a file that the user named. An old one stays whole if that fails. */
export async function writeOutput(name: string, text: string, cwd: string): Promise<void> {
  const [path, after] = [resolve(cwd, name), Buffer.from(text)];
  try {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) {
      fs.writeFileSync(path, after);
      return;
    }
    const [failure] = await writeGroups([[{ path, before: fs.readFileSync(path), after }]]);
    if (failure) throw new Error(failure.reason);
  } catch (cause) {
    throw new Error(`${name} can't be written: ${describeError(cause)}.`, { cause });
  }
}
