/** Tells from the text alone, in either language, whether a loop may build a value from itself. */

const LOOP_HEADER = /^([ \t]*)(?:(?:async )?for\b|while\b|do\b|[\w$.]+\.forEach\().*/gm;
/** One line, with all of any string in triple quotes that starts on it. */
const LINE = /(?:\r\n?|\n)([ \t]*)((?:"""[^]*?"""|'''[^]*?'''|.)*)/y;
const BELONGS_ABOVE = /^($|#|\/\/|[)\]}])/;
/** `df = … df`, with no other assignment between the two. */
const SELF_ASSIGNMENT =
  /(?<![\p{IDC}$])([\p{IDC}$]+)(?:: *[\w.]+)?[ \t]*=(?:[^=]|(?!(?<=\s)=\s)=){0,400}?(?<![\p{IDC}$])\1(?![\p{IDC}$])/u;

function endOfBlock(code: string, headerEnd: number, depth: number): number {
  let end = headerEnd;
  for (;;) {
    LINE.lastIndex = end;
    const [line, indentation = "", rest = ""] = LINE.exec(code) ?? [];
    if (line === undefined) return end;
    if (indentation.length <= depth && !BELONGS_ABOVE.test(rest)) return end;
    end += line.length;
  }
}

/** Whether some loop both calls the method and gives a variable a value made from its own. */
export function mayAccumulateInLoop(code: string, method: RegExp): boolean {
  if (!method.test(code)) return false;
  LOOP_HEADER.lastIndex = 0;
  for (let header; (header = LOOP_HEADER.exec(code));) {
    LOOP_HEADER.lastIndex = endOfBlock(code, LOOP_HEADER.lastIndex, header[1]?.length ?? 0);
    const loop = code.slice(header.index, LOOP_HEADER.lastIndex);
    if (method.test(loop) && SELF_ASSIGNMENT.test(loop)) return true;
  }
  return false;
}
