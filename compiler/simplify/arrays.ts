/** Arrays: the plain forms of what loops lower to, and higher-order calls that can be fused or dropped. */

import { hasNoNullElement } from "../logic/elements.js";
import {
  and,
  array,
  call,
  FALSE,
  integer,
  isNotNull,
  itemsOf,
  spread,
  TRUE,
  when,
  withArgs,
} from "../terms/build.js";
import { integerOf } from "../terms/constants.js";
import { applyLambda, asLambda, elementOf, lambda, overElements } from "../terms/lambdas.js";
import { mayOverflow } from "../terms/ranges.js";
import {
  argOf,
  branchesOf,
  hasSpread,
  isCall,
  isLiteral,
  type Lambda,
  subterms,
  type Term,
} from "../terms/term.js";
import { isOnly, isPresent, isTotal, type Rule, type Rules } from "./scope.js";

interface Step {
  readonly list: Term;
  readonly step: Lambda;
  readonly body: Term;
  readonly name: string;
  readonly usesIndex: boolean;
}

function stepOf(term: Term): Step {
  const step = asLambda(argOf(term, 1));
  const name = step.variables[0]?.name ?? "x";
  return {
    list: argOf(term, 0),
    step,
    body: argOf(step, 0),
    name,
    usesIndex: step.variables.length > 1,
  };
}

function isEmpty(term: Term): boolean {
  return itemsOf(term)?.length === 0;
}

/** An array of one item on the rows that pass a test, and empty on the others. */
function asOptional(term: Term): { test: Term; item: Term } | null {
  const items = itemsOf(term);
  if (items) return items.length === 1 && items[0] ? { test: TRUE, item: items[0] } : null;
  if (term.kind !== "case") return null;
  const { branches, otherwise } = branchesOf(term);
  let rest = isEmpty(otherwise) ? { test: FALSE, item: null } : asOptional(otherwise);
  for (const branch of branches.toReversed()) {
    const taken = isEmpty(branch.then) ? { test: FALSE, item: null } : asOptional(branch.then);
    if (!rest || !taken) return null;
    const test: Term = when(branch.when, taken.test, rest.test);
    const item: Term | null =
      taken.item && rest.item
        ? when(branch.when, taken.item, rest.item)
        : (taken.item ?? rest.item);
    rest = item ? { test, item } : { test, item: null };
  }
  return rest?.item ? { test: rest.test, item: rest.item } : null;
}

const flattenOfOptional: Rule = (term, { notes }) => {
  const nested = argOf(term, 0);
  if (!isCall(nested, "transform")) return null;
  const { list, step, body, name, usesIndex } = stepOf(nested);
  const optional = asOptional(body);
  if (!optional) return null;
  const index = step.variables[1];
  // A filter renumbers the elements that it keeps.
  if (optional.test !== TRUE && usesIndex && index && optional.item.free.has(index)) return null;
  const part = (partBody: Term) => (element: Term, position: Term) =>
    applyLambda(lambda(step.variables, partBody), [element, position], notes);
  const kept =
    optional.test === TRUE ? list : overElements("filter", list, name, part(optional.test));
  return overElements("transform", kept, name, part(optional.item));
};

const flatConcat: Rule = (term) => {
  if (!isOnly(term, "array") || hasSpread(term)) return null;
  const parts: Term[] = [];
  for (const part of term.args.flatMap((arg) =>
    isCall(arg, "concat") && !hasSpread(arg) ? arg.args : arg,
  )) {
    const previous = parts.at(-1);
    if (previous && isCall(previous, "array") && isCall(part, "array")) {
      parts[parts.length - 1] = call("array", ...previous.args, ...part.args);
    } else if (!isEmpty(part)) {
      parts.push(part);
    }
  }
  return parts.length > 1 ? call("concat", ...parts) : (parts[0] ?? null);
};

/** Items that are each added under a condition: one array, with the NULLs taken out. */
const optionalItems: Rule = (term, scope) => {
  if (!isOnly(term, "array")) return null;
  const items: Term[] = [];
  for (const part of term.args) {
    if (isCall(part, "array_compact") && itemsOf(argOf(part, 0))) {
      items.push(...argOf(part, 0).args);
      continue;
    }
    const optionals = itemsOf(part)?.map((item) => ({ test: TRUE, item })) ?? [asOptional(part)];
    for (const optional of optionals) {
      if (!optional) return null;
      const rows = scope.logic.and(scope.rows, scope.logic.isTrue(optional.test));
      if (!isPresent(optional.item, { ...scope, rows })) return null;
      items.push(when(optional.test, optional.item));
    }
  }
  return call("array_compact", array(items));
};

