/** Makes a loop collect its DataFrames in a list, and unions them after it. */

import { refuse } from "../../../compiler/refusal.js";
import { isSameHolder } from "../../../languages/python/frames/accumulation.js";
import type { Collection, UnionLoop } from "../../../languages/python/frames/unions.js";
import { scopeAt, textOf } from "../../../languages/python/names/project.js";
import { resolveName } from "../../../languages/python/names/resolve.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { asAssignment, type Assignment, pathOf } from "../../../languages/python/syntax/forms.js";
import { stringValue, topStatementOf } from "../../../languages/python/syntax/walk.js";
import { replacement, type TextEdit } from "../../../text/edits.js";
import { insertDefinition, neighbour } from "../statements.js";
import { Patch } from "./patch.js";

export type Joining = "halves" | "reduce";

const DOCSTRING = "Unions by halves, which Spark plans faster than one frame after another.";

function unionOf({ method, allowsMissingColumns }: Collection, a: string, b: string): string {
  return `${a}.${method}(${b}${allowsMissingColumns ? ", allowMissingColumns=True" : ""})`;
}

/** The name of a function that unions a list by halves. It is added unless the file has it. */
function helperFor(collection: Collection, loop: Ast.Statement, patch: Patch): string {
  const top = topStatementOf(loop);
  const lastLine = `return ${unionOf(collection, "left", "right")}`;
  const present = patch.module.tree.body.find((each): each is Ast.FunctionDef => {
    if (each.type !== "FunctionDef" || each.end > top.start) return false;
    const [first] = each.body;
    const meaning = resolveName(each.name.id, loop);
    const isOurs = first?.type === "Expr" && stringValue(first.value) === DOCSTRING;
    return (
      isOurs &&
      textOf(each).endsWith(lastLine) &&
      meaning.kind === "function" &&
      meaning.node === each
    );
  });
  if (present) return present.name.id;

  const name = patch.claim(
    collection.method === "unionByName" ? "_union_all_by_name" : "_union_all",
    true,
  );
  const lines = [
    `def ${name}(frames):`,
    `    """${DOCSTRING}"""`,
    "    if len(frames) == 1:",
    "        return frames[0]",
    "    half = len(frames) // 2",
    `    left, right = ${name}(frames[:half]), ${name}(frames[half:])`,
    `    ${lastLine}`,
  ];
  const previous = neighbour(top, -1);
  // It parts no loop from the statement that sets it up, and no def from a string that describes it.
  const isNote =
    previous?.type === "Expr" && stringValue(previous.value) !== null && neighbour(previous, -1);
  const isTied = previous && (top === loop ? asAssignment(previous) : isNote);
  const below = isTied ? previous : top;
  patch.add(...insertDefinition(patch.module.text, below, patch.format(lines, top), ""));
  return name;
}

/** The `if` that only tells the first DataFrame from the others, and then has no job left. */
function needlessFork(
  assignment: Assignment,
  { assignments, parts, tests }: Collection,
): Ast.If | null {
  const fork = assignment.statement.parent;
  if (fork?.type !== "If" || fork.body.length !== 1 || fork.orelse.length !== 1) return null;
  const sides = [...fork.body, ...fork.orelse].map((side) => {
    const part = parts.get(
      assignments.find(({ statement }) => statement === side)?.value as Ast.Expression,
    );
    return part && textOf(part);
  });
  const isPlainTest =
    tests.some(({ node }) => node === fork.test) || /^\w+ == \d$/.test(textOf(fork.test));
  const isElif = textOf(fork).startsWith("elif");
  return sides[0] !== undefined && sides[0] === sides[1] && isPlainTest && !isElif ? fork : null;
}

function collectParts(collection: Collection, list: string, patch: Patch): void {
  const { assignments, parts } = collection;
  const tests = new Map(
    collection.tests.map(({ node, holdsIfEmpty }) => [node, holdsIfEmpty ? `not ${list}` : list]),
  );
  const done = new Set<Ast.Statement>();
  for (const assignment of assignments) {
    const { value } = assignment;
    const fork = needlessFork(assignment, collection);
    const statement = fork ?? assignment.statement;
    if (done.has(statement)) continue;
    done.add(statement);
    const choices = value.type === "IfExp" ? [value.body, value.orelse] : [value];
    const added = choices.flatMap((choice) => parts.get(choice) ?? []);
    const [first = "", second = first] = added.map((part) => patch.quote(part));
    const test = value.type === "IfExp" ? value.test : null;
    const part =
      test && first !== second
        ? `${first} if ${tests.get(test) ?? patch.quote(test)} else ${second}`
        : first;
    for (const each of [test, fork?.test]) if (each) tests.delete(each);
    patch.replace(statement, [
      ...patch.commentsOutside(statement, added),
      `${list}.append(${part})`,
    ]);
  }
  patch.add(...[...tests].map(([node, text]) => replacement(node, text)));
}

export function collectUnions(
  { loop, holder }: UnionLoop,
  collection: Collection,
  joining: Joining,
): TextEdit[] {
  if (scopeAt(loop).kind === "class") refuse("a new variable would become a member of the class");
  const patch = new Patch(loop);
  const path = pathOf(holder) ?? "";
  const list = patch.claim("frames");
  const union =
    joining === "halves"
      ? `${helperFor(collection, loop, patch)}(${list})`
      : `${patch.standard("functools", "reduce")}(lambda a, b: ${unionOf(collection, "a", "b")}, ${list})`;

  const above = asAssignment(neighbour(loop, -1));
  const isReplaceable = above?.statement.type === "Assign" && isSameHolder(above.target, holder);
  const isUnread = !new RegExp(String.raw`\b${path.split(".").at(-1) ?? ""}\b`).test(
    loop.type === "For" ? textOf(loop.iter) : "",
  );
  const opening = `${list} = [${collection.isSeeded ? path : ""}]`;
  const takesPlaceOfNone = collection.startsAsNone && isReplaceable && isUnread;
  if (takesPlaceOfNone) patch.replace(above.statement, [opening]);
  else patch.insertBefore(loop, [opening]);
  collectParts(collection, list, patch);

  if (collection.isSeeded) patch.insertAfter(loop, [`${path} = ${union}`]);
  else if (takesPlaceOfNone) patch.insertAfter(loop, [`${path} = ${union} if ${list} else None`]);
  else patch.insertAfter(loop, [`if ${list}:`, `    ${path} = ${union}`]);
  return patch.finish();
}
