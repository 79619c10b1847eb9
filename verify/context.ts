import type { Sources } from "../languages/sources.js";
import type { TextEdit } from "../text/edits.js";

/** Where a UDF is made: the start of its finding's range. */
export interface Location {
  readonly path: string;
  readonly start: number;
}

/** What running one UDF may use. */
export interface Context {
  readonly engine: "builtin" | "spark";
  readonly timeZone: string;
  /** How many rows a speed-up is measured on. 0 measures none. */
  readonly timedRows: number;
  /** When the UDF's time is up, as `Date.now` counts. */
  readonly deadline: number;
  /** The project as a fix leaves it. Nothing is written. */
  edited(edits: readonly TextEdit[]): Sources;
  /** A request to `unudf_main.py`. */
  ask(request: object): Promise<unknown>;
}
