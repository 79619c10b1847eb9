/** `parse_url`, which follows java.net.URI (RFC 2396), not the URL standard of browsers. */

import { isIPv4, isIPv6 } from "node:net";

import { failOrNull } from "../errors.js";
import { compilePattern } from "../regex/pattern.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import { signatureFor } from "./signature.js";

type Parts = ReadonlyMap<string, string | undefined>;

const PIECES = /^(?:([^:/?#]*):)?((?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?)(?:#([^]*))?$/;
const LEGAL = /^(?:[\w!~*'().;/?:@&=+$,[\]-]|%[\da-fA-F]{2}|[^\p{ASCII}\p{Cc}\p{Z}])*$/u;
const SERVER = /^(?:([^@[\]]*)@)?(\[[^\]]*\]|[^:]*)(?::\d*)?$/;
const LABEL = /^[A-Za-z\d](?:[A-Za-z\d-]*[A-Za-z\d])?$/;

function isHost(host: string): boolean {
  if (host.startsWith("[")) return isIPv6(host.slice(1, -1));
  if (isIPv4(host.replace(/\b0+(?=\d)/g, ""))) return true;
  const labels = host.replace(/\.$/, "").split(".");
  return labels.every((label) => LABEL.test(label)) && !/\.\d[^.]*\.?$/.test(host);
}

/** Undefined for text that is not a URI. */
function partsOf(url: string): Parts | undefined {
  const [, scheme, rest = "", authority, path = "", query, ref] = PIECES.exec(url) ?? [];
  if (scheme !== undefined && (!/^[A-Za-z][A-Za-z\d+.-]*$/.test(scheme) || !rest)) return undefined;
  if (!LEGAL.test(rest) || !LEGAL.test(ref ?? "")) return undefined;
  const outer = { PROTOCOL: scheme, REF: ref };
  if (scheme !== undefined && !rest.startsWith("/")) return new Map(Object.entries(outer));

  const [, user, host = ""] = SERVER.exec(authority ?? "") ?? [];
  const server = isHost(host) ? { HOST: host, USERINFO: user } : undefined;
  const hasStrayBracket = /[[\]]/.test(server ? path : `${authority ?? ""}${path}`);
  if (hasStrayBracket || (rest === "//" && ref === undefined)) return undefined;
  const file = query === undefined ? path : `${path}?${query}`;
  const inner = { AUTHORITY: authority || undefined, PATH: path, QUERY: query, FILE: file };
  return new Map(Object.entries({ ...outer, ...inner, ...server }));
}

function extractor(isLenient: boolean): Resolver {
  return signatureFor(
    ["string", "string", "string"],
    "string",
    ({ ansi }) =>
      (url, name, key?: string) => {
        if (key !== undefined && name !== "QUERY") return null;
        const parts = partsOf(url);
        if (!parts)
          return failOrNull(ansi && !isLenient, `${JSON.stringify(url)} is not a valid URL`);
        const text = parts.get(name) ?? null;
        if (key === undefined || text === null) return text;
        const pattern = compilePattern(`(&|^)${key}=([^&]*)`);
        const match = pattern.first(text);
        return match && (pattern.group(match, 2) ?? null);
      },
  );
}

/** The part is HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO. QUERY takes a key. */
export const parseUrl = builtin("parse_url", ["column", "value", "value?"], {
  since: "2.0",
  nulls: "propagates",
  canFail: true,
  cost: 600,
  python: ["cc?c"],
  resolve: extractor(false),
  cases: [
    ...["HOST", "PATH", "QUERY", "REF", "PROTOCOL", "FILE", "AUTHORITY", "USERINFO", "host"].map(
      (name) => `parse_url(url, '${name}')`,
    ),
    "parse_url(url, 'QUERY', part)",
  ],
});

export const tryParseUrl = builtin("try_parse_url", ["column", "value", "value?"], {
  since: "4.0",
  nulls: "propagates",
  canFail: false,
  python: [],
  resolve: extractor(true),
  cases: ["try_parse_url(url, 'HOST')"],
});
