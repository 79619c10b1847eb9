/** The table that `unudf verify` prints. */

import { counted } from "../analysis/messages.js";
import { type Colors, printable } from "./terminal.js";
import type { VerifiedUdf } from "./verified-udf.js";

const HEADINGS = ["UDF", "place", "fix", "result", "rows", "speed-up"];
const FIRST_NUMBER = HEADINGS.indexOf("rows");

export function formatVerdicts(udfs: readonly VerifiedUdf[], colors: Colors): string {
  if (udfs.length === 0) return "No UDF has a fix to verify.\n";
  const rows = udfs.map(cellsOf);
  const widths = HEADINGS.map((heading, i) =>
    Math.max(heading.length, ...rows.map((cells) => cells[i]?.length ?? 0)),
  );
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, i) =>
        i < FIRST_NUMBER ? cell.padEnd(widths[i] ?? 0) : cell.padStart(widths[i] ?? 0),
      )
      .join("  ")
      .trimEnd();
  const paint = {
    same: (text: string): string => text,
    different: colors.red,
    "not-run": colors.yellow,
  };
  const body = udfs.flatMap((udf, i) => [
    paint[udf.verdict](line(rows[i] ?? [])),
    ...detailsOf(udf).map((detail) => `    ${printable(detail)}`),
  ]);
  const count = (verdict: string): number => udfs.filter((udf) => udf.verdict === verdict).length;
  const summary = `${counted(udfs.length, "UDF")}: ${count("same")} same, ${count("different")} different, ${count("not-run")} not run.`;
  return [colors.bold(line(HEADINGS)), ...body, "", summary, ""].join("\n");
}

function cellsOf({
  name,
  path,
  cell,
  line,
  status,
  verdict,
  rows,
  speedUp,
}: VerifiedUdf): string[] {
  const place = cell === null ? `${path}:${line}` : `${path}:cell ${cell}:${line}`;
  const cells = [
    name,
    place,
    status,
    verdict.replace("-", " "),
    rows.toLocaleString("en"),
    speedUp === null ? "-" : `${speedUp.toFixed(1)}×`,
  ];
  return cells.map(printable);
}

function detailsOf({ difference, reason }: VerifiedUdf): string[] {
  if (!difference) return reason === null ? [] : [`Not run: ${reason}`];
  return [
    `on       ${difference.row.join(", ")}`,
    `the UDF  ${difference.original}`,
    `the fix  ${difference.fixed}`,
  ];
}
