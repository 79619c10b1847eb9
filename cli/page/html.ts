/** Builds HTML in which nothing but a template's own text is markup. */

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Controls, halves of a character, and the marks that would make code read in another order. */
const UNSEEN = /(?![\t\n])[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu;

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | null | false | readonly Content[];

export function visible(text: string): string {
  return text.replace(UNSEEN, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === null || content === false) return "";
  if (typeof content === "object") return content.map(markupOf).join("");
  return visible(String(content)).replace(/[&<>"']/g, (each) => ENTITIES[each] ?? "");
}

/** The layout of the template itself is left out of the page. */
export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Html {
  const pieces = parts.map((part, i) => part.replace(/\n\s*/g, "\n") + markupOf(contents[i] ?? ""));
  return new Html(pieces.join(""));
}

/** One of unudf's messages, which quote code in backticks. */
export function prose(message: string): Html {
  const parts = message.split(/`([^`]+)`/);
  return html`${parts.map((part, i) => (i % 2 === 0 ? part : html`<code>${part}</code>`))}`;
}
