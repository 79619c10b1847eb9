export interface MaskedMagics {
  /** The text with each IPython command replaced by `0` and spaces, so that offsets stay. */
  readonly text: string;
  /** Each command, by its offset. */
  readonly magics: ReadonlyMap<number, string>;
}

const REST_OF_LINE = String.raw`(?:\\\r?\n|[^\r\n])*`;
const COMMAND = new RegExp(
  String.raw`([ \t\f]*(?:[\w, ]+=[ \t]*(?=[%!]))?)` +
    String.raw`((?:%{1,2}[A-Za-z]|[!?])${REST_OF_LINE}|[\w.]+\?{1,2}(?=[ \t]*(?:[\r\n]|$)))`,
  "y",
);

/** What decides where a logical line ends: comments, strings, brackets and line ends. */
const LINE_PART = new RegExp(
  [
    String.raw`#[^\r\n]*`,
    String.raw`("""|''')(?:\\[^]|[^\\])*?\1`,
    String.raw`(["'])(?:\\\r\n|\\[^]|[^\\\r\n])*?\2`,
    String.raw`\\\r?\n`,
    String.raw`[()[\]{}\r\n]`,
  ].join("|"),
  "g",
);

/** Hides IPython's commands (`%time`, `!ls`, `x = !ls`, `df?`) from the parser. */
export function maskMagics(source: string): MaskedMagics {
  const magics = new Map<number, string>();
  let text = "";
  for (let offset = 0; offset < source.length; offset = nextLogicalLine(source, offset)) {
    COMMAND.lastIndex = offset;
    const [, lead = "", command] = COMMAND.exec(source) ?? [];
    if (command === undefined) continue;
    const start = offset + lead.length;
    magics.set(start, command);
    text += source.slice(text.length, start) + "0".padEnd(command.length);
    offset = text.length;
  }
  return { text: text + source.slice(text.length), magics };
}

function nextLogicalLine(source: string, offset: number): number {
  let depth = 0;
  LINE_PART.lastIndex = offset;
  for (let match = LINE_PART.exec(source); match; match = LINE_PART.exec(source)) {
    const [part] = match;
    if (part === "(" || part === "[" || part === "{") depth++;
    else if (part === ")" || part === "]" || part === "}") depth--;
    else if (depth <= 0 && (part === "\n" || part === "\r")) return LINE_PART.lastIndex;
  }
  return source.length;
}
