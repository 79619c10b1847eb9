/** Edits that make a UDF's results and its type agree, or that guard it against null. */

import { type DataType, isFloating, isIntegral, typeToDdl } from "../../../engine/types.js";
import type { Misfit } from "../../../languages/typescript/bodies/results.js";
import { type TS, ts } from "../../../languages/typescript/morph.js";
import type { Names } from "../../../languages/typescript/project/names.js";
import { contains, descendants, type FunctionNode } from "../../../languages/typescript/syntax.js";
import type { AdviceFix } from "../../fix.js";
import { type Edit, insertion, type TextEdit } from "../../../text/edits.js";
import { smallFix, rewritten } from "./small-fix.js";

export function typeFix(definition: TS.CallExpression, type: DataType, names: Names): AdviceFix {
  const ddl = typeToDdl(type);
  const [fn = definition, written] = definition.arguments;
  const edits = (): TextEdit[] =>
    smallFix(definition, names, (pen) => [
      written ? rewritten(written, pen.string(ddl)) : insertion(fn.end, `, ${pen.string(ddl)}`),
    ]);
  return { title: `Declare the type ${ddl}`, safety: "suggestion", edits };
}

/** Null unless each misfit has a conversion, and no annotation would then be wrong. */
export function conversionFix(
  fn: FunctionNode,
  misfits: readonly Misfit[],
  names: Names,
): AdviceFix | null {
  const edits = new Map(misfits.map((each) => [each.value.node, conversionOf(each, names)]));
  const all = [...edits.values()];
  if (fn.type || !all.every((edit) => edit !== null)) return null;
  const title = "Convert the result";
  return { title, safety: "suggestion", edits: () => smallFix(fn, names, () => all) };
}

function conversionOf({ value, declared }: Misfit, { checker }: Names): Edit | null {
  const { node, sort, isWhole } = value;
  const code = node.getText();
  const isNumeric = isFloating(declared) || isIntegral(declared);
  if (isNumeric && ts.isStringLiteralLike(node) && !/\d/.test(node.text))
    return rewritten(node, "null");
  const converted = ((): string | null => {
    if (isNumeric && (sort === "string" || sort === "boolean")) return `Number(${code})`;
    if (isNumeric && sort === "fraction") return `Math.trunc(${code})`;
    if (declared.kind === "boolean" && sort === "number") return `Boolean(${code})`;
    return declared.kind === "array" && sort === "Set" ? `[...${code}]` : null;
  })();
  if (!isWhole || converted === null) return null;

  // `Number(null)` is 0, and a lookup gives undefined whatever its type says.
  const type = checker.getTypeAtLocation(node);
  const isRead =
    ts.isIdentifier(node) ||
    ts.isElementAccessExpression(node) ||
    ts.isPropertyAccessExpression(node);
  if (!isRead && checker.getNonNullableType(type) === type) return rewritten(node, converted);
  const isPure = !descendants(node).some(
    (each) => ts.isCallExpression(each) && !/\.(get|at)$/.test(each.expression.getText()),
  );
  const operand = ts.isBinaryExpression(node) ? `(${code})` : code;
  return isPure ? rewritten(node, `${operand} == null ? null : ${converted}`) : null;
}

/** `failures` are the places that throw. */
export function guardEdits(
  fn: FunctionNode,
  parameters: readonly TS.ParameterDeclaration[],
  failures: readonly TS.Node[],
  names: Names,
): TextEdit[] {
  const test = parameters.map(({ name }) => `${name.getText()} === null`).join(" || ");
  const annotations = [...parameters.map(({ type }) => type), fn.type].flatMap((type) =>
    type && !/\b(null|any|unknown)$/.test(type.getText()) && !/\bnull \|/.test(type.getText())
      ? insertion(type.end, " | null")
      : [],
  );
  return smallFix(fn, names, (pen) => {
    const { body = fn } = fn;
    if (!ts.isBlock(body)) return [...annotations, insertion(body.getStart(), `${test} ? null : `)];
    // Rows that an earlier `return` takes must keep their results.
    const failing = body.statements.findIndex((each) =>
      failures.some((node) => contains(each, node)),
    );
    const earlier = body.statements.slice(0, failing);
    const next =
      body.statements[
        earlier.findLastIndex((each) => descendants(each).some(ts.isReturnStatement)) + 1
      ] ?? body;
    const start = next.getStart();
    const gap = /\n[ \t]*$/.exec(next.getSourceFile().text.slice(next.pos, start))?.[0] ?? "; ";
    const guard = pen.statement(`if (${test}) return null;`);
    return [
      ...annotations,
      insertion(start, gap === "; " ? guard.replace(/;?$/, gap) : guard + gap),
    ];
  });
}
