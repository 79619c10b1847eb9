/** `npm run bench:editor [-- EDITS]`: the time from an edit of a long file to its warnings. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Client } from "./client.js";
import { type Job, textOf } from "./job.js";
import { PYTHON_JOB } from "./python-job.js";
import { TYPESCRIPT_JOB } from "./typescript-job.js";

const COMMAND = fileURLToPath(new URL("../../cli/main.js", import.meta.url));
const EDITS = Number(process.argv[2] ?? 30);
/** Between the warnings of one edit and the next edit, as for a fast typist. */
const KEYSTROKE_MS = 50;

function printRow(name: string, cells: readonly (string | number)[]): void {
  const texts = cells.map((cell) => (typeof cell === "number" ? cell.toFixed(0) : cell));
  console.log(name.padEnd(42) + texts.map((text) => text.padStart(10)).join(""));
}

function percentile(times: readonly number[], share: number): number {
  return times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1] ?? NaN;
}

/** A figure about the server's process, or NaN where the system doesn't tell it. */
function figureOf({ server }: Client, file: string, pattern: RegExp): number {
  try {
    return Number(pattern.exec(readFileSync(`/proc/${server.pid ?? 0}/${file}`, "utf8"))?.[1]);
  } catch {
    return NaN;
  }
}

interface Sample {
  readonly clock: number;
  /** Of the server's main thread. Other programs disturb it far less than the clock. */
  readonly processor: number;
  readonly warnings: number;
}

async function measure(job: Job, folder: string, client: Client): Promise<void> {
  let [text, version] = [textOf(job), 1];
  const uri = pathToFileURL(join(folder, job.name)).href;
  writeFileSync(join(folder, job.name), text);
  const processorTime = (): number => figureOf(client, "schedstat", /(\d+)/) / 1e6;
  const timed = async (method: string, params: object): Promise<Sample> => {
    const [used, start] = [processorTime(), performance.now()];
    await client.connection.sendNotification(method, params);
    const { diagnostics } = await client.warnings(uri, (each) => each.version === version);
    const clock = performance.now() - start;
    const udfs = diagnostics.filter(({ code }) => code === "prefer-column-functions");
    return { clock, processor: processorTime() - used, warnings: udfs.length };
  };

  const textDocument = { uri, languageId: job.languageId, version, text };
  const opening = await timed("textDocument/didOpen", { textDocument });
  const { warnings } = opening;
  const [lines, udfs] = [text.split("\n").length, text.match(/\budf\(/g)?.length ?? 0];
  console.log(`\n${job.name}: ${lines} lines, ${udfs} UDFs, ${warnings} of them with a fix`);
  printRow("milliseconds to the warnings", ["median", "90%", "slowest", "processor"]);
  printRow("on opening it", [opening.clock, "", "", opening.processor]);

  // The kinds take turns, so that drift hits all alike. No text comes twice.
  const times = new Map(Object.keys(job.spots).map((kind) => [kind, [] as Sample[]]));
  for (let round = 0; round < EDITS; round++) {
    for (const [kind, anchor] of Object.entries(job.spots)) {
      await sleep(KEYSTROKE_MS);
      const offset = text.indexOf(anchor) + anchor.length;
      const before = text.slice(0, offset).split("\n");
      const position = { line: before.length - 1, character: before.at(-1)?.length ?? 0 };
      const letter = String.fromCharCode(97 + (round % 26));
      text = text.slice(0, offset) + letter + text.slice(offset);
      const sample = await timed("textDocument/didChange", {
        textDocument: { uri, version: ++version },
        contentChanges: [{ range: { start: position, end: position }, text: letter }],
      });
      // A time means nothing unless the file was checked.
      if (warnings === 0 || sample.warnings !== warnings)
        throw new Error(`An edit ${kind} lost warnings.`);
      times.get(kind)?.push(sample);
    }
  }
  for (const [kind, all] of times) {
    const clocks = all.map(({ clock }) => clock);
    const used = all.map(({ processor }) => processor);
    const cells = [0.5, 0.9, 1].map((share) => percentile(clocks, share));
    printRow(`an edit ${kind}`, [...cells, percentile(used, 0.5)]);
  }
  const megabytes = figureOf(client, "status", /VmRSS:\s*(\d+)/) / 1024;
  console.log(`The server's memory after ${version - 1} edits: ${megabytes.toFixed(0)} MB`);
}

if (!Number.isInteger(EDITS) || EDITS < 1) {
  console.error("Usage: npm run bench:editor -- [edits of each kind]");
  process.exit(2);
}
for (const job of [PYTHON_JOB, TYPESCRIPT_JOB]) {
  const folder = mkdtempSync(join(tmpdir(), "unudf-bench-"));
  const client = new Client([COMMAND, "lsp"], folder);
  try {
    await client.initialize({});
    await measure(job, folder, client);
  } finally {
    await client.stop();
    rmSync(folder, { recursive: true });
  }
}
