/** Makes a loop collect its Columns or its DataFrames, and takes one step after it. */

import { refuse } from "../../../compiler/refusal.js";
import { type Accumulation, chainOf } from "../../../languages/typescript/frames/accumulation.js";
import type { UnionLoop } from "../../../languages/typescript/frames/unions.js";
import type { ColumnLoop } from "../../../languages/typescript/frames/with-columns.js";
import { type TS, ts } from "../../../languages/typescript/morph.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import { descendants, enclosingFunction } from "../../../languages/typescript/syntax.js";
import { freeName } from "../../printing/names.js";
import type { Edit, TextEdit } from "../../../text/edits.js";
import { replaced, withLineFeeds } from "../edit/fix.js";
import { Formatter } from "../edit/formatting.js";
import { finishMending } from "../edit/small-fix.js";
import { FileSpeller } from "../edit/spelling.js";

const HELPER_DOC = "/** Unions by halves, which is faster than one frame after another. */";

class LoopPatch {
  readonly file: TS.SourceFile;
  private readonly format: Formatter;
  private readonly speller: FileSpeller;
  private readonly replacements: Edit[] = [];

  constructor(
    private readonly found: Accumulation,
    names: Names,
  ) {
    this.file = found.holder.getSourceFile();
    this.format = new Formatter(this.file.fileName, withLineFeeds(this.file.text));
    this.speller = new FileSpeller(found.holder, names.checker, []);
  }

  /** A name that no code of the loop's function has, or of the file. */
  claim(wanted: string, isGlobal = false): string {
    const home = isGlobal ? undefined : enclosingFunction(this.found.loop.statement);
    const taken = new Set(
      descendants(home ?? this.file)
        .filter(ts.isIdentifier)
        .map(({ text }) => text),
    );
    return freeName(wanted, "camel", (name) => taken.has(name));
  }

  /** An annotation that names a type of the engine, or nothing in JavaScript. */
  typed(name: "Column" | "DataFrame", around = (type: string): string => type): string {
    return this.speller.isTyped ? `: ${around(this.speller.engine(name))}` : "";
  }

  private indentOf(node: TS.Node): string {
    const { text } = this.file;
    return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", node.getStart()) + 1))?.[0] ?? "";
  }

  /** Puts statements in the place of a step. They hold the text of `kept`, and no other of its code. */
  replace(step: TS.Statement, statements: readonly string[], kept: readonly TS.Node[]): void {
    const rest = kept.reduce((text, node) => text.replace(node.getText(), ""), step.getText());
    if (/\/[/*]/.test(rest)) refuse("a comment would be lost");
    if (/`[^`]*\n/.test(step.getText().replace(/`[^`\n]*`/g, "")))
      refuse("a string of several lines would have to move");
    const needsBlock = statements.length > 1 && !ts.isBlock(step.parent);
    const code = needsBlock ? `{${statements.join("\n")}}` : statements.join("\n");
    const text = this.format.statements(code, this.indentOf(step));
    this.replacements.push({ start: step.getStart(), end: step.end, text });
  }

  finish(before: string, after: string, helper = ""): TextEdit[] {
    const { statement } = this.found.loop;
    const indent = this.indentOf(statement);
    const comments = ts.getLeadingCommentRanges(this.file.text, statement.pos) ?? [];
    const start = comments[0]?.pos ?? statement.getStart();
    const end =
      ts.getTrailingCommentRanges(this.file.text, statement.end)?.at(-1)?.end ?? statement.end;
    const edited = replaced(this.file.text, [
      { start, end: start, text: `${this.format.statements(before, indent)}\n${indent}` },
      ...this.replacements,
      { start: end, end, text: `\n${indent}${this.format.statements(after, indent)}` },
    ]);
    const text = helper ? `${edited.trimEnd()}\n\n${this.format.statements(helper)}\n` : edited;
    return finishMending(this.file, text, this.speller, this.format);
  }
}

export function mergeSteps(found: ColumnLoop, names: Names): TextEdit[] {
  const patch = new LoopPatch(found, names);
  const columns = patch.claim("newColumns");
  for (const { statement, value } of found.steps) {
    const given = chainOf(value).calls.map(({ call }) => [...call.arguments]);
    const entries = given.map(
      ([name, column]) => `${columns}[${name?.getText() ?? ""}] = ${column?.getText() ?? ""};`,
    );
    patch.replace(statement, entries, given.flat());
  }
  const type = patch.typed("Column", (column) => `Record<string, ${column}>`);
  const frame = found.holder.text;
  return patch.finish(
    `const ${columns}${type} = {};`,
    `${frame} = ${frame}.withColumns(${columns});`,
  );
}

export function collectUnions(
  found: UnionLoop,
  parts: readonly TS.Expression[],
  names: Names,
): TextEdit[] {
  const patch = new LoopPatch(found, names);
  const [list, frame] = [patch.claim("frames"), found.holder.text];
  found.steps.forEach(({ statement }, index) => {
    const part = parts[index] as TS.Expression;
    patch.replace(statement, [`${list}.push(${part.getText()});`], [part, part]);
  });

  const { name: method, call } = found.call;
  const option = call.arguments[1] ? `, ${call.arguments[1].getText()}` : "";
  const union = `left.${method}(right${option})`;
  const present = patch.file.statements
    .filter(ts.isFunctionDeclaration)
    .find((each) => each.getFullText().includes(HELPER_DOC) && each.getText().includes(union))
    ?.name?.text;
  const name = present ?? patch.claim(method === "union" ? "unionAll" : "unionAllByName", true);
  const frames = patch.typed("DataFrame", (type) => `${type}[]`);
  const helper = `${HELPER_DOC}
    function ${name}(frames${frames})${patch.typed("DataFrame")} {
      if (frames.length === 1) return frames[0]${frames && "!"};
      const half = Math.floor(frames.length / 2);
      const left = ${name}(frames.slice(0, half));
      const right = ${name}(frames.slice(half));
      return ${union};
    }`;
  const joined = `${frame} = ${name}(${list});`;
  const [first, last] = found.isSeeded
    ? [`[${frame}]`, joined]
    : [
        isEmptyAtStart(found, names) ? "[]" : `${frame} ? [${frame}] : []`,
        `if (${list}.length > 0) ${joined}`,
      ];
  return patch.finish(`const ${list}${frames} = ${first};`, last, present ? "" : helper);
}

/** Whether the holder is declared beside the loop with no DataFrame, and nothing else assigns it. */
function isEmptyAtStart({ holder, loop }: UnionLoop, names: Names): boolean {
  const declaration = names.declarationOf(holder);
  if (!declaration || !ts.isVariableDeclaration(declaration)) return false;
  return (
    /^(null|undefined)?$/.test(declaration.initializer?.getText() ?? "") &&
    declaration.parent.parent.parent === loop.statement.parent &&
    names.referencesTo(holder).every((use) => use.pos >= loop.statement.pos)
  );
}
