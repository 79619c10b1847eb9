/** What the readers of Columns, steps and uses need of each other. `job.ts` joins them. */
import type { Column, Frame } from "../../../job/graph.js";
import { Origins } from "../../../job/origins.js";
import type { Typing } from "../../../job/typings.js";
import { placeOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { Environment, Possible } from "../udfs/values/known.js";

/** A string names a column where a function takes one, and is a literal as an operand. */
export type Role = "column" | "operand";

export interface Builder {
  /** The call that is asked about, and then the other places whose files' hints apply. */
  readonly places: readonly Ast.Node[];
  /** The Column of a value that `node` gives. */
  column(value: Possible, node: Ast.Node, role?: Role): Column;
  /** Any number of them. */
  many(value: Possible, node: Ast.Node, role?: Role): Column;
  frame(value: Possible, node: Ast.Node): Frame;
  /** The Column or the step that this very call or operator makes. */
  columnMadeBy(node: Ast.Expression, environment: Environment): Column;
  stepMadeBy(node: Ast.Expression, environment: Environment): Frame;
  /** The frame that an expression gives. */
  frameAt(node: Ast.Expression, environment: Environment): Frame;
  /** The steps of the query that a call of `spark.sql` runs. The last gives its result. */
  queryAt(call: Ast.Call, environment: Environment): readonly Frame[];
  /** The type of a Column, whatever frame it is computed on. */
  typeAlone(value: Possible, node: Ast.Node): Typing;
}

export const { originOf, nodeOf } = new Origins<Ast.Node>(placeOf);
