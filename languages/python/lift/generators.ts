/** A function that yields. Like a generator expression, it hands each item to its reader. */

import { enter } from "../../../compiler/lowering/calls.js";
import type { FunctionForm, Local, Statement } from "../../../compiler/lowering/model.js";
import { NULL } from "../../../compiler/terms/build.js";
import { generator } from "../library/iteration.js";
import { memoized, placeOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, findAll, isWithin } from "../syntax/walk.js";
import {
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  nativeFunction,
  refusalAt,
  statementAt,
  stepAt,
} from "./lifter.js";

const READER: Local = { name: "" };

export const yieldsOf = memoized<Ast.FunctionNode, readonly Ast.Node[]>(
  (node) =>
    [...findAll(node, "Yield"), ...findAll(node, "YieldFrom")].filter(
      (each) => enclosingFunction(each) === node,
    ),
  [],
);

function liesIn(part: Ast.Node, node: Ast.FunctionDef, ...types: string[]): boolean {
  return ancestorsOf(part).some((each) => types.includes(each.type) && isWithin(each, node));
}

/** The body of the function that gives the generator. */
export function liftGeneratorBody(node: Ast.FunctionDef, lifter: Lifter): Statement {
  // A handler would catch the errors of the reader too.
  const guarded = yieldsOf(node).find((each) => liesIn(each, node, "Try", "With"));
  if (guarded) return refusalAt(guarded, "`yield` within `try` or `with` has no translation");
  const definition: FunctionForm = {
    name: node.name.id,
    parameters: [],
    locals: new Set([READER]),
    body: [statementAt(node, { kind: "breakable", body: lifter.block(node.body) })],
    place: placeOf(node),
    keepsComments: false,
  };
  const made = expressionAt(node, { kind: "function", definition });
  const value = stepAt(node, [made], ([closure], run) => {
    if (closure?.kind !== "closure") throw new Error("a generator needs its function");
    return generator((read, now) => {
      const handOn = nativeFunction(({ positional: [tuple = NULL] }) => {
        read((tuple.kind === "sequence" && tuple.items[0]) || NULL);
        return NULL;
      });
      enter(closure, new Map([[READER, handOn]]), now);
    }, run);
  });
  return statementAt(node, { kind: "return", value });
}

export function liftYield(node: Ast.Yield | Ast.YieldFrom, lifter: Lifter): Statement {
  const given = node.value ? lifter.expression(node.value) : constantAt(node, NULL);
  const local = lifter.temporary();
  const value = node.type === "Yield" ? given : localAt(node, local);
  // Inside a tuple an item may stay one of several alternatives, which an argument can't.
  const tuple = expressionAt(node, { kind: "sequence", flavor: "tuple", items: [{ value }] });
  const handOn = statementAt(node, {
    kind: "evaluate",
    value: expressionAt(node, {
      kind: "call",
      callee: localAt(node, READER),
      args: [{ value: tuple }],
    }),
  });
  if (node.type === "Yield") return handOn;
  const target = { kind: "local", local } as const;
  return statementAt(node, { kind: "for", target, iterable: given, body: [handOn], otherwise: [] });
}

/** A generator's `return` leaves only its own body. Null in any other function. */
export function liftGeneratorReturn(node: Ast.Return): Statement | null {
  const owner = enclosingFunction(node);
  if (owner?.type !== "FunctionDef" || yieldsOf(owner).length === 0) return null;
  return node.value || liesIn(node, owner, "For", "While", "Match")
    ? refusalAt(node, "this `return` of a generator has no translation")
    : statementAt(node, { kind: "break" });
}
