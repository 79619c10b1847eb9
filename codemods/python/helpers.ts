/** Idioms as private functions, each printed once in a file. */

import type { Term } from "../../compiler/terms/term.js";
import { moduleOf, scopeAt } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { parse } from "../../languages/python/syntax/parse.js";
import {
  ancestorsOf,
  childrenOf,
  findAll,
  isStatement,
  siblingsOf,
  stringValue,
} from "../../languages/python/syntax/walk.js";
import { type IdiomFunction, idiomsOf } from "../printing/idioms.js";
import { type ImportStatement, isImport, type NewImport, runsBefore } from "./imports/bindings.js";
import { firstCodeFor, inOneCell } from "./imports/editing.js";
import { isUnused } from "./imports/free-names.js";
import type { Spelling } from "./print/code.js";
import { indented, printBody } from "./print/function.js";
import { stringLiteral } from "./print/literals.js";
import { type Surroundings, withSpelling } from "./spelling.js";
import { neighbour } from "./statements.js";

export interface Helper {
  readonly name: string;
  readonly lines: readonly string[];
}

export interface Helpers {
  /** The function's name for each idiom. */
  readonly names: ReadonlyMap<string, string>;
  /** Those that the file doesn't have yet. */
  readonly added: readonly Helper[];
  readonly imports: readonly NewImport[];
}

/** The statement that the helpers go before: the first after the imports. */
export function helpersHome(anchor: ImportStatement | null, user: Ast.Node): Ast.Statement {
  const module = moduleOf(user);
  const hosts = [user, ...ancestorsOf(user)].filter(isStatement);
  const outermost = hosts.at(-1);
  if (!outermost) throw new Error("the UDF is in no statement");
  if (!anchor) return firstCodeFor(module, outermost);

  const scope = scopeAt(anchor).node;
  const holder = [anchor, ...ancestorsOf(anchor)]
    .filter(isStatement)
    .find((s) => s.parent === scope);
  let last = holder && !hosts.includes(holder) ? holder : anchor;
  let home = neighbour(last, 1);
  for (let next = home; next && !hosts.includes(next); next = neighbour(next, 1)) {
    if (!isImport(next) && !["Expr", "Try", "If", "Magic"].includes(next.type)) break;
    if (!inOneCell(module.text, last, next)) break;
    if (isImport(next) || holdsOnlyImports(next)) [last, home] = [next, neighbour(next, 1)];
  }
  return home ?? outermost;
}

/** `if TYPE_CHECKING:` and the like. */
function holdsOnlyImports(statement: Ast.Statement): boolean {
  return statement.type === "If" && [...statement.body, ...statement.orelse].every(isImport);
}

export function planHelpers(body: Term, around: Surroundings, user: Ast.Node): Helpers {
  const names = new Map<string, string>();
  const added: Helper[] = [];
  const imports: NewImport[] = [];
  const place = helpersHome(around.anchor, user);
  for (const idiom of idiomsOf(body)) {
    const print = (name: string): { lines: string[]; imports: readonly NewImport[] } => {
      const hidden = new Set(idiom.parameters);
      const printed = withSpelling({ ...around, place, hidden, idioms: names }, (spelling) =>
        printHelper(name, idiom, spelling),
      );
      return { lines: printed.result, imports: printed.imports };
    };
    for (let n = 1; !names.has(idiom.idiom.name); n++) {
      const name = `_${idiom.idiom.name}${n > 1 ? `_${n}` : ""}`;
      if (around.hidden.has(name)) continue;
      const printed = print(name);
      if (isUnused(user, name)) {
        added.push({ name, lines: printed.lines });
        imports.push(...printed.imports);
      } else if (!isDefinedAlike(name, printed.lines, user)) continue;
      names.set(idiom.idiom.name, name);
    }
  }
  return { names, added, imports };
}

function printHelper(name: string, helper: IdiomFunction, spelling: Spelling): string[] {
  const { idiom, parameters, body: term, notes } = helper;
  const body = printBody({ term, notes, parameters, comments: [], replacesCall: false }, spelling);
  const docstring = `""${stringLiteral(idiom.doc.replaceAll('"', "'")).text}""`.replace(
    /^""r/,
    'r""',
  );
  return [`def ${name}(${parameters.join(", ")}):`, ...indented([docstring, ...body])];
}

