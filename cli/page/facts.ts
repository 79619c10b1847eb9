/** All that the page of `verify --report` says, and how it is gathered. */

import type { Location } from "../../analysis/files/document.js";
import { type Language, languageOf } from "../../text/file-kinds.js";
import type { SourceFile } from "../../analysis/files/source-file.js";
import type { RemainingUdf, UdfFinding } from "../../analysis/findings.js";
import { attemptFix } from "../../analysis/fixing.js";
import { messageFor } from "../../analysis/messages.js";
import { reviewFile } from "../../analysis/review.js";
import type { Session } from "../session.js";
import { displayPath } from "../terminal.js";
import type { VerifiedUdf } from "../verified-udf.js";
import { type Changes, changesOf } from "./changes.js";

export interface Place extends Pick<Location, "cell" | "line"> {
  readonly path: string;
}

export interface Rewritten extends VerifiedUdf {
  /** For an unsafe fix. */
  readonly assumption: string | null;
  /** Or why the fix can't be written. */
  readonly changes: Changes | string;
}

export interface Staying extends Place {
  readonly name: string;
  readonly reason: string;
  readonly cause: (Place & { readonly text: string; readonly language: Language }) | null;
}

export interface Facts {
  /** How it was run, as pairs of a label and a value. */
  readonly method: readonly (readonly [string, string])[];
  readonly rewritten: readonly Rewritten[];
  readonly staying: readonly Staying[];
  readonly warnings: readonly string[];
}

/** For the UDF that starts there, if it has a fix that isn't silenced. */
type VerdictOf = (path: string, start: number) => VerifiedUdf | undefined;

function reasonOf(udf: UdfFinding): string {
  const reason = messageFor(udf).data["reason"] ?? "";
  return reason.charAt(0).toUpperCase() + reason.slice(1);
}

function placeIn({ path, document }: SourceFile, offset: number, cwd: string): Place {
  const { cell, line } = document.locate(offset);
  return { path: displayPath(path, cwd), cell, line };
}

function causeOf({ cause }: RemainingUdf, session: Session, cwd: string): Staying["cause"] {
  const file = session.workspace.open(cause.path);
  if (!file) return null;
  const text = file.document.lineAt(cause.start).trim();
  return { ...placeIn(file, cause.start, cwd), text, language: languageOf(file.path) ?? "python" };
}

/** Each file is analysed again, since a finding can give its edits only until the next analysis. */
export function gather(
  files: readonly SourceFile[],
  verdictOf: VerdictOf,
  session: Session,
  cwd: string,
): Pick<Facts, "rewritten" | "staying"> {
  const { workspace, settings } = session;
  const rewritten: Rewritten[] = [];
  const staying: Staying[] = [];
  for (const file of files) {
    for (const { finding: udf } of reviewFile(file, workspace, settings.for(file.path)).udfs) {
      const found = { name: udf.name, ...placeIn(file, udf.range.start, cwd) };
      const verdict = verdictOf(file.path, udf.range.start);
      if (udf.status === "none") {
        staying.push({ ...found, reason: reasonOf(udf), cause: causeOf(udf, session, cwd) });
      } else if (!verdict) {
        staying.push({ ...found, reason: "It has a fix, which a comment silences.", cause: null });
      } else {
        const attempt = attemptFix(udf, file.path, workspace, settings);
        const changes =
          "stays" in attempt
            ? reasonOf(attempt.stays)
            : changesOf(udf, file.path, attempt.files, workspace, cwd);
        const assumption = udf.status === "unsafe" ? reasonOf(udf) : null;
        rewritten.push({ ...verdict, assumption, changes });
      }
    }
  }
  return { rewritten, staying };
}
