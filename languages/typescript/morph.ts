/** ts-morph, loaded on first use, so that a run that meets no UDF never pays for it. */

import { createRequire } from "node:module";
import type * as Morph from "ts-morph";

export type { ts as TS } from "ts-morph";

/** The compiler API that ts-morph carries. It is set once `loadMorph` has been called. */
export let ts: typeof Morph.ts;

let morph: typeof Morph | undefined;

export function loadMorph(): typeof Morph {
  // `require` takes half the time of `import`, which scans the whole bundle for its exports.
  morph ??= createRequire(import.meta.url)("ts-morph") as typeof Morph;
  ts = morph.ts;
  return morph;
}
