import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap, types } from "node:util";
import { decode } from "./encoding.js";
import { inMegabytes, MAX_FILE_BYTES } from "./limits.js";
import { Lines } from "./lines.js";

/** The system's words for a failed file operation, without Node's codes: "permission denied". */
export function describeError(error: unknown): string {
  if (!types.isNativeError(error)) return String(error);
  const { errno = 0 } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? error.message;
}

/** A file that is only read, such as a schema. Throws an error with the cause, but not the path. */
export function readTextFile(path: string): string {
  if (statSync(path).size > MAX_FILE_BYTES) {
    throw new Error(`it is larger than the limit of ${inMegabytes(MAX_FILE_BYTES)}`);
  }
  const { text, problem } = decode(path, readFileSync(path));
  if (!problem) return text;
  throw new Error(`line ${new Lines(text).positionOf(problem.offset).line}: ${problem.message}`);
}
