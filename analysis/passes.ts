/** The way of each UDF through the analysis, in either language. */

import type { Codemod } from "../codemods/codemod.js";
import { builtinsOf } from "../codemods/printing/builtins.js";
import { cacheCounts, compilingAnew } from "../compiler/cache/cache.js";
import { Refusal, refuse } from "../compiler/refusal.js";
import type { Target } from "../compiler/target.js";
import { creatorOf, type Language } from "../languages/language.js";
import type { TextEdit } from "../text/edits.js";
import { LimitExceeded, MAX_UDFS_IN_FILE } from "../text/limits.js";
import type { Fault, IsEnough, UdfFinding } from "./findings.js";

export interface Examined<Udf> {
  readonly udfs: readonly UdfFinding[];
  readonly faults: readonly Fault[];
  /** Whether built-ins can replace a UDF, if only by an unsafe fix. */
  readonly hasFix: (udf: Udf) => boolean;
}

export class Passes<File, Udf> {
  constructor(
    private readonly language: Language<File, Udf>,
    private readonly codemod: Codemod<Udf>,
    private readonly target: Target,
  ) {}

  /** In their order, up to the first whose finding is enough. */
  examineAll(all: readonly Udf[], isEnough?: IsEnough): Examined<Udf> {
    if (all.length > MAX_UDFS_IN_FILE) {
      const [count, limit] = [all.length, MAX_UDFS_IN_FILE].map((n) => n.toLocaleString("en"));
      throw new LimitExceeded(`It has ${count} UDFs, and the limit is ${limit}`);
    }
    const findings = new Map<Udf, UdfFinding>();
    const faults: Fault[] = [];
    for (const udf of all) {
      let finding: UdfFinding;
      try {
        finding = this.examineWithCache(udf);
      } catch (error) {
        faults.push({ error, offset: this.language.describe(udf).place.start });
        continue;
      }
      findings.set(udf, finding);
      if (isEnough?.(finding)) break;
    }
    const hasFix = (udf: Udf): boolean => findings.get(udf)?.status !== "none";
    return { udfs: [...findings.values()], faults, hasFix };
  }

  private examine(udf: Udf): UdfFinding {
    const { language, codemod, target } = this;
    const { name, kind, place } = language.describe(udf);
    const found = { name, kind, range: { start: place.start, end: place.end } };
    try {
      // Compile the body, close the hazards of the job around it, and plan the edits.
      const creator = creatorOf(language, udf, target);
      const plan = codemod.plan(udf, creator, target);

      const assumptions = [...new Set([...creator.assumptions, ...plan.assumptions])];
      return {
        ...found,
        status: assumptions.length === 0 ? "safe" : "unsafe",
        reason: assumptions.length === 0 ? null : `assumes ${assumptions.join(", and ")}`,
        builtins: [...new Set(builtinsOf(creator.body).map((each) => codemod.spell(each)))],
        body: language.bodyOf(udf),
        edits: plan.edits,
      };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...found, status: "none", reason: error.message, cause: error.place ?? place };
    }
  }

  /** A creator from the cache tells the status, but its comments are those of an earlier text. */
  private examineWithCache(udf: Udf): UdfFinding {
    const { hits } = cacheCounts;
    const finding = this.examine(udf);
    if (finding.status === "none" || cacheCounts.hits === hits) return finding;
    const edits = (): readonly TextEdit[] => {
      const fresh = compilingAnew(
        () => true,
        () => this.examine(udf),
      );
      return fresh.status === "none" ? refuse(fresh.reason, fresh.cause) : fresh.edits();
    };
    return { ...finding, edits };
  }
}
