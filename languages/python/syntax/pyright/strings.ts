import type * as Py from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type { Expression, FormattedValue, JoinedStr, Range, TextPart } from "../ast.js";
import { decodeLiteral } from "../escapes.js";
import { Kind, TokenKind } from "./kinds.js";
import type { Tokens } from "./tokens.js";

type Part = TextPart | FormattedValue;
type Convert = (node: Py.ExpressionNode) => Expression;

/** Merges literals that stand next to each other into one constant or one f-string. */
export function convertStrings(
  list: Py.StringListNode,
  tokens: Tokens,
  convert: Convert,
): Expression {
  return new StringReader(tokens, convert).read(list.d.strings);
}

class StringReader {
  private isExact = true;
  private prefix = "";
  private index = 0;
  /** The expressions of the current f-string that are still to come, last first. */
  private pending: Py.ExpressionNode[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly convert: Convert,
  ) {}

  read(strings: readonly (Py.StringNode | Py.FormatStringNode)[]): Expression {
    const parts: Part[] = [];
    const start = strings[0]?.d.token.start ?? 0;
    let end = start;
    let prefixes = "";
    for (const string of strings) {
      const { token } = string.d;
      const prefixEnd = token.start + token.prefixLength;
      this.prefix = this.tokens.text.slice(token.start, prefixEnd).toLowerCase();
      prefixes += this.prefix;
      if (string.nodeType === Kind.String) {
        end = token.start + token.length;
        const { quoteMarkLength } = token;
        const content = this.tokens.text.slice(prefixEnd + quoteMarkLength, end - quoteMarkLength);
        addText(parts, this.decode(content), { start: token.start, end });
      } else {
        this.pending = [...string.d.fieldExprs, ...string.d.formatExprs];
        this.pending.sort((a, b) => b.start - a.start);
        this.index = this.tokens.indexAt(token.start) + 1;
        this.readParts(parts);
        end = this.tokens.endOf(this.index);
      }
    }
    return this.assemble(parts, prefixes, { start, end });
  }

  private assemble(parts: Part[], prefixes: string, { start, end }: Range): Expression {
    const joined: JoinedStr = { type: "JoinedStr", start, end, values: parts };
    if (!this.isExact || prefixes.includes("t")) {
      const description = this.isExact ? "a template string" : "a string with an unusual escape";
      return { type: "Opaque", start, end, description, operands: [joined] };
    }
    if (prefixes.includes("f")) return joined;
    const text = parts[0]?.type === "Constant" ? parts[0].value : "";
    const value = prefixes.includes("b") ? Uint8Array.from(text, (c) => c.charCodeAt(0)) : text;
    return { type: "Constant", start, end, value };
  }

  private decode(content: string): string {
    const value = decodeLiteral(content, this.prefix);
    if (value === null) this.isExact = false;
    return value ?? content;
  }

  private readParts(parts: Part[]): void {
    for (;;) {
      const { type } = this.tokens.at(this.index);
      if (type === TokenKind.FStringMiddle) {
        const content = this.tokens.textOf(this.index).replace(/([{}])\1/g, "$1");
        addText(parts, this.decode(content), this.tokens.rangeOf(this.index++));
      } else if (type === TokenKind.OpenCurlyBrace && this.pending.length > 0) {
        this.readField(parts);
      } else {
        return;
      }
    }
  }

  private readField(parts: Part[]): void {
    const { tokens } = this;
    const { start } = tokens.at(this.index);
    const value = this.convert(this.pending.pop() as Py.ExpressionNode);
    this.index = Math.max(this.index + 1, tokens.after(value));

    const isEchoed = tokens.textOf(this.index) === "=";
    if (isEchoed) {
      const end = tokens.at(++this.index).start;
      addText(parts, tokens.text.slice(start + 1, end), { start: start + 1, end });
    }
    let conversion: FormattedValue["conversion"] = null;
    if (tokens.at(this.index).type === TokenKind.ExclamationMark) {
      const letter = tokens.textOf(this.index + 1);
      if (letter === "s" || letter === "r" || letter === "a") conversion = letter;
      else this.isExact = false;
      this.index += 2;
    }
    const formatSpec = tokens.at(this.index).type === TokenKind.Colon ? this.readSpec() : null;
    if (isEchoed && !formatSpec) conversion ??= "r";
    const end = tokens.endOf(this.index++);
    parts.push({ type: "FormattedValue", start, end, value, conversion, formatSpec });
  }

  private readSpec(): JoinedStr {
    const start = this.tokens.endOf(this.index++);
    const values: Part[] = [];
    this.readParts(values);
    return { type: "JoinedStr", start, end: this.tokens.at(this.index).start, values };
  }
}

function addText(parts: Part[], value: string, { start, end }: Range): void {
  if (value === "") return;
  const last = parts.at(-1);
  if (last?.type === "Constant") {
    parts[parts.length - 1] = { ...last, end, value: last.value + value };
  } else {
    parts.push({ type: "Constant", start, end, value });
  }
}
