/**
 * A `for` loop over a pandas Series that appends one item for each row. It runs once, on the item
 * of one row, which is right only if no round hands anything else to the next.
 */

import { sequence } from "../../../compiler/lowering/values.js";
import type {
  Native,
  Value,
  Expression,
  Statement,
  State,
  Run,
} from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { NULL } from "../../../compiler/terms/build.js";
import { itemOfRow, perRow, rowsIn } from "../library/pandas/rows.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { assignmentAt, expressionAt, type Lifter, localAt, statementAt, stepAt } from "./lifter.js";

interface Start extends Native {
  readonly state: State;
  readonly unassignedReads: number;
}

function across(): never {
  return refuse("it works across the rows of a batch");
}

/** The variables that the loop appends to, and doesn't use in any other way. */
function appendedIn(loop: Ast.For): Set<string> {
  const names = findAll(loop, "Name");
  const isAppend = ({ parent }: Ast.Name): boolean =>
    parent?.type === "Attribute" && parent.attr === "append";
  const others = new Set(names.filter((name) => !isAppend(name)).map(({ id }) => id));
  return new Set(names.map(({ id }) => id).filter((id) => !others.has(id)));
}

function finish(start: Start, appended: ReadonlySet<string>, run: Run): void {
  if (run.readUnassigned.size > start.unassignedReads) across();
  for (const [slot, held] of run.state.variables) {
    const before = start.state.variables.get(slot);
    if (held === before) continue;
    const [old, made] = appended.has(slot.name) ? [before?.(), held()] : [];
    const startedEmpty = old?.kind === "sequence" && old.items.length === 0;
    const [item, more] = startedEmpty && made?.kind === "sequence" ? made.items : [];
    if (item && !more) {
      run.write(
        slot,
        perRow("list", (use) => use(item)),
      );
    } else if (before) {
      across();
    } else {
      run.hold(slot, across);
    }
  }
}

/** The loop's iterable and what must run after it, or null if it can't be such a loop. */
export function liftBatchLoop(
  loop: Ast.For,
  source: Expression,
  lifter: Lifter,
): { iterable: Expression; afterwards: Statement } | null {
  const appended = appendedIn(loop);
  const mayStop = findAll(loop, "Break").length + findAll(loop, "Return").length > 0;
  if (appended.size === 0 || mayStop || loop.orelse.length > 0) return null;
  const [given, started] = [lifter.temporary(), lifter.temporary()];
  const start = stepAt(loop.iter, [localAt(loop, given)], ([value], run): Value => {
    const { state, readUnassigned } = run;
    const mark: Start = {
      kind: "native",
      name: "loop",
      state,
      unassignedReads: readUnassigned.size,
    };
    return rowsIn(value) ? mark : NULL;
  });
  const result = stepAt(loop.iter, [localAt(loop, given)], ([value = NULL], run) => {
    const rows = rowsIn(value);
    return rows ? sequence("list", [itemOfRow(rows, run)]) : value;
  });
  const end = stepAt(loop, [localAt(loop, started)], ([mark = NULL], run) => {
    if (mark.kind === "native") finish(mark as Start, appended, run);
    return NULL;
  });
  const body = [assignmentAt(loop, given, source), assignmentAt(loop, started, start)];
  return {
    iterable: expressionAt(loop.iter, { kind: "block", body, result }),
    afterwards: statementAt(loop, { kind: "evaluate", value: end }),
  };
}
