/** Puts a creator where its UDF stood. */

import type { Comment } from "../../../compiler/terms/notes.js";
import { subterms } from "../../../compiler/terms/term.js";
import { type TS, ts } from "../../../languages/typescript/morph.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import {
  asMethodCall,
  callOf,
  contains,
  enclosingFunction,
  isExported,
  methodCalledOn,
  wrapped,
} from "../../../languages/typescript/syntax.js";
import { constantString, variableOf } from "../../../languages/typescript/udfs/definitions.js";
import { joinWords, wordsOf } from "../../printing/names.js";
import { capturedNames } from "../../printing/plan.js";
import type { Edit, Range } from "../../../text/edits.js";
import { writtenOutNote } from "../../printing/written-out.js";
import { printFunction, printInline, type Source } from "../print/creator.js";
import type { InputSource } from "../print/expression.js";
import type { Formatter } from "./formatting.js";
import type { FileSpeller } from "./spelling.js";
import { attachedComments } from "./tidying.js";
import type { CompiledBody } from "../../../languages/typescript/source.js";
import type { Alias } from "../../../languages/typescript/udfs/uses.js";

export interface CompiledUdf extends CompiledBody {
  readonly aliases: readonly Alias[];
}

/** In nodes: about two lines. */
const LONGEST_INLINE = 14;

