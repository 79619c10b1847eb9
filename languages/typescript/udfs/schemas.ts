/** The types of a DataFrame's columns, as far as the source shows them. */

import { refuse } from "../../../compiler/refusal.js";
import { AnalysisError, typeOfExpression } from "../../../engine/analysis.js";
import { parseSchema } from "../../../engine/ddl.js";
import { ParseError } from "../../../engine/errors.js";
import {
  type DataType,
  isPadded,
  mapLeaves,
  STRING,
  type StructField,
  structOf,
} from "../../../engine/types.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, type MethodCall, methodCalledOn } from "../syntax.js";
import { staticColumn } from "./columns.js";
import { constantString } from "./definitions.js";
import { callsOfFunction, destinationsOf } from "./flow.js";

/** The columns whose types are known. A DataFrame may have others. */
export type Known = readonly StructField[];

const HINT = /^[ \t]*\/\/[ \t]*unudf:[ \t]*columns[ \t]+(.+)$/dgm;
const KEEPS_COLUMNS = /^(filter|where|orderBy|sort|limit|distinct|dropDuplicates|cache|groupBy)$/;
const DEEPEST = 60;
const MOST_SCHEMAS = 8;

const hintsByFile = new WeakMap<TS.SourceFile, Known>();

/** What the file's `// unudf: columns <DDL>` comments declare. */
export function hintsIn(file: TS.SourceFile): Known {
  const hints = hintsByFile.get(file) ?? readHints(file);
  hintsByFile.set(file, hints);
  return hints;
}

function readHints(file: TS.SourceFile): Known {
  return [...file.text.matchAll(HINT)].flatMap((match) => {
    try {
      return parseFields(match[1] ?? "");
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      const [start = 0, end = 0] = match.indices?.[1] ?? [];
      return refuse(`the file's \`unudf: columns\` comment is not valid (${error.message})`, {
        path: file.fileName,
        start,
        end,
      });
    }
  });
}

export function typeOfColumn(node: TS.Expression, known: Known, names: Names): DataType | null {
  const column = staticColumn(node, names);
  const method = asMethodCall(names.valueOf(node));
  try {
    if (column) return typeOfExpression(column.expression, structOf(known));
  } catch (error) {
    if (!(error instanceof AnalysisError)) throw error;
  }
  // A cast tells the type even of a column that nothing else does.
  const target = method && /^(cast|tryCast)$/.test(method.name) && method.call.arguments[0];
  const ddl = target ? constantString(target, names) : null;
  return (ddl !== null && fieldsOf(`column ${ddl}`)?.[0]?.type) || null;
}

/** The engine takes `char(n)` for a plain string. */
function parseFields(ddl: string): Known {
  const held = (leaf: DataType): DataType => (isPadded(leaf) ? STRING : leaf);
  return parseSchema(ddl).fields.map(({ name, type }) => ({ name, type: mapLeaves(type, held) }));
}

function fieldsOf(ddl: string): Known | null {
  try {
    return parseFields(ddl);
  } catch (error) {
    if (error instanceof ParseError) return null;
    throw error;
  }
}

/** One entry for each DataFrame that can reach the expression. Where it comes from unseen, the hints serve. */
export function schemasOf(frame: TS.Expression, hints: Known, names: Names, depth = 0): Known[] {
  const value = names.valueOf(frame);
  const of = (node: TS.Expression): Known[] =>
    depth < DEEPEST ? schemasOf(node, hints, names, depth + 4) : [hints];
  const declaration = names.declarationOf(value);
  if (
    declaration &&
    ts.isParameter(declaration) &&
    ts.isIdentifier(declaration.name) &&
    !names.isReassigned(declaration.name)
  ) {
    const applied = framesGivenTo(declaration.parent, names);
    if (applied.length > 0) return applied.flatMap(of);
    const position = declaration.parent.parameters.indexOf(declaration);
    const given =
      callsOfFunction(declaration.parent, names)?.map((call) => call.arguments[position]) ?? [];
    const isSeen =
      given.length > 0 && given.length <= MOST_SCHEMAS && given.every((each) => each !== undefined);
    return isSeen
      ? given
          .flatMap(of)
          .slice(0, MOST_SCHEMAS + 1)
          .map((known, i) => (i < MOST_SCHEMAS ? known : []))
      : [hints];
  }
  if (declaration && ts.isVariableDeclaration(declaration))
    return [withoutRedefined(hints, declaration, names)];
  if (!ts.isCallExpression(value)) return [hints];
  if (names.engineNameOf(value.expression) !== null) return [declaredBy(value, names) ?? hints];
  const method = asMethodCall(value);
  return method && depth < DEEPEST
    ? schemasOf(method.receiver, hints, names, depth + 1).map((known) =>
        after(method, known, hints, names),
      )
    : [hints];
}

