/** Advice on making and calling a UDF of the engine. */

import type { Advice } from "../../analysis/advice.js";
import type { AdviceFix } from "../../codemods/fix.js";
import { counted } from "../../analysis/messages.js";
import { smallFix, rewritten } from "../../codemods/typescript/edit/small-fix.js";
import { parametersOf } from "../../languages/typescript/lift/functions.js";
import { type TS, ts } from "../../languages/typescript/morph.js";
import type { Names } from "../../languages/typescript/project/names.js";
import { enclosingFunction, wrapped } from "../../languages/typescript/syntax.js";
import { scalarOf } from "../../languages/typescript/udfs/columns.js";
import { constantString, definitionsIn } from "../../languages/typescript/udfs/definitions.js";
import { type ReadUdf, readUdf } from "../../languages/typescript/udfs/reading.js";
import { listed, quoted, typeScriptSpot } from "../support/wording.js";

/** JavaScript's names for types, and Spark's for the same. */
const FOREIGN_TYPES = new Map([
  ["number", "double"],
  ["bool", "boolean"],
  ["str", "string"],
  ["text", "string"],
  ["string[]", "array<string>"],
  ["number[]", "array<double>"],
]);

export function adviceInTypeScript(definition: TS.CallExpression, names: Names): Advice[] {
  const udf = readUdf(definition, names);
  const misuse = onMaker(udf, names);
  if (misuse) return [misuse];
  return udf.calls.flatMap(
    (call) =>
      onValues(udf, call, names) ?? onConstants(udf, call, names) ?? onCount(udf, call) ?? [],
  );
}

function onMaker({ definition, type }: ReadUdf, names: Names): Advice | null {
  const [first, second, third] = definition.arguments;
  const at = (node: TS.Node, message: string, fixes: AdviceFix[] = []): Advice => ({
    range: typeScriptSpot(node, definition).range,
    message,
    fixes,
  });
  const suggest = (title: string, write: Parameters<typeof smallFix>[2]): AdviceFix[] => [
    { title, safety: "suggestion", edits: () => smallFix(definition, names, write) },
  ];
  if (first && constantString(first, names) !== null) {
    const swap =
      second && names.functionOf(second)
        ? suggest("Swap the arguments", () => [
            rewritten(first, second.getText()),
            rewritten(second, first.getText()),
          ])
        : [];
    return at(first, "`udf` takes the function first, and then its type.", swap);
  }
  if (third)
    return at(
      third,
      `\`udf\` takes one type, the result's, and passes over ${quoted(third.getText())}.`,
    );
  const text = second ? constantString(second, names) : null;
  if (!second || text === null || type) return null;
  const meant = FOREIGN_TYPES.get(text);
  const fixes = meant
    ? suggest(`Declare the type ${meant}`, (pen) => [rewritten(second, pen.string(meant))])
    : [];
  return at(second, `${quoted(second.getText())} is not a type of the engine.`, fixes);
}

function onValues(
  { name, definition }: ReadUdf,
  call: TS.CallExpression,
  names: Names,
): Advice | null {
  const owner = enclosingFunction(call);
  const isBody = (fn: TS.Node): boolean =>
    definitionsIn(fn.getSourceFile(), names).some(
      ({ arguments: [given] }) => given && names.functionOf(given) === fn,
    );
  const { parent } = wrapped(call);
  const isCompared =
    ts.isBinaryExpression(parent) &&
    /^([!=]==?|[<>]=?|[-+*/%])$/.test(parent.operatorToken.getText());
  const isOnConstants =
    call.arguments.length > 0 &&
    call.arguments.every((each) => scalarOf(each, names) !== undefined);
  if (!(isCompared && isOnConstants) && !(owner && isBody(owner))) return null;
  const { range, shown } = typeScriptSpot(call, definition);
  const message = `${shown} calls the UDF \`${name}\` on plain values, but a UDF takes columns and gives a Column. Call its function.`;
  return { range, message };
}

function onConstants(
  { name, definition }: ReadUdf,
  call: TS.CallExpression,
  names: Names,
): Advice | null {
  const plain = call.arguments.filter((argument) => {
    const { flags } = names.checker.getTypeAtLocation(argument);
    const isScalar =
      flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.BigIntLike);
    return (
      !ts.isSpreadElement(argument) &&
      (isScalar !== 0 || argument.kind === ts.SyntaxKind.NullKeyword)
    );
  });
  const [first] = plain;
  if (!first) return null;
  const { range, shown } = typeScriptSpot(first, definition);
  const edits: AdviceFix["edits"] = () =>
    smallFix(call, names, (pen) =>
      plain.map((each) => rewritten(each, `${pen.engine("lit")}(${each.getText()})`)),
    );
  // A handler may count on the error.
  const safety = ts.findAncestor(call, ts.isTryStatement) ? "suggestion" : "safe";
  const message = `The UDF \`${name}\` is given ${shown} where a column belongs, and throws.`;
  return { range, message, fixes: [{ title: "Wrap it in `lit`", safety, edits }] };
}

function onCount({ body, definition }: ReadUdf, call: TS.CallExpression): Advice | null {
  const given = call.arguments;
  if (!body || given.some((each) => ts.isSpreadElement(each) || /\*["'`]/.test(each.getText())))
    return null;
  const parameters = parametersOf(body);
  const takesAny =
    parameters.some((each) => each.dotDotDotToken) || /\barguments\b/.test(body.getText());
  const missing = parameters
    .slice(given.length)
    .filter((each) => !each.initializer && !each.questionToken && !each.dotDotDotToken);
  const { range, shown } = typeScriptSpot(call, definition);
  if (given.length > parameters.length && parameters.length > 0 && !takesAny)
    return {
      range,
      message: `${shown} passes ${counted(given.length, "column")} to a function that takes ${parameters.length}.`,
    };
  const names = listed(
    missing.map(({ name }) => quoted(name.getText())),
    "and",
  );
  return missing.length > 0
    ? { range, message: `${shown} passes no column for ${names}, so the function gets undefined.` }
    : null;
}
