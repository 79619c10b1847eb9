import type { Expression, FormattedValue, JoinedStr, TextPart } from "../ast.js";
import { decodeLiteral } from "../escapes.js";
import { decline, type Grammar, Scanner } from "./scanner.js";

type Part = TextPart | FormattedValue;
const SPECIAL = /[{}\\\n"']/g;

/** Merges the literals that stand next to each other into one constant or one f-string. */
export function parseStrings(scanner: Scanner): Expression {
  const { text, start } = scanner;
  const isBytes = scanner.word.includes("b");
  const parts: Part[] = [];
  let isFormatted = false;
  do {
    const prefix = scanner.word;
    if (prefix.includes("b") !== isBytes) decline();
    const opening = scanner.start + prefix.length;
    const mark = text.charAt(opening);
    const quote = text[opening + 1] === mark && text[opening + 2] === mark ? mark.repeat(3) : mark;
    const from = opening + quote.length;
    if (prefix.includes("f")) {
      isFormatted = true;
      scanner.end = new FormatReader(text, from, quote, prefix, scanner.grammar).readInto(parts);
    } else {
      const content = text.slice(from, scanner.end - quote.length);
      if (isBytes && /[^\x20-\x7e\n\t]/.test(content)) decline();
      addText(parts, decodeLiteral(content, prefix) ?? decline(), scanner.start, scanner.end);
    }
    scanner.advance();
  } while (scanner.at("STRING"));

  const end = scanner.lastEnd;
  if (isFormatted) return { type: "JoinedStr", start, end, values: parts, parent: undefined };
  const content = parts[0]?.type === "Constant" ? parts[0].value : "";
  const value = isBytes ? Uint8Array.from(content, (each) => each.charCodeAt(0)) : content;
  return { type: "Constant", start, end, value, parent: undefined };
}

/** Reads what stands between the quotes of one f-string. */
class FormatReader {
  constructor(
    private readonly text: string,
    private at: number,
    private readonly quote: string,
    private readonly prefix: string,
    private readonly grammar: Grammar,
  ) {}

  /** Gives the offset after the closing quote. */
  readInto(parts: Part[]): number {
    const { text, quote } = this;
    for (;;) {
      const end = this.endOfLiteral();
      const content = text.slice(this.at, end).replace(/([{}])\1/g, "$1");
      addText(parts, decodeLiteral(content, this.prefix) ?? decline(), this.at, end);
      if (text[end] !== "{") return end + quote.length;
      this.at = end;
      this.addField(parts, false);
    }
  }

  /** Where the next field or the closing quote starts. */
  private endOfLiteral(): number {
    const { text, quote } = this;
    for (let at = this.nextSpecial(this.at); ; at = this.nextSpecial(at + 1)) {
      const [found, next] = [text[at], text[at + 1]];
      if (found === "\\") {
        if (next !== "{" && next !== "}") at++;
      } else if ((found === "{" || found === "}") && next === found) {
        at++;
      } else if (found === "{" || text.startsWith(quote, at)) {
        return at;
      } else if (found === "}" || (found === "\n" && quote.length === 1)) {
        decline();
      }
    }
  }

  private nextSpecial(start: number): number {
    SPECIAL.lastIndex = start;
    return SPECIAL.test(this.text) ? SPECIAL.lastIndex - 1 : decline();
  }

  private addField(parts: Part[], isInSpec: boolean): void {
    const { text, at: start } = this;
    const scanner = new Scanner(text, this.grammar, start + 1, 1);
    const value = this.grammar.expression(scanner);
    const isEchoed = scanner.take("=");
    this.at = scanner.start;
    const source = text.slice(start + 1, this.at);
    if (scanner.comments.length > 0 || source.includes("lambda")) decline();
    if (isEchoed) addText(parts, source, start + 1, this.at);

    let conversion: FormattedValue["conversion"] = null;
    if (text[this.at] === "!") {
      const letter = text[this.at + 1];
      conversion = letter === "s" || letter === "r" || letter === "a" ? letter : decline();
      this.at += 2;
    }
    const formatSpec = text[this.at] === ":" && !isInSpec ? this.spec() : null;
    if (isEchoed && !formatSpec) conversion ??= "r";
    if (text[this.at++] !== "}") decline();
    const end = this.at;
    parts.push({
      type: "FormattedValue",
      start,
      end,
      value,
      conversion,
      formatSpec,
      parent: undefined,
    });
  }

  private spec(): JoinedStr {
    const { text } = this;
    const start = ++this.at;
    const values: Part[] = [];
    for (;;) {
      const end = this.nextSpecial(this.at);
      const content = text.slice(this.at, end);
      if (content.startsWith("=") || text.startsWith("{{", end)) decline();
      addText(values, content, this.at, end);
      this.at = end;
      if (text[end] !== "{") return { type: "JoinedStr", start, end, values, parent: undefined };
      this.addField(values, true);
    }
  }
}

function addText(parts: Part[], value: string, start: number, end: number): void {
  if (value === "") return;
  const last = parts.length > 0 ? parts[parts.length - 1] : undefined;
  if (last?.type === "Constant") {
    parts[parts.length - 1] = { ...last, end, value: last.value + value };
  } else {
    parts.push({ type: "Constant", start, end, value, parent: undefined });
  }
}
