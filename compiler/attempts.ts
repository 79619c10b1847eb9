/** The attempts at one UDF, and the best so far. */

import { Budget } from "./budget.js";
import type { Creator } from "./creator.js";
import { type Alternative, type Options, UnknownInput } from "./options.js";
import { orRefusal, Refusal, refuse } from "./refusal.js";
import { type NameUses, watchingNames, writtenOut } from "./terms/named.js";
import type { Source, Udf } from "./udf.js";

const MOST_UNKNOWN_INPUTS = 4;

export interface Compiled<U extends Udf = Udf> {
  readonly creator: Creator;
  readonly udf: U;
  readonly options: Options;
  readonly names: NameUses;
  /** That of the likeliest types: see `TypeFit`. */
  readonly penalty: number;
}

export class Attempts<U extends Udf = Udf> {
  best: Compiled<U> | null = null;
  /** What is reported if no attempt succeeds. */
  refusal = new Refusal("it has no translation");
  /** What each pass starts from. */
  options: Options;
  readonly offered = new Set<Alternative>();
  budget = new Budget();

  constructor(
    private readonly source: Source<U>,
    private readonly compile: (udf: U) => Pick<Compiled, "creator" | "penalty">,
  ) {
    this.options = {
      naming: source.naming,
      hidden: new Map(),
      unknowns: [],
      spellsOutVariadic: false,
      inlinesDefaults: false,
    };
  }

  attempt(options: Options): Compiled<U> | Refusal {
    return orRefusal(() => this.budget.within(() => this.withUnknownInputs(options)));
  }

  result(): Compiled<U> {
    if (!this.best) throw this.refusal;
    return this.best;
  }

  /** Only the lowering finds out which captured names have no known value, and it then starts again. */
  private withUnknownInputs(options: Options): Compiled<U> {
    try {
      const { result, names } = watchingNames(options.hidden, () => {
        const udf = this.source.prepare(options, (alternative) => this.offered.add(alternative));
        return { udf, ...this.compile(udf) };
      });
      const creator = { ...result.creator, spelledOut: writtenOut(names, result.creator.body) };
      return { ...result, creator, options, names };
    } catch (error) {
      if (!(error instanceof UnknownInput)) throw error;
      const { unknowns } = options;
      const isRepeated = unknowns.some(({ source }) => source === error.source);
      if (isRepeated || unknowns.length >= MOST_UNKNOWN_INPUTS)
        refuse(`\`${error.source}\` is known only when the job runs`);
      return this.withUnknownInputs({ ...options, unknowns: [...unknowns, error] });
    }
  }
}
