import type { Creator } from "../compiler/creator.js";
import type { Target } from "../compiler/target.js";
import type { TextEdit } from "../text/edits.js";

export interface FixPlan {
  /** What the edits need to hold, beyond the creator's own. Each is a clause after "assumes". */
  readonly assumptions: readonly string[];
  /** Printing waits until they are asked for. */
  readonly edits: () => readonly TextEdit[];
}

/** How a creator takes a UDF's place in one language. */
export interface Codemod<Udf> {
  /** Works out whatever may refuse the fix, and throws that `Refusal`. */
  plan(udf: Udf, creator: Creator, target: Target): FixPlan;
  /** A built-in's name in Spark SQL, as the language spells it. */
  spell(builtin: string): string;
}
