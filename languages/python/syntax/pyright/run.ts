import type { Diagnostic } from "@zzzen/pyright-internal/dist/common/diagnostic.js";
import type * as Sinks from "@zzzen/pyright-internal/dist/common/diagnosticSink.js";
import type * as Positions from "@zzzen/pyright-internal/dist/common/positionUtils.js";
import type * as Messages from "@zzzen/pyright-internal/dist/localization/localize.js";
import type { ModuleNode } from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type * as Parsing from "@zzzen/pyright-internal/dist/parser/parser.js";
import type { Token } from "@zzzen/pyright-internal/dist/parser/tokenizerTypes.js";
import type { Comment } from "../ast.js";
import { loadKinds, requirePyright } from "./kinds.js";

export interface PyrightOutput {
  readonly tree: ModuleNode;
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
  readonly error: { readonly message: string; readonly offset: number } | null;
}

/** Pyright stops at a depth of 256, which a chain of 128 methods reaches. This counts a quarter. */
class GenerousDepths extends Map<number, number> {
  override set(id: number, depth: number): this {
    return super.set(id, depth - 0.75);
  }
}

type Pyright = Pick<typeof Sinks, "DiagnosticSink"> &
  Pick<typeof Positions, "convertPositionToOffset"> &
  Pick<typeof Messages, "LocMessage"> &
  Pick<typeof Parsing, "ParseOptions" | "Parser">;

let pyright: Pyright | undefined;

function loadPyright(): Pyright {
  loadKinds();
  return {
    ...(requirePyright("common/diagnosticSink.js") as typeof Sinks),
    ...(requirePyright("common/positionUtils.js") as typeof Positions),
    ...(requirePyright("localization/localize.js") as typeof Messages),
    ...(requirePyright("parser/parser.js") as typeof Parsing),
  };
}

export function runParser(text: string): PyrightOutput {
  pyright ??= loadPyright();
  const { convertPositionToOffset, DiagnosticSink, LocMessage, ParseOptions, Parser } = pyright;
  const sink = new DiagnosticSink();
  const parser = Object.assign<Parsing.Parser, object>(new Parser(), {
    _maxChildDepthMap: new GenerousDepths(),
  });
  const { parserOutput, tokenizerOutput } = parser.parseSourceFile(text, new ParseOptions(), sink);

  const tokens: Token[] = [];
  const comments: Comment[] = [];
  for (let index = 0; index < tokenizerOutput.tokens.count; index++) {
    const token = tokenizerOutput.tokens.getItemAt(index);
    tokens.push(token);
    for (const comment of token.comments ?? []) {
      const [start, end] = [comment.start - 1, comment.start + comment.length];
      comments.push({ start, end, text: text.slice(start, end) });
    }
  }

  const offsetOf = ({ range }: Diagnostic): number =>
    convertPositionToOffset(range.start, tokenizerOutput.lines) ?? text.length;
  // Pyright also parses `# type:` comments.
  const isInComment = (offset: number): boolean =>
    comments.some(({ start, end }) => start < offset && offset <= end);
  const first = sink
    .getErrors()
    .sort((a, b) => offsetOf(a) - offsetOf(b))
    .find((each) => !isAllowedByPython(each.message, LocMessage) && !isInComment(offsetOf(each)));
  const error = first
    ? { message: first.message.replace(/\n[^]*/, ""), offset: offsetOf(first) }
    : null;
  return { tree: parserOutput.parseTree, tokens, comments, error };
}

/** Pyright's parser also reports what only a type checker minds. */
function isAllowedByPython(message: string, LocMessage: Pyright["LocMessage"]): boolean {
  return [
    LocMessage.annotationFormatString(),
    LocMessage.annotationStringEscape(),
    LocMessage.annotationSpansStrings(),
    LocMessage.annotationRawString(),
    LocMessage.annotationBytesString(),
    LocMessage.typeCallNotAllowed(),
    LocMessage.finallyBreak(),
    LocMessage.finallyContinue(),
    LocMessage.finallyReturn(),
  ].some((allowed) => message.startsWith(allowed));
}
