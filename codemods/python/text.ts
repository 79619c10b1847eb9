/** Lines in Python source. */

export function lineStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !"\r\n".includes(text.charAt(start - 1))) start--;
  return start;
}

/** Where the line ends, before its line break. */
export function lineEnd(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && !"\r\n".includes(text.charAt(end))) end++;
  return end;
}

export function nextLineStart(text: string, offset: number): number {
  const end = lineEnd(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

export function previousLineStart(text: string, offset: number): number {
  const start = lineStart(text, offset);
  return start === 0 ? 0 : lineStart(text, start - (text.startsWith("\r\n", start - 2) ? 2 : 1));
}

export function lineAt(text: string, offset: number): string {
  return text.slice(lineStart(text, offset), lineEnd(text, offset));
}

/** Python counts indentation from the last form feed. */
export function indentationAt(text: string, offset: number): string {
  const leading = /^[ \t\f]*/.exec(lineAt(text, offset))?.[0] ?? "";
  return leading.slice(leading.lastIndexOf("\f") + 1);
}

/** Whether only indentation comes before the offset, on a line that continues no other. */
export function startsLine(text: string, offset: number): boolean {
  const start = lineStart(text, offset);
  const above = start > 0 ? lineAt(text, previousLineStart(text, start)) : "";
  return /^[ \t\f]*$/.test(text.slice(start, offset)) && !/^[^#]*\\$/.test(above);
}

/** Whether at most a semicolon and a comment follow the offset on its line. */
export function endsLine(text: string, offset: number): boolean {
  return /^[ \t\f]*;?[ \t\f]*(#|$)/.test(text.slice(offset, lineEnd(text, offset)));
}
