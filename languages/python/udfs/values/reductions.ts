/** `reduce(step, items, first)` is a loop, whose variable is the step's first parameter. */
import { callTaking } from "../../names/arguments.js";
import { follow } from "../../names/flow.js";
import { likelyExternalName, resolve } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { returnedExpressions } from "../../syntax/walk.js";

/** The step of a call of `reduce` that has a first value, if it is a function of the project. */
export function stepOfReduction({ func, args }: Ast.Call): Ast.FunctionNode | null {
  const [step] = args;
  const isPlain = args.length === 3 && args.every(({ type }) => type !== "Starred");
  if (!step || !isPlain || likelyExternalName(func) !== "functools.reduce") return null;
  const meaning = resolve(step);
  return meaning.kind === "function" && !meaning.receiver ? meaning.node : null;
}

/** What the loop's variable may be: the first value, or what a round gives. */
export function valuesOfReduction(call: Ast.Call): Ast.Expression[] | null {
  const step = stepOfReduction(call);
  const values = step && [call.args[2], ...returnedExpressions(step)];
  return values?.every((value) => !!value) ? values : null;
}

/** What a function's first parameter may be, where `reduce` is all that gets the function. */
export function valuesReducedBy(fn: Ast.FunctionNode): Ast.Expression[] | null {
  const values = follow(fn.type === "Lambda" ? fn : fn.name).map(({ kind, node, layers }) => {
    const call = kind === "use" && layers.length === 0 ? callTaking(node) : null;
    return call?.args[0] === node ? valuesOfReduction(call) : null;
  });
  return values.length > 0 && values.every((each) => each !== null) ? values.flat() : null;
}
