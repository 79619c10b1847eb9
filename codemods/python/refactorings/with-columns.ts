/** Turns a loop of `withColumn` into one `withColumns`. */

import { refuse } from "../../../compiler/refusal.js";
import {
  isSameHolder,
  type Loop,
  mentionsIn,
} from "../../../languages/python/frames/accumulation.js";
import type { ColumnLoop, Step } from "../../../languages/python/frames/with-columns.js";
import { definitionsOf } from "../../../languages/python/names/definitions.js";
import {
  type PythonModule,
  scopeAt,
  textOf,
  variableOf,
} from "../../../languages/python/names/project.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { asAssignment, pathOf } from "../../../languages/python/syntax/forms.js";
import {
  ancestorsOf,
  enclosingFunction,
  findAll,
  isWithin,
  statementOf,
} from "../../../languages/python/syntax/walk.js";
import { CELL_MARKER } from "../../../text/cells.js";
import { replacement, type TextEdit } from "../../../text/edits.js";
import { mayConcernOthers } from "../imports/importers.js";
import { formatExpression } from "../ruff.js";
import { Patch } from "./patch.js";

const BRANCHES: readonly string[] = ["If", "Try", "Match"];

/** A notebook's magics, and its cells that show as comments, may read a global too. */
function isInMagic(name: string, { path, text, comments, scopes }: PythonModule): boolean {
  const isNotebook = !path.endsWith(".py") || text.includes(CELL_MARKER);
  const hidden = [...scopes.magics, ...(isNotebook ? comments : [])];
  return hidden.some((each) => each.text.split(/\P{IDC}+/u).includes(name));
}

