/** Time and memory of a piece of work. Needs `node --expose-gc`. */

const LEAST_ROUNDS = 2;
const MOST_ROUNDS = 5;
/** In milliseconds. Quick work gets more rounds. */
const BUDGET = 1000;

function collectGarbage(): void {
  if (!globalThis.gc) throw new Error("Run the benchmark with `npm run bench`.");
  globalThis.gc();
}

/**
 * Processor time, which other programs disturb far less than the clock's. With
 * `--single-threaded` it holds all compiling and collecting that the work causes, and no other.
 */
function timeOnce(work: () => unknown): number {
  collectGarbage();
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** The best time of each, in milliseconds. They take turns, so that drift hits all alike. */
export function bestTimes(works: readonly (() => unknown)[]): number[] {
  let best = works.map(timeOnce);
  const cost = best.reduce((sum, time) => sum + time, 0);
  const rounds = Math.max(LEAST_ROUNDS, Math.min(MOST_ROUNDS, BUDGET / cost));
  for (let round = 1; round < rounds; round++) {
    best = works.map((work, i) => Math.min(timeOnce(work), best[i] ?? Infinity));
  }
  return best;
}

function bytesInUse(): number {
  // The first collection only schedules the freeing of typed arrays.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The bytes that the result of the work keeps alive. */
export function retainedBytes(work: () => unknown): number {
  const before = bytesInUse();
  const held = [work()];
  const after = bytesInUse();
  held.pop();
  return after - before;
}

export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}
