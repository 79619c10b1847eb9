/** Rewrites a term into a shorter one with the same value, and no new failure, on every row. */

import { sameType } from "../../engine/types.js";
import { ALL, type Rows } from "../logic/diagram.js";
import { elementRows } from "../logic/elements.js";
import { TripleTable } from "../logic/triples.js";
import { observer } from "../observer.js";
import { cast, FALSE, literal, NULL, TRUE, withArgs } from "../terms/build.js";
import { applyLambda, freshVariables, lambda } from "../terms/lambdas.js";
import { isCall, type Lambda, type Term } from "../terms/term.js";
import type { Tools } from "../tools.js";
import { ARRAY_RULES } from "./arrays.js";
import { BOOLEAN_RULES, simplifyConnective } from "./booleans.js";
import { simplifyCase } from "./cases.js";
import { CHARACTER_RULES } from "./characters.js";
import { NUMBER_RULES } from "./numbers.js";
import { isOnly, isTotal, type Position, type Rule, type Scope } from "./scope.js";
import { TEXT_RULES } from "./text.js";
import { VALUE_RULES } from "./values.js";

const MOST_PASSES = 4;
const OVER_ELEMENTS = ["transform", "filter", "exists", "forall"];

const RULES = new Map<string, Rule[]>();
for (const table of [
  VALUE_RULES,
  BOOLEAN_RULES,
  NUMBER_RULES,
  TEXT_RULES,
  CHARACTER_RULES,
  ARRAY_RULES,
]) {
  for (const [key, rules] of Object.entries(table))
    RULES.set(key, [...(RULES.get(key) ?? []), ...rules]);
}
const FOR_ANY = RULES.get("any") ?? [];
for (const rules of RULES.values()) if (rules !== FOR_ANY) rules.push(...FOR_ANY);

export function simplify(term: Term, tools: Tools): Term {
  let result = term;
  for (const isFinishing of [false, true]) {
    const simplifier = new Simplifier(tools, isFinishing);
    for (let pass = 0, before = NULL; pass < MOST_PASSES && result !== before; pass++) {
      before = result;
      result = simplifier.simplify(result, { rows: ALL, isTest: false });
    }
  }
  observer?.simplified(term, result);
  return result;
}

class Simplifier {
  /** Where a term's result is in `results`, counted from 1, by the term and its position. */
  private readonly done = new TripleTable();
  private readonly results: Term[] = [];

  constructor(
    private readonly tools: Tools,
    private readonly isFinishing: boolean,
  ) {}

  readonly simplify = (term: Term, position: Position): Term => {
    if (term.kind === "literal") return position.isTest && term !== TRUE ? FALSE : term;
    const { rows, isTest } = position;
    const index = this.done.get(term.id, rows.id, Number(isTest));
    if (index > 0) return this.results[index - 1] ?? term;

    // Should two rules undo each other, the term comes round again and stays as it is.
    const count = this.results.push(term);
    this.done.add(term.id, rows.id, Number(isTest), count);
    const { isFinishing, simplify } = this;
    const { logic, notes, target } = this.tools;
    const scope = { logic, notes, target, rows, isTest, isFinishing, simplify };
    const result = keepType(term, this.rewrite(term, scope));
    notes.inherit(term, result);
    this.results[count - 1] = result;
    return result;
  };

  private rewrite(term: Term, scope: Scope): Term {
    const decided = decide(term, scope);
    if (decided) return decided;
    if (term.kind === "case") return simplifyCase(term, scope);
    const isConnective = isCall(term, "and", "or");
    const rebuilt = isConnective ? simplifyConnective(term, scope) : this.simplifyArgs(term, scope);
    const key = rebuilt.kind === "call" ? rebuilt.name : rebuilt.kind;
    for (const rule of RULES.get(key) ?? FOR_ANY) {
      const rewritten = rule(rebuilt, scope);
      if (rewritten && rewritten !== rebuilt) return this.simplify(rewritten, scope);
    }
    return (rebuilt !== term && decide(rebuilt, scope)) || rebuilt;
  }

  private simplifyArgs(term: Term, scope: Scope): Term {
    const args: Term[] = [];
    for (const arg of term.args) {
      const position = { rows: scope.rows, isTest: false };
      args.push(
        arg.kind === "lambda"
          ? this.simplifyLambda(term, args, arg, scope)
          : this.simplify(arg, position),
      );
    }
    return withArgs(term, args);
  }

  private simplifyLambda(owner: Term, before: readonly Term[], step: Lambda, scope: Scope): Term {
    const { logic, notes } = scope;
    const variables = freshVariables(owner, before, step);
    const [list] = before;
    const isFold = isCall(owner, "aggregate") && before.length === 2;
    const element = variables[isFold ? 1 : 0];
    let rows: Rows = scope.rows;
    if (list && element && (isFold || owner.kind === "spread" || isCall(owner, ...OVER_ELEMENTS))) {
      rows = logic.and(rows, elementRows(list, element, rows, logic));
    }
    const isTest = isCall(owner, "filter") || (isCall(owner, "exists", "forall") && scope.isTest);
    return lambda(variables, this.simplify(applyLambda(step, variables, notes), { rows, isTest }));
  }
}

/** The constant that a term comes to on these rows, if the logic can tell. */
function decide(term: Term, scope: Scope): Term | null {
  const { logic, rows, isTest } = scope;
  if (term.kind === "spread" || term.kind === "lambda") return null;
  if (raisesOnPurpose(term) && !isTotal(term, scope, rows)) return null;
  if (isOnly(term, "boolean")) {
    if (logic.implies(rows, logic.isTrue(term))) return TRUE;
    if (logic.implies(rows, isTest ? logic.not(logic.isTrue(term)) : logic.isFalse(term)))
      return FALSE;
  }
  const isAlwaysNull = term.types.length === 1 && logic.implies(rows, logic.isNull(term));
  return isAlwaysNull ? literal(null, term.type) : null;
}

const raising = new WeakMap<Term, boolean>();

function raisesOnPurpose(term: Term): boolean {
  if (term.args.length === 0) return false;
  let raises = raising.get(term);
  if (raises === undefined) {
    raises = isCall(term, "raise_error") || term.args.some(raisesOnPurpose);
    raising.set(term, raises);
  }
  return raises;
}

/** Dropping a branch or an argument may narrow a type, which the terms around it would notice. */
function keepType(original: Term, rewritten: Term): Term {
  if (rewritten.types === original.types) return rewritten;
  const isKept = rewritten.types.every((type) => original.types.some((old) => sameType(old, type)));
  if (original.kind === "spread") return rewritten;
  if (original.types.length === 1) return isKept ? rewritten : cast(rewritten, original.type);
  return isKept && rewritten.types.length === original.types.length ? rewritten : original;
}
