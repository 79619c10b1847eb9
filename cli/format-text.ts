import { isJsonNotebook } from "../text/file-kinds.js";
import type { MessageEntry, Spot } from "./report.js";
import { type Colors, printable } from "./terminal.js";

const FRAME_WIDTH = 110;
const CONTEXT_BEFORE = 30;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{EPres}\uff01-\uff60]/gu;

/** A form that terminals and editors can follow. */
export function placeText({ path, cell, line, column }: Spot): string {
  if (cell === null) return printable(`${path}:${line}:${column}`);
  if (isJsonNotebook(path)) return printable(`${path}:cell ${cell}:${line}:${column}`);
  return printable(`${path}:${line}:${column} (cell ${cell})`);
}

function shown(text: string): string {
  return printable(text.replaceAll("\t", "    "));
}

function widthOf(text: string): number {
  return shown(text).replace(/\p{M}/gu, "").replace(WIDE, "..").replace(/./gsu, ".").length;
}

/** The line of a spot, with a mark below it. A very long line is cut around the spot. */
function codeFrame(spot: Spot, colors: Colors, paint: (text: string) => string): string[] {
  const { sourceLine, line, length } = spot;
  const start = spot.column - 1;
  const from = start + Math.min(length, CONTEXT_BEFORE) > FRAME_WIDTH ? start - CONTEXT_BEFORE : 0;
  const to = from + FRAME_WIDTH;
  const before = (from > 0 ? "…" : "") + sourceLine.slice(from, start);
  const rest = sourceLine.slice(start, to) + (sourceLine.length > to ? "…" : "");
  const mark = "^".repeat(Math.max(widthOf(rest.slice(0, length).trimEnd()), 1));
  const number = String(line).padStart(4);
  return [
    `${colors.dim(`${number} |`)} ${shown(before + rest).trimEnd()}`,
    `${colors.dim(`${" ".repeat(number.length)} |`)} ${" ".repeat(widthOf(before))}${paint(mark)}`,
  ];
}

function formatMessage(entry: MessageEntry, colors: Colors): string {
  const { spot, rule, severity, message, cause } = entry;
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[severity];
  const label = severity === "note" ? "" : ` ${colors.dim(`[${rule}]`)}`;
  const head = `${colors.bold(placeText(spot))}: ${paint(severity)}: ${printable(message)}${label}`;
  if (!entry.hasFrame) return `${head}\n`;
  const isElsewhere = cause !== null && placeText(cause) !== placeText(spot);
  const pointer = isElsewhere ? [`${colors.dim("   -->")} ${placeText(cause)}`] : [];
  return `${[head, ...pointer, ...codeFrame(cause ?? spot, colors, paint)].join("\n")}\n`;
}

export function formatMessages(messages: readonly MessageEntry[], colors: Colors): string {
  return messages.map((message) => `${formatMessage(message, colors)}\n`).join("");
}
