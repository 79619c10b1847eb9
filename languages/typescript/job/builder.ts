/** What the readers of Columns, steps and uses need of each other. `job.ts` joins them. */

import type { Column, Frame } from "../../../job/graph.js";
import { Origins } from "../../../job/origins.js";
import type { TS } from "../morph.js";
import type { Names } from "../project/names.js";
import { placeOf } from "../syntax.js";

export interface Builder {
  readonly names: Names;
  /** The call that is asked about. The hints of its file apply. */
  readonly call: TS.Node;
  /** With `takesName`, a string names a column. */
  column(node: TS.Expression, takesName: boolean): Column;
  /** The arguments of a function that takes Columns one by one, or in lists. */
  columns(nodes: readonly TS.Expression[]): Column[];
  frame(node: TS.Expression): Frame;
  /** The Column or the step that this very expression makes. */
  columnMadeBy(node: TS.Expression): Column;
  stepMadeBy(node: TS.Expression): Frame;
}

export const { originOf, nodeOf } = new Origins<TS.Node>(placeOf);