function isDefinedAlike(name: string, lines: readonly string[], user: Ast.Node): boolean {
  const { stores } = scopeAt(user).lookup(name);
  const existing = stores.length === 1 ? stores[0]?.parent : undefined;
  const [wanted] = parse(lines.join("\n")).module.body;
  if (existing?.type !== "FunctionDef" || !wanted || !runsBefore(existing, user)) return false;
  return outlineOf(existing) === outlineOf(wanted);
}

/** The name of a def above `place` that an earlier fix hoisted, and that does just what these lines do. */
export function creatorLike(
  lines: readonly string[],
  place: Ast.Statement,
  user: Ast.Node,
): string | null {
  const candidates = siblingsOf(place).filter(
    (each): each is Ast.FunctionDef =>
      each.type === "FunctionDef" &&
      /^create_\w+_col(_\d+)?$/.test(each.name.id) &&
      each.end <= place.start,
  );
  const [wanted] = candidates.length > 0 ? parse(lines.join("\n")).module.body : [];
  if (wanted?.type !== "FunctionDef") return null;
  const workOf = ({ decorators, parameters, body }: Ast.FunctionDef): string => {
    const code = body.filter((each) => each.type !== "Expr" || stringValue(each.value) === null);
    return [...decorators, ...parameters, ...code].map(fullOutlineOf).join();
  };
  const isOnlyBinding = ({ name }: Ast.FunctionDef): boolean =>
    scopeAt(user)
      .lookup(name.id)
      .stores.every((store) => store === name) && scopeAt(user).lookup(name.id).stores.length === 1;
  return (
    candidates.find((each) => isOnlyBinding(each) && workOf(each) === workOf(wanted))?.name.id ??
    null
  );
}

/** All of a tree but its layout. */
function fullOutlineOf(node: Ast.Node): string {
  const own = Object.entries(node).flatMap(([key, value]: [string, unknown]) => {
    const isPlain = typeof value !== "object" || key === "ops" || value instanceof Uint8Array;
    return isPlain && key !== "start" && key !== "end"
      ? `${key} ${typeof value} ${JSON.stringify(String(value))}`
      : [];
  });
  return `${own.sort().join()}(${childrenOf(node).map(fullOutlineOf).join()})`;
}

/** A tree without its layout, or the prefix of the functions that it calls. */
function outlineOf(node: Ast.Node): string {
  if (node.type === "Name") return node.id;
  if (node.type === "Constant") return `${typeof node.value} ${JSON.stringify(String(node.value))}`;
  if (node.type === "Attribute" && node.value.type === "Name" && isModuleLevel(node.value)) {
    return node.attr;
  }
  const own =
    "attr" in node ? node.attr : "op" in node ? node.op : "ops" in node ? node.ops.join() : "";
  return `${node.type} ${own}(${childrenOf(node).map(outlineOf).join()})`;
}

/** In a helper, only a module's name is neither a parameter nor a local. */
function isModuleLevel(name: Ast.Name): boolean {
  const helper = ancestorsOf(name).find((node) => node.type === "FunctionDef") ?? name;
  return !findAll(helper, "Name").some(({ id, ctx }) => id === name.id && ctx === "store");
}

/** Helpers of earlier fixes come in the order of their names, whichever UDF was fixed first. */
export function statementAfterHelper(
  name: string,
  home: Ast.Statement,
  user: Ast.Node,
): Ast.Statement {
  const isEarlierHelper = (each: Ast.Statement): boolean => {
    if (each.type !== "FunctionDef" || each.decorators.length > 0 || each.end > user.start)
      return false;
    const [first] = each.body;
    const hasDocstring = first?.type === "Expr" && stringValue(first.value) !== null;
    return hasDocstring && each.name.id.startsWith("_") && each.name.id < name;
  };
  let position = home;
  for (
    let next = neighbour(home, 1);
    next && isEarlierHelper(position);
    next = neighbour(next, 1)
  ) {
    if (!inOneCell(moduleOf(home).text, position, next)) break;
    position = next;
  }
  return position;
}
