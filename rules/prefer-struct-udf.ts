import type { Advice, PythonFile, Rule, TypeScriptFile } from "../analysis/advice.js";
import { mergeUdfs, planMerge } from "../codemods/python/refactorings/struct-udf.js";
import { Refusal } from "../compiler/refusal.js";
import { type DataType, quoteName, typeToDdl } from "../engine/types.js";
import * as python from "../languages/python/udfs/repeated-work.js";
import type { TS } from "../languages/typescript/morph.js";
import { declaredTypeOf, labelOf } from "../languages/typescript/udfs/definitions.js";
import * as typescript from "../languages/typescript/udfs/repeated-work.js";
import { listed } from "./support/wording.js";

const MOST_FIELDS_SHOWN = 4;

interface Result {
  readonly udf: string;
  readonly output: string | null;
  readonly type: DataType | null;
}

function quotedList(names: readonly string[]): string {
  const quoted = [...new Set(names)].map((name) => `\`${name.replace(/\s+/g, " ")}\``);
  return listed(quoted, "and");
}

function messageFor(
  results: readonly Result[],
  callee: string,
  columns: readonly string[],
): string {
  const udfs = [...new Set(results.map(({ udf }) => udf))];
  const subject =
    udfs.length > 1
      ? `The UDFs ${quotedList(udfs)} each run`
      : `Each of these calls of the UDF ${quotedList(udfs)} runs`;
  const fields = results
    .slice(0, MOST_FIELDS_SHOWN)
    .map(
      ({ output, type }, index) =>
        `${quoteName(output ?? `_${index + 1}`)}: ${type ? typeToDdl(type) : "…"}`,
    );
  const isCut = results.length === 1 || results.length > MOST_FIELDS_SHOWN;
  const struct = `struct<${[...fields, ...(isCut ? ["…"] : [])].join(", ")}>`;
  return (
    `${subject} ${quotedList([callee])} on ${quotedList(columns)}. Do it once, in \`parts = udf(…, "${struct}")\`, ` +
    `and spread the result: \`.withColumn("s", parts(…)).select("*", "s.*")\`.`
  );
}

function inPython({ module, udfs }: PythonFile): Advice[] {
  return python.repetitionsAmong(udfs).map((found) => {
    const results = found.uses.map(({ site: { name, returnType }, output }) => ({
      udf: name,
      output,
      type: returnType.kind === "known" ? returnType.type : null,
    }));
    const [{ site, call }] = found.uses;
    const { start, end } = call.module === module ? call.node : site.node;
    const merge = planMerge(found);
    const title =
      "Merge the UDFs into one that returns a struct, if the DataFrame has none of its columns yet";
    return {
      range: { start, end },
      message: messageFor(results, found.work.callee, found.columns),
      fixes: merge ? [{ title, safety: "suggestion", edits: () => mergeUdfs(merge) }] : [],
    };
  });
}

function inTypeScript({ file, names, udfs }: TypeScriptFile): Advice[] {
  const typeOf = (definition: TS.CallExpression): DataType | null => {
    try {
      return declaredTypeOf(definition, names);
    } catch (error) {
      if (error instanceof Refusal) return null;
      throw error;
    }
  };
  return typescript.repetitionsAmong(udfs, names).map(({ uses, callee, columns }) => {
    const results = uses.map(({ definition, output }) => ({
      udf: labelOf(definition, names),
      output,
      type: typeOf(definition),
    }));
    const [{ call, definition }] = uses;
    const place = call.getSourceFile() === file ? call : definition;
    return {
      range: { start: place.getStart(), end: place.end },
      message: messageFor(results, callee, columns),
    };
  });
}

export const preferStructUdf: Rule = {
  name: "prefer-struct-udf",
  description: "Do costly work once, in one UDF that returns a struct",
  severity: "warning",
  python: inPython,
  typescript: inTypeScript,
};