const identityStep: Rule = (term) => {
  const { list, step, body } = stepOf(term);
  return (isCall(term, "filter") ? body === TRUE : body === step.variables[0]) ? list : null;
};

const withoutNulls: Rule = (term) => {
  const { list, step, body } = stepOf(term);
  const [element] = step.variables;
  return element && body === isNotNull(element) ? call("array_compact", list) : null;
};

const alreadyCompact: Rule = (term, { rows, logic }) =>
  hasNoNullElement(argOf(term, 0), rows, logic) ? argOf(term, 0) : null;

const noNullToFind: Rule = (term, scope) => {
  const { list, body } = stepOf(term);
  const settled = isCall(term, "exists") ? FALSE : TRUE;
  if (isCall(term, "exists") && body === TRUE)
    return call(">", call("array_size", list), integer(0));
  return body === settled && (isPresent(list, scope) || (scope.isTest && body === FALSE))
    ? settled
    : null;
};

const inAnyOrder: Rule = (term, scope) => {
  const { list, step, name, body } = stepOf(term);
  if (!isCall(list, "sort_array", "reverse") || !isTotal(body, scope, scope.rows)) return null;
  if (term.kind !== "call") return null;
  return overElements(term.name, argOf(list, 0), name, (each) =>
    applyLambda(step, [each], scope.notes),
  );
};

const containsValue: Rule = (term, scope) => {
  const { list, step, body } = stepOf(term);
  const [element] = step.variables;
  const wanted = isCall(body, "=") && body.args.find((side) => element && !side.free.has(element));
  if (!wanted || !element || !body.args.includes(element) || !isPresent(wanted, scope)) return null;
  if (list.kind === "captured") return call("in", wanted, spread(list, lambda([element], element)));
  return call("array_contains", list, wanted);
};

/** A search for the first match also tests the later elements, on which the loop never multiplied. */
const searchWithoutOverflow: Rule = (term, { isFinishing }) => {
  const [search] = term.args;
  if (!isFinishing || !search || !isCall(search, "filter", "transform")) return null;
  const { list, step, body } = stepOf(search);
  if (!isOnly(body, "boolean") || !subterms(body).some(mayOverflow)) return null;
  const lenient = (part: Term): Term => {
    if (part.kind === "lambda") return part;
    const args = part.args.map(lenient);
    return mayOverflow(part) ? call("try_multiply", ...args) : withArgs(part, args);
  };
  return withArgs(
    term,
    term.args.with(0, withArgs(search, [list, lambda(step.variables, lenient(body))])),
  );
};

/** Two passes become one, unless the second would repeat the first one's work. */
const fuseWithTransform: Rule = (term, scope) => {
  const outer = stepOf(term);
  if (term.kind !== "call" || !isCall(outer.list, "transform")) return null;
  const inner = stepOf(outer.list);
  if (inner.usesIndex && term.name !== "transform") return null;
  const isCheap = inner.body.size <= 2 || inner.body.kind === "struct" || usesOnce(outer.step);
  if (!isCheap || !isTotal(inner.body, scope, scope.rows)) return null;
  return overElements(term.name, inner.list, inner.name, (element, index) =>
    applyLambda(
      outer.step,
      [applyLambda(inner.step, [element, index], scope.notes), index],
      scope.notes,
    ),
  );
};

const fuseFilters: Rule = (term, scope) => {
  const outer = stepOf(term);
  if (!isCall(outer.list, "filter") || outer.usesIndex || !isTotal(outer.body, scope, scope.rows))
    return null;
  const inner = stepOf(outer.list);
  return overElements("filter", inner.list, inner.name, (element, index) =>
    and(applyLambda(inner.step, [element, index]), applyLambda(outer.step, [element])),
  );
};

/** The creator itself can loop over its own arguments, so Spark sees plain expressions. */
const overArguments: Rule = (term, { notes, isFinishing }) => {
  const { list, step, name, usesIndex } = stepOf(term);
  const held = heldList(list);
  // An array for each argument is usually about to be flattened.
  if (!isFinishing && term.type.kind === "array" && term.type.element.kind === "array") return null;
  if (!held || usesIndex || argOf(step, 0) === step.variables[0]) return null;
  const item = elementOf(held.list, held.name ?? name);
  const body = applyLambda(step, [held.item(item)], notes);
  const items = call("array", spread(held.list, lambda([item], body)));
  if (isCall(term, "transform")) return items;
  return overElements("exists", items, name, (each) => each);
};

