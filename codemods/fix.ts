import type { TextEdit } from "../text/edits.js";

export interface AdviceFix {
  /** An order, as an editor's menu shows it. For an unsafe fix it also says what is assumed. */
  readonly title: string;
  /**
   * `safe` keeps every result, and `unudf fix` makes it. `unsafe` keeps them under an assumption,
   * and needs `--unsafe`. A `suggestion` is meant to change results, so only a person picks it.
   */
  readonly safety: "safe" | "unsafe" | "suggestion";
  /** Edits that don't overlap, after which the advice is gone. It may throw a Refusal. */
  edits(): readonly TextEdit[];
}
