/** Pyright declares its enums `const`, so isolated modules can't import their values. */
import type * as Nodes from "@zzzen/pyright-internal/dist/parser/parseNodes.js";
import type * as Tokens from "@zzzen/pyright-internal/dist/parser/tokenizerTypes.js";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const nodes = require("@zzzen/pyright-internal/dist/parser/parseNodes.js") as {
  ParseNodeType: { [Key in keyof typeof Nodes.ParseNodeType]: (typeof Nodes.ParseNodeType)[Key] };
};
const tokens = require("@zzzen/pyright-internal/dist/parser/tokenizerTypes.js") as {
  TokenType: { [Key in keyof typeof Tokens.TokenType]: (typeof Tokens.TokenType)[Key] };
};

export const Kind = nodes.ParseNodeType;
export const TokenKind = tokens.TokenType;
