/** Runs one linter on a folder, and measures it. */

import { spawnSync } from "node:child_process";

export interface Measurement {
  /** By the clock. */
  readonly seconds: number;
  /** Of all its threads. */
  readonly cpuSeconds: number;
  readonly peakBytes: number;
}

/** Node can't tell what a child has used, and the other linters need Python anyway. */
const MEASURE = `
import json, os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(json.dumps({
    "exitCode": os.waitstatus_to_exitcode(status),
    "seconds": time.perf_counter() - start,
    "cpuSeconds": usage.ru_utime + usage.ru_stime,
    "peakBytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
}))
`;

export function measure(command: readonly string[], folder: string): Measurement {
  const run = spawnSync("python3", ["-c", MEASURE, ...command], { cwd: folder, encoding: "utf8" });
  if (run.status !== 0) throw new Error(`Could not run ${command.join(" ")}:\n${run.stderr}`);
  const { exitCode, ...measurement } = JSON.parse(run.stdout) as Measurement & { exitCode: number };
  // Each gives 1 for findings, and any other code if it fails.
  if (exitCode !== 0 && exitCode !== 1) throw new Error(`${command.join(" ")} gave ${exitCode}.`);
  return measurement;
}

/** The middle run by the clock, with the most memory that any took. */
export function typical(runs: readonly Measurement[]): Measurement {
  const middle = runs.toSorted((a, b) => a.seconds - b.seconds)[Math.floor(runs.length / 2)];
  if (!middle) throw new Error("Nothing was run.");
  return { ...middle, peakBytes: Math.max(...runs.map(({ peakBytes }) => peakBytes)) };
}
