/** Makes a function return None for a None that it would raise on. */

import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll, isWithin, stringValue } from "../../languages/python/syntax/walk.js";
import { type Edit, insertion, replacement, type TextEdit } from "../../text/edits.js";
import { appendArgument, smallFix } from "./small-fix.js";
import { indentationOf, leadingCommentsStart } from "./statements.js";
import { startsLine } from "./text.js";
import { moduleOf } from "../../languages/python/names/project.js";
import { outerRange } from "../../languages/python/syntax/ast.js";

/** `failures` are the places that raise. */
export function guardEdits(
  fn: Ast.FunctionNode,
  names: readonly string[],
  failures: readonly Ast.Node[],
): TextEdit[] {
  const test = names.map((name) => `${name} is None`).join(" or ");
  if (fn.type === "Lambda")
    return smallFix(fn, () => [insertion(outerRange(fn.body).start, `None if ${test} else `)]);

  const { text } = moduleOf(fn);
  const next = placeOfGuard(fn, failures);
  return smallFix(fn, ({ style }) => {
    const indentation = indentationOf(text, next, style.indent);
    const guard = `${indentation}if ${test}:\n${indentation}${style.indent}return None\n`;
    if (startsLine(text, next.start)) return [insertion(leadingCommentsStart(text, next), guard)];
    const [first = next] = fn.body;
    const isOnHeader = !startsLine(text, first.start);
    const breakBefore = (statement: Ast.Statement, code: string): Edit => {
      const start = text.slice(0, statement.start).replace(/[\s\\;]+$/, "").length;
      return replacement({ start, end: statement.start }, `\n${code}${indentation}`);
    };
    return [
      ...(isOnHeader && first !== next ? [breakBefore(first, "")] : []),
      breakBefore(next, guard),
    ];
  });
}

/** `series.apply(f)` becomes `series.map(f, na_action="ignore")`. */
export function skippingEdits(mappings: readonly Ast.Call[]): TextEdit[] {
  const [first] = mappings;
  if (!first) return [];
  return smallFix(first, (pen) =>
    mappings.flatMap((call) => {
      const { end } = call.func;
      const start = end - (call.func.type === "Attribute" ? call.func.attr.length : 0);
      return [
        replacement({ start, end }, "map"),
        appendArgument(call, `na_action=${pen.string("ignore")}`),
      ];
    }),
  );
}

/** The top, but below any earlier `return`, whose rows must keep their results. */
function placeOfGuard({ body }: Ast.FunctionDef, failures: readonly Ast.Node[]): Ast.Statement {
  const failing = body.findIndex((statement) => failures.some((node) => isWithin(node, statement)));
  const earlier = body.slice(0, Math.max(0, failing));
  const start = earlier.findLastIndex((statement) => findAll(statement, "Return").length > 0) + 1;
  const isPreamble = (statement: Ast.Statement): boolean =>
    /^(Import|ImportFrom|Global|Nonlocal)$/.test(statement.type) ||
    (statement.type === "Expr" && stringValue(statement.value) !== null);
  return (body.slice(start).find((statement) => !isPreamble(statement)) ??
    body[0]) as Ast.Statement;
}
