/** Takes out what only the UDF used: imports, and private or local definitions. */

import { moduleOf, scopeAt, textOf, variableOf } from "../../languages/python/names/project.js";
import { importedModule } from "../../languages/python/names/imports.js";
import { externalName, resolveStore } from "../../languages/python/names/resolve.js";
import type { Variable } from "../../languages/python/names/scopes.js";
import { isNeededByText } from "../../languages/python/occurrences/names.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll, siblingsOf, walk } from "../../languages/python/syntax/walk.js";
import { type Edit, replacement } from "../../text/edits.js";
import { wholeDefinition } from "./definition.js";
import type { Draft } from "./draft.js";
import { importOf, type ImportStatement, sourceOf } from "./imports/bindings.js";
import { hasInnerComments, withMembers } from "./imports/editing.js";
import { mayConcernOthers } from "./imports/importers.js";
import { removeStatement } from "./statements.js";
import type { Style } from "./ruff.js";
import { lineAt, lineStart, nextLineStart } from "./text.js";

const PURE_CALL = /^(pyspark\.sql\.types\.\w+|re\.compile)$/;

const READS_ZONE = /^[\w.]+\.conf\.get\(["']spark\.sql\.session\.timeZone["']\)$/;

export function removeLeftovers(draft: Draft, style: Style): void {
  const { original } = draft;
  const candidates = findAll(original.tree, "Name").filter(
    (name) => name.ctx === "store" && variableOf(name).loads.length > 0,
  );
  for (;;) {
    const offsets = new Set(candidates.map(({ start }) => draft.offsetOf(start)));
    // An import that was printed anew has no old offset, but its statement has.
    const imported = new Set(
      candidates.flatMap((name) => {
        const statement = importOf(name);
        return statement ? `${draft.offsetOf(statement.start)} ${name.id}` : [];
      }),
    );
    const wasUsed = (store: Ast.Name): boolean => {
      const statement = importOf(store);
      return statement ? imported.has(`${statement.start} ${store.id}`) : offsets.has(store.start);
    };
    const orphans = findAll(draft.module.tree, "Name").filter(
      (name) => name.ctx === "store" && variableOf(name).loads.length === 0 && wasUsed(name),
    );
    const edits = orphans
      .map((store) => removal(store, draft, style))
      .find((each) => each.length > 0);
    if (!edits) return;
    draft.apply(edits);
  }
}

function removal(store: Ast.Name, draft: Draft, style: Style): Edit[] {
  const { module } = draft;
  const variable = variableOf(store);
  const imported = importOf(store);
  const statement = imported ?? definitionOf(store, variable);
  if (!statement || variable.scope.kind === "class") return [];
  if (variable.stores.some(({ ctx }) => ctx === "del")) return [];
  if (variable.scope.kind === "module" && mayConcernOthers(draft.original, store.id)) return [];
  if (isNeededByText(store)) return [];
  if (imported) return [importRemoval(draft, imported, store, style) ?? []].flat();
  if (siblingsOf(statement).length === 1) return [];
  const notes = notesWithout(store, variable);
  return notes
    ? [removeStatement(module.text, statement, wholeDefinition(statement)), ...notes]
    : [];
}

/**
 * A creator's note sends its reader to the constants that it spells out, so those stay, and this
 * gives null. A local that is only another name for one can go, once the notes use the real name.
 */
function notesWithout(store: Ast.Name, { scope }: Variable): Edit[] | null {
  const notes = moduleOf(store).comments.flatMap((comment) => {
    const names = /^# Written out from (.*):/.exec(comment.text)?.[1]?.split(", ") ?? [];
    const isNamed = names.some((name) => name.split(".").includes(store.id));
    return isNamed ? { comment, names } : [];
  });
  if (notes.length === 0) return [];
  const value = store.parent?.type === "Assign" ? textOf(store.parent.value) : "";
  const isAlias = scope.kind === "function" && /^[\p{ID_Continue}.]+$/u.test(value);
  if (!isAlias || !notes.every(({ names }) => names.includes(store.id))) return null;
  return notes.map(({ comment, names }) => {
    const renamed = new Set(names.map((name) => (name === store.id ? value : name)));
    const text = comment.text.replace(/(?<=from ).*(?=:)/, () => [...renamed].join(", "));
    return replacement(comment, text);
  });
}

/** A def, or an assignment that does nothing else, which no other file is meant to see. */
function definitionOf(store: Ast.Name, { scope, stores }: Variable): Ast.Statement | null {
  const isPrivate = scope.kind === "function" || /^_(?!_)/.test(store.id);
  const statement = store.parent;
  if (!isPrivate || stores.length > 1 || scopeAt(store) !== scope) return null;
  if (statement?.type === "FunctionDef")
    return statement.decorators.length === 0 ? statement : null;
  const isAssignment = statement?.type === "Assign" && statement.targets.length === 1;
  return isAssignment && isPure(statement.value) ? statement : null;
}

function isPure(value: Ast.Expression): boolean {
  let pure = true;
  walk(value, (node) => {
    if (node.type === "Call")
      pure &&= PURE_CALL.test(externalName(node.func) ?? "") || READS_ZONE.test(textOf(node));
    if (["NamedExpr", "Yield", "YieldFrom", "Await"].includes(node.type)) pure = false;
    return node.type !== "Lambda";
  });
  return pure;
}

/** Whether importing a file of the project does something, such as registering a function. */
function hasEffects(statement: ImportStatement, alias: Ast.Alias): boolean {
  const sources = [
    resolveStore(alias.target),
    statement.type === "ImportFrom" && importedModule(statement),
  ];
  const acts = (each: Ast.Statement): boolean => {
    if (each.type === "Assign") return /\bregister\w*\(|\bgetOrCreate\(/.test(textOf(each));
    const isScript = each.type === "If" && textOf(each.test).startsWith("__name__");
    const isDefinition = each.type === "FunctionDef" || each.type === "ClassDef";
    return (
      !isScript && !isDefinition && each.type !== "AnnAssign" && findAll(each, "Call").length > 0
    );
  };
  return sources.some(
    (source) => source && source.kind === "module" && source.module.tree.body.some(acts),
  );
}

function importRemoval(
  draft: Draft,
  statement: ImportStatement,
  store: Ast.Name,
  style: Style,
): Edit | null {
  const { module } = draft;
  const { text, path } = module;
  const alias = statement.names.find(({ target }) => target === store);
  const isExported = path.endsWith("__init__.py") || alias?.name === alias?.asname;
  const isExcused = [statement.start, store.start].some((at) =>
    /#.*noqa(?!:)|F401/i.test(lineAt(text, at)),
  );
  if (!alias || isExported || isExcused || sourceOf(statement) === "__future__") return null;

  const others = statement.names.filter((each) => each !== alias);
  if (others.length === 0) {
    const canGo = siblingsOf(statement).length > 1 && !hasEffects(statement, alias);
    return canGo ? removeStatement(text, statement) : null;
  }
  if (!hasInnerComments(module, statement)) return withMembers(draft, statement, others, style);
  const rest = lineAt(text, alias.start).replace(text.slice(alias.start, alias.end), "");
  if (!/^\s*,?\s*(#.*)?$/.test(rest)) return null;
  return { start: lineStart(text, alias.start), end: nextLineStart(text, alias.end), text: "" };
}
