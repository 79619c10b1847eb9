import type * as Py from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type { Expression, Name, Pattern, Range } from "../ast.js";
import type { ExpressionConverter } from "./expressions.js";
import { Kind } from "./kinds.js";

function rangeOf(node: Py.ParseNode): Range {
  return { start: node.start, end: node.start + node.length };
}

export function convertPattern(node: Py.PatternAtomNode, converter: ExpressionConverter): Pattern {
  const convert = (child: Py.PatternAtomNode): Pattern => convertPattern(child, converter);
  const range = rangeOf(node);
  switch (node.nodeType) {
    case Kind.PatternAs: {
      const patterns = node.d.orPatterns.map(convert);
      const [only] = patterns;
      const pattern: Pattern =
        only && patterns.length === 1 ? only : { type: "MatchOr", ...range, patterns };
      if (!node.d.target) return pattern;
      return { type: "MatchAs", ...range, pattern, name: converter.name(node.d.target) };
    }
    case Kind.PatternCapture: {
      const name = node.d.isWildcard ? null : converter.name(node.d.target);
      if (node.d.isStar) return { type: "MatchStar", ...range, name };
      return { type: "MatchAs", ...range, pattern: null, name };
    }
    case Kind.PatternLiteral:
    case Kind.PatternValue: {
      const value = converter.expression(node.d.expr);
      if (value.type === "Constant" && (value.value === null || typeof value.value === "boolean")) {
        return { type: "MatchSingleton", ...range, value: value.value };
      }
      return { type: "MatchValue", ...range, value };
    }
    case Kind.PatternSequence:
      return { type: "MatchSequence", ...range, patterns: node.d.entries.map(convert) };
    case Kind.PatternClass: {
      const cls = converter.expression(node.d.className);
      converter.tokens.claimBrackets(converter.tokens.after(cls));
      const named = node.d.args.filter(({ d }) => d.name);
      return {
        type: "MatchClass",
        ...range,
        cls,
        patterns: node.d.args.filter(({ d }) => !d.name).map(({ d }) => convert(d.pattern)),
        kwdAttrs: named.map(({ d }) => d.name?.d.value ?? ""),
        kwdPatterns: named.map(({ d }) => convert(d.pattern)),
      };
    }
    case Kind.PatternMapping: {
      const keys: Expression[] = [];
      const patterns: Pattern[] = [];
      let rest: Name | null = null;
      for (const entry of node.d.entries) {
        if (entry.nodeType === Kind.PatternMappingExpandEntry) {
          rest = converter.name(entry.d.target);
          continue;
        }
        const key = entry.d.keyPattern;

        keys.push(converter.expression(key.nodeType === Kind.Error ? key : key.d.expr));
        patterns.push(convert(entry.d.valuePattern));
      }
      return { type: "MatchMapping", ...range, keys, patterns, rest };
    }
    case Kind.Error:
      // Pyright gives the valid `{}` as an error.
      if (converter.tokens.text.charAt(node.start) === "}") {
        return { type: "MatchMapping", ...range, keys: [], patterns: [], rest: null };
      }
      return { type: "MatchValue", ...range, value: converter.expression(node) };
  }
}
