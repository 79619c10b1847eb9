/** Comprehensions are loops. A generator is a function that hands each item to its reader. */

import { enter } from "../../../compiler/lowering/calls.js";
import { positional, sequence } from "../../../compiler/lowering/values.js";
import type {
  Slot,
  Value,
  Expression,
  FunctionForm,
  Local,
  Statement,
  Run,
} from "../../../compiler/lowering/model.js";
import { bool, NULL, TRUE } from "../../../compiler/terms/build.js";
import { unorderedDict } from "../library/dicts.js";
import { append, generator, isIterator, membersOf } from "../library/iteration.js";
import { external } from "../library/members.js";
import { itemOfRow, perRow, type Rows, rowsIn } from "../library/pandas/rows.js";
import { placeOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { liftTarget } from "./assignments.js";
import { builtinCallAt } from "./calls.js";
import {
  assignmentAt,
  constantAt,
  expressionAt,
  type Lifter,
  localAt,
  nativeFunction,
  refusalAt,
  statementAt,
  stepAt,
} from "./lifter.js";
import { checkItem, isUnordered, readerOf, takesAnyOrder } from "./order.js";

export function liftComprehension(node: Ast.AnyComprehension, lifter: Lifter): Expression {
  const [first] = node.generators;
  const source = first ? lifter.expression(first.iter) : constantAt(node, NULL);
  if (node.type === "GeneratorExp") return liftGenerator(node, source, lifter);
  const list = lifter.temporary();
  const parts = node.type === "DictComp" ? [node.key, node.value] : [node.elt];
  const given = lifter.temporary();
  const consumer = node.type === "ListComp" ? readerOf(node) : null;
  const isShuffled = lifter.temporary();
  const add = stepAt(
    node,
    [localAt(node, list), tupleOf(node, parts, lifter), localAt(node, isShuffled)],
    ([sofar = NULL, tuple = NULL, shuffled], run) => {
      if (shuffled === TRUE) checkItem(consumer, firstOf(tuple), run);
      return append(sofar, node.type === "DictComp" ? tuple : firstOf(tuple), run);
    },
  );
  const rowsFor = (value: Value | undefined): Rows | null =>
    node.type === "ListComp" && isOneToOne(node) ? rowsIn(value) : null;
  const ignoresOrder = (value: Value, run: Run): boolean =>
    (node.type !== "ListComp" || takesAnyOrder(consumer, run)) &&
    findAll(node, "NamedExpr").length === 0 &&
    isUnordered(value, run);
  const shuffles = stepAt(node, [localAt(node, given)], ([value = NULL], run) =>
    bool(consumer !== null && ignoresOrder(value, run)),
  );
  // Over a pandas batch, the loop runs on a list of the one row's item.
  const iterable = stepAt(node, [localAt(node, given)], ([value = NULL], run) => {
    const rows = rowsFor(value);
    if (rows) return sequence("list", [itemOfRow(rows, run)]);
    return ignoresOrder(value, run) ? { ...membersOf(value, run), flavor: "list" } : value;
  });
  const result = stepAt(
    node,
    [localAt(node, given), localAt(node, list)],
    ([value, made = NULL]) => (rowsFor(value) ? perRow("list", (use) => use(firstOf(made))) : made),
  );
  const body = [
    assignmentAt(node, given, source),
    assignmentAt(node, isShuffled, shuffles),
    assignmentAt(node, list, constantAt(node, sequence("list", []))),
    ...loops(node.generators, iterable, assignmentAt(node, list, add), lifter),
  ];
  const items = expressionAt(node, { kind: "block", body, result });
  if (node.type === "ListComp") return items;
  if (node.type === "SetComp") return builtinCallAt(node, "set", items);
  return stepAt(node, [items, localAt(node, given)], ([pairs = NULL, value = NULL], run) =>
    ignoresOrder(value, run)
      ? unorderedDict(pairs, run)
      : run.call(external("builtins.dict"), positional(pairs)),
  );
}

/** Whether it makes one item of each, and hands nothing from one to the next. */
function isOneToOne(node: Ast.AnyComprehension): boolean {
  const [only, second] = node.generators;
  return !second && only?.ifs.length === 0 && findAll(node, "NamedExpr").length === 0;
}

/** Inside a tuple an item may stay one of several alternatives, which an argument can't. */
function tupleOf(node: Ast.Node, parts: readonly Ast.Expression[], lifter: Lifter): Expression {
  const items = parts.map((part) => ({ value: lifter.expression(part) }));
  return expressionAt(node, { kind: "sequence", flavor: "tuple", items });
}

function firstOf(tuple: Value): Value {
  return (tuple.kind === "sequence" && tuple.items[0]) || NULL;
}

function loops(
  generators: readonly Ast.Comprehension[],
  source: Expression,
  innermost: Statement,
  lifter: Lifter,
): Statement[] {
  return generators.reduceRight<Statement[]>(
    (inner, clause, position) => {
      if (clause.isAsync) return [refusalAt(clause, "`async for` has no translation")];
      const filtered = clause.ifs.reduceRight<Statement[]>(
        (then, test) => [
          statementAt(test, {
            kind: "if",
            test: lifter.expression(test),
            then,
            otherwise: [],
          }),
        ],
        inner,
      );
      const iterable = position === 0 ? source : lifter.expression(clause.iter);
      const { pattern, afterwards } = liftTarget(clause.target, lifter);
      return [
        statementAt(clause, {
          kind: "for",
          target: pattern,
          iterable,
          body: [...afterwards, ...filtered],
          otherwise: [],
        }),
      ];
    },
    [innermost],
  );
}

function liftGenerator(node: Ast.GeneratorExp, source: Expression, lifter: Lifter): Expression {
  const consumer = readerOf(node);
  const { definition, iterable, reader } = lifter.within(node, (locals) => {
    const [iterable, reader] = [lifter.temporary(), lifter.temporary()];
    const args = [{ value: tupleOf(node, [node.elt], lifter) }];
    const handOn = expressionAt(node.elt, { kind: "call", callee: localAt(node, reader), args });
    const body = loops(
      node.generators,
      localAt(node, iterable),
      statementAt(node.elt, { kind: "evaluate", value: handOn }),
      lifter,
    );
    const definition: FunctionForm = {
      name: "<genexpr>",
      parameters: [],
      locals,
      body,
      place: placeOf(node),
      keepsComments: false,
    };
    return { definition, iterable, reader };
  });
  return stepAt(
    node,
    [source, expressionAt(node, { kind: "function", definition })],
    ([items = NULL, closure], run) => {
      if (closure?.kind !== "closure") throw new Error("a generator needs its function");
      const produce = (over: Value, read: (item: Value) => void, now: Run): void => {
        const handOn = nativeFunction(({ positional: [tuple = NULL] }) => {
          read(firstOf(tuple));
          return NULL;
        });
        enter(
          closure,
          new Map<Local, Value>([
            [iterable, over],
            [reader, handOn],
          ]),
          now,
        );
      };
      const rows = isOneToOne(node) ? rowsIn(items) : null;
      if (rows) {
        const made: Slot = { name: "" };
        produce(
          sequence("list", [itemOfRow(rows, run)]),
          (item) => {
            run.write(made, item);
          },
          run,
        );
        const item = run.read(made);
        return perRow("iterator", (use) => use(item));
      }
      // Python takes hold of the first iterable at once, and raises here if it can't.
      if (!isIterator(items)) membersOf(items, run);
      return generator((read, now) => {
        if (!consumer || !isUnordered(items, now)) {
          produce(items, read, now);
          return;
        }
        const inAnyOrder: Value = { ...membersOf(items, now), flavor: "list" };
        const tryAll = (): Value => {
          produce(inAnyOrder, now.truth.bind(now), now);
          return NULL;
        };
        // These stop early, so the order decides whether an item that raises is reached.
        const isFree = /^builtins\.(any|all)$/.test(consumer)
          ? now.trace(tryAll).exits.length === 0
          : takesAnyOrder(consumer, now);
        const readChecked = (item: Value): void => {
          checkItem(consumer, item, now);
          read(item);
        };
        produce(isFree ? inAnyOrder : items, readChecked, now);
      }, run);
    },
  );
}
