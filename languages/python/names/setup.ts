/** The statements that build a captured value in several steps: a table in a loop, a default by `if`. */
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, findAll, isWithin } from "../syntax/walk.js";
import { mayChangeOutside } from "./changes.js";
import { wildcardsOf } from "./imports.js";
import { moduleOf, variableOf } from "./project.js";

export interface Setup {
  /** In order. Nothing else binds the name or changes its object, and all run before it is read. */
  readonly statements: readonly Ast.Statement[];
  /** The parameter that holds its first value. */
  readonly parameter: Ast.Parameter | null;
}

const PLAIN_STATEMENT = /^(Assign|AnnAssign|AugAssign|Expr|If|For)$/;
const NOT_PLAIN = [
  "Return",
  "Raise",
  "Yield",
  "YieldFrom",
  "FunctionDef",
  "Lambda",
  "ClassDef",
  "Alias",
] as const;

export function setupOf(read: Ast.Name): Setup | null {
  const { stores, loads, scope } = variableOf(read);
  const home = scope.node;
  if (home.type !== "FunctionDef" && home.type !== "Module") return null;
  const runner = home.type === "Module" ? null : home;
  const [parameter = null] = stores.flatMap(({ parent }) =>
    parent?.type === "Parameter" ? parent : [],
  );
  const isChange = ({ parent }: Ast.Name): boolean =>
    (parent?.type === "Subscript" && parent.ctx === "store") ||
    (parent?.type === "Attribute" && parent.parent?.parent?.type === "Expr");
  const steps = [...stores.filter((store) => store !== parameter?.name), ...loads.filter(isChange)];
  const statements = home.body.filter((each) => steps.some((step) => isWithin(step, each)));
  const [start, last] = [statements[0]?.start ?? 0, statements.at(-1)];
  const isPlain = (statement: Ast.Statement): boolean =>
    PLAIN_STATEMENT.test(statement.type) &&
    NOT_PLAIN.every((type) => findAll(statement, type).length === 0);
  const isReady =
    last !== undefined &&
    last.end <= read.start &&
    steps.every((step) => enclosingFunction(step) === runner) &&
    statements.every(isPlain) &&
    (runner !== null || wildcardsOf(moduleOf(read)).every(({ end }) => end <= start));
  if (!isReady) return null;

  // A statement in between could change a variable that one step leaves for the next.
  const namesIn = (some: readonly Ast.Statement[]): Ast.Name[] =>
    some.flatMap((statement) => findAll(statement, "Name"));
  const set = new Set(namesIn(statements).flatMap(({ ctx, id }) => (ctx === "load" ? [] : id)));
  const between = home.body.filter(
    (each) => each.start > start && each.end < last.end && !statements.includes(each),
  );
  if (namesIn(between).some(({ id }) => set.has(id))) return null;
  return mayChangeOutside(read, statements) ? null : { statements, parameter };
}
