/** What the readers of Columns, steps and uses need of each other. `job.ts` joins them. */
import type { Column, Frame, Origin } from "../../../job/graph.js";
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

const origins = new WeakMap<Ast.Node, Origin>();
const nodes = new WeakMap<Origin, Ast.Node>();

export function originOf(node: Ast.Node): Origin {
  let origin = origins.get(node);
  if (!origin) {
    origin = {
      get place() {
        return placeOf(node);
      },
    };
    origins.set(node, origin);
    nodes.set(origin, node);
  }
  return origin;
}

export function nodeOf(origin: Origin): Ast.Node {
  const node = nodes.get(origin);
  if (!node) throw new Error("this part of the job's graph doesn't come from Python");
  return node;
}
