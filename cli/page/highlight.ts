import hljs from "highlight.js/lib/core";
import python from "highlight.js/lib/languages/python";
import typescript from "highlight.js/lib/languages/typescript";
import type { Language } from "../../text/file-kinds.js";
import { Html, visible } from "./html.js";

hljs.registerLanguage("python", python);
hljs.registerLanguage("typescript", typescript);

/** Each line with its colours. One that a string or a comment runs through stands by itself. */
export function highlightLines(lines: readonly string[], language: Language): Html[] {
  const { value } = hljs.highlight(visible(lines.join("\n")), { language, ignoreIllegals: true });
  const open: string[] = [];
  return value.split("\n").map((line) => {
    const opening = open.join("");
    for (const [tag] of line.matchAll(/<span [^>]*>|<\/span>/g)) {
      if (tag === "</span>") open.pop();
      else open.push(tag);
    }
    return new Html(opening + line + "</span>".repeat(open.length));
  });
}