function commentsIn(root: TS.Node): Comment[] {
  const { text } = root.getSourceFile();
  const found = new Map<number, Comment>();
  const visit = (node: TS.Node): void => {
    const ranges = [
      ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
      ...(ts.getTrailingCommentRanges(text, node.pos) ?? []),
    ];
    for (const { pos, end } of ranges) {
      if (pos >= root.getStart() && end <= root.end)
        found.set(pos, { text: text.slice(pos, end), start: pos });
    }
    if (!ts.isJSDoc(node)) node.getChildren().forEach(visit);
  };
  visit(root);
  // A directive for the checker or a linter was about code that is now gone.
  return [...found.values()].filter(
    (comment) => !/^\/[/*]\s*(@ts-|eslint-disable-(next-)?line)/.test(comment.text),
  );
}

export function sourceOf({ definition, body, inputs, creator, containers }: CompiledUdf): Source {
  const isOwnFile = body.getSourceFile() === definition.getSourceFile();
  const comments = [
    ...commentsIn(definition),
    ...(isOwnFile && !contains(definition, body) ? commentsIn(body) : []),
  ];
  const heading = writtenOutNote(creator, "//");
  return {
    body: creator.body,
    notes: creator.notes,
    parameters: inputs,
    containers,
    comments,
    heading,
  };
}

function indentAt(node: TS.Node): string {
  const { text } = node.getSourceFile();
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", node.getStart()) + 1))?.[0] ?? "";
}

function rangeOf(node: TS.Node): Range {
  return { start: node.getStart(), end: node.end };
}

export function placeCreator(
  udf: CompiledUdf,
  names: Names,
  speller: FileSpeller,
  format: Formatter,
): Edit[] {
  const { definition } = udf;
  const source = sourceOf(udf);
  const variable = variableOf(definition);
  const statement = variable?.parent.parent;
  const declare = (head: string, at: TS.Node): string => {
    const { signature, statements } = printFunction(source, speller, true);
    return format.statements(`${head}${signature} {\n${statements}\n}`, indentAt(at));
  };
  if (
    variable &&
    statement &&
    ts.isVariableStatement(statement) &&
    statement.declarationList.declarations.length === 1 &&
    isInBlock(statement)
  ) {
    const head = `${inheritedComments(udf, names)}${isExported(variable) ? "export " : ""}function ${variable.name.text}`;
    return [{ ...rangeOf(statement), text: declare(head, statement) }];
  }

  const call = callOf(definition);
  const inline = call && inlineText(call, source, speller, names);
  if (call && inline)
    return [{ ...rangeOf(call), text: format.expression(inline, indentAt(call)) }];
  const anchor = call && anchorFor(call, source, names);
  if (anchor) {
    const name = speller.claim(
      joinWords(["create", ...wordsOf(columnNameOf(call, names) ?? "new"), "col"], "camel"),
    );
    const start = attachedComments(anchor)[0]?.pos ?? anchor.getStart();
    return [
      { start, end: start, text: `${declare(`function ${name}`, anchor)}\n\n${indentAt(anchor)}` },
      { ...rangeOf(wrapped(definition)), text: name },
    ];
  }
  const { signature, statements } = printFunction(source, speller, true);
  const result = /^return ([^]*);$/.exec(statements)?.[1];
  const arrow = format.expression(
    `${signature} => ${result ?? `{\n${statements}\n}`}`,
    indentAt(definition),
  );
  const needsParentheses = call !== null || wrapped(definition) !== definition;
  return [{ ...rangeOf(definition), text: needsParentheses ? `(${arrow})` : arrow }];
}

function isInBlock({ parent }: TS.Node): boolean {
  return ts.isSourceFile(parent) || ts.isBlock(parent) || ts.isModuleBlock(parent);
}

/** The comments above a plain function that only the UDF used, and that goes with the fix. */
function inheritedComments({ definition, body }: CompiledUdf, names: Names): string {
  const declaration = definition.arguments[0] && names.declarationOf(definition.arguments[0]);
  const name = declaration && ts.getNameOfDeclaration(declaration);
  if (!name || isExported(declaration) || body.getSourceFile() !== definition.getSourceFile())
    return "";
  if (names.referencesTo(name).length > 1) return "";
  const statement = ts.findAncestor(declaration, ts.isStatement) ?? declaration;
  const { text } = body.getSourceFile();
  return attachedComments(statement)
    .map(({ pos, end }) => `${text.slice(pos, end)}\n`)
    .join("");
}

/** A short body, over arguments that are plain enough to repeat. */
function inlineText(
  call: TS.CallExpression,
  source: Source,
  speller: FileSpeller,
  names: Names,
): string | null {
  const args = call.arguments;
  const isPlain = (arg: TS.Expression): boolean =>
    ts.isStringLiteralLike(arg) ||
    (ts.isCallExpression(arg) &&
      /^(col|lit)$/.test(names.engineNameOf(arg.expression) ?? "") &&
      arg.arguments.every(ts.isLiteralExpression));
  const fits =
    args.length === source.parameters.length && source.parameters.every((each) => !each.variadic);
  if (!fits || !args.every(isPlain) || source.body.size > LONGEST_INLINE) return null;
  const inputs = args.map((arg): InputSource => ({
    asColumnOrName: () => arg.getText(),
    asColumn: () =>
      ts.isCallExpression(arg) ? arg.getText() : `${speller.engine("col")}(${arg.getText()})`,
  }));
  return printInline(source, speller, inputs);
}

/** The outermost statement before which the creator still sees all that it reads. */
function anchorFor(call: TS.CallExpression, source: Source, names: Names): TS.Node | null {
  const read = [
    ...subterms(source.body).flatMap(capturedNames),
    ...source.parameters.flatMap((each) => each.fallback ?? []),
  ];
  const statements: TS.Node[] = [];
  for (let node: TS.Node = call; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isStatement(node) && isInBlock(node)) statements.unshift(node);
  }
  const sees = (statement: TS.Node): boolean =>
    read.every((name) => names.lookUp(name, statement.parent) === names.lookUp(name, call));
  return (
    statements.find(
      (statement) =>
        sees(statement) && (statement === statements[0] || enclosingFunction(statement)),
    ) ?? null
  );
}

function columnNameOf(call: TS.CallExpression, names: Names): string | null {
  const { parent } = wrapped(call);
  if (ts.isPropertyAssignment(parent) || ts.isVariableDeclaration(parent))
    return parent.name.getText();
  const method = [methodCalledOn(call), asMethodCall(parent)].find((each) =>
    /^(alias|as|withColumn)$/.test(each?.name ?? ""),
  );
  const given = method?.call.arguments[0] ?? call.arguments[0];
  return given ? constantString(given, names) : null;
}
