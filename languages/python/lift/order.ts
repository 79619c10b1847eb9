/** The readers of a comprehension to which the order of a set's or a map's items is all the same. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { classOf } from "../library/classes.js";
import { membersOf } from "../library/iteration.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { externalName } from "./queries.js";

const UNORDERED = ["set", "dict", "dict_keys", "dict_values", "dict_items"];
const EXACT = ["NoneType", "bool", "int", "str", "date"];

/** Each reads all the items. With these classes, equal ones are the same and sums don't round. */
const READERS: Readonly<Record<string, readonly string[] | null>> = {
  "builtins.len": null,
  "builtins.set": null,
  "builtins.frozenset": null,
  "builtins.sorted": EXACT,
  "builtins.min": EXACT,
  "builtins.max": EXACT,
  "builtins.sum": ["NoneType", "bool", "int"],
};

export function isUnordered(value: Value, run: Run): boolean {
  return UNORDERED.includes(classOf(value)) && membersOf(value, run).flavor === "set";
}

/** The built-in function whose only argument it is. */
export function readerOf(node: Ast.AnyComprehension): string | null {
  const { parent } = node;
  const isOnly =
    parent?.type === "Call" &&
    parent.args.length === 1 &&
    parent.args[0] === node &&
    parent.keywords.every(({ arg }) => arg === "reverse" || arg === "default");
  return isOnly && findAll(node, "NamedExpr").length === 0 ? externalName(parent.func) : null;
}

/** The order decides which of two errors is raised, and a handler could tell. */
export function takesAnyOrder(reader: string | null, run: Run): boolean {
  return reader !== null && Object.hasOwn(READERS, reader) && run.handlers === 0;
}

/** For each item that such a reader gets. */
export function checkItem(reader: string | null, item: Value, run: Run): void {
  const classes = READERS[reader ?? ""];
  const sides = item.kind === "choice" ? [item.then, item.otherwise] : [item];
  const areAlike = new Set(sides.map(classOf).filter((name) => name !== "NoneType")).size <= 1;
  if (
    classes &&
    !(
      (areAlike || reader === "builtins.sum") &&
      sides.every((side) => classes.includes(classOf(side)))
    )
  )
    run.assume("that the order of a set's or a map's items doesn't matter");
}
