/** Lays a term out as the statements of a function. Each language then spells them. */

import { refuse } from "../../compiler/refusal.js";
import { asBinding } from "../../compiler/speed/once.js";
import type { Comment, Notes } from "../../compiler/terms/notes.js";
import { subterms, type Term, type Variable } from "../../compiler/terms/term.js";
import { CommentPool } from "./comments.js";
import { type Outline, outline, usesAny } from "./locals.js";
import { type Casing, freeName, inventName, joinWords, rolesIn, withSuffix } from "./names.js";

/** In nodes: about a hundred lines. */
const LONGEST_CREATOR = 600;
/** Parsers and Spark's own analyzer recurse along a chain of `when`. */
const MOST_BRANCHES = 100;

export interface PlanOptions {
  readonly notes: Notes;
  readonly casing: Casing;
  /** All the function's parameters, the unused ones too. */
  readonly parameters: readonly string[];
  /** Keywords, and the imports and built-ins that the body needs. Captured names are added. */
  readonly isReserved: (name: string) => boolean;
  /** Whether a local may take the name of a parameter or a local whose value is dead. */
  readonly mayRebind: boolean;
  /** The comments of the source's body. Each is placed once, and no other is. */
  readonly comments: readonly Comment[];
}

export interface Local {
  readonly name: string;
  /** A lambda is to be printed as a nested function: see `Block.enter`. */
  readonly term: Term;
  /** Whether it assigns to a parameter, or to an earlier local. */
  readonly rebinds: boolean;
  /** Whether it is a function only so that Spark computes its argument once. */
  readonly computesOnce: boolean;
  readonly comments: readonly Comment[];
}

/** The body of a function or a lambda: its locals in order, and then `return result`. */
export interface Block {
  /** The names of a lambda's variables. */
  readonly variables: readonly string[];
  readonly locals: readonly Local[];
  readonly result: Term;
  /** What goes above the `return`. */
  readonly comments: readonly Comment[];
  /**
   * The name of a lambda's variable, or of the local that holds the term. Ask for every argument
   * before printing it, and before merging it into its parent (`!=`, `between`).
   */
  nameOf(term: Term): string | undefined;
  /** The block of a lambda in this one. Only a lambda that is a local has locals or comments. */
  enter(lambda: Term): Block;
  /** What goes above a `when` of a `case`. The position after the last is its `otherwise`. */
  branchComments(term: Term, position: number): readonly Comment[];
}

/** Throws a Refusal if the function would be too long to read. */
export function readableOutline(body: Term, notes: Notes): Outline {
  const shape = outline(body, notes);
  const hasLongChain = subterms(body).some(
    (t) => t.kind === "case" && t.args.length > 2 * MOST_BRANCHES + 1,
  );
  if (shape.length > LONGEST_CREATOR || hasLongChain) {
    refuse("written with built-ins, it would be too long to read");
  }
  return shape;
}

export function planFunction(body: Term, options: PlanOptions): Block {
  const parts = subterms(body);
  const shape = readableOutline(body, options.notes);
  const captured = new Set(parts.flatMap(capturedNames));
  const isReserved = (name: string): boolean => captured.has(name) || options.isReserved(name);
  const pool = new CommentPool(options.comments, options.notes);
  const bindings = parts.flatMap((term) => asBinding(term) ?? []);
  const held = new Map(bindings.map(({ step, value }) => [step, value]));
  return new PlannedBlock(
    shape,
    null,
    { ...options, isReserved, pool, held, roles: rolesIn(body) },
    true,
  );
}

/** Every word of a captured value's source, which is more than the names that it reads. */
export function capturedNames(term: Term): string[] {
  if (term.kind !== "captured") return [];
  return term.source.match(/(?<![.\p{ID_Continue}$])[\p{ID_Start}_$][\p{ID_Continue}$]*/gu) ?? [];
}

interface Context extends PlanOptions {
  readonly pool: CommentPool;
  readonly roles: ReadonlyMap<Term, string>;
  /** The value that each lambda of a binding is given. */
  readonly held: ReadonlyMap<Term, Term>;
}

class PlannedBlock implements Block {
  readonly variables: string[] = [];
  readonly locals: Local[] = [];
  readonly result: Term;
  readonly comments: Comment[] = [];
  private readonly names = new Map<Term, string>();
  /** Each name of this block, with the last statement that reads its present value. */
  private readonly liveUntil = new Map<string, number>();
  /** The names that were used in place of each name of the source. */
  private readonly standIns = new Map<string, string[]>();
  private readonly blocks = new Map<Term, Block>();
  private readonly branches = new Map<Term, Comment[][]>();

