/** Built-ins that take a regular expression, in Java's syntax. */

import { fail } from "../errors.js";
import type { MapDatum } from "../expression.js";
import { compilePattern } from "../regex/pattern.js";
import type { Pattern } from "../regex/pattern.js";
import { mapOf, STRING } from "../types.js";
import { codePointLength } from "../values/text.js";
import { builtin } from "./builtin.js";
import type { Resolver } from "./builtin.js";
import { buildMap } from "./shared/maps.js";
import { cachingLast, signatureFor } from "./signature.js";

function groupText(pattern: Pattern, match: RegExpExecArray, group: number): string {
  if (group < 0 || group > pattern.groupCount) fail(`The pattern has no group ${group}`);
  return pattern.group(match, group) ?? "";
}

function likeToRegExp(pattern: string): RegExp {
  const source = pattern.replace(/\\[^]?|[^]/gu, (token) => {
    if (token === "%") return "[^]*";
    if (token === "_") return "[^]";
    if (token.startsWith("\\") && !/^\\[%_\\]$/.test(token)) {
      fail(`The pattern ${JSON.stringify(pattern)} has a stray backslash`);
    }
    return `\\u{${token.codePointAt(token.startsWith("\\") ? 1 : 0)?.toString(16)}}`;
  });
  return new RegExp(`^${source}$`, "u");
}

function likeAfter(normalize: (text: string) => string): Resolver {
  return signatureFor(["string", "string"], "boolean", () => {
    const compile = cachingLast((pattern) => likeToRegExp(normalize(pattern)));
    return (text, pattern) => compile(pattern).test(normalize(text));
  });
}

export const like = builtin("like", ["column", "value"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  cost: 200,
  python: ["cc"],
  resolve: likeAfter((text) => text),
  cases: ["like(text, concat('%', part, '_'))", "like(text, '%\\\\_%')", "like(text, 'a%')"],
});

export const ilike = builtin("ilike", ["column", "value"], {
  since: "3.3",
  nulls: "strict",
  canFail: false,
  python: [],
  resolve: likeAfter((text) => text.toLowerCase()),
  cases: ["ilike(text, '%É%')", "ilike(text, 'A_C')"],
});

export const rlike = builtin("rlike", ["column", "value"], {
  since: "1.0",
  nulls: "strict",
  canFail: false,
  cost: 200,
  python: ["cc"],
  resolve: signatureFor(["string", "string"], "boolean", () => {
    const compile = cachingLast(compilePattern);
    return (text, pattern) => compile(pattern).test(text);
  }),
  cases: ["rlike(text, pattern)"],
});

export const regexpLike = builtin("regexp_like", ["column", "value"], {
  ...rlike.builtin,
  since: "3.2",
  cases: ["regexp_like(text, '^a')"],
});

/** In the replacement, `$1` is a group and a backslash escapes the next character. */
export const regexpReplace = builtin("regexp_replace", ["column", "value", "value"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 450,
  resolve: signatureFor(["string", "string", "string"], "string", () => {
    const compile = cachingLast((pattern) => {
      const compiled = compilePattern(pattern);
      return cachingLast((replacement) => compiled.replacer(replacement));
    });
    return (text, pattern, replacement) => compile(pattern)(replacement)(text);
  }),
  cases: [
    "regexp_replace(text, pattern, '<$0>')",
    "regexp_replace(text, '(a)|(?<second>b)', '$2$1$10\\\\$\\\\\\\\')",
    "regexp_replace(text, '(?<first>\\\\w)(\\\\w)', concat('$2$', '{first}'))",
    "regexp_replace(text, '\\\\s+', part)",
  ],
});

/** The empty string where nothing matches. The group defaults to 1. */
export const regexpExtract = builtin("regexp_extract", ["column", "value", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  failsOn: "computed-group",
  cost: 300,
  python: ["csi"],
  resolve: signatureFor(["string", "string", "int"], "string", () => {
    const compile = cachingLast(compilePattern);
    return (text, source, group = 1) => {
      const pattern = compile(source);
      const match = pattern.first(text);
      return match ? groupText(pattern, match, group) : "";
    };
  }),
  cases: ["regexp_extract(text, pattern, 0)", "regexp_extract(text, '(a)?(b)', 2)"],
});

