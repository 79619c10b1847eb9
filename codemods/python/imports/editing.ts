/** Adds and removes imports, in the order that isort and Ruff keep. */

import type { PythonModule } from "../../../languages/python/names/project.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { contains, siblingsOf, stringValue } from "../../../languages/python/syntax/walk.js";
import { CELL_MARKER } from "../../../text/cells.js";
import { type Edit, insertion, replacement } from "../../../text/edits.js";
import type { Draft } from "../draft.js";
import { formatStatements, widthOf, type Style } from "../ruff.js";
import { indentationOf, leadingCommentsStart, neighbour } from "../statements.js";
import { endsLine, indentationAt, lineAt, lineStart, nextLineStart, startsLine } from "../text.js";
import { type ImportStatement, isImport, type NewImport, sourceOf } from "./bindings.js";

interface Member {
  readonly name: string;
  readonly asname: string | null;
}

export function inOneCell(text: string, first: Ast.Range, second: Ast.Range): boolean {
  return !text.slice(first.end, second.start).includes(CELL_MARKER);
}

/** The imports that stand together with this one. */
export function runOf(text: string, statement: ImportStatement): ImportStatement[] {
  const run = [statement];
  for (const step of [-1, 1] as const) {
    let edge = statement;
    for (let next = neighbour(edge, step); isImport(next); next = neighbour(edge, step)) {
      if (!(step < 0 ? inOneCell(text, next, edge) : inOneCell(text, edge, next))) break;
      run.splice(step < 0 ? 0 : run.length, 0, next);
      edge = next;
    }
  }
  return run;
}

/** The statement before which a file with no import of PySpark gets one. */
export function firstCodeFor(module: PythonModule, user: Ast.Statement): Ast.Statement {
  const isPreamble = (statement: Ast.Statement, position: number): boolean =>
    isImport(statement) ||
    statement.type === "Magic" ||
    (position === 0 && statement.type === "Expr" && stringValue(statement.value) !== null) ||
    // An earlier cell of a notebook may restart Python.
    !inOneCell(module.text, statement, user);
  return module.tree.body.find((each, i) => each === user || !isPreamble(each, i)) ?? user;
}

function spell({ name, asname }: Member): string {
  return asname ? `${name} as ${asname}` : name;
}

function statementFor({ module, name, alias }: NewImport): string {
  const member = spell({ name: name ?? module, asname: alias });
  return name === null ? `import ${member}` : `from ${module} import ${member}`;
}

/** Constants, then classes, then functions. */
function memberKey({ name }: Member): string {
  const rank = name.length > 1 && name === name.toUpperCase() ? 0 : /^[A-Z]/.test(name) ? 1 : 2;
  return `${rank}${name.toLowerCase()}`;
}

/** Gives an import statement other members, in the layout that it had. */
export function withMembers(
  { text, original }: Draft,
  statement: ImportStatement,
  members: readonly Member[],
  style: Style,
): Edit {
  const head = statement.type === "Import" ? "import " : `from ${sourceOf(statement)} import `;
  const old = text.slice(statement.start, statement.end);
  const list = members.map(spell).join(/,\w/.test(old) && !old.includes(", ") ? "," : ", ");
  // An earlier step may have split the list, which is no reason to keep it split.
  const isExploded = [old, ...originalsOf(statement, original)].every((each) =>
    /,\s*\n\s*\)$/.test(each),
  );
  const line = lineAt(text, statement.start).replace(old, head + list);
  const width = /[\r\n]/.test(old) ? (head + list).length : widthOf(line);
  const wasLong = originalsOf(statement, original).some(
    (each) => !/[\r\n]/.test(each) && each.length > style.lineLength,
  );
  // The statement's own first character stays, so that later steps can find it.
  const rest = { start: statement.start + 1, end: statement.end };
  const fits = !isExploded && width <= style.lineLength;
  const packed = fits ? null : repacked(text, statement, members, style);
  if (packed !== null) return replacement(rest, packed.slice(1));
  if (statement.type === "Import" || wasLong || fits) {
    return replacement(rest, (head + list).slice(1));
  }
  const indentation = indentationOf(text, statement, style.indent);
  const comma = isExploded ? "," : "";
  const formatted = formatStatements([`${head}(${list}${comma})`], indentation, style);
  return replacement(rest, formatted.trimStart().slice(1));
}

