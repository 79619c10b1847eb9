/** A small fix of one Python file: new statements in the file's style, and the names that they need. */

import { refuse } from "../../../compiler/refusal.js";
import {
  moduleOf,
  type PythonModule,
  scopeAt,
  textOf,
} from "../../../languages/python/names/project.js";
import { resolveName } from "../../../languages/python/names/resolve.js";
import { isStandardModule } from "../../../languages/python/names/star-names.js";
import type * as Ast from "../../../languages/python/syntax/ast.js";
import { outerRange } from "../../../languages/python/syntax/ast.js";
import { contains, findAll, topStatementOf } from "../../../languages/python/syntax/walk.js";
import { freeName } from "../../printing/names.js";
import { type Edit, insertion, replacement, type TextEdit } from "../../../text/edits.js";
import { wholeDefinition } from "../definition.js";
import { editsBetween } from "../difference.js";
import { Draft } from "../draft.js";
import { sourceOf } from "../imports/bindings.js";
import { addFirstImport, addImport, firstCodeFor, runOf } from "../imports/editing.js";
import { denotes, isUnused } from "../imports/free-names.js";
import { anchorFor, Namespace } from "../imports/namespace.js";
import { removeLeftovers } from "../leftovers.js";
import { isKeyword } from "../print/function.js";
import { formatFile, formatStatements, isFormatted, type Style } from "../ruff.js";
import {
  indentationOf,
  leadingCommentsStart,
  neighbour,
  ownsLines,
  removeStatement,
} from "../statements.js";
import { styleOf } from "../style.js";
import { lineAt, lineEnd, lineStart, nextLineStart } from "../text.js";

/** The blank lines that set a def or a class apart. */
function gapBeside({ type, parent }: Ast.Statement): string {
  if (type !== "FunctionDef" && type !== "ClassDef") return "";
  return parent?.type === "Module" ? "\n\n" : "\n";
}

interface Cleanup {
  readonly removes?: readonly Ast.Statement[];
  /** Whether the imports that the fix leaves unused go. */
  readonly tidies?: boolean;
}

export class Patch {
  readonly module: PythonModule;
  readonly style: Style;
  private readonly edits: Edit[] = [];
  private readonly imports: Edit[] = [];
  private readonly claimed = new Set<string>();

  constructor(private readonly place: Ast.Node) {
    this.module = moduleOf(place);
    this.style = styleOf(this.module);
  }

  add(...edits: readonly Edit[]): void {
    this.edits.push(...edits);
  }

