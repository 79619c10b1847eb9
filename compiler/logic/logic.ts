import { call, fails, integer } from "../terms/build.js";
import { asLambda, lambda } from "../terms/lambdas.js";
import { argOf, branchesOf, hasSpread, type Term } from "../terms/term.js";
import { comparisonRows, COMPARISONS, nanRows } from "./comparisons.js";
import { ALL, Diagrams, NONE, type Rows } from "./diagram.js";
import { failureRows } from "./failures.js";
import { nullRows } from "./nulls.js";
import type { Reasoner } from "./reasoner.js";

/**
 * The rows on which a term is TRUE, FALSE or NULL, and on which it may fail. Whatever isn't known
 * becomes a fact of its own, so every implication that it finds holds on real rows.
 */
export class Logic extends Diagrams implements Reasoner {
  private readonly trueRows = new Map<Term, Rows>();
  private readonly nullRows = new Map<Term, Rows>();
  private readonly failureRows = new Map<Term, Rows>();

  isTrue(term: Term): Rows {
    return this.trueRows.get(term) ?? remember(this.trueRows, term, this.computeTrue(term));
  }

  isFalse(term: Term): Rows {
    return this.not(this.or(this.isNull(term), this.isTrue(term)));
  }

  isNull(term: Term): Rows {
    return this.nullRows.get(term) ?? remember(this.nullRows, term, nullRows(term, this));
  }

  isNotNull(term: Term): Rows {
    return this.not(this.isNull(term));
  }

  mayFail(term: Term): Rows {
    return this.failureRows.get(term) ?? remember(this.failureRows, term, failureRows(term, this));
  }

  /** Applies `rowsOf` to whichever value of a `case` is taken. */
  byBranch(term: Term, rowsOf: (value: Term) => Rows): Rows {
    const { branches, otherwise } = branchesOf(term);
    // Conditions first and in order, which gives the diagrams a good order of tests.
    const parts = branches.map(({ when, then }) => [this.isTrue(when), rowsOf(then)] as const);
    return parts.reduceRight(
      (rest, [when, then]) => this.choose(when, then, rest),
      rowsOf(otherwise),
    );
  }

  private computeTrue(term: Term): Rows {
    if (term.kind === "literal") return term.value === true ? ALL : NONE;
    if (term.kind === "case") return this.byBranch(term, (value) => this.isTrue(value));
    const known = term.kind === "call" ? this.trueOfCall(term, term.name) : null;
    return known ?? this.and(this.isNotNull(term), this.fact(`true ${term.id}`));
  }

  private trueOfCall(term: Term, name: string): Rows | null {
    if (COMPARISONS.has(name)) return comparisonRows(name, argOf(term, 0), argOf(term, 1), this);
    switch (name) {
      case "and":
        return this.and(...term.args.map((arg) => this.isTrue(arg)));
      case "or":
        return this.or(...term.args.map((arg) => this.isTrue(arg)));
      case "not":
        return this.isFalse(argOf(term, 0));
      case "isnull":
        return this.isNull(argOf(term, 0));
      case "isnotnull":
        return this.isNotNull(argOf(term, 0));
      case "exists":
      case "forall": {
        // As the size of a filter, which ties it to `get` of that filter.
        const [list, step] = [argOf(term, 0), asLambda(argOf(term, 1))];
        const test = name === "exists" ? step : lambda(step.variables, fails(argOf(step, 0)));
        const size = call("array_size", call("filter", list, test));
        const rows = this.isTrue(call(name === "exists" ? ">" : "=", size, integer(0)));
        return name === "forall"
          ? rows
          : this.and(rows, this.isTrue(call(">", call("array_size", list), integer(0))));
      }
      case "isnan":
        return nanRows(argOf(term, 0), this);
      case "<=>": {
        const bothNull = this.and(...term.args.map((arg) => this.isNull(arg)));
        return this.or(bothNull, comparisonRows("=", argOf(term, 0), argOf(term, 1), this));
      }
      case "coalesce":
        if (hasSpread(term)) return null;
        return term.args.reduceRight(
          (rest, arg) => this.choose(this.isNull(arg), rest, this.isTrue(arg)),
          NONE,
        );
      case "in": {
        if (hasSpread(term) || term.args.length > 200) return null;
        const items = term.args.slice(1);
        return this.or(...items.map((item) => comparisonRows("=", argOf(term, 0), item, this)));
      }
      default:
        return null;
    }
  }
}

function remember(cache: Map<Term, Rows>, term: Term, rows: Rows): Rows {
  cache.set(term, rows);
  return rows;
}