/** Null unless the list fills its lines by hand, with several names on each. */
function repacked(
  text: string,
  { names, start, end }: ImportStatement,
  members: readonly Member[],
  style: Style,
): string | null {
  const [first, last] = [names[0], names.at(-1)];
  const lineCount = new Set(names.map((each) => lineStart(text, each.start))).size;
  if (!first || !last || lineCount < 2 || lineCount === names.length || text[end - 1] !== ")")
    return null;
  const longest = Math.max(
    style.lineLength,
    ...names.map((each) => widthOf(lineAt(text, each.start))),
  );
  const margin = text.slice(lineStart(text, start), start);
  let result = margin + text.slice(start, first.start);
  for (const [position, member] of members.map(spell).entries()) {
    const fits = widthOf(`${lineAt(result, result.length)}, ${member},`) <= longest;
    result +=
      position === 0
        ? member
        : fits
          ? `, ${member}`
          : `,\n${indentationAt(text, last.start)}${member}`;
  }
  return result.slice(margin.length) + text.slice(last.end, end);
}

function originalsOf(statement: ImportStatement, original: PythonModule): string[] {
  const same = original.scopes.imports.filter((each) => sourceOf(each) === sourceOf(statement));
  return same.map(({ start, end }) => original.text.slice(start, end));
}

export function hasInnerComments(module: PythonModule, statement: ImportStatement): boolean {
  return module.comments.some((comment) => contains(statement, comment));
}

/** Adds one import to those around `anchor`. */
export function addImport(
  draft: Draft,
  wanted: NewImport,
  anchor: ImportStatement,
  style: Style,
): Edit {
  const { module } = draft;
  const run = runOf(module.text, anchor);
  const isList = (each: ImportStatement): boolean =>
    each.type === "ImportFrom" &&
    sourceOf(each) === wanted.module &&
    each.names.some(({ asname }) => asname === null) &&
    !hasInnerComments(module, each);
  const list = wanted.alias === null ? (isList(anchor) ? anchor : run.find(isList)) : undefined;
  if (!list || wanted.name === null) return addStatement(module, wanted, anchor, run, style);

  const member = { name: wanted.name, asname: null };
  const keys = list.names.map(memberKey);
  const isSorted = keys.every((key, i) => i === 0 || (keys[i - 1] ?? "") <= key);
  const later = keys.findIndex((key) => key > memberKey(member));
  const position = isSorted && later >= 0 ? later : keys.length;
  const members: readonly Member[] = list.names;
  return withMembers(draft, list, members.toSpliced(position, 0, member), style);
}

function addStatement(
  { text }: PythonModule,
  wanted: NewImport,
  anchor: ImportStatement,
  run: readonly ImportStatement[],
  style: Style,
): Edit {
  const code = statementFor(wanted);
  const keyOf = (isFrom: boolean, source: string, first: Member | undefined): string =>
    `${Number(isFrom)}${source.toLowerCase()} ${first ? memberKey(first) : ""}`;
  const member = wanted.name === null ? undefined : { name: wanted.name, asname: null };
  const key = keyOf(wanted.name !== null, wanted.module, member);
  const isEarlier = (each: ImportStatement): boolean =>
    sourceOf(each) === "__future__" ||
    keyOf(each.type === "ImportFrom", sourceOf(each), each.names[0]) <= key;
  const isPyspark = (each: ImportStatement): boolean => sourceOf(each).startsWith("pyspark");
  const peers = wanted.name !== null && run.some(isPyspark) ? run.filter(isPyspark) : run;
  const after =
    wanted.name === null
      ? peers.findLast((e) => sourceOf(e) === "__future__")
      : peers.findLast(isEarlier);
  const beside = after ?? peers[0] ?? anchor;

  const [opening = beside] = siblingsOf(beside);
  const indentation = indentationOf(text, beside, style.indent);
  if (!after) {
    if (!startsLine(text, beside.start)) return insertion(beside.start, `${code}; `);
    return insertion(lineStart(text, beside.start), `${indentation}${code}\n`);
  }
  if (!endsLine(text, after.end) || !startsLine(text, opening.start)) {
    return insertion(after.end, `; ${code}`);
  }
  return insertion(nextLineStart(text, after.end), `${indentation}${code}\n`);
}

/** Adds an import as a paragraph of its own, above a statement of the module. */
export function addFirstImport(
  { text }: PythonModule,
  wanted: NewImport,
  before: Ast.Statement,
): Edit {
  const code = statementFor(wanted);
  if (!startsLine(text, before.start)) return insertion(before.start, `${code}; `);
  const previous = neighbour(before, -1);
  if (isImport(previous) && inOneCell(text, previous, before)) {
    const gap = sourceOf(previous).startsWith("pyspark") ? "" : "\n";
    return insertion(nextLineStart(text, previous.end), `${gap}${code}\n`);
  }
  const gap = before.type === "FunctionDef" || before.type === "ClassDef" ? "\n\n" : "\n";
  return insertion(leadingCommentsStart(text, before), `${code}\n${gap}`);
}
