/** Draws the README's picture: the real output of `unudf check` on the job of the getting started page. */

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";

const COLUMNS = 100;
const [FONT_SIZE, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [14, 8.4, 20, 20];
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/** By the terminal's code. Every other code that the command prints ends a style. */
const STYLES = {
  1: 'font-weight="bold" fill="#ffffff"',
  2: 'fill="#9198a1"',
  31: 'fill="#ff7b72"',
  32: 'fill="#7ee787"',
  33: 'fill="#e3b341"',
  36: 'fill="#56d4dd"',
};

function outputOfCheck() {
  const [, job] = /```python\n(.*?)```/s.exec(readFileSync("docs/getting-started.md", "utf8"));
  const cwd = mkdtempSync(join(tmpdir(), "unudf-picture-"));
  try {
    writeFileSync(join(cwd, "orders.py"), job);
    const options = { cwd, env: { FORCE_COLOR: "1" }, encoding: "utf8" };
    const run = spawnSync(process.execPath, [resolve("dist/cli/main.js"), "check"], options);
    if (run.status !== 1 || run.stderr) throw new Error(`unudf check failed: ${run.stderr}`);
    return run.stdout;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function cellsOf(line) {
  const [plain, ...styled] = line.split("\u001b[");
  const cells = (text, style) => Array.from(text, (character) => ({ character, style }));
  return [
    ...cells(plain, ""),
    ...styled.flatMap((part) =>
      cells(part.slice(part.indexOf("m") + 1), STYLES[Number.parseInt(part)] ?? ""),
    ),
  ];
}

function wrap(cells) {
  if (cells.length <= COLUMNS) return [cells];
  const space = cells.slice(0, COLUMNS + 1).findLastIndex(({ character }) => character === " ");
  const [end, next] = space > 0 ? [space, space + 1] : [COLUMNS, COLUMNS];
  return [cells.slice(0, end), ...wrap(cells.slice(next))];
}

function drawRow(cells, row) {
  const spans = [];
  for (const { character, style } of cells) {
    if (spans.at(-1)?.style !== style) spans.push({ style, text: "" });
    spans.at(-1).text += { "&": "&amp;", "<": "&lt;", ">": "&gt;" }[character] ?? character;
  }
  const content = spans.map(({ style, text }) =>
    style ? `<tspan ${style}>${text}</tspan>` : text,
  );
  const y = MARGIN + FONT_SIZE + row * LINE_HEIGHT;
  return `<text x="${MARGIN}" y="${y}" xml:space="preserve">${content.join("")}</text>`;
}

const session = `\u001b[32m$\u001b[39m unudf check\n${outputOfCheck()}`;
const rows = session.trimEnd().split("\n").map(cellsOf).flatMap(wrap);
const width = 2 * MARGIN + COLUMNS * CELL_WIDTH;
const height = 2 * MARGIN + rows.length * LINE_HEIGHT;
writeFileSync(
  "docs/check.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>The output of unudf check</title>
<rect width="100%" height="100%" rx="8" fill="#151b23"/>
<g font-family="${FONTS}" font-size="${FONT_SIZE}" fill="#d1d7e0">
${rows.flatMap((cells, row) => (cells.length > 0 ? drawRow(cells, row) : [])).join("\n")}
</g>
</svg>
`,
);
