export interface MaskedMagics {
  /** The text with each IPython command replaced by `0` and spaces, so that offsets stay. */
  readonly text: string;
  /** Each command, by its offset. */
  readonly magics: ReadonlyMap<number, string>;
  /** The offsets of the commands that run a statement. In their place stands `0;`. */
  readonly runners: ReadonlySet<number>;
}

const REST_OF_LINE = String.raw`(?:\\\r?\n|[^\r\n])*`;
const COMMAND = new RegExp(
  String.raw`([ \t\f]*(?:[\w, ]+=[ \t]*(?=[%!]))?)` +
    String.raw`((?:%{1,2}[A-Za-z]|[!?])${REST_OF_LINE}|[\w.]+\?{1,2}(?=[ \t]*(?:[\r\n]|$)))`,
  "y",
);

/**
 * The magics that run the rest of their line, with their options. What `%timeit` assigns is
 * forgotten at once, so its target is taken for a part of the command.
 */
const RUNNER = new RegExp(
  String.raw`^%(?:time(?: +--no-raise-error)?|snakeviz(?: +-t)?|pyinstrument` +
    String.raw`|timeit(?: +-[nrp] *\d+| +-[tcqo]+)*(?: +[\w, ]+=(?!=))?` +
    String.raw`|prun(?: +-[lsTD] *\S+| +-[rq]+)*|memit(?: +-[rti] *[\d.]+| +-[coq]+)*` +
    String.raw`|[lm]prun(?: +-[fmTDu] +\S+| +-[rsc]+)*)[ \t]+(?=[^\s-])`,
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

/**
 * Hides IPython's commands (`%pip`, `!ls`, `x = !ls`, `df?`) from the parser. The code after `%time`
 * and the like is left for it to read, if `isStatement` accepts that.
 */
export function maskMagics(source: string, isStatement: (code: string) => boolean): MaskedMagics {
  const magics = new Map<number, string>();
  const runners = new Set<number>();
  let text = "";
  for (let offset = 0; offset < source.length; offset = nextLogicalLine(source, offset)) {
    COMMAND.lastIndex = offset;
    const [, lead = "", command] = COMMAND.exec(source) ?? [];
    if (command === undefined) continue;
    const start = offset + lead.length;
    const runner = RUNNER.exec(command)?.[0] ?? "";
    const code = command.slice(runner.length);
    const isAssigned = lead.includes("=");
    text += source.slice(text.length, start);
    // `%time` alone gives the value of its code.
    const isRead = isAssigned ? /^%time\b/.test(runner) : runner !== "";
    if (!isRead || !isStatement(lead.trimStart() + code)) {
      magics.set(start, command);
      text += "0".padEnd(command.length);
    } else if (isAssigned) {
      text += " ".repeat(runner.length) + code;
    } else {
      runners.add(start);
      text += "0;".padEnd(runner.length) + code;
    }
    offset = text.length;
  }
  return { text: text + source.slice(text.length), magics, runners };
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
