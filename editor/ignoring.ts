/** Writes the comment that silences one finding. */

import { isPythonSource } from "../text/file-kinds.js";
import { Suppressions } from "../analysis/suppressions.js";
import { syntaxOf } from "../analysis/syntax.js";
import { applyEdits, type Edit, insertion, type Range, type TextEdit } from "../text/edits.js";
import { refuse } from "../compiler/refusal.js";
import { rangeAfter } from "./line-edits.js";

/** The start of a list of rules, up to its bracket. */
const LIST = /unudf:\s*ignore\s*\[[^\]]*/;
/** A comment that works on the very next line, so that no other may come between. */
const FOR_NEXT_LINE = /^\s*(#|\/\/|\/\*).*(next-line|@ts-|prettier-ignore|unudf:|coding[:=])|^#!/;

interface Line extends Range {
  readonly text: string;
}

function lineAt(text: string, offset: number): Line {
  const start = text.slice(0, offset).lastIndexOf("\n") + 1;
  const next = text.indexOf("\n", offset);
  const end = next < 0 ? text.length : next;
  return { start, end, text: text.slice(start, end) };
}

/** The places that the comment may have, the best first. */
function candidates(path: string, text: string, rule: string, range: Range): Edit[] {
  const [first, last] = [lineAt(text, range.start), lineAt(text, range.end)];
  const above = lineAt(text, Math.max(first.start - 1, 0));
  const isPython = isPythonSource(path);
  const directive = `unudf: ignore[${rule}]`;
  const comment = `${isPython ? "#" : "//"} ${directive}`;

  const extended = [above, first, last].flatMap((line) => {
    const list = LIST.exec(line.text);
    return list ? insertion(line.start + list.index + list[0].length, `, ${rule}`) : [];
  });
  const indentation = /^\s*/.exec(first.text)?.[0] ?? "";
  const alone = insertion(first.start, `${indentation}${comment}\n`);
  const trailing = [first, last].map(({ end }) =>
    insertion(end, (isPython ? "  " : " ") + comment),
  );
  return [
    ...extended,
    ...(FOR_NEXT_LINE.test(above.text) ? [] : [alone]),
    ...trailing,
    ...(isPython ? [] : [insertion(range.start, `/* ${directive} */ `)]),
  ];
}

/** Each place is tried, since a line may end in a backslash, or within a string. */
export function ignoringEdits(path: string, text: string, rule: string, range: Range): TextEdit[] {
  const works = (edit: Edit): boolean => {
    const edited = applyEdits(text, [edit]);
    const grown = { start: range.start, end: range.end + edit.text.length };
    const { problem, comments } = syntaxOf(path, edited);
    const inside = edit.start + edit.text.trimEnd().length - 1;
    return (
      !problem &&
      comments.some(({ start, end }) => start <= inside && inside < end) &&
      new Suppressions(path, edited).suppressorOf(rule, rangeAfter(range, [edit]) ?? grown) !== null
    );
  };
  const edit = candidates(path, text, rule, range).find(works);
  return [{ ...(edit ?? refuse("none of its lines can take a comment")), path }];
}
