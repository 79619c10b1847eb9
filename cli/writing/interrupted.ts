/** Tells the user of what an interrupted run left, and of what became of it. */

import { existsSync } from "node:fs";
import type { Selection } from "../selection.js";
import { displayPath } from "../terminal.js";
import { type Area, journalsIn, recover, type Recovery } from "./recovery.js";

function areasOf({ files, projects }: Selection): Area[] {
  return [...new Set(files.map((path) => projects.of(path)))];
}

function describe({ outcome, changed, unchanged }: Recovery, cwd: string): string {
  const names = (paths: readonly string[]): string =>
    paths.map((path) => displayPath(path, cwd)).join(", ");
  if (outcome === "finished") return `an interrupted fix is now finished, in ${names(unchanged)}.`;
  if (outcome === "undone") return `an interrupted fix is undone, in ${names(changed)}.`;
  return (
    `an interrupted fix changed ${names(changed)} and not ${names(unchanged)}. ` +
    "They were edited since, and are left as they are: check that they still fit together."
  );
}

/** Gives a line for each fix that was half made, and whether all is whole again. */
export async function mendInterrupted(
  selection: Selection,
  cwd: string,
): Promise<{ lines: string[]; isWhole: boolean }> {
  const recoveries = await recover(areasOf(selection));
  return {
    lines: recoveries.map((each) => describe(each, cwd)),
    isWhole: recoveries.every(({ outcome }) => outcome !== "stuck"),
  };
}

/** For a run that writes nothing. */
export function warningsOfInterrupted(selection: Selection, cwd: string): string[] {
  const left = [...journalsIn(areasOf(selection)).keys()].filter(
    ({ path, isInUse }) => !isInUse && existsSync(path),
  );
  return left.map(
    ({ path }) =>
      `a run was interrupted, and may have left half a fix (see ${displayPath(path, cwd)}). \`unudf fix\` mends that.`,
  );
}
