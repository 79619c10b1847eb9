/** Pyright declares its enums `const`, so isolated modules can't import their values. */
import type * as Nodes from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type * as Tokens from "@zzzen/pyright-internal/dist/parser/tokenizerTypes.js";
import { createRequire } from "node:module";

/** Both are set by `loadKinds`, as Pyright is loaded only when it is needed. */
export let Kind: { [Key in keyof typeof Nodes.ParseNodeType]: (typeof Nodes.ParseNodeType)[Key] };
export let TokenKind: { [Key in keyof typeof Tokens.TokenType]: (typeof Tokens.TokenType)[Key] };

export function requirePyright(path: string): unknown {
  return createRequire(import.meta.url)(`@zzzen/pyright-internal/dist/${path}`);
}

export function loadKinds(): void {
  Kind = (requirePyright("parser/parseNodes.js") as { ParseNodeType: typeof Kind }).ParseNodeType;
  const tokens = requirePyright("parser/tokenizerTypes.js") as { TokenType: typeof TokenKind };
  TokenKind = tokens.TokenType;
}
