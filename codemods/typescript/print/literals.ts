/** Constants as source text. */

import { refuse } from "../../../compiler/refusal.js";
import type { TermOf } from "../../../compiler/terms/term.js";
import { castFunction } from "../../../engine/casts/cast.js";
import { literalOf } from "../../../engine/literals.js";
import { DEFAULT_SETTINGS } from "../../../engine/settings.js";
import { sameType, STRING, typeToDdl } from "../../../engine/types.js";

/** What an editor would hide, or show as something else. */
const INVISIBLE = /(?! )[\p{C}\p{Z}\p{M}\uFFFD]|[\u{10000}-\u{10FFF}]/gu;

export function stringLiteral(text: string): string {
  const isPattern =
    text.split("\\").length > 2 && /^[ -~]*$/.test(text) && !/`|\$\{|\\$/.test(text);
  if (isPattern) return `String.raw\`${text}\``;
  return JSON.stringify(text).replace(INVISIBLE, (character) => {
    const code = character.codePointAt(0) ?? 0;
    return code > 0xffff ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

/** A template of text and, at its odd positions, variables. */
export function templateLiteral(parts: readonly string[]): string {
  if (parts.length === 1) return stringLiteral(parts[0] ?? "");
  const escape = (text: string): string =>
    JSON.stringify(text)
      .slice(1, -1)
      .replace(/`|\$(?=\{)/g, "\\$&");
  return `\`${parts.map((part, i) => (i % 2 === 0 ? escape(part) : `\${${part}}`)).join("")}\``;
}

export interface PlainValue {
  readonly source: string;
  /** The type to cast to, unless `lit` gives it. */
  readonly cast: string | null;
}

export function plainValue({ value, type }: TermOf<"literal">): PlainValue {
  const ddl = typeToDdl(type);
  if (value === null) return { source: "null", cast: type.kind === "void" ? null : ddl };
  if (type.kind === "array")
    return { source: "[]", cast: type.element.kind === "void" ? null : ddl };
  if (type.kind === "binary")
    return { source: `Uint8Array.of(${(value as Uint8Array).join(", ")})`, cast: null };
  if (type.kind === "date" || type.kind === "decimal") {
    return {
      source: stringLiteral(castFunction(type, STRING, DEFAULT_SETTINGS, false)(value) as string),
      cast: ddl,
    };
  }
  if (typeof value === "string") return { source: stringLiteral(value), cast: null };
  if (typeof value === "object" || type.kind === "timestamp")
    return refuse(`it needs a constant of type ${ddl}`);
  if (typeof value === "bigint" && !Number.isSafeInteger(Number(value)))
    return { source: `${value}n`, cast: null };
  const plain = typeof value === "bigint" ? Number(value) : value;
  const source =
    plain === 2 ** 31 - 1
      ? "2 ** 31 - 1"
      : plain === 2 ** 32
        ? "2 ** 32"
        : Object.is(plain, -0)
          ? "-0"
          : String(plain);
  return { source, cast: sameType(literalOf(plain).type, type) ? null : ddl };
}
