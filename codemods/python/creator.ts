/** The `def` of a creator. */

import type { Creator } from "../../compiler/creator.js";
import { writtenOutNote } from "../printing/written-out.js";
import { subterms } from "../../compiler/terms/term.js";
import { moduleOf, type PythonModule, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import { firstStatementOf } from "./definition.js";
import { sourceOf } from "./imports/bindings.js";
import { canMove, type Parameter, printConversions, printParameters } from "./parameters.js";
import { indented, printBody } from "./print/function.js";
import type { FileSpelling } from "./spelling.js";

/** Holds the docstring's place while Ruff formats the rest. */
export const DOCSTRING_MARK = '"""unudf: docstring"""';

export interface CreatorDefinition {
  readonly name: string;
  readonly creator: Creator;
  readonly parameters: readonly Parameter[];
  readonly original: Ast.FunctionNode | null;
  readonly decorators: readonly string[];
  readonly comments: readonly Ast.Comment[];
  readonly hasDocstring: boolean;
  readonly place: Ast.Node;
}

export function printCreator(definition: CreatorDefinition, spelling: FileSpelling): string[] {
  const { name, creator, parameters, comments, decorators, hasDocstring } = definition;
  const names = parameters.map((each) => each.name);
  const used = new Set(
    subterms(creator.body).flatMap((t) => (t.kind === "parameter" ? t.name : [])),
  );
  const firstStatement = firstStatementOf(definition.original)?.start ?? 0;
  const body = printBody(
    {
      term: creator.body,
      notes: creator.notes,
      parameters: names,
      comments,
      replacesCall: true,
      firstStatement,
      spark: creator.spark,
    },
    spelling,
    (needColumns, spelled) => printConversions(parameters, needColumns, used, spelled),
  );
  const returns = isAnnotated(definition.original) ? ` -> ${spelling.columnClass()}` : "";
  const list = printParameters(parameters, (parameter, mayBeNone) =>
    returns ? annotationOf(parameter, mayBeNone, definition.place, spelling) : null,
  );
  return [
    ...decorators,
    `def ${name}(${list})${returns}:`,
    ...indented([
      ...(hasDocstring ? [DOCSTRING_MARK] : []),
      ...writtenOutNote(creator, "#"),
      ...body,
    ]),
  ];
}

function isAnnotated(fn: Ast.FunctionNode | null): boolean {
  if (fn?.type !== "FunctionDef") return false;
  return fn.returns !== null || fn.parameters.some(({ annotation }) => annotation !== null);
}

function annotationOf(
  { term, annotation, fallback }: Parameter,
  mayBeNone: boolean,
  place: Ast.Node,
  spelling: FileSpelling,
): string | null {
  if (!term) return annotation && canMove(annotation, place) ? textOf(annotation) : null;
  const plain = mayBeNone ? "None" : fallback && plainTypeOf(fallback);
  const union = [spelling.columnClass(), "str", ...(plain ? [plain] : [])].join(" | ");
  return evaluatesUnions(moduleOf(place)) ? union : `"${union}"`;
}

function plainTypeOf(fallback: Ast.Expression): string {
  if (fallback.type === "UnaryOp") return plainTypeOf(fallback.operand);
  const kind = fallback.type === "Constant" ? typeof fallback.value : "";
  return kind === "bigint" ? "int" : kind === "boolean" ? "bool" : "float";
}

/** `A | B` fails before Python 3.10, on which Spark 3.5 and 4.0 still run. */
function evaluatesUnions({ tree, scopes }: PythonModule): boolean {
  const isLazy = scopes.imports.some(
    (each) =>
      sourceOf(each) === "__future__" && each.names.some(({ name }) => name === "annotations"),
  );
  const hasUnion = ({ returns, parameters }: Ast.FunctionDef): boolean =>
    returns?.type === "BinOp" || parameters.some(({ annotation }) => annotation?.type === "BinOp");
  return isLazy || findAll(tree, "FunctionDef").some(hasUnion);
}
