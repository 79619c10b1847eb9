/** Merges UDFs that differ only in what they return into one that returns a struct. */

import { refuse } from "../../../compiler/refusal.js";
import { structOf, type StructType, typeToDdl } from "../../../engine/types.js";
import { moduleOf, scopeAt, textOf, variableOf } from "../../../languages/python/names/project.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import {
  asAssignment,
  isMethodCall,
  type MethodCall,
  pathOf,
} from "../../../languages/python/syntax/forms.js";
import {
  ancestorsOf,
  findAll,
  isNone,
  isWithin,
  statementOf,
  stringValue,
} from "../../../languages/python/syntax/walk.js";
import type { Repetition, Use } from "../../../languages/python/udfs/repeated-work.js";
import { applyEdits, replacement, type TextEdit } from "../../../text/edits.js";
import { wordsOf } from "../../printing/names.js";
import { commentsOfStatement, obsoleteDefinition } from "../definition.js";
import { assignmentOf } from "../placement.js";
import { stringLiteral } from "../print/literals.js";
import { insertDefinition, neighbour } from "../statements.js";
import { indentationAt } from "../text.js";
import { Patch } from "./patch.js";

/** A function as the statements that all share, and the one expression that is its own. */
interface Body {
  readonly use: Use;
  readonly opening: readonly Ast.Statement[];
  /** The `x` of `… if x else None`. */
  readonly guard: Ast.Expression | null;
  readonly result: Ast.Expression;
  /** The shared work, where it is a part of the result. */
  readonly work: Ast.Call | null;
}

export interface Merge {
  readonly bodies: readonly [Body, ...Body[]];
  readonly steps: readonly MethodCall[];
  readonly definitions: readonly Ast.Statement[];
  readonly type: StructType;
}

function bodyOf(use: Use, key: string): Body | null {
  const { fn, works } = use;
  const statements =
    fn.type === "Lambda"
      ? []
      : fn.body.filter((each) => each.type !== "Expr" || stringValue(each.value) === null);
  const last = statements.at(-1);
  const returned = fn.type === "Lambda" ? fn.body : last?.type === "Return" ? last.value : null;
  const opening = statements.slice(0, -1);
  const work = works.find((each) => each.key === key && each.isDirect)?.call;
  if (
    !returned ||
    !work ||
    !fn.parameters.every((each) => each.kind === "positional" && !each.default)
  )
    return null;
  const earlyReturns = opening.flatMap((each) => findAll(each, "Return"));
  if (earlyReturns.some(({ value }) => value !== null && !isNone(value))) return null;

  const isGuarded =
    returned.type === "IfExp" && isNone(returned.orelse) && isWithin(work, returned.body);
  const [guard, result] = isGuarded ? [returned.test, returned.body] : [null, returned];
  if (!isWithin(work, result))
    return opening.some((each) => isWithin(work, each))
      ? { use, opening, guard, result, work: null }
      : null;
  const way = ancestorsOf(work).filter((above) => isWithin(above, result));
  const isAlwaysDone = !way.some(({ type }) =>
    /^(IfExp|BoolOp|Lambda|GeneratorExp)$|Comp$/.test(type),
  );
  return isAlwaysDone ? { use, opening, guard, result, work } : null;
}

/** A node's text, with the first function's names for the parameters, and `shared` for the work. */
function respelled(
  node: Ast.Node,
  { use, work }: Body,
  model: Body,
  shared: string | null,
): string {
  const isWork = (each: Ast.Node): boolean =>
    shared !== null && work !== null && isWithin(work, node) && isWithin(each, work);
  const renames = findAll(node, "Name").flatMap((name) => {
    const index = use.fn.parameters.findIndex((each) => variableOf(each.name) === variableOf(name));
    const id = model.use.fn.parameters[index]?.name.id;
    return id === undefined || isWork(name) ? [] : [replacement(name, id)];
  });
  const edits = work && isWork(work) ? [...renames, replacement(work, shared ?? "")] : renames;
  const moved = edits.map((edit) => ({
    ...edit,
    start: edit.start - node.start,
    end: edit.end - node.start,
  }));
  return applyEdits(textOf(node), moved);
}

/** Whether each `withColumn` is called right on the result of the one before. */
function followEachOther(steps: readonly MethodCall[]): boolean {
  return steps.every((step, index) => {
    const previous = steps[index - 1];
    if (!previous || step.func.value === previous) return true;
    const [before, own] = [asAssignment(previous.parent), asAssignment(step.parent)];
    const paths = [before?.target, own?.target, step.func.value].map(
      (each) => each && pathOf(each),
    );
    return !!own && neighbour(own.statement, -1) === before?.statement && new Set(paths).size === 1;
  });
}

