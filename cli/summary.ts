import { counted } from "../analysis/messages.js";
import type { BaselineCounts, Changes, Report, UdfEntry } from "./report.js";
import { type Colors, printable } from "./terminal.js";

const LIST_LENGTH = 5;
/** With fewer UDFs than this, their own messages are as short as a list would be. */
const FEWEST_TO_LIST = 3;

/** The commonest keys, each with its count. */
function ranked(title: string, keys: readonly string[]): string[] {
  if (keys.length < FEWEST_TO_LIST) return [];
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  const top = [...counts].sort((a, b) => b[1] - a[1]).slice(0, LIST_LENGTH);
  return ["", title, ...top.map(([key, n]) => `${String(n).padStart(6)}  ${printable(key)}`)];
}

/** The step that a reason asks for, if it asks for one. */
function hintFor({ reason, spot }: UdfEntry): string[] {
  const option = /--spark \d+\.\d+|--assume [\w,-]*\w/.exec(reason ?? "")?.[0];
  if (option !== undefined) return [`run with \`${option}\``];
  if (reason?.includes("unudf: columns")) return [`add \`# unudf: columns …\` to ${spot.path}`];
  return [];
}

function describeChanges({ fixed, otherFixes, changedFiles, diff }: Changes): string {
  if (changedFiles.length === 0) return "Nothing was changed.";
  const unsafe = [...fixed, ...otherFixes].filter((fix) => fix.status === "unsafe").length;
  const parts = [
    ...(fixed.length > 0 ? [counted(fixed.length, "UDF")] : []),
    ...(otherFixes.length > 0
      ? [counted(otherFixes.length, fixed.length > 0 ? "other finding" : "finding")]
      : []),
  ];
  const what = `${parts.join(" and ")} in ${counted(changedFiles.length, "file")}`;
  const caution = unsafe > 0 ? ` (${unsafe} by an unsafe fix)` : "";
  return `${diff === null ? "Rewrote" : "Would rewrite"} ${what}${caution}.`;
}

function describeUdfs(report: Report): string[] {
  const open = report.udfs.filter((udf) => !udf.isIgnored);
  const count = (status: UdfEntry["status"]): number =>
    open.filter((udf) => udf.status === status).length;
  const rows: [number, string][] = [
    [count("safe"), "with a safe fix: `unudf fix`"],
    [count("unsafe"), "with an unsafe fix: `unudf fix --unsafe`"],
    [count("none"), "with no fix"],
    [report.udfs.length - open.length, "ignored by a comment"],
  ];
  const found = report.udfs.length === 0 ? "no UDFs" : counted(report.udfs.length, "UDF");
  const left = report.changes?.fixed.length ? " left" : "";
  return [
    `Checked ${counted(report.files, "file")}: ${found}${left}.`,
    ...rows.filter(([n]) => n > 0).map(([n, text]) => `${String(n).padStart(6)}  ${text}`),
  ];
}

function describeBaseline({ known, gone }: BaselineCounts): string[] {
  const advice = "`unudf baseline --prune` takes them out of it.";
  return [
    `The baseline hides ${counted(known, "finding")}.`,
    ...(gone > 0 ? [`It lists ${gone} more, now gone: ${advice}`] : []),
  ];
}

/** The counts alone, with none of the user's text. */
export function formatCounts(report: Report): string {
  const baseline = report.baseline ? describeBaseline(report.baseline) : [];
  return `${[...describeUdfs(report), ...baseline].join("\n")}\n`;
}

export function formatSummary(report: Report, colors: Colors): string {
  const open = report.udfs.filter((udf) => !udf.isIgnored);
  const reasons = open.flatMap((udf) => (udf.status === "none" ? (udf.reason ?? []) : []));
  const problems = report.messages.filter((message) => !message.hasFrame);
  const troubled = new Set(problems.map((message) => message.spot.path)).size;
  const [headline = "", ...rows] = describeUdfs(report);
  const lines = [
    ...(report.changes ? [colors.bold(describeChanges(report.changes))] : []),
    colors.bold(headline),
    ...rows,
    ...(troubled > 0
      ? [colors.red(`${counted(troubled, "file")} could not be fully checked.`)]
      : []),
    ...(report.baseline ? describeBaseline(report.baseline) : []),
    ...ranked("The commonest reasons for no fix:", reasons),
    ...ranked("What would make the most fixes safe:", open.flatMap(hintFor)),
  ];
  return `${lines.join("\n")}\n`;
}
