import { setFlagsFromString } from "node:v8";
import type { Selection } from "./selection.js";

/** V8 complains of a flag that it doesn't know, so later versions keep their defaults. */
const NEWEST_KNOWN_NODE = 24;

/** Past this many files, the code that is held weighs more than the time to collect garbage. */
const MANY_FILES = 8000;

function setFlag(flag: string): void {
  if (parseInt(process.versions.node) <= NEWEST_KNOWN_NODE) setFlagsFromString(flag);
}

/** A pass over a project runs much code a few times each. Inlining it costs more than it saves. */
export function tuneForOnePass(): void {
  setFlag("--no-turbo-inlining");
}

/** By default the heap grows to four times what it holds before V8 collects it. */
export function limitHeapGrowth({ files, projects }: Selection): void {
  if (files.length <= MANY_FILES) return;
  // Of several projects, only one is held at a time.
  const holdsMany = files.some((path) => projects.of(path).files.length > MANY_FILES);
  setFlag(`--heap-growing-percent=${holdsMany ? 20 : 100}`);
}
