/** Carries out a rewrite on the text. */

import { wildcardDefinitions } from "../../languages/python/names/definitions.js";
import { type Wildcard, wildcardsOf } from "../../languages/python/names/imports.js";
import { moduleOf, type PythonModule } from "../../languages/python/names/project.js";
import { isBuiltin } from "../../languages/python/names/star-names.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { outerRange } from "../../languages/python/syntax/ast.js";
import { topStatementOf } from "../../languages/python/syntax/walk.js";
import { type Edit, insertion, replacement, type TextEdit } from "../../text/edits.js";
import { DOCSTRING_MARK } from "./creator.js";
import { docstringAt, wholeDefinition } from "./definition.js";
import { editsBetween, withLf } from "./difference.js";
import { Draft } from "./draft.js";
import { helpersHome, statementAfterHelper } from "./helpers.js";
import { isImport, sourceOf } from "./imports/bindings.js";
import { addFirstImport, addImport, firstCodeFor, inOneCell } from "./imports/editing.js";
import { standsFree } from "./inline.js";
import { removeLeftovers } from "./leftovers.js";
import { immediateCall } from "./placement.js";
import { ATOM, operand } from "./print/code.js";
import { stringLiteral } from "./print/literals.js";
import type { Rewrite } from "./rewrite.js";
import {
  formatExpression,
  formatFile,
  formatStatements,
  isFormatted,
  widthOf,
  type Style,
} from "./ruff.js";
import {
  appendDefinition,
  hasHeading,
  indentationOf,
  insertDefinition,
  neighbour,
  removeStatement,
  replaceByDefinition,
} from "./statements.js";
import { styleOf } from "./style.js";
import type { Alias } from "./uses.js";

const PRIMARIES = ["Name", "Attribute", "Subscript", "Call"];

export function editsOf(rewrite: Rewrite): TextEdit[] {
  const { site, aliases } = rewrite;
  const modules = new Set([site.module, ...aliases.map(({ expression }) => moduleOf(expression))]);
  return editsOfDrafts(modules, (draft, style) => {
    const module = draft.original;
    const own = aliases.filter(({ expression }) => moduleOf(expression) === module);
    if (module === site.module) rewriteModule(draft, rewrite, own, style);
    else draft.apply(own.flatMap((alias) => aliasEdits(alias, style)));
  });
}

/** The edits that give each module the text that `change` leaves in its draft. */
export function editsOfDrafts(
  modules: Iterable<PythonModule>,
  change: (draft: Draft, style: Style) => void,
): TextEdit[] {
  return [...modules].flatMap((module) => {
    const { path, text } = module;
    const style = styleOf(module);
    const draft = new Draft(module);
    change(draft, style);
    return editsBetween(text, keepFormatted(draft, style)).map((edit) => ({ ...edit, path }));
  });
}

/** In a file that Ruff would leave as it is, Ruff also lays out the lines around the edits. */
export function keepFormatted({ original, text }: Draft, style: Style): string {
  return isFormatted(original.text, style) ? (formatFile(withLf(text), style) ?? text) : text;
}

function aliasEdits({ expression, name }: Alias, style: Style): Edit[] {
  const suffix = `.alias(${formatExpression(stringLiteral(name).text, style)})`;
  const { start, end } = outerRange(expression);
  if (expression.parentheses || PRIMARIES.includes(expression.type))
    return [insertion(end, suffix)];
  return [insertion(start, "("), insertion(end, `)${suffix}`)];
}

/** Imports and helpers go in first, while the statements that they are placed by are still there. */
function rewriteModule(draft: Draft, rewrite: Rewrite, aliases: Alias[], style: Style): void {
  const { site, obsolete } = rewrite;
  const user = topStatementOf(site.node);
  const home = helpersHome(rewrite.anchor, site.node);
  addImports(draft, rewrite, user, style);
  for (const { name, exporter } of rewrite.borrowed) {
    const wanted = { module: sourceOf(exporter), name, alias: null };
    draft.apply([addImport(draft, wanted, present(draft, exporter), style)]);
  }
  addHelpers(draft, rewrite, home, style);

  const aliasing = aliases.flatMap(({ expression, name }) =>
    aliasEdits({ expression: present(draft, expression), name }, style),
  );
  draft.apply([...replaceUdf(draft, rewrite, style), ...aliasing]);
  if (obsolete) {
    const statement = present(draft, obsolete);
    draft.apply([removeStatement(draft.text, statement, wholeDefinition(statement))]);
  }
  removeLeftovers(draft, style);
  checkNamesAreBound(draft);
}

