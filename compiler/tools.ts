/** What the steps of one attempt share. */

import type { Logic } from "./logic/logic.js";
import type { Target } from "./target.js";
import type { Notes } from "./terms/notes.js";

export interface Tools {
  readonly logic: Logic;
  readonly notes: Notes;
  readonly target: Target;
}
