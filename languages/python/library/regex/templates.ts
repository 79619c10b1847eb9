/** The replacement templates of `re.sub`. */

import { refuse } from "../../../../compiler/refusal.js";
import { CONTROL_ESCAPES } from "./parse.js";
import type { Pattern } from "./tree.js";

/** Plain text, and the numbers of groups. */
export type Template = readonly (string | number)[];

const TOKEN =
  /\\(?:g<(?<name>[^>]*)>|(?<octal>0[0-7]{0,2}|[0-7]{3})|(?<number>\d\d?)|(?<other>[^]|$))|[^\\]+/gu;

export function parseTemplate(source: string, pattern: Pattern): Template {
  const reject = (token: string): never => refuse(`Python rejects \`${token}\` in the replacement`);
  return Array.from(source.matchAll(TOKEN), ({ 0: token, groups = {} }) => {
    const { name, octal, number, other } = groups as Partial<Record<string, string>>;
    const reference = name ?? number;
    if (reference !== undefined) {
      const group = /^\d+$/.test(reference) ? Number(reference) : pattern.names.get(reference);
      return group !== undefined && group <= pattern.groupCount ? group : reject(token);
    }
    if (octal !== undefined)
      return parseInt(octal, 8) > 0xff ? reject(token) : String.fromCharCode(parseInt(octal, 8));
    if (other === undefined) return token;
    if (other === "\\") return other;
    const control = CONTROL_ESCAPES[other];
    if (control) return String.fromCharCode(control);
    return /^[A-Za-z]?$/.test(other) ? reject(token) : token;
  });
}

export function toJavaTemplate(template: Template, numberOf: (group: number) => number): string {
  const spell = (part: string | number, i: number): string => {
    if (typeof part === "number") return `$${numberOf(part)}`;
    const escaped = part.replace(/[\\$]/g, "\\$&");
    // Java would read a digit as part of the number before it.
    return typeof template[i - 1] === "number" ? escaped.replace(/^\d/, "\\$&") : escaped;
  };
  return template.map(spell).join("");
}