function heldList(list: Term): { list: Term; name?: string; item: (each: Term) => Term } | null {
  if (list.kind === "parameter" && list.variadic) return { list, item: (each) => each };
  const [only] = list.args;
  if (!isCall(list, "array") || list.args.length !== 1 || only?.kind !== "spread") return null;
  const step = asLambda(argOf(only, 1));
  const name = step.variables[0]?.name ?? "x";
  return { list: argOf(only, 0), name, item: (each) => applyLambda(step, [each]) };
}

const overItems: Rule = (term, { notes }) => {
  const { list, step, body } = stepOf(term);
  const items = itemsOf(list);
  if (!items || items.length * body.size > 60) return null;
  // An array of one costly item is how a library has Spark compute that once.
  if (items.length === 1 && list.size > 4 && !usesOnce(step)) return null;
  return array(
    items.map((item, i) => applyLambda(step, [item, integer(i)], notes)),
    body.type,
  );
};

const sizeOfSame: Rule = (term, scope) => {
  const list = argOf(term, 0);
  const items = itemsOf(list);
  if (!isTotal(list, scope, scope.rows)) return null;
  if (items) return integer(items.length);
  const keepsSize = isCall(list, "transform", "reverse", "sort_array", "array_sort");
  return keepsSize ? call("array_size", argOf(list, 0)) : null;
};

/** An intersection also finds a NULL that both hold. */
const overlap: Rule = (term, scope) => {
  const [size, limit] = [argOf(term, 0), argOf(term, 1)];
  if (!scope.isTest || !isCall(size, "array_size") || !isLiteral(limit, 0)) return null;
  const common = argOf(size, 0);
  const isFull = (list: Term): boolean => hasNoNullElement(list, scope.rows, scope.logic);
  const isOfText = ({ types }: Term): boolean =>
    types.every((type) => type.kind === "array" && type.element.kind === "string");
  if (!isCall(common, "array_intersect") || !common.args.every(isOfText)) return null;
  return common.args.some(isFull) ? call("arrays_overlap", ...common.args) : null;
};

const knownElement: Rule = (term, scope) => {
  const items = itemsOf(argOf(term, 0));
  const index = argOf(term, 1).kind === "literal" ? integerOf(argOf(term, 1)) : null;
  if (!items || index === null || index < 0n || !isTotal(term, scope, scope.rows)) return null;
  return items[Number(index)] ?? null;
};

/** One element of a `transform` needs no pass over them all, which within a loop is quadratic. */
const elementOfMapped: Rule = (term, scope) => {
  const [mapped, index] = [argOf(term, 0), argOf(term, 1)];
  if (!isCall(mapped, "transform") || itemsOf(argOf(mapped, 0))) return null;
  const { list, step, body } = stepOf(mapped);
  const element = call("get", list, index);
  const value = applyLambda(step, [element, index], scope.notes);
  if (!isTotal(value, scope, scope.rows) || !isTotal(mapped, scope, scope.rows)) return null;
  const { logic, rows } = scope;
  const passesNull = logic.implies(logic.and(rows, logic.isNull(element)), logic.isNull(value));
  const isInLoop = [...index.free].some((each) => !mapped.free.has(each));
  if (subterms(body).some(mayOverflow) || !(isInLoop || (passesNull && body.size <= 3)))
    return null;
  const isThere = and(call(">=", index, integer(0)), call("<", index, call("array_size", list)));
  return passesNull ? value : when(isThere, value);
};

function usesOnce(step: Lambda): boolean {
  const [element] = step.variables;
  const counts = new Map<Term, number>();
  for (const part of subterms(step)) {
    const inside = part.args.reduce((sum, arg) => sum + (counts.get(arg) ?? 0), 0);
    // Inside another lambda it is computed again for each element.
    counts.set(
      part,
      part === element ? 1 : inside * (part.kind === "lambda" && part !== step ? 2 : 1),
    );
  }
  return (counts.get(step) ?? 0) <= 1;
}

export const ARRAY_RULES: Rules = {
  flatten: [flattenOfOptional],
  concat: [flatConcat, optionalItems],
  transform: [identityStep, overArguments, overItems, fuseWithTransform],
  filter: [identityStep, withoutNulls, fuseFilters],
  exists: [noNullToFind, inAnyOrder, overArguments, containsValue, fuseWithTransform],
  forall: [noNullToFind, inAnyOrder, fuseWithTransform],
  array_compact: [alreadyCompact],
  array_size: [sizeOfSame],
  ">": [overlap],
  array_position: [searchWithoutOverflow],
  get: [searchWithoutOverflow, knownElement, elementOfMapped],
};
