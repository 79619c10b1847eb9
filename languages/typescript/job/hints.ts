/** What schemas and `// unudf: columns` comments say of the columns that come in. */

import { refuse } from "../../../compiler/refusal.js";
import { parseSchema } from "../../../engine/ddl.js";
import { ParseError } from "../../../engine/errors.js";
import {
  type DataType,
  isPadded,
  mapLeaves,
  STRING,
  type StructField,
} from "../../../engine/types.js";
import type { Boundary } from "../../../job/graph.js";
import { isSameName } from "../../../job/names.js";
import { ABSENT, typed, type Typing, UNTYPED } from "../../../job/typings.js";
import { type TS, ts } from "../morph.js";
import type { Names } from "../project/names.js";
import { asMethodCall, contains, descendants } from "../syntax.js";
import { constantString } from "../udfs/definitions.js";
import type { Builder } from "./builder.js";

type Known = readonly StructField[];

const HINT = /^[ \t]*\/\/[ \t]*unudf:[ \t]*columns[ \t]+(.+)$/dgm;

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

export function typeNamed(ddl: string): Typing {
  const [field] = fieldsOf(`column ${ddl}`) ?? [];
  return field ? typed(field.type) : UNTYPED;
}

function typeIn(fields: Known, name: string): Typing | null {
  const field = fields.find((each) => isSameName(each.name, name));
  return field ? typed(field.type) : null;
}

/** For a frame that comes from outside the project. */
export function inputBoundary({ call }: Builder): Boundary {
  return {
    column: (name) => ({
      ...(typeIn(hintsIn(call.getSourceFile()), name) ?? UNTYPED),
      isPresent: false,
    }),
  };
}

/** A frame of unknown descent may have been through any step of the file but the call's own. */
export function unknownBoundary(builder: Builder): Boundary {
  const { call, names } = builder;
  const maySet = (node: TS.Node, name: string): boolean => {
    const method = asMethodCall(node);
    if (!method || contains(node, call)) return false;
    if (method.name === "withColumns" || method.name === "selectExpr")
      return node.getText().toLowerCase().includes(name.toLowerCase());
    if (!/^(withColumn(Renamed)?|alias|as|toDF)$/.test(method.name)) return false;
    const given = method.call.arguments;
    const labels = method.name === "withColumn" ? given.slice(0, 1) : given;
    return labels.some((label) => isSameName(constantString(label, names) ?? name, name));
  };
  return {
    column: (name) =>
      descendants(call.getSourceFile()).some((node) => maySet(node, name))
        ? { ...UNTYPED, isPresent: false }
        : inputBoundary(builder).column(name),
  };
}

/** For a call of `createDataFrame`, or of a reader. */
export function boundaryOf(call: TS.CallExpression, builder: Builder): Boundary {
  const fields = declaredBy(call, builder.names);
  if (!fields) return inputBoundary(builder);
  return {
    column(name) {
      const typing = typeIn(fields, name);
      return { ...(typing ?? ABSENT), isPresent: typing !== null };
    },
    layout: fields.map(({ name }) => name),
  };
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
