import { setFlagsFromString } from "node:v8";

/** V8 complains of a flag that it doesn't know, so later versions keep their defaults. */
const NEWEST_KNOWN_NODE = 24;

/**
 * Sets V8 up for one pass over a project, which runs much code a few times each. Inlining then
 * costs more than it saves, and the heap would grow to several times what it holds.
 */
export function tuneForOnePass(): void {
  if (parseInt(process.versions.node) > NEWEST_KNOWN_NODE) return;
  setFlagsFromString("--no-turbo-inlining");
  setFlagsFromString("--heap-growing-percent=50");
}
