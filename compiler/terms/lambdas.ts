/** Lambdas, and substitution, which has to go through them. */

import { type DataType, INT, VOID } from "../../engine/types.js";
import { call, not, withArgs } from "./build.js";
import { createTerm, intern, nodeKey, typesKey } from "./intern.js";
import type { Notes } from "./notes.js";
import { rangeOfElements } from "./ranges.js";
import { argOf, isCall, type Lambda, subterms, type Term, type Variable } from "./term.js";
import { distinctTypes } from "./typing.js";

/** A variable that equals no other, so that no lambda can capture it by mistake. */
export function variable(name: string, types: readonly DataType[], isIndex = false): Variable {
  return createTerm({ kind: "variable", name, isIndex, range: null }, [], types);
}

/** A variable for the elements of an array. */
export function elementOf(list: Term, name: string): Variable {
  const types = list.types.map((type) => (type.kind === "array" ? type.element : VOID));
  const node = { kind: "variable", name, isIndex: false, range: rangeOfElements(list) } as const;
  return createTerm(node, [], distinctTypes(types));
}

export function indexVariable(name = "i"): Variable {
  return variable(name, [INT], true);
}

/** Lambdas that differ only in their variables' names are the same term. An unused index goes. */
export function lambda(variables: readonly Variable[], body: Term): Term {
  const used = variables.filter((each) => !each.isIndex || body.free.has(each));
  const node = { kind: "lambda", variables: used } as const;
  return intern(shapeOf(used, body), [], () => createTerm(node, [body], body.types));
}

/** `transform`, `filter`, `exists` or `forall`. Only the first two can use the index. */
export function overElements(
  name: string,
  list: Term,
  variableName: string,
  body: (element: Term, index: Term) => Term,
): Term {
  const element = elementOf(list, variableName);
  const index = indexVariable();
  return call(name, list, lambda([element, index], body(element, index)));
}

export function asLambda(term: Term): Lambda {
  if (term.kind !== "lambda") throw new Error(`expected a lambda, not a ${term.kind}`);
  return term;
}

/** The body of a lambda, with `args` in place of its variables. */
export function applyLambda(term: Term, args: readonly Term[], notes?: Notes): Term {
  const pairs = asLambda(term).variables.map((each, i): [Term, Term] => [each, args[i] ?? each]);
  return substitute(argOf(term, 0), new Map(pairs), notes);
}

/** New variables for a lambda of `owner`, typed by the arguments that come before it. */
export function freshVariables(owner: Term, before: readonly Term[], term: Lambda): Variable[] {
  const name = owner.kind === "call" ? owner.name : "";
  return term.variables.map((old, position) => {
    const [list, second] = before;
    if (old.isIndex || !list) return variable(old.name, old.types, old.isIndex);
    if (list.type.kind === "map") {
      const types = list.types.flatMap((type) =>
        type.kind === "map" ? (position === 0 ? type.key : type.value) : [],
      );
      return variable(old.name, distinctTypes(types));
    }
    if (name === "aggregate" && second && position === 0) return variable(old.name, second.types);
    return elementOf(name === "zip_with" && second && position === 1 ? second : list, old.name);
  });
}

/** Replaces parameters, captured values or variables. Types follow. */
export function substitute(root: Term, replacements: ReadonlyMap<Term, Term>, notes?: Notes): Term {
  const keys = [...replacements.keys()];
  const replacesInputs = keys.some((key) => key.kind !== "variable");
  const done = new Map(replacements);

  const isAffected = (term: Term): boolean =>
    (replacesInputs && term.reads !== "nothing") ||
    keys.some((key) => key.kind === "variable" && term.free.has(key));

  const visit = (term: Term): Term => {
    const known = done.get(term);
    if (known) return known;
    if (term.args.length === 0 || !isAffected(term)) return term;
    const args: Term[] = [];
    for (const arg of term.args) {
      args.push(arg.kind === "lambda" ? visitLambda(term, args, arg) : visit(arg));
    }
    const result = withArgs(term, args);
    notes?.inherit(term, result);
    done.set(term, result);
    return result;
  };

  const visitLambda = (owner: Term, before: readonly Term[], term: Lambda): Term => {
    const fresh = freshVariables(owner, before, term);
    const renamed = term.variables.map((old, i): [Term, Term] => [old, fresh[i] ?? old]);
    return lambda(fresh, substitute(argOf(term, 0), new Map([...replacements, ...renamed]), notes));
  };

  return visit(root);
}

/** Replaces any part by one of the same type. Unlike `substitute`, it keeps the variables. */
export function replacePart(root: Term, part: Term, replacement: Term, notes: Notes): Term {
  const done = new Map([[part, replacement]]);
  for (const term of subterms(root)) {
    if (term === part || !term.args.some((arg) => done.has(arg))) continue;
    const args = term.args.map((arg) => done.get(arg) ?? arg);
    const [body = term] = args;
    const rebuilt = term.kind === "lambda" ? lambda(term.variables, body) : rebuild(term, args);
    notes.inherit(term, rebuilt);
    done.set(term, rebuilt);
  }
  return done.get(root) ?? root;
}

function rebuild(term: Term, args: readonly Term[]): Term {
  return isCall(term, "not") && args[0] ? not(args[0]) : withArgs(term, args);
}

/** The text of a lambda with its variables numbered, and each repeated part spelled once. */
function shapeOf(variables: readonly Variable[], body: Term): string {
  const parts: string[] = [];
  const numbers = new Map<Term, string>();
  const record = (term: Term, part: string): string => {
    const number = `$${parts.push(part)}`;
    numbers.set(term, number);
    return number;
  };
  const declare = (each: Variable): string =>
    record(
      each,
      `${each.isIndex} ${each.range?.least} ${each.range?.most} ${typesKey(each.types)}`,
    );

  const visit = (term: Term): string => {
    const known = numbers.get(term);
    if (known) return known;
    if (term.free.size === 0 || ![...term.free].some((each) => numbers.has(each)))
      return `#${term.id}`;
    if (term.kind === "lambda") term.variables.forEach(declare);
    return record(term, `${term.args.map(visit).join()} ${nodeKey(term, term.types)}`);
  };

  variables.forEach(declare);
  return `lambda ${visit(body)} ${parts.join(";")}`;
}