  constructor(
    private readonly shape: Outline,
    private readonly parent: PlannedBlock | null,
    private readonly context: Context,
    hasStatements: boolean,
    /** The name that the value of its one variable has outside. */
    private readonly outerName?: string,
  ) {
    this.result = shape.result;
    const lastUses = lastUsesIn(shape);
    if (!parent) this.declareParameters(lastUses);
    for (const variable of shape.variables) this.declareVariable(variable, lastUses);
    shape.locals.forEach((term, position) => {
      this.declareLocal(term, position, lastUses);
    });
    if (hasStatements) this.comments.push(...this.placeComments(shape.result));
    for (const [lambda, inner] of shape.lambdas) {
      const value = context.held.get(lambda);
      const isReplaced = value && !subterms(lambda).includes(value);
      const outerName = isReplaced ? this.nameOfValue(value) : undefined;
      this.blocks.set(
        lambda,
        new PlannedBlock(inner, this, context, this.names.has(lambda), outerName),
      );
    }
    if (!parent) this.comments.push(...context.pool.takeRest());
    this.comments.sort((a, b) => a.start - b.start);
  }

  nameOf(term: Term): string | undefined {
    return this.homeOf(term).names.get(term);
  }

  enter(lambda: Term): Block {
    const block = this.homeOf(lambda).blocks.get(lambda);
    if (!block) throw new Error("the lambda is not part of this block");
    return block;
  }

  branchComments(term: Term, position: number): readonly Comment[] {
    return this.branches.get(term)?.[position] ?? [];
  }

  private nameOfValue(term: Term): string | undefined {
    return term.kind === "parameter" && !term.variadic ? term.name : this.nameOf(term);
  }

  private homeOf(term: Term): PlannedBlock {
    return this.parent && !usesAny(term, this.shape.variables) ? this.parent.homeOf(term) : this;
  }

  private declareParameters(lastUses: ReadonlyMap<Term, number>): void {
    for (const name of this.context.parameters) this.liveUntil.set(name, -1);
    for (const [term, last] of lastUses) {
      if (term.kind !== "parameter") continue;
      this.liveUntil.set(term.name, Math.max(last, this.liveUntil.get(term.name) ?? -1));
    }
  }

  private declareVariable(variable: Variable, lastUses: ReadonlyMap<Term, number>): void {
    // A single letter says nothing that is worth keeping by a suffix.
    const isTaken = (each: string): boolean => this.context.isReserved(each) || this.declares(each);
    const others = variable.isIndex ? ["j", "index"] : ["item", "element", "other"];
    const choices = variable.name.length === 1 ? [variable.name, ...others] : [];
    const name =
      this.outerName ?? choices.find((each) => !isTaken(each)) ?? this.unusedName(variable.name);
    this.variables.push(name);
    this.names.set(variable, name);
    this.liveUntil.set(name, lastUses.get(variable) ?? -1);
  }

  private declareLocal(term: Term, position: number, lastUses: ReadonlyMap<Term, number>): void {
    const { notes, casing, mayRebind, isReserved, roles } = this.context;
    const given = term.kind === "lambda" ? undefined : notes.nameOf(term);
    const value = this.context.held.get(term);
    const role = value ? `with ${this.nameOfValue(value) ?? "value"}` : roles.get(term);
    const isFreed = (name: string): boolean => (this.liveUntil.get(name) ?? Infinity) <= position;
    // `s = s.strip()` with the old `s` still needed becomes `s_2`, which later steps then reuse.
    const earlier =
      given === undefined || !mayRebind ? [] : [given, ...(this.standIns.get(given) ?? [])];
    const freed = earlier.find((each) => !isReserved(each) && isFreed(each));
    const rebinds = freed !== undefined;
    const name =
      freed ?? this.unusedName(given ?? joinWords(inventName(term, notes, role), casing));
    if (given !== undefined && !rebinds) this.standIns.set(given, [...earlier, name]);
    this.names.set(term, name);
    this.liveUntil.set(name, term.kind === "lambda" ? Infinity : (lastUses.get(term) ?? Infinity));
    const comments = term.kind === "lambda" ? [] : this.placeComments(term);
    this.locals.push({ name, term, rebinds, comments, computesOnce: value !== undefined });
  }

  private unusedName(wanted: string): string {
    const { casing, isReserved } = this.context;
    const base = isReserved(wanted) ? withSuffix(wanted, "col", casing) : wanted;
    return freeName(base, casing, (name) => isReserved(name) || this.declares(name));
  }

  private declares(name: string): boolean {
    return this.liveUntil.has(name) || (this.parent?.declares(name) ?? false);
  }

  /** Gives the comments of a statement, and notes those of its branches. */
  private placeComments(term: Term): Comment[] {
    const { pool } = this.context;
    const own = pool.take(term);
    if (term.kind === "case") this.branches.set(term, pool.takeBranches(term));
    return own;
  }
}

/** The last statement that reads each term. A nested function may read at any later time. */
function lastUsesIn({ locals, result }: Outline): Map<Term, number> {
  const lastUses = new Map<Term, number>();
  const held = new Set(locals);
  [...locals, result].forEach((statement, position) => {
    const time = statement.kind === "lambda" ? Infinity : position;
    const seen = new Set<Term>();
    const visit = (term: Term): void => {
      if (seen.has(term)) return;
      seen.add(term);
      if (term !== statement || term === result) {
        lastUses.set(term, Math.max(time, lastUses.get(term) ?? -1));
      }
      // Within a lambda that binds its variables anew, a local is spelled out again.
      if (term === statement || !held.has(term) || term.free.size > 0) term.args.forEach(visit);
    };
    visit(statement);
  });
  return lastUses;
}
