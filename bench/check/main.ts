/** `npm run bench:check -- FOLDER [ROUNDS]`: unudf beside two linters in Rust, and on ten copies. */

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { measure, type Measurement, typical } from "./run.js";

const COPIES = 10;
const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const UNUDF = [process.execPath, join(ROOT, "dist/cli/main.js"), "check", "."];

interface Linter {
  readonly name: string;
  readonly command: readonly string[];
}

function installLinters(): Linter[] {
  const python = execFileSync("python3", [join(ROOT, "tests/support/environments.py"), "rivals"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const program = (name: string): string => join(dirname(python.trim()), name);
  return [
    { name: "unudf", command: UNUDF },
    {
      name: "pyspark-antipattern",
      command: [program("pyspark-antipattern"), "check", "."],
    },
    {
      name: "Ruff",
      command: [program("ruff"), "check", "--isolated", "--no-cache", "."],
    },
  ];
}

/** They take turns, so that drift hits all alike. The first turn only fills the file cache. */
function sideBySide(linters: readonly Linter[], folder: string, rounds: number): Measurement[] {
  const turn = (): Measurement[] => linters.map(({ command }) => measure(command, folder));
  const turns = Array.from({ length: rounds + 1 }, turn).slice(1);
  return linters.map((_, i) => typical(turns.flatMap((each) => each[i] ?? [])));
}

function onCopies(folder: string): Measurement {
  const copies = mkdtempSync(join(tmpdir(), "unudf-bench-"));
  try {
    for (let copy = 0; copy < COPIES; copy++) {
      cpSync(folder, join(copies, `copy${copy}`), { recursive: true });
    }
    return measure(UNUDF, copies);
  } finally {
    rmSync(copies, { recursive: true, force: true });
  }
}

function printRow(name: string, cells: readonly string[]): void {
  console.log(name.padEnd(22) + cells.map((cell) => cell.padStart(16)).join(""));
}

function cellsOf({ seconds, cpuSeconds, peakBytes }: Measurement): string[] {
  return [seconds.toFixed(2), cpuSeconds.toFixed(2), (peakBytes / 2 ** 20).toFixed(0)];
}

const [given = "", roundsText = "3"] = process.argv.slice(2);
// npm runs a script in the package's folder.
const folder = resolve(process.env["INIT_CWD"] ?? ".", given);
const isFolder = given !== "" && statSync(folder, { throwIfNoEntry: false })?.isDirectory();
if (!isFolder || !/^[1-9]\d*$/.test(roundsText)) {
  console.error("Usage: npm run bench:check -- FOLDER [ROUNDS]");
  process.exit(2);
}

const linters = installLinters();
const results = sideBySide(linters, folder, Number(roundsText));
const ownSeconds = results[0]?.seconds ?? NaN;
printRow("", ["seconds", "CPU seconds", "peak MB", "unudf ÷ this"]);
results.forEach((result, i) => {
  const ratio = `${(ownSeconds / result.seconds).toFixed(2)}×`;
  printRow(linters[i]?.name ?? "", [...cellsOf(result), ratio]);
});
const large = onCopies(folder);
printRow(`unudf, ${COPIES} copies`, cellsOf(large));
console.log(`\n${COPIES} copies take ${(large.seconds / ownSeconds).toFixed(1)} times as long.`);
