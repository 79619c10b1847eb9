const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

const TEXT_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g;
const BYTES_ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|[^])/g;

/**
 * The value of what stands between a literal's quotes, with one character for each byte of a bytes
 * literal. Null where we can't hold it exactly: `\N{…}`, a broken escape, or a pair of surrogates,
 * which Python keeps as two characters.
 */
export function decodeLiteral(content: string, prefix: string): string | null {
  const text = content.includes("\r") ? content.replace(/\r\n?/g, "\n") : content;
  if (prefix.includes("r") || !text.includes("\\")) return text;

  const isBytes = prefix.includes("b");
  const inexact: string[] = [];
  let highSurrogateEnd = -1;
  const value = text.replace(isBytes ? BYTES_ESCAPE : TEXT_ESCAPE, (escape, offset: number) => {
    const code = codeOf(escape);
    if (code === null) {
      if (escape === "\\x" || (!isBytes && "uUN".includes(escape.charAt(1)))) inexact.push(escape);
      return SIMPLE_ESCAPES[escape.charAt(1)] ?? escape;
    }
    if (code > 0x10ffff || (code >> 10 === 0x37 && offset === highSurrogateEnd)) {
      inexact.push(escape);
      return escape;
    }
    if (code >> 10 === 0x36) highSurrogateEnd = offset + escape.length;
    return String.fromCodePoint(isBytes ? code & 0xff : code);
  });
  return inexact.length === 0 ? value : null;
}

function codeOf(escape: string): number | null {
  if (/^\\[0-7]/.test(escape)) return parseInt(escape.slice(1), 8);
  return escape.length > 2 ? parseInt(escape.slice(2), 16) : null;
}
