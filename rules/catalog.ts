import type { Rule } from "../analysis/advice.js";
import { markNondeterministic } from "./mark-nondeterministic.js";
import { noNullUnsafeUdf } from "./no-null-unsafe-udf.js";
import { noSparkInUdf } from "./no-spark-in-udf.js";
import { noUnionInLoop } from "./no-union-in-loop.js";
import { noWithColumnInLoop } from "./no-with-column-in-loop.js";
import { preferArrowUdf } from "./prefer-arrow-udf.js";
import { preferBroadcast } from "./prefer-broadcast.js";
import { preferStructUdf } from "./prefer-struct-udf.js";
import { requireReturnType } from "./require-return-type.js";
import { returnTypeMismatch } from "./return-type-mismatch.js";
import { validUdfCall } from "./valid-udf-call.js";

/** The rules that give advice. Listed here, one works in the command, in ESLint and in editors. */
export const RULES: readonly Rule[] = [
  requireReturnType,
  returnTypeMismatch,
  noNullUnsafeUdf,
  validUdfCall,
  noSparkInUdf,
  markNondeterministic,
  preferBroadcast,
  preferStructUdf,
  noUnionInLoop,
  noWithColumnInLoop,
  preferArrowUdf,
];
