/** A lambda that is called where it is made, as an expression in that place. */

import type { Creator } from "../../compiler/creator.js";
import { scopeAt, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import type { UdfArgument, UdfSite } from "../../languages/python/udfs/site.js";
import { commentsIn, plainFunctionBehind } from "./definition.js";
import type { Parameter } from "./parameters.js";
import { immediateCall } from "./placement.js";
import { atom, type Code, invoke, LOOSEST, type Spelling } from "./print/code.js";
import { ExpressionPrinter } from "./print/expression.js";
import { idiomTakesName, printPlanned, printResult } from "./print/function.js";

const LONGEST_INLINE = 72;
const PRIMARIES = ["Name", "Attribute", "Subscript", "Call", "Constant", "JoinedStr"];

/** The call's arguments by parameter, if the call is of a kind that can be spelled out. */
export function inlineArguments(
  site: UdfSite,
  parameters: readonly Parameter[],
): Map<string, UdfArgument> | null {
  const node = immediateCall(site);
  const given = site.calls.find((call) => call.node === node)?.arguments;
  const fn = site.function;
  if (!node || !given || !fn || scopeAt(node).kind === "class") return null;
  if (plainFunctionBehind(site) || commentsIn(node).length > 0) return null;
  const isWritten = node.keywords.length === 0 && node.args.every(({ type }) => type !== "Starred");
  const isPlain = ({ kind, term }: Parameter): boolean =>
    term !== null && kind.startsWith("positional");
  if (!isWritten || given.length !== parameters.length || !parameters.every(isPlain)) return null;
  return new Map(
    parameters.flatMap(({ name }, i) => (given[i] ? [[name, given[i]] as const] : [])),
  );
}

/** Null if it would be long, or would run an argument's Python more or less than once. */
export function printInline(
  { body: term, notes, spark, spelledOut = [] }: Creator,
  args: ReadonlyMap<string, UdfArgument>,
  spelling: Spelling,
): Code | null {
  // The comment that names them needs a function to stand in.
  if (spelledOut.length > 0) return null;
  const body = { term, notes, parameters: [], comments: [], replacesCall: true };
  const expressions = [...args.values()].map(({ expression }) => expression);
  const reserved = expressions.flatMap((each) => findAll(each, "Name").map(({ id }) => id));

  const print: Parameters<typeof printPlanned<Code | null>>[2] = (block, spelled) => {
    const counts = new Map<UdfArgument, number>();
    const doubtful = new Set<UdfArgument>();
    const parameter = (name: string, takesName: boolean): Code => {
      const argument = args.get(name);
      if (!argument) throw new Error(`no argument is given for ${name}`);
      counts.set(argument, (counts.get(argument) ?? 0) + 1);
      const code = codeOf(argument.expression);
      if (takesName || argument.form === "column") return code;
      if (argument.form === "unknown") doubtful.add(argument);
      return invoke(spelled.sparkFunction("col"), code);
    };
    if (block.locals.length > 0) return null;
    const code = printResult(
      body,
      new ExpressionPrinter(block, {
        spelling: spelled,
        spark,
        parameter,
        takesName: idiomTakesName,
      }),
    );
    const isSound = (argument: UdfArgument): boolean =>
      !doubtful.has(argument) && (counts.get(argument) === 1 || isReference(argument));
    const isShort = code.text.length <= LONGEST_INLINE && !/[\r\n]/.test(code.text);
    return isShort && [...args.values()].every(isSound) ? code : null;
  };
  return printPlanned(body, spelling, print, reserved);
}

function isReference({ expression, columnName }: UdfArgument): boolean {
  return columnName !== null || expression.type === "Name";
}

function codeOf(expression: Ast.Expression): Code {
  const text = textOf(expression);
  return PRIMARIES.includes(expression.type) ? atom(text) : { text, precedence: LOOSEST };
}

/** Whether an expression of any precedence can stand in the node's place. */
export function standsFree(node: Ast.Expression): boolean {
  const { parent } = node;
  if (node.parentheses) return true;
  if (parent?.type === "Call") return parent.func !== node;
  return ["Keyword", "Assign", "Return", "List", "Tuple", "DictEntry"].includes(parent?.type ?? "");
}