/** A last defence: the fix may leave no name undefined that wasn't so before. */
function checkNamesAreBound({ original, module }: Draft): void {
  for (const { name, stores } of module.scopes.root.variables.values()) {
    const wasUnbound = original.scopes.root.variables.get(name)?.stores.length === 0;
    if (stores.length > 0 || wasUnbound || isBuiltin(name)) continue;
    const gives = (wildcard: Wildcard): boolean =>
      wildcardDefinitions(wildcard, name).all.length > 0;
    if (!wildcardsOf(original).some(gives)) throw new Error(`the fix leaves ${name} undefined`);
  }
}

function present<N extends Ast.Node>(draft: Draft, node: N): N {
  const found = draft.find(node);
  if (!found) throw new Error(`an edit lost track of a ${node.type}`);
  return found;
}

function addImports(
  draft: Draft,
  { imports, anchor }: Rewrite,
  user: Ast.Statement,
  style: Style,
): void {
  const distinct = new Map(imports.map((each) => [JSON.stringify(each), each]));
  const first = firstCodeFor(draft.original, user);
  for (const [position, wanted] of [...distinct.values()].entries()) {
    const before = anchor ? null : present(draft, first);
    const added = position > 0 && before ? neighbour(before, -1) : undefined;
    const beside = anchor ? present(draft, anchor) : added;
    if (isImport(beside)) draft.apply([addImport(draft, wanted, beside, style)]);
    else if (before) draft.apply([addFirstImport(draft.module, wanted, before)]);
  }
}

function addHelpers(
  draft: Draft,
  { helpers, site, anchor }: Rewrite,
  home: Ast.Statement,
  style: Style,
): void {
  const places = helpers.map((helper) => ({
    ...helper,
    next: statementAfterHelper(helper.name, home, site.node),
  }));
  for (const { lines, next } of places.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const statement = present(draft, next);
    const indentation = indentationOf(draft.text, statement, style.indent);
    const definition = formatStatements(lines, indentation, style);
    const previous = neighbour(statement, -1);
    // They stay in the cell of the imports, and above a comment that heads a section.
    const followsImports =
      anchor &&
      previous &&
      (!inOneCell(draft.text, previous, statement) ||
        (indentation === "" && hasHeading(draft.text, previous, statement)));
    draft.apply(
      followsImports
        ? appendDefinition(draft.text, previous, definition)
        : insertDefinition(draft.text, statement, definition, indentation),
    );
  }
}

function replaceUdf(draft: Draft, rewrite: Rewrite, style: Style): Edit[] {
  const { site, replacement: what, sql, aliases } = rewrite;
  const { text } = draft;
  if (what.kind === "expression") {
    const isAliased = aliases.some(({ expression }) => expression === what.call);
    const isFree = what.call.parentheses !== undefined || (standsFree(what.call) && !isAliased);
    const code = { ...what.code, text: formatExpression(what.code.text, style) };
    return [replacement(present(draft, what.call), isFree ? code.text : operand(code, ATOM))];
  }

  const target = what.kind === "def" ? what.placement.statement : sql?.statement;
  if (!target) throw new Error("nothing takes the UDF's place");
  if (what.kind === "def" && what.lines.length === 0) {
    return [replacement(present(draft, site.node), what.placement.name)];
  }
  const statement = present(draft, target);
  const indentation = indentationOf(text, statement, style.indent);
  const width = style.lineLength - widthOf(indentation + style.indent);
  const lines = [
    ...(what.kind === "def" ? what.lines : what.comments),
    ...(sql?.print(width) ?? []),
  ];
  const docstring = docstringAt(site, indentation + style.indent) ?? "";
  const code = formatStatements(lines, indentation, style).replace(DOCSTRING_MARK, () => docstring);
  if (what.kind === "nothing" || what.placement.kind === "replace") {
    return replaceByDefinition(text, statement, code, indentation, what.kind === "def");
  }

  const { name, handed } = what.placement;
  const call = immediateCall(site);
  const last = call && present(draft, call);
  const lastArgument = last && [...last.args, ...last.keywords].at(-1);
  const passed = handed.map((each) => `${each}=${each}`).join(", ");
  const passing =
    last && passed
      ? [
          lastArgument
            ? insertion(outerRange(lastArgument).end, `, ${passed}`)
            : insertion(last.end - 1, passed),
        ]
      : [];
  return [
    ...insertDefinition(text, statement, code, indentation),
    replacement(present(draft, site.node), name),
    ...passing,
  ];
}
