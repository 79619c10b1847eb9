/** Follows a value through variables, returns and properties, to the places that consume it. */

import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { callOf, enclosingFunction, isFunctionNode, isWritten, wrapped } from "../syntax.js";

/** The expressions, wrappers included, that hold the value and hand it to nothing that can be followed. */
export function destinationsOf(value: TS.Node, names: Names, seen = new Set<TS.Node>()): TS.Node[] {
  const node = wrapped(value);
  if (seen.has(node)) return [];
  seen.add(node);
  const next = successorsOf(node, names);
  return next ? next.flatMap((each) => destinationsOf(each, names, seen)) : [node];
}

function successorsOf(node: TS.Node, names: Names): readonly TS.Node[] | null {
  const { parent } = node;
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name))
    return readsOf(parent.name, names);
  if (ts.isExportAssignment(parent)) return readsOf(parent, names);
  if (ts.isConditionalExpression(parent) && parent.condition !== node) return [parent];
  if (ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node)) {
    const owner = enclosingFunction(node);
    return owner ? callsOfFunction(owner, names) : null;
  }
  const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
  if (!isProperty || !ts.isIdentifier(parent.name)) return null;
  const key = parent.name.text;
  const accesses = destinationsOf(parent.parent, names).map((object) => object.parent);
  const isPlain = accesses.every((each) => ts.isPropertyAccessExpression(each) && !isWritten(each));
  return isPlain
    ? accesses.filter((each) => (each as TS.PropertyAccessExpression).name.text === key)
    : null;
}

function readsOf(name: TS.Node, names: Names): readonly TS.Node[] | null {
  const references = names.referencesTo(name);
  return references.some(isWritten) || names.hiddenUseOf(name) ? null : references;
}

/** Every call of a function, or null if it is handed to code that may call it unseen. */
export function callsOfFunction(owner: TS.Node, names: Names): TS.CallExpression[] | null {
  if (!isFunctionNode(owner)) return null;
  const holders = ts.isFunctionDeclaration(owner)
    ? owner.name && readsOf(owner.name, names)
    : [owner];
  const calls = holders?.flatMap((each) => destinationsOf(each, names)).map(callOf);
  return calls?.every((call) => call !== null) ? calls : null;
}
