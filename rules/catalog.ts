import type { Rule } from "../codemods/advice.js";

/** The rules that give advice. Listed here, one works in the command, in ESLint and in editors. */
export const RULES: readonly Rule[] = [];