export const regexpExtractAll = builtin("regexp_extract_all", ["column", "value", "value?"], {
  since: "3.1",
  nulls: "strict",
  canFail: false,
  cost: 800,
  python: ["cc?v"],
  resolve: signatureFor(["string", "string", "int"], "string[]", () => {
    const compile = cachingLast(compilePattern);
    return (text, source, group = 1) => {
      const pattern = compile(source);
      return pattern.all(text).map((match) => groupText(pattern, match, group));
    };
  }),
  cases: ["regexp_extract_all(text, pattern, 0)", "regexp_extract_all(text, '(a)?(b)')"],
});

export const regexpCount = builtin("regexp_count", ["column", "value"], {
  since: "3.4",
  nulls: "strict",
  canFail: false,
  cost: 450,
  python: ["cc"],
  resolve: signatureFor(["string", "string"], "int", () => {
    const compile = cachingLast(compilePattern);
    return (text, pattern) => compile(pattern).count(text);
  }),
  cases: ["regexp_count(text, pattern)"],
});

/** NULL where nothing matches, or the match is empty. */
export const regexpSubstr = builtin("regexp_substr", ["column", "value"], {
  since: "3.4",
  nulls: "propagates",
  canFail: false,
  cost: 300,
  python: ["cc"],
  resolve: signatureFor(["string", "string"], "string", () => {
    const compile = cachingLast(compilePattern);
    return (text, pattern) => compile(pattern).first(text)?.[0] || null;
  }),
  cases: ["regexp_substr(text, pattern)"],
});

/** Spark 3.5 counts the position in UTF-16 units, and 4.3 in code points. */
export const regexpInstr = builtin("regexp_instr", ["column", "value"], {
  since: "3.4",
  nulls: "strict",
  canFail: false,
  cost: 300,
  python: ["cc?v"],
  resolve: signatureFor(["string", "string"], "int", () => {
    const compile = cachingLast(compilePattern);
    return (text, pattern) => {
      const match = compile(pattern).first(text);
      return match ? codePointLength(text.slice(0, match.index)) + 1 : 0;
    };
  }),
  cases: ["regexp_instr(text, pattern)"],
});

/** A positive limit caps the number of parts. */
export const split = builtin("split", ["column", "value", "value?"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  cost: 300,
  python: ["cs?i"],
  resolve: signatureFor(["string", "string", "int"], "string[]", () => {
    const compile = cachingLast(compilePattern);
    return (text, pattern, limit = -1) => {
      if (pattern !== "" || text === "") return compile(pattern).split(text, limit);
      const characters = Array.from(text);
      if (limit <= 0 || limit >= characters.length) return characters;
      return [...characters.slice(0, limit - 1), characters.slice(limit - 1).join("")];
    };
  }),
  cases: [
    "split(text, pattern)",
    "split(text, '[ ,]', index)",
    "split(text, '')",
    "split(text, ',')",
  ],
});

export const strToMap = builtin("str_to_map", ["column", "value?", "value?"], {
  since: "2.0",
  nulls: "strict",
  canFail: true,
  python: ["c?cc"],
  resolve: (call) => {
    const [betweenPairs, withinPair] = [cachingLast(compilePattern), cachingLast(compilePattern)];
    const run = (text: string, outer: string = ",", inner: string = ":"): MapDatum => {
      const entries = betweenPairs(outer).split(text, -1);
      const pairs = entries.map((entry) => withinPair(inner).split(entry, 2));
      return buildMap(
        pairs.map((pair) => pair[0] ?? null),
        pairs.map((pair) => pair[1] ?? null),
      );
    };
    return call.apply({ inputs: [STRING, STRING, STRING], type: mapOf(STRING, STRING), run });
  },
  cases: ["str_to_map(text)", "str_to_map(url, '[&?]', '=')"],
});
