import type { Advice, Rule, TypeScriptFile } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import { Patch } from "../codemods/python/refactorings/patch.js";
import { replacement, type TextEdit } from "../text/edits.js";
import { moduleOf, textOf } from "../languages/python/names/project.js";
import type * as Ast from "../languages/python/syntax/ast.js";
import { type DriverUse, driverUsesOf } from "../languages/python/udfs/driver-objects.js";
import { placeInFile, subjectOf } from "../languages/python/udfs/shipped.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import { type TS, ts } from "../languages/typescript/morph.js";
import { descendants, quote } from "../languages/typescript/syntax.js";
import { labelOf } from "../languages/typescript/udfs/definitions.js";
import { functionsRunBy } from "../languages/typescript/udfs/shipped.js";

const FAILS = "It needs the driver's JVM, and fails on a worker.";
const CURES = {
  DataFrame: "Join the two DataFrames, or collect this one and broadcast its rows.",
  RDD: "Join the two, or collect this one and broadcast its rows.",
  SparkSession: "Run the query outside the UDF, and join its result.",
  SparkContext: "Use it outside the UDF.",
} as const;

function shown(node: Ast.Node): string {
  const text = textOf(node).replace(/\s+/g, "");
  return `\`${text.length > 50 ? `${text.slice(0, 50)}…` : text}\``;
}

function describe(use: DriverUse): string {
  const code = shown(use.node);
  switch (use.kind) {
    case "column-function":
      return `calls Spark's ${code}, which builds a Column. ${FAILS} Use plain Python here, or call it outside the UDF.`;
    case "replaced-builtin": {
      const cause = use.isByStar ? "a star import" : "an import";
      return `calls Spark's ${code}, since ${cause} has replaced Python's. ${FAILS} Write \`builtins.${textOf(use.node)}\`.`;
    }
    case "object":
      return `uses the ${use.object} ${code}, which exists only on the driver. ${CURES[use.object]}`;
    case "owner":
      return (
        `takes all of ${code} to the workers, and its \`${use.attribute}\` is a ${use.object}, ` +
        "which can't be pickled. Copy what the UDF needs into local variables first."
      );
  }
}

function useBuiltins(uses: readonly DriverUse[]): TextEdit[] {
  const [first] = uses;
  if (!first) return [];
  const patch = new Patch(first.node);
  const builtins = patch.standard("builtins");
  patch.add(...uses.map(({ node }) => replacement(node, `${builtins}.${textOf(node)}`)));
  return patch.finish();
}

/** One message for each kind of fault. The first place stands for the others. */
function inPython(site: UdfSite): Advice[] {
  const uses = driverUsesOf(site);
  // Using `self.spark` is the cause, and that `self` can't be pickled only follows.
  const isTold = ({ kind }: DriverUse): boolean =>
    kind === "owner" && uses.some((use) => use.kind === "object");
  const usesFrame = uses.some((use) => use.kind === "object");
  const firsts = uses.filter(
    (use) =>
      !isTold(use) &&
      !(usesFrame && use.kind === "column-function") &&
      uses.find(({ kind }) => kind === use.kind) === use,
  );
  return firsts.map((use) => {
    const { start, end } = placeInFile(use.node, use.holder, site);
    const own = uses.filter(
      ({ kind, node }) => kind === use.kind && moduleOf(node) === site.module,
    );
    const fix: AdviceFix = {
      title: "Call Python's own, through `builtins`",
      safety: "suggestion",
      edits: () => useBuiltins(own),
    };
    return {
      range: { start, end },
      message: `${subjectOf(site, use.holder)} ${describe(use)}`,
      fixes: use.kind === "replaced-builtin" && own.includes(use) ? [fix] : [],
    };
  });
}

/** What the engine exports beside its Column functions. */
const NOT_COLUMN_FUNCTIONS = /^(udf|broadcast|[A-Z]\w*|write\w+)$/;
const MAKES_FRAME = /^(createDataFrame|read(Csv|JsonLines|Parquet))$/;

function inTypeScript(udf: TS.CallExpression, { file, names }: TypeScriptFile): Advice[] {
  const isFrame = (node: TS.Expression, depth = 0): boolean => {
    const declaration = names.declarationOf(node);
    const type =
      declaration && (ts.isParameter(declaration) || ts.isVariableDeclaration(declaration))
        ? declaration.type
        : undefined;
    if (type) return /^(\w+\.)?DataFrame$/.test(type.getText());
    const value = names.valueOf(node);
    if (!ts.isCallExpression(value) || depth > 50) return false;
    if (MAKES_FRAME.test(names.engineNameOf(value.expression) ?? "")) return true;
    const method = value.expression;
    const isStep =
      ts.isPropertyAccessExpression(method) &&
      !/^(collect|count|to[A-Z]\w+|\w+String)$/.test(method.name.text);
    return isStep && isFrame(method.expression, depth + 1);
  };
  const faultAt = (node: TS.Node): string | null => {
    if (!ts.isCallExpression(node)) return null;
    const { expression: callee } = node;
    const name = names.engineNameOf(callee) ?? "udf";
    const receiver = ts.isPropertyAccessExpression(callee) ? callee.expression : null;
    if (
      MAKES_FRAME.test(name) ||
      (receiver && !ts.isCallExpression(receiver) && isFrame(receiver))
    ) {
      return `runs a query on ${quote(receiver ?? callee)} for every row. Join the two DataFrames, or collect this one before.`;
    }
    if (NOT_COLUMN_FUNCTIONS.test(name)) return null;
    return `calls the engine's ${quote(callee)}, which gives a Column and not a value. Use plain JavaScript here, or call it outside the UDF.`;
  };

  const [given] = udf.arguments;
  const faults = (given ? functionsRunBy(given, names) : []).flatMap(({ node, entrance }) =>
    descendants(node).flatMap((each) => {
      const fault = faultAt(each);
      const place =
        each.getSourceFile() === file ? (each as TS.CallExpression).expression : entrance;
      return fault === null ? [] : [{ place, fault }];
    }),
  );
  const first = faults.find(({ fault }) => fault.startsWith("runs")) ?? faults[0];
  if (!first) return [];
  const range = { start: first.place.getStart(), end: first.place.end };
  return [{ range, message: `The UDF \`${labelOf(udf, names)}\` ${first.fault}` }];
}

/** A helper that several UDFs share is reported once. */
function distinct(advice: readonly Advice[]): Advice[] {
  return advice.filter(
    (each) => advice.find(({ range }) => range.start === each.range.start) === each,
  );
}

export const noSparkInUdf: Rule = {
  name: "no-spark-in-udf",
  description: "Use no DataFrame, session or Column function inside a UDF",
  severity: "error",
  python: ({ udfs }) => distinct(udfs.flatMap(inPython)),
  typescript: (file) => distinct(file.udfs.flatMap((udf) => inTypeScript(udf, file))),
};
