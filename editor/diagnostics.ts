/** Turns findings into an editor's warnings. */

import {
  type Diagnostic,
  DiagnosticSeverity,
  type Location,
  type PublishDiagnosticsParams,
} from "vscode-languageserver";
import type { Range } from "../text/edits.js";
import type { Examination, Finding } from "./examination.js";
import { lineEdits, rangeAfter } from "./line-edits.js";
import type { OpenFile, Spot } from "./open-file.js";
import type { TextBuffer } from "./text-buffer.js";

function locationOf({ buffer, ...range }: Spot): Location {
  return { uri: buffer.uri, range: buffer.rangeOf(range) };
}

export function diagnosticOf(
  { rule, severity, message }: Pick<Finding, "rule" | "severity" | "message">,
  spot: Spot,
): Diagnostic {
  return {
    range: spot.buffer.rangeOf(spot),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "unudf",
    code: rule,
    message,
  };
}

interface Mark extends Range {
  readonly diagnostic: Diagnostic;
}

/** The warnings of a buffer when it last parsed, and its text then. */
interface Parsed {
  readonly text: string;
  readonly marks: readonly Mark[];
}

/** The warnings of one open file, from one edit to the next. */
export class Warnings {
  private parsed = new Map<string, Parsed>();
  /** By URI, what the editor was last told. */
  private told = new Map<string, string>();

  constructor(private readonly file: OpenFile) {}

  /** What the editor must be told. */
  update(
    { findings, problems, isHalfTyped }: Examination,
    locate: (place: NonNullable<Finding["cause"]>) => Spot | null,
  ): PublishDiagnosticsParams[] {
    const { file } = this;
    const marks = findings.flatMap((finding) => {
      const spot = finding.severity === "note" ? null : file.spotOf(finding.range);
      if (!spot) return [];
      const diagnostic = diagnosticOf(finding, spot);
      const cause = finding.cause && locate(finding.cause);
      if (cause) {
        const message = "It stays because of this.";
        diagnostic.relatedInformation = [{ location: locationOf(cause), message }];
      }
      return { ...spot, diagnostic };
    });

    const brokenCells = new Set(file.source.document.brokenCells.map(({ offset }) => offset));
    const faults = problems.flatMap(({ rule, message, offset }) => {
      const spot = file.spotOf({ start: offset, end: offset });
      if (!spot) return [];
      const diagnostic = diagnosticOf({ rule, message, severity: "error" }, spot);
      // The editor's own tools for the language show a syntax error, and better.
      const isUnparsed = isHalfTyped || (rule === "syntax-error" && brokenCells.has(offset));
      if (isUnparsed) {
        diagnostic.severity = DiagnosticSeverity.Information;
        diagnostic.message = `Not checked until it parses: ${message}`;
      }
      return { ...spot, diagnostic, isUnparsed };
    });

    const parsed = new Map<string, Parsed>();
    const all = file.buffers.map((buffer): PublishDiagnosticsParams => {
      const { uri, text, version } = buffer;
      const [own, ownFaults] = [within(buffer, marks), within(buffer, faults)];
      const isWaiting = isHalfTyped || (own.length === 0 && ownFaults.some((f) => f.isUnparsed));
      const earlier = isWaiting ? this.parsed.get(uri) : undefined;
      parsed.set(uri, earlier ?? { text, marks: own });
      const shown = [...(earlier ? carriedOver(earlier, buffer) : own), ...ownFaults];
      const diagnostics = shown.map((mark) => mark.diagnostic);
      return version === null ? { uri, diagnostics } : { uri, version, diagnostics };
    });
    this.parsed = parsed;
    return this.news(all);
  }

  /** What the editor must be told when the file is closed. */
  clear(): PublishDiagnosticsParams[] {
    return this.news([]);
  }

  private news(all: readonly PublishDiagnosticsParams[]): PublishDiagnosticsParams[] {
    const earlier = this.told;
    this.told = new Map(all.map((each) => [each.uri, JSON.stringify(each)]));
    const gone = [...earlier.keys()].filter((uri) => !this.told.has(uri));
    return [
      ...all.filter(({ uri }) => earlier.get(uri) !== this.told.get(uri)),
      ...gone.map((uri) => ({ uri, diagnostics: [] })),
    ];
  }
}

function within<S extends Spot>(buffer: TextBuffer, spots: readonly S[]): S[] {
  return spots.filter((spot) => spot.buffer === buffer);
}

/** While code is half typed, the warnings on untouched lines stay, so that nothing flickers. */
function carriedOver({ text, marks }: Parsed, buffer: TextBuffer): Mark[] {
  const edits = marks.length === 0 ? [] : lineEdits(text, buffer.text);
  return marks.flatMap(({ diagnostic, ...old }) => {
    const moved = rangeAfter(old, edits);
    if (!moved) return [];
    const range = buffer.rangeOf(moved);
    return { ...moved, diagnostic: { ...diagnostic, range, relatedInformation: undefined } };
  });
}
