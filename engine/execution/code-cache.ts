/** Takes the values that the source names, and then its own parameters. */
type Compiled = (bound: readonly unknown[], ...args: unknown[]) => unknown;

interface Entry {
  readonly compiled: Compiled;
  /** V8 throws optimized code away when a function that it called is collected. */
  readonly keptAlive: readonly unknown[];
}

const MAX_CACHED = 256;
const cache = new Map<string, Entry>();
let serial = 0;

/**
 * Compiles a function body, or reuses it, so that a query run again needs no new warm-up.
 * `callees` tells apart equal sources that call different functions, which V8 optimizes best apart.
 */
export function compileOnce(
  parameters: readonly string[],
  body: string,
  callees: string,
  bound: readonly unknown[],
): Compiled {
  const key = [callees, parameters.join(), body].join("\n");
  const known = cache.get(key);
  if (known) return known.compiled;
  if (cache.size >= MAX_CACHED) cache.clear();
  // The serial number keeps V8's own cache of sources from merging them again.
  const source = `"use strict"; // ${serial++}\n${body}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the head of emitter.ts
  const compiled = new Function("bound", ...parameters, source) as Compiled;
  cache.set(key, { compiled, keptAlive: bound.filter((value) => typeof value === "function") });
  return compiled;
}