/** The DataFrames of `frame.transform(step)`, if the step is used in no other way. */
function framesGivenTo(step: TS.Node, names: Names): TS.Expression[] {
  const holders =
    ts.isFunctionDeclaration(step) && step.name ? names.referencesTo(step.name) : [step];
  const methods = holders
    .flatMap((each) => destinationsOf(each, names))
    .map((each) => asMethodCall(each.parent));
  return methods.every((each): each is MethodCall => each?.name === "transform")
    ? methods.map((each) => each.receiver)
    : [];
}

/** For a variable that is assigned again: its file may give any hinted column another type. */
function withoutRedefined(hints: Known, declaration: TS.VariableDeclaration, names: Names): Known {
  const redefined = new Set<string>();
  for (const use of names.referencesTo(declaration.name)) {
    for (let method = methodCalledOn(use); method; method = methodCalledOn(method.call)) {
      const [name] = method.name === "withColumn" ? method.call.arguments : [];
      if (name) redefined.add(constantString(name, names)?.toLowerCase() ?? "");
    }
  }
  return hints.filter(({ name }) => !redefined.has(name.toLowerCase()));
}

/** The schema that `createDataFrame` or a reader is given. */
function declaredBy(call: TS.CallExpression, names: Names): Known | null {
  const given = call.arguments[1] && names.valueOf(call.arguments[1]);
  const option =
    given && ts.isObjectLiteralExpression(given)
      ? given.properties.find((each) => each.name?.getText() === "schema")
      : undefined;
  const node = option
    ? ts.isPropertyAssignment(option)
      ? option.initializer
      : (option.name as TS.Expression)
    : given;
  const ddl = node ? constantString(node, names) : null;
  return ddl === null ? null : fieldsOf(ddl);
}

function after({ name, call }: MethodCall, known: Known, hints: Known, names: Names): Known {
  const [first, second] = call.arguments;
  const isNamed = (field: StructField, wanted: string): boolean =>
    field.name.toLowerCase() === wanted.toLowerCase();
  const withColumn = (fields: Known, key: string | null, node: TS.Expression): Known => {
    const type = typeOfColumn(node, known, names);
    return key === null
      ? []
      : [...fields.filter((each) => !isNamed(each, key)), ...(type ? [{ name: key, type }] : [])];
  };
  if (KEEPS_COLUMNS.test(name)) return known;
  if (name === "withColumn" && first && second)
    return withColumn(known, constantString(first, names), second);
  const without = (nodes: readonly TS.Expression[]): Known => {
    const gone = nodes.map((node) => constantString(node, names));
    return known.filter((field) => gone.every((each) => each !== null && !isNamed(field, each)));
  };
  if (name === "drop") return without(call.arguments);
  if (name === "withColumnRenamed" && first && second)
    return withColumn(without([first]), constantString(second, names), first);
  if (name === "withColumns") {
    const properties = first && ts.isObjectLiteralExpression(first) ? [...first.properties] : null;
    if (!properties?.every(ts.isPropertyAssignment)) return [];
    const keyOf = (key: TS.PropertyName): string | null =>
      ts.isComputedPropertyName(key) ? null : key.text;
    return properties.reduce(
      (fields, each) => withColumn(fields, keyOf(each.name), each.initializer),
      known,
    );
  }
  if (name === "select") {
    return call.arguments.flatMap((arg): Known => {
      const expression = staticColumn(arg, names)?.expression;
      if (expression?.kind === "star") return expression.operand ? [] : known;
      return expression && (expression.kind === "alias" || expression.kind === "column")
        ? withColumn([], expression.name, arg)
        : [];
    });
  }
  // A union may widen types, and the columns that a join or an aggregate adds are unknown.
  return name === "join"
    ? [...known, ...hints.filter((hint) => !known.some((each) => isNamed(each, hint.name)))]
    : hints;
}
