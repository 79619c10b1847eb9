/** What a creator takes over from the function that it replaces. */

import { entryOf } from "../../languages/python/entry.js";
import { likelyOf } from "../../languages/python/names/denotation.js";
import { moduleOf, textOf, variableOf } from "../../languages/python/names/project.js";
import { likelyExternalName, resolve } from "../../languages/python/names/resolve.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { contains, siblingsOf, stringValue } from "../../languages/python/syntax/walk.js";
import type { PlainFunctionUse, UdfSite } from "../../languages/python/udfs/site.js";
import { plainFunctionOf } from "../../languages/python/udfs/uses.js";
import { endWithComments, leadingCommentsStart, ownsLines } from "./statements.js";
import { indentationAt, startsLine } from "./text.js";

/** These speak to a tool about the line that they are on, which is gone. */
const PRAGMA = /^#\s*(noqa|nosec|type:|pylint:|pyright:|mypy:|pragma|noinspection|fmt:)/i;

/** The def or lambda that the UDF calls, if it is known. */
export function functionOf(site: UdfSite): Ast.FunctionNode | null {
  const direct = entryOf(site).node;
  if (direct || !site.function || site.function.type === "FunctionDef") return direct;
  const given = likelyOf(resolve(site.function, site.circumstances));
  if (given.kind !== "value" || given.expression.type !== "Call") return null;
  const { func, args } = given.expression;
  const isPartial = likelyExternalName(func) === "functools.partial";
  const inner = isPartial && args[0] ? likelyOf(resolve(args[0])) : null;
  return inner?.kind === "function" ? inner.node : null;
}

/** The function that is defined apart from the UDF: also the `f` of `udf(lambda x: f(x))`. */
export function plainFunctionBehind(site: UdfSite): PlainFunctionUse | null {
  const given = site.function;
  if (given?.type !== "Lambda" || given.body.type !== "Call") return site.plainFunction;
  const { func, args, keywords } = given.body;
  const passed = [...args, ...keywords.map(({ value }) => value)];
  const onlyForwards = passed.every(({ type }) => type === "Name" || type === "Constant");
  return onlyForwards && func.type === "Name" ? plainFunctionOf({ function: func }) : null;
}

/** The function whose docstring, comments and annotations the creator takes. */
export function documentedFunction(site: UdfSite): Ast.FunctionNode | null {
  return plainFunctionBehind(site)?.node ?? functionOf(site);
}

/** A statement with the comments above it and at its end. */
export function wholeDefinition(statement: Ast.Statement): Ast.Range {
  const { text } = moduleOf(statement);
  if (!ownsLines(text, statement)) return statement;
  return { start: leadingCommentsStart(text, statement), end: endWithComments(text, statement) };
}

export function commentsIn(node: Ast.Node, range: Ast.Range = node): Ast.Comment[] {
  const { comments } = moduleOf(node);
  return comments.filter((comment) => contains(range, comment) && !PRAGMA.test(comment.text));
}

/** Those within a statement, and at its end. */
export function commentsOfStatement(statement: Ast.Statement): Ast.Comment[] {
  const { text } = moduleOf(statement);
  const end = endWithComments(text, statement);
  return commentsIn(statement, { start: statement.start, end });
}

export function commentsAbove(statement: Ast.Statement): string[] {
  const range = { start: wholeDefinition(statement).start, end: statement.start };
  return commentsIn(statement, range).map(({ text }) => text);
}

/** The docstring as it was written, moved to stand at `indentation`. */
export function docstringAt(site: UdfSite, indentation: string): string | null {
  const fn = documentedFunction(site);
  const first = fn?.type === "FunctionDef" ? fn.body[0] : undefined;
  if (first?.type !== "Expr" || stringValue(first.value) === null) return null;
  // A doctest of the plain function would fail in the creator, which keeps the summary alone.
  if (fn !== site.function && textOf(first).includes(">>>")) {
    const summary = /^\w?("""|''')\s*((?:(?!>>>|["'\\]).)+?)[ \t]*(?=[\r\n])/.exec(textOf(first));
    return summary && `"""${summary[2] ?? ""}"""`;
  }
  const { text } = moduleOf(first);
  const old = startsLine(text, first.start) ? indentationAt(text, first.start) : indentation;
  const move = (line: string, i: number): string =>
    i > 0 && line !== "" && line.startsWith(old) ? indentation + line.slice(old.length) : line;
  return textOf(first)
    .split(/\r\n?|\n/)
    .map(move)
    .join("\n");
}

/** The first statement after the docstring. */
export function firstStatementOf(fn: Ast.FunctionNode | null): Ast.Statement | undefined {
  const body = fn?.type === "FunctionDef" ? fn.body : [];
  return body.find((each) => each.type !== "Expr" || stringValue(each.value) === null);
}

/** In `f = udf(f)`, all that reads `f` later gets the UDF. */
function isOverwritten(fn: Ast.FunctionNode, { target, node, function: given }: UdfSite): boolean {
  if (fn.type !== "FunctionDef" || target?.type !== "Name" || fn.decorators.length > 0)
    return false;
  const variable = variableOf(target);
  const isReadEarlier = variable.loads.some((load) => load !== given && load.start < node.end);
  const isInOneBlock = siblingsOf(fn).some((statement) => statement === node.parent);
  return variable === variableOf(fn.name) && isInOneBlock && !isReadEarlier;
}

/** The statement that defines the plain function, if it can go with the UDF. */
export function obsoleteDefinition(site: UdfSite): Ast.Statement | null {
  const plain = plainFunctionBehind(site);
  if (!plain || moduleOf(plain.node) !== site.module) return null;
  const { node } = plain;
  if (plain.isUsedElsewhere && !isOverwritten(node, site)) return null;
  const statement = node.type === "FunctionDef" ? node : node.parent;
  if (statement?.type !== "FunctionDef" && statement?.type !== "Assign") return null;
  const [name, another] = statement.type === "Assign" ? statement.targets : [statement.name];
  if (name?.type !== "Name" || another) return null;
  if (variableOf(name).stores.some(({ ctx }) => ctx === "del")) return null;
  return siblingsOf(statement).length > 1 && !contains(statement, site.node) ? statement : null;
}
