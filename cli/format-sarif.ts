/** SARIF 2.1.0, which code scanning services and editors read. */

import { createHash } from "node:crypto";
import { isAbsolute, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Sarif from "sarif";
import { isJsonNotebook } from "../text/file-kinds.js";
import type { Problem } from "../analysis/review.js";
import { RULE_SUMMARIES } from "../rules/summaries.js";
import { rulePage, version } from "./package-files.js";
import { findingsOf, type MessageEntry, type Report } from "./report.js";
import type { Region, SavedFile, SavedFix, SavedPlace } from "./saved-places.js";
import { subjectKey } from "./subjects.js";
import { displayPath, repositoryRoot, type Terminal } from "./terminal.js";

const SCHEMA =
  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT_ID = "%SRCROOT%";

const PROBLEMS: Readonly<Record<Problem["rule"], string>> = {
  "syntax-error": "A file, a cell or a comment for unudf doesn't parse",
  "unreadable-file": "A file can't be read or decoded",
  "limit-exceeded": "A file is too large, or nested too deeply, to check",
  "internal-error": "A fault in unudf kept code from being checked or fixed",
};

/** SARIF reads `{0}` as a placeholder and `[a](b)` as a link. */
function plainMessage(text: string): Sarif.Message {
  return { text: text.replace(/[{}]/g, "$&$&").replace(/\[([^[\]]*)\]\(/g, "\\[$1\\](") };
}

function describeRules(): Sarif.ReportingDescriptor[] {
  const rules = RULE_SUMMARIES.map(({ name, description, severity }): Sarif.ReportingDescriptor => {
    // A link to another page of the manual would lead nowhere.
    const page = rulePage(name).replace(/\[([^\]\n]+)\]\((?!https?:)[^)\s]*\.md[^)\s]*\)/g, "$1");
    const [, introduction = description] = page.split(/\r?\n\r?\n/);
    return {
      id: name,
      shortDescription: { text: description },
      fullDescription: { text: introduction.replace(/\s+/g, " ") },
      help: { text: `Run \`unudf rule ${name}\` to read about this rule.`, markdown: page },
      defaultConfiguration: severity === "off" ? { enabled: false } : { level: severity },
    };
  });
  const problems = Object.entries(PROBLEMS).map(([id, text]): Sarif.ReportingDescriptor => ({
    id,
    shortDescription: { text },
    fullDescription: { text: `${text}.` },
    help: { text: "The message says what is at fault, and where." },
    defaultConfiguration: { level: "error" },
  }));
  return [...rules, ...problems];
}

/** A URL may hold a few characters that a URI may not. */
function fileUri(path: string): string {
  return pathToFileURL(path).href.replace(/[[\]|^]/g, encodeURIComponent);
}

function regionOf({ start, end }: Region): Sarif.Region {
  return {
    startLine: start.line,
    startColumn: start.column,
    endLine: end.line,
    endColumn: end.column,
  };
}

/** The files that a log speaks of. */
class Artifacts {
  readonly all: Sarif.Artifact[] = [];
  private readonly byPath = new Map<string, Sarif.ArtifactLocation>();

  constructor(
    private readonly root: string,
    private readonly cwd: string,
  ) {}

  locate({ path, encoding }: SavedFile): Sarif.ArtifactLocation {
    const known = this.byPath.get(path);
    if (known) return known;
    const short = displayPath(resolve(this.cwd, path), this.root);
    const address = isAbsolute(short)
      ? { uri: fileUri(short) }
      : { uri: short.split("/").map(encodeURIComponent).join("/"), uriBaseId: ROOT_ID };
    const location = { ...address, index: this.all.length };
    this.all.push({ location: address, encoding });
    this.byPath.set(path, location);
    return location;
  }

  place(place: SavedPlace): Sarif.Location {
    return { physicalLocation: { artifactLocation: this.locate(place), region: regionOf(place) } };
  }
}

function describeFix({ title, safety, changes }: SavedFix, artifacts: Artifacts): Sarif.Fix {
  return {
    description: plainMessage(title),
    artifactChanges: changes.map((change) => ({
      artifactLocation: artifacts.locate(change),
      replacements: change.replacements.map((replacement) => ({
        deletedRegion: regionOf(replacement),
        insertedContent: { text: replacement.text },
      })),
    })),
    properties: { safety },
  };
}

/** Tells the findings of a file apart by what a baseline knows them by, and then by their order. */
function fingerprinter(): (finding: MessageEntry) => string {
  const counts = new Map<string, number>();
  return ({ spot, rule, subject }) => {
    const key = subjectKey(rule, subject);
    const count = (counts.get(`${spot.path}\0${key}`) ?? 0) + 1;
    counts.set(`${spot.path}\0${key}`, count);
    return `${createHash("sha256").update(key).digest("hex").slice(0, 16)}:${count}`;
  };
}

function describeFinding(finding: MessageEntry, artifacts: Artifacts): Sarif.Result {
  const { spot, rule, severity, message, saved } = finding;
  if (!saved) throw new Error("SARIF needs the saved places of the findings");
  const { place, cause, fixes } = saved;
  // The region is in a notebook's JSON, where nobody can count cells.
  const isInCell = isJsonNotebook(spot.path) && spot.cell !== null;
  const prefix = isInCell ? `Cell ${spot.cell}, line ${spot.line}: ` : "";
  const related = cause && { id: 1, ...artifacts.place(cause), message: { text: "The cause" } };
  return {
    ruleId: rule,
    level: severity,
    message: plainMessage(prefix + message),
    locations: [artifacts.place(place)],
    ...(related ? { relatedLocations: [related] } : {}),
    ...(fixes.length > 0 ? { fixes: fixes.map((fix) => describeFix(fix, artifacts)) } : {}),
  };
}

export function formatSarif(report: Report, terminal: Terminal): string {
  const root = repositoryRoot(terminal);
  const artifacts = new Artifacts(root, terminal.cwd);
  const rules = describeRules();
  const fingerprintOf = fingerprinter();
  const results = findingsOf(report).map((finding) => ({
    ...describeFinding(finding, artifacts),
    ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
    partialFingerprints: { "subject/v1": fingerprintOf(finding) },
  }));
  const run: Sarif.Run = {
    tool: { driver: { name: "unudf", semanticVersion: version(), rules } },
    originalUriBaseIds: { [ROOT_ID]: { uri: fileUri(join(root, sep)) } },
    columnKind: "utf16CodeUnits",
    newlineSequences: ["\r\n", "\n", "\r"],
    artifacts: artifacts.all,
    results,
  };
  const log: Sarif.Log = { $schema: SCHEMA, version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, null, 2)}\n`;
}