  /** A string of several lines would change with its indentation. */
  requireMovable(...nodes: readonly Ast.Node[]): void {
    const strings = nodes.flatMap((node) => [
      ...findAll(node, "Constant"),
      ...findAll(node, "JoinedStr"),
    ]);
    if (strings.some((node) => /("""|''')[^]*\n|[^"'\s]\s*\\\n/.test(textOf(node)))) {
      refuse("a string of several lines would have to move");
    }
  }

  /** An expression's text, to stand between brackets in a statement that is formatted anew. */
  quote(node: Ast.Expression): string {
    this.requireMovable(node);
    const source = textOf(node, outerRange(node));
    const isBare = /^(NamedExpr|Lambda|Yield)$/.test(node.type);
    return isBare && !node.parentheses ? `(${source})` : source;
  }

  /** The comments of a statement that lie in none of the parts which are kept. */
  commentsOutside(statement: Ast.Range, kept: readonly Ast.Node[]): string[] {
    return this.module.comments
      .filter(
        (each) =>
          contains(statement, each) && !kept.some((part) => contains(outerRange(part), each)),
      )
      .map(({ text }) => text);
  }

  /** A name for a new variable at the place, or for a new global. */
  claim(wanted: string, isGlobal = scopeAt(this.place).kind === "module"): string {
    const scope = scopeAt(this.place);
    const isInScope = (name: string): boolean =>
      findAll(scope.node, "Name").some(({ id }) => id === name);
    const isTaken = (name: string): boolean =>
      this.claimed.has(name) ||
      isKeyword(name) ||
      (isGlobal ? !isUnused(this.place, name) : isInScope(name));
    const name = freeName(wanted, "snake", isTaken);
    this.claimed.add(name);
    return name;
  }

  format(lines: readonly string[], beside: Ast.Statement): string {
    const indentation = indentationOf(this.module.text, beside, this.style.indent);
    return formatStatements(lines, indentation, this.style);
  }

  replace(statement: Ast.Statement, lines: readonly string[]): void {
    if (lines.length > 1) this.requireOwnLines(statement);
    this.add(replacement(statement, this.format(lines, statement).trimStart()));
  }

  /** Above the statement and its comments. */
  insertBefore(statement: Ast.Statement, lines: readonly string[]): void {
    this.requireOwnLines(statement);
    const start = leadingCommentsStart(this.module.text, statement);
    const gap = gapBeside(statement);
    this.add(insertion(start, `${this.format(lines, statement)}\n${gap}`));
  }

  insertAfter(statement: Ast.Statement, lines: readonly string[]): void {
    this.requireOwnLines(statement);
    const gap = gapBeside(statement);
    const end = lineEnd(this.module.text, statement.end);
    this.add(insertion(end, `\n${gap}${this.format(lines, statement)}`));
  }

  /** How the place spells a module of the standard library, or a member. It is imported if need be. */
  standard(module: string, member: string | null = null): string {
    const means = (name: string, target: string): boolean =>
      denotes(resolveName(name, this.place), target);
    const suffix = member === null ? "" : `.${member}`;
    if (member !== null && means(member, module + suffix)) return member;
    if (means(module, module)) return module + suffix;
    if (member !== null && isUnused(this.place, member)) {
      this.addImport(`from ${module} import ${member}`, module, member);
      return member;
    }
    if (!isUnused(this.place, module, module)) refuse(`the name \`${module}\` is taken`);
    this.addImport(`import ${module}`, module, null);
    return module + suffix;
  }

  /** How the place spells one of `pyspark.sql.functions`. It is imported if need be. */
  sparkFunction(name: string): string {
    const anchor = anchorFor(null, this.place);
    const names = new Namespace(this.place, anchor, new Set(), new Set([name]));
    const spelling = names.sparkFunction(name);
    const user = firstCodeFor(this.module, topStatementOf(this.place));
    for (const wanted of names.additions) {
      this.imports.push(
        anchor
          ? addImport(new Draft(this.module), wanted, anchor, this.style)
          : addFirstImport(this.module, wanted, user),
      );
    }
    return spelling;
  }

  /** The standard library's imports come before PySpark's, as isort has them. */
  private addImport(code: string, module: string, name: string | null): void {
    const { text } = this.module;
    const anchor = anchorFor(null, topStatementOf(this.place));
    const run = anchor?.parent?.type === "Module" ? runOf(text, anchor) : [];
    const [first] = run;
    if (!first || !run.every((each) => ownsLines(text, each))) {
      const user = firstCodeFor(this.module, topStatementOf(this.place));
      this.imports.push(addFirstImport(this.module, { module, name, alias: null }, user));
      return;
    }
    const key = (isFrom: boolean, source: string): string => `${Number(isFrom)}${source}`;
    const peers = run.filter((each) => isStandardModule(sourceOf(each).split(".")[0] ?? ""));
    const future = peers.findLast((each) => sourceOf(each) === "__future__");
    const earlier = peers.findLast(
      (each) =>
        each !== future &&
        key(each.type === "ImportFrom", sourceOf(each)) <= key(name !== null, module),
    );
    const next = (future && neighbour(future, 1)) ?? first;
    const gap = peers.some((each) => each === next) || lineAt(text, next.start) === "" ? "" : "\n";
    this.imports.push(
      earlier
        ? insertion(nextLineStart(text, earlier.end), `${code}\n`)
        : insertion(lineStart(text, next.start), `${code}\n${gap}`),
    );
  }

  private requireOwnLines(statement: Ast.Statement): void {
    if (!ownsLines(this.module.text, statement)) refuse("a statement shares its line with another");
  }

  /** In a file that Ruff would leave as it is, Ruff also lays out the lines around the edits. */
  finish({ removes = [], tidies = false }: Cleanup = {}): TextEdit[] {
    const { path, text } = this.module;
    const draft = new Draft(this.module);
    draft.apply([...this.imports, ...this.edits]);
    for (const statement of removes) {
      const present = draft.find(statement);
      if (!present) throw new Error("an edit lost track of a statement");
      draft.apply([removeStatement(draft.text, present, wholeDefinition(present))]);
    }
    if (tidies) removeLeftovers(draft, this.style);
    const formatted = isFormatted(text, this.style) ? formatFile(draft.text, this.style) : null;
    return editsBetween(text, formatted ?? draft.text).map((edit) => ({ ...edit, path }));
  }
}