/** Whether code outside the loop reads what its variable is left holding. */
function outlives(store: Ast.Name, loop: Loop, patch: Patch): boolean {
  const { loads, stores, scope } = variableOf(store);
  const readsIt = (load: Ast.Name): boolean =>
    enclosingFunction(load) !== enclosingFunction(store) ||
    definitionsOf(load).some((each) => each.kind === "store" && each.name === store);
  return (
    scopeAt(store) !== scope ||
    loads.some((load) => !loop.body.some((each) => isWithin(load, each)) && readsIt(load)) ||
    stores.some(({ ctx }) => ctx === "del") ||
    /\b(locals|globals|vars|eval|exec)\(/.test(textOf(scope.node)) ||
    (scope.kind === "module" &&
      (isInMagic(store.id, patch.module) || mayConcernOthers(patch.module, store.id)))
  );
}

function operand(node: Ast.Expression, patch: Patch): string {
  const isLoose = /^(IfExp|Tuple)$/.test(node.type) && !textOf(node).startsWith("(");
  return isLoose ? `(${patch.quote(node)})` : patch.quote(node);
}

/** The `for`s and `if`s from the loop down to its one step. Null if it holds anything else. */
function clausesOf(loop: Loop, step: Step, patch: Patch): string[] | null {
  const clauses: string[] = [];
  let node: Ast.Statement | undefined = loop;
  while (node?.type === "For" || node?.type === "If") {
    if (node.body.length > 1 || node.orelse.length > 0) return null;
    if (node.type === "If") clauses.push(`if ${operand(node.test, patch)}`);
    else {
      const names = findAll(node.target, "Name");
      if (node.isAsync || names.some((name) => name.ctx !== "store" || outlives(name, loop, patch)))
        return null;
      clauses.push(`for ${patch.quote(node.target)} in ${operand(node.iter, patch)}`);
    }
    node = node.body[0];
  }
  // These mean something else in a comprehension.
  const isScoped =
    scopeAt(loop).kind === "class" || /:=|\b(yield|await|super|eval|locals)\b/.test(textOf(loop));
  return node && asAssignment(node)?.value === step.call && !isScoped ? clauses : null;
}

/** Whether a safe fix may come to add no column, which Spark Connect refuses. */
function needsTest(loop: Loop, { verdict, steps }: ColumnLoop): boolean {
  if (verdict.kind !== "independent" || verdict.assumptions.length > 0) return false;
  const isOnEveryRound = ({ call }: Step): boolean =>
    ancestorsOf(call).every((each) => !isWithin(each, loop) || !BRANCHES.includes(each.type));
  const mayLeave = findAll(loop, "Continue").length + findAll(loop, "Break").length > 0;
  return mayLeave || !steps.some(isOnEveryRound);
}

function asComprehension(loop: Loop, { frame, steps }: ColumnLoop, patch: Patch): boolean {
  const [step] = steps;
  const clauses = steps.length === 1 ? clausesOf(loop, step, patch) : null;
  const statement = statementOf(step.call);
  if (!clauses || statement?.type !== "Assign") return false;
  if (patch.commentsOutside(loop, [step.column]).length > 0) return false;
  const path = pathOf(frame) ?? "";
  const entry = `${operand(step.name, patch)}: ${patch.quote(step.column)}`;
  patch.replace(loop, [`${path} = ${path}.withColumns({${entry} ${clauses.join(" ")}})`]);
  return true;
}

/** The loop stays as it is, and fills a dict. */
function asDict(loop: Loop, found: ColumnLoop, patch: Patch): void {
  const { frame, steps } = found;
  if (scopeAt(loop).kind === "class") refuse("a new variable would become a member of the class");
  const columns = patch.claim("new_columns");
  const path = pathOf(frame) ?? "";
  for (const statement of new Set(steps.flatMap(({ call }) => statementOf(call) ?? []))) {
    const own = steps.filter(({ call }) => isWithin(call, statement));
    patch.replace(statement, [
      ...patch.commentsOutside(
        statement,
        own.flatMap(({ name, column }) => [name, column]),
      ),
      ...own.map(
        ({ name, column }) => `${columns}[${patch.quote(name)}] = (${patch.quote(column)})`,
      ),
    ]);
  }
  patch.insertBefore(loop, [`${columns} = {}`]);
  const merge = `${path} = ${path}.withColumns(${columns})`;
  patch.insertAfter(loop, needsTest(loop, found) ? [`if ${columns}:`, `    ${merge}`] : [merge]);
}

function inPlaceOfReduce(
  lambda: Ast.Lambda,
  { frame, steps: [step] }: ColumnLoop,
  patch: Patch,
): void {
  const call = lambda.parent as Ast.Call;
  const [, items, start] = call.args;
  const item = lambda.parameters[1]?.name.id;
  if (!items || !start || item === undefined) throw new Error("this is no call of `reduce`");
  if (patch.commentsOutside(call, []).length > 0) refuse("a comment would be lost");
  const path = pathOf(start);
  const mentions = mentionsIn([step.name, step.column], frame);
  const hides = findAll(lambda, "Name").some(
    (name) =>
      name.id === path?.split(".")[0] &&
      variableOf(name).scope.node !== scopeAt(call).lookup(name.id).scope.node &&
      !isSameHolder(name, frame),
  );
  if (mentions.length > 0 && (path === null || hides)) refuse("the DataFrame has no name here");

  const renamed = (node: Ast.Expression): string => {
    patch.requireMovable(node);
    const own = mentions
      .filter((each) => isWithin(each, node))
      .toSorted((a, b) => b.start - a.start);
    const text = own.reduce(
      (result, { start, end }) =>
        result.slice(0, start - node.start) + (path ?? "") + result.slice(end - node.start),
      textOf(node),
    );
    return node.type === "IfExp" ? `(${text})` : text;
  };
  const receiver =
    /^(Name|Attribute|Call|Subscript)$/.test(start.type) && !textOf(start).includes("\n")
      ? patch.quote(start)
      : `(${patch.quote(start)})`;
  const entries = `{${renamed(step.name)}: ${renamed(step.column)} for ${item} in ${operand(items, patch)}}`;
  const code = `${receiver}.withColumns(${entries})`;
  const statement = statementOf(call);
  const isWhole =
    (statement?.type === "Assign" || statement?.type === "Return") && statement.value === call;
  if (isWhole && !call.parentheses) {
    patch.replace(statement, [textOf(call, { start: statement.start, end: call.start }) + code]);
  } else patch.add(replacement(call, formatExpression(code, patch.style)));
}

export function mergeSteps(found: ColumnLoop): TextEdit[] {
  const { node } = found;
  const patch = new Patch(node);
  if (node.type === "Lambda") inPlaceOfReduce(node, found, patch);
  else if (needsTest(node, found) || !asComprehension(node, found, patch))
    asDict(node, found, patch);
  return patch.finish({ tidies: node.type === "Lambda" });
}