/** Null unless the UDFs are small and alike, and each is used just once, in a row of `withColumn`. */
export function planMerge({ uses, work }: Repetition): Merge | null {
  const [{ site: home, call: firstCall }] = uses;
  const bodies = uses.flatMap((use) => bodyOf(use, work.key) ?? []);
  const [model, ...others] = bodies;
  const steps = uses.flatMap(({ call: { node } }) =>
    node.parent && isMethodCall(node.parent) && node.parent.func.attr === "withColumn"
      ? [node.parent]
      : [],
  );
  const definitions = uses.flatMap(
    ({ site, fn }) => (site.form === "decorator" ? statementOf(fn) : assignmentOf(site)) ?? [],
  );
  const fields = uses.flatMap(({ output, site: { returnType } }) =>
    returnType.kind === "known" && output && /^\w+$/.test(output)
      ? [{ name: output, type: returnType.type }]
      : [],
  );
  const isComplete = [bodies, steps, definitions, fields].every(
    ({ length }) => length === uses.length,
  );
  if (!model || others.length === 0 || !isComplete || !followEachOther(steps)) return null;
  if (new Set(fields.map(({ name }) => name.toLowerCase())).size < fields.length) return null;

  const argumentsOf = ({ args }: Ast.Call): string => args.map((each) => textOf(each)).join();
  const outline = (body: Body): string =>
    [...body.opening, ...(body.guard ? [body.guard] : [])]
      .map((each) => respelled(each, body, model, null))
      .join("\n");
  const isAlike = (body: Body): boolean => {
    const { site, fn, call } = body.use;
    const parameters = model.use.fn.parameters.map(({ name }) => name.id);
    const isHidden = (name: Ast.Name): boolean =>
      parameters.includes(name.id) &&
      !fn.parameters.some((each) => variableOf(each.name) === variableOf(name));
    return (
      site.flavour === "row" &&
      site.useArrow === null &&
      site.calls.length === 1 &&
      site.escapes.length === 0 &&
      site.innerDecorators.length + site.outerDecorators.length === 0 &&
      [fn, call.node].every((node) => moduleOf(node) === home.module) &&
      [fn, site.node].every(
        (node) => scopeAt(node) === scopeAt(home.node) && scopeAt(node).kind !== "class",
      ) &&
      argumentsOf(call.node) === argumentsOf(firstCall.node) &&
      outline(body) === outline(model) &&
      !findAll(fn, "Name").some(isHidden)
    );
  };
  const isInOneBlock = definitions.every(({ parent }) => parent === definitions[0]?.parent);
  return bodies.every(isAlike) && isInOneBlock
    ? { bodies: [model, ...others], steps, definitions, type: structOf(fields) }
    : null;
}

function linesOf(statement: Ast.Statement): string[] {
  const margin = indentationAt(moduleOf(statement).text, statement.start);
  return textOf(statement)
    .split("\n")
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
}

function negated(test: Ast.Expression): string {
  const [, subject] = /^(\w+) is not None$/.exec(textOf(test)) ?? [];
  return subject
    ? `${subject} is None`
    : test.type === "Name"
      ? `not ${test.id}`
      : `not (${textOf(test)})`;
}

function printFunction({ bodies, type }: Merge, name: string, patch: Patch): string[] {
  const [model] = bodies;
  const taken = new Set(bodies.flatMap(({ use }) => findAll(use.fn, "Name").map(({ id }) => id)));
  const shared =
    ["result", "shared", "shared_result"].find((each) => !taken.has(each)) ??
    refuse("no name is free");
  const results = bodies.map((body) => `(${respelled(body.result, body, model, shared)})`);
  const body = [
    ...model.opening.flatMap(linesOf),
    ...(model.guard ? [`if ${negated(model.guard)}:`, "    return None"] : []),
    ...(model.work ? [`${shared} = (${patch.quote(model.work)})`] : []),
    `return ${bodies.map((each, i) => (/^(Name|Call|Attribute|Subscript)$/.test(each.result.type) ? results[i]?.slice(1, -1) : results[i])).join(", ")}`,
  ];
  return [
    `@${patch.sparkFunction("udf")}(${stringLiteral(typeToDdl(type)).text})`,
    `def ${name}(${model.use.fn.parameters.map((each) => each.name.id).join(", ")}):`,
    ...body.map((line) => `    ${line}`),
  ];
}

export function mergeUdfs(merge: Merge): TextEdit[] {
  const { bodies, steps, definitions } = merge;
  const { call } = bodies[0].use;
  const last = definitions.reduce((a, b) => (a.start > b.start ? a : b));
  const patch = new Patch(last);
  const obsolete = [
    ...definitions,
    ...bodies.flatMap(({ use }) => obsoleteDefinition(use.site) ?? []),
  ];
  const [first, final] = [steps[0], steps.at(-1)] as [MethodCall, MethodCall];
  const range = { start: first.func.end - "withColumn".length, end: final.end };
  const comments = [...patch.commentsOutside(range, []), ...obsolete.flatMap(commentsOfStatement)];
  if (comments.length > 0) refuse("a comment would be lost");
  const moved = bodies.flatMap(({ opening, result }) => [...opening, result]);
  patch.requireMovable(...moved, ...steps.flatMap((step) => statementOf(step) ?? []));

  const words = wordsOf(call.arguments[0]?.columnName ?? "").filter((word) =>
    /^[a-z]\w*$/i.test(word),
  );
  const name = patch.claim([...words, "parts"].join("_").toLowerCase());
  const definition = patch.format(printFunction(merge, name, patch), last);
  patch.add(
    ...insertDefinition(
      patch.module.text,
      last,
      definition,
      indentationAt(patch.module.text, last.start),
    ),
  );

  const [column, star] = [stringLiteral(name).text, stringLiteral(`${name}.*`).text];
  const given = call.node.args.map((each) => patch.quote(each)).join(", ");
  const code = `withColumn(${column}, ${name}(${given})).select("*", ${star}).drop(${column})`;
  const [opening, closing] = [statementOf(first), statementOf(final)] as [
    Ast.Statement,
    Ast.Statement,
  ];
  const around = (start: number, end: number): string => patch.module.text.slice(start, end);
  if (!/^(Assign|Return|Expr)$/.test(opening.type)) refuse("the steps stand in no plain statement");
  const whole = around(opening.start, range.start) + code + around(range.end, closing.end);
  patch.add(
    replacement(
      { start: opening.start, end: closing.end },
      patch.format([whole], opening).trimStart(),
    ),
  );
  return patch.finish({ removes: obsolete, tidies: true });
}
