import {
  ConfigCommentParser,
  Directive,
  type DirectiveType,
  type RulesConfig,
  type SourceLocation,
  type SourceRange,
  TextSourceCodeBase,
  VisitNodeStep,
} from "@eslint/plugin-kit";
import type { Document } from "../../analysis/files/document.js";
import type { Comment, Module, Node } from "../../languages/python/syntax/ast.js";
import { forEachChild } from "../../languages/python/syntax/walk.js";

export interface ParsedPython {
  readonly ast: Module;
  readonly document: Document;
  /** Those that may hold directives. */
  readonly comments: readonly Comment[];
}

interface InlineProblem {
  readonly ruleId: null;
  readonly message: string;
  readonly loc: SourceLocation;
}

type Element = Node | Comment;

interface Types {
  LangOptions: Record<string, unknown>;
  RootNode: Module;
  SyntaxElementWithLoc: Element;
  ConfigNode: Comment;
}

const INLINE_CONFIG = /^#\s*eslint(-(enable|disable(-next-line|-line)?))?(\s|$)/;
const commentParser = new ConfigCommentParser();

/** A Python file or notebook. Its tree counts in the clean text, and ESLint in the saved one. */
export class PythonSourceCode extends TextSourceCodeBase<Types> {
  constructor(
    text: string,
    private readonly parsed: ParsedPython,
  ) {
    super({ text, ast: parsed.ast, lineEndingPattern: /\r\n|[\r\n]/u });
  }

  override getRange(element: Element): SourceRange {
    if (element === this.ast) return [0, this.text.length];
    const { document } = this.parsed;
    return [document.savedOffset(element.start), document.savedOffset(element.end)];
  }

  override getLoc(element: Element): SourceLocation {
    // The base class asks for the root's location in order to convert any offset.
    if (element === this.ast) {
      const end = { line: this.lines.length, column: (this.lines.at(-1)?.length ?? 0) + 1 };
      return { start: { line: 1, column: 1 }, end };
    }
    const [start, end] = this.getRange(element);
    return { start: this.getLocFromIndex(start), end: this.getLocFromIndex(end) };
  }

  override getParent(element: Element): Element | undefined {
    return "type" in element ? element.parent : undefined;
  }

  override traverse(): VisitNodeStep[] {
    const steps: VisitNodeStep[] = [];
    const visit = (node: Node): void => {
      steps.push(new VisitNodeStep({ target: node, phase: 1, args: [node, node.parent] }));
      forEachChild(node, visit);
      steps.push(new VisitNodeStep({ target: node, phase: 2, args: [node, node.parent] }));
    };
    visit(this.ast);
    return steps;
  }

  getInlineConfigNodes(): Comment[] {
    return this.parsed.comments.filter((comment) => INLINE_CONFIG.test(comment.text));
  }

  getDisableDirectives(): { directives: Directive[]; problems: InlineProblem[] } {
    const directives = this.getInlineConfigNodes().flatMap((node) => {
      const parts = commentParser.parseDirective(node.text.slice(1));
      if (!parts || parts.label === "eslint") return [];
      const type = parts.label.slice("eslint-".length) as DirectiveType;
      return new Directive({ type, node, value: parts.value, justification: parts.justification });
    });
    return { directives, problems: [] };
  }

  applyInlineConfig(): {
    configs: { config: { rules: RulesConfig }; loc: SourceLocation }[];
    problems: InlineProblem[];
  } {
    const result: ReturnType<PythonSourceCode["applyInlineConfig"]> = { configs: [], problems: [] };
    for (const comment of this.getInlineConfigNodes()) {
      const parts = commentParser.parseDirective(comment.text.slice(1));
      if (parts?.label !== "eslint") continue;
      const parsed = commentParser.parseJSONLikeConfig(parts.value);
      const loc = this.getLoc(comment);
      if (parsed.ok) result.configs.push({ config: { rules: parsed.config }, loc });
      else result.problems.push({ ruleId: null, message: parsed.error.message, loc });
    }
    return result;
  }
}
