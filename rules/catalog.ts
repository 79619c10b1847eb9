import type { Rule } from "../codemods/advice.js";
import { markNondeterministic } from "./mark-nondeterministic.js";
import { noSparkInUdf } from "./no-spark-in-udf.js";
import { noUnionInLoop } from "./no-union-in-loop.js";
import { noWithColumnInLoop } from "./no-with-column-in-loop.js";
import { preferBroadcast } from "./prefer-broadcast.js";
import { preferStructUdf } from "./prefer-struct-udf.js";

/** The rules that give advice. Listed here, one works in the command, in ESLint and in editors. */
export const RULES: readonly Rule[] = [
  noSparkInUdf,
  markNondeterministic,
  preferBroadcast,
  preferStructUdf,
  noUnionInLoop,
  noWithColumnInLoop,
];
