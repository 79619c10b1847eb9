/** Takes the values that the source names, and then its own parameters. */
export type Compiled = (bound: readonly unknown[], ...args: number[]) => unknown;

const MAX_CACHED = 256;
const cache = new Map<string, Compiled>();
let serial = 0;

/**
 * Compiles a function body, or reuses it, so that a query run again needs no new warm-up.
 * `callees` tells apart equal sources that call different functions, which V8 optimizes best apart.
 */
export function compileOnce(parameters: readonly string[], body: string, callees: string): Compiled {
  const key = `${callees}\n${body}`;
  let compiled = cache.get(key);
  if (!compiled) {
    if (cache.size >= MAX_CACHED) cache.clear();
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the head of emitter.ts
    compiled = new Function("bound", ...parameters, `"use strict"; // ${serial++}\n${body}`) as Compiled;
    cache.set(key, compiled);
  }
  return compiled;
}
