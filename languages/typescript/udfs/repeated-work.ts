/** Calls of UDFs that each do the same costly work on the same columns. */

import { chainOf } from "../frames/accumulation.js";
import { type TS, ts } from "../morph.js";
import { ENGINE, type Names } from "../project/names.js";
import { asMethodCall, callOf, contains, descendants, type FunctionNode } from "../syntax.js";
import { isAssignment, methodCalledOn } from "../syntax.js";
import { constantString } from "./definitions.js";
import { destinationsOf } from "./flow.js";

const COSTLY_GLOBALS = /^(JSON\.parse|URL|URL\.parse|Intl\.\w+)$/;
const CHEAP_MODULES = new Set([ENGINE, "", "path", "util", "assert", "crypto", "buffer"]);
const COLUMN = "\0";

export interface Use {
  readonly definition: TS.CallExpression;
  readonly call: TS.CallExpression;
  readonly output: string | null;
}

export interface Repetition {
  readonly uses: readonly [Use, Use, ...Use[]];
  readonly callee: string;
  readonly columns: readonly string[];
}

function isCostly(call: TS.CallExpression | TS.NewExpression, names: Names, depth = 0): boolean {
  const helper = names.functionOf(call.expression);
  if (helper) {
    const isHeavy = (node: TS.Node): boolean =>
      ts.isIterationStatement(node, false) ||
      (ts.isCallOrNewExpression(node) && isCostly(node, names, depth + 1));
    return depth < 3 && descendants(helper).some(isHeavy);
  }
  const module = names.externalOf(call.expression)?.module ?? "";
  return COSTLY_GLOBALS.test(call.expression.getText()) || !CHEAP_MODULES.has(module);
}

/** The costly calls that depend on the arguments alone, by a spelling that is equal for equal work. */
function worksIn(fn: FunctionNode, given: readonly string[], names: Names): Map<string, string> {
  const spell = (node: TS.Node): string | null => {
    if (!ts.isIdentifier(node)) {
      const parts: (string | null)[] = [];
      ts.forEachChild(node, (child) => void parts.push(spell(child)));
      if (parts.includes(null)) return null;
      return parts.length === 0 ? node.getText() : `${node.kind}(${parts.join()})`;
    }
    const declaration = names.declarationOf(node);
    if (!declaration || !contains(fn, declaration)) return node.text;
    return given[fn.parameters.findIndex((each) => each === declaration)] ?? null;
  };
  const works = descendants(fn)
    .filter(ts.isCallOrNewExpression)
    .map((call) => [spell(call) ?? "", call] as const)
    .filter(([key, call]) => key.includes(COLUMN) && isCostly(call, names));
  return new Map(works.map(([key, call]) => [key, call.expression.getText()]));
}

function spellArgument(node: TS.Expression, names: Names): string {
  const builtin = ts.isCallExpression(node) ? names.engineNameOf(node.expression) : null;
  if (builtin === "lit") return node.getText();
  const name = builtin === "col" ? (node as TS.CallExpression).arguments[0] : node;
  return `${COLUMN}${(name && constantString(name, names)) ?? node.getText()}${COLUMN}`;
}

function outputOf(call: TS.CallExpression, names: Names): string | null {
  const { parent } = call;
  if (ts.isPropertyAssignment(parent)) return parent.name.getText().replace(/^["']|["']$/g, "");
  const naming = asMethodCall(parent) ?? methodCalledOn(call);
  const [name] = naming && /^(withColumn|alias)$/.test(naming.name) ? naming.call.arguments : [];
  return name ? constantString(name, names) : null;
}

/** Stands for the DataFrame that gets the result: its chain, or the variable that steps go on from. */
function frameOf(call: TS.CallExpression, names: Names): readonly [TS.Node, unknown] | null {
  const step = ts.findAncestor(call.parent, (node) =>
    /^(withColumns?|select)$/.test(asMethodCall(node)?.name ?? ""),
  );
  if (!step) return null;
  const { root } = chainOf(step as TS.Expression);
  const statement = ts.findAncestor(step, ts.isStatement) ?? step;
  const value = ts.isExpressionStatement(statement) ? statement.expression : null;
  const goesOn = value && isAssignment(value) && value.left.getText() === root.getText();
  return [statement.parent, goesOn ? names.symbolOf(root) : root];
}

export function repetitionsAmong(
  definitions: readonly TS.CallExpression[],
  names: Names,
): Repetition[] {
  let uses = definitions
    .flatMap((definition) => {
      const fn = definition.arguments[0] && names.functionOf(definition.arguments[0]);
      if (!fn) return [];
      return destinationsOf(definition, names).flatMap((holder) => {
        const call = callOf(holder);
        const frame = call && frameOf(call, names);
        if (!call || !frame) return [];
        const works = worksIn(
          fn,
          call.arguments.map((each) => spellArgument(each, names)),
          names,
        );
        return [{ definition, call, frame, works, output: outputOf(call, names) }];
      });
    })
    .sort((a, b) => a.call.pos - b.call.pos);

  const found: Repetition[] = [];
  for (let next = uses.shift(); next; next = uses.shift()) {
    const first = next;
    for (const [key, callee] of first.works) {
      const columns = [...new Set(key.split(COLUMN).filter((_, index) => index % 2 === 1))];
      const [second, ...rest] = uses.filter(
        ({ frame, works, call }) =>
          works.has(key) &&
          frame.every((part, i) => part === first.frame[i]) &&
          call.getText() !== first.call.getText(),
      );
      if (!second || columns.includes(first.output ?? "")) continue;
      found.push({ uses: [first, second, ...rest], callee, columns });
      uses = uses.filter((use) => use !== second && !rest.includes(use));
      break;
    }
  }
  return found;
}
