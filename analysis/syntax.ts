import { createRequire } from "node:module";
import { extname } from "node:path";
import type * as TsMorph from "ts-morph";
import { parse } from "../languages/python/syntax/parse.js";
import { languageOf } from "../text/file-kinds.js";
import type { SyntaxProblem } from "../text/lines.js";
import type { Range } from "../text/edits.js";

/** What can be told of a text in either language by parsing alone. */
export interface Syntax {
  readonly problem: SyntaxProblem | null;
  /** In the order of the text. */
  readonly comments: readonly Range[];
}

export function pythonSyntax(text: string): Syntax {
  const { error, comments } = parse(text);
  return { problem: error, comments };
}

function typescriptSyntax(path: string, text: string): Syntax {
  const { Project, ts } = createRequire(import.meta.url)("ts-morph") as typeof TsMorph;
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: { noResolve: true, noLib: true },
  });
  const file = project.createSourceFile(`file${extname(path)}`, text).compilerNode;
  const [error] = project.getProgram().compilerObject.getSyntacticDiagnostics(file);

  const comments = new Map<number, Range>();
  const collect = (node: TsMorph.ts.Node): void => {
    if (ts.isJsxText(node) || ts.isJSDoc(node)) return;
    const leading = ts.getLeadingCommentRanges(text, node.pos) ?? [];
    const trailing = ts.getTrailingCommentRanges(text, node.pos) ?? [];
    for (const { pos, end } of [...trailing, ...leading]) comments.set(pos, { start: pos, end });
    for (const child of node.getChildren(file)) collect(child);
  };
  return {
    problem: error
      ? { message: ts.flattenDiagnosticMessageText(error.messageText, " "), offset: error.start }
      : null,
    get comments() {
      collect(file);
      return [...comments.values()].sort((a, b) => a.start - b.start);
    },
  };
}

export function syntaxOf(path: string, text: string): Syntax {
  return languageOf(path) === "typescript" ? typescriptSyntax(path, text) : pythonSyntax(text);
}
