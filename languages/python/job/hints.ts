/** `# unudf: columns <DDL>`, and schemas given from outside. */
import { parseSchema, ParseError } from "../../../engine/ddl.js";
import type { DataType, StructType } from "../../../engine/types.js";
import { memoized, moduleOf, type Project, type PythonModule } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { statementOf } from "../syntax/walk.js";

const HINT = /^#\s*unudf:\s*columns\b(.*)$/;

export interface Hint {
  readonly comment: Ast.Comment;
  /** Null if the text doesn't parse. */
  readonly schema: StructType | null;
  readonly problem: string | null;
}

const schemasByProject = new WeakMap<Project, readonly StructType[]>();

export function useSchemas(project: Project, schemas: readonly StructType[]): void {
  schemasByProject.set(project, schemas);
}

const hintsInTree = memoized<Ast.Module, readonly Hint[]>(
  (tree) =>
    moduleOf(tree).comments.flatMap((comment): Hint[] => {
      const ddl = HINT.exec(comment.text)?.[1];
      if (ddl === undefined) return [];
      try {
        return [{ comment, schema: parseSchema(ddl.trim()), problem: null }];
      } catch (error) {
        if (!(error instanceof ParseError)) throw error;
        return [{ comment, schema: null, problem: error.message }];
      }
    }),
  [],
);

/** A file's hints, with those that don't parse. */
export function hintsOf(module: PythonModule): readonly Hint[] {
  return hintsInTree(module.tree);
}

function typesIn(schemas: readonly (StructType | null)[], name: string): DataType[] {
  const fields = schemas.flatMap((schema) => schema?.fields ?? []);
  return fields
    .filter((field) => field.name.toLowerCase() === name.toLowerCase())
    .map(({ type }) => type);
}

/** The types of an input column, from the first of the places' files that names it. */
export function hintedTypes(name: string, places: readonly Ast.Node[]): DataType[] | null {
  const modules = places.map(moduleOf);
  const sources = modules.map((module) => hintsOf(module).map(({ schema }) => schema));
  const given = (modules[0] && schemasByProject.get(modules[0].project)) ?? [];
  return (
    [...sources, given].map((schemas) => typesIn(schemas, name)).find(({ length }) => length > 0) ??
    null
  );
}

/** A hint inside a statement, or on the line above it, describes the columns that its calls see. */
export function typesHintedAt(name: string, place: Ast.Node): DataType[] | null {
  const statement = statementOf(place);
  const module = moduleOf(place);
  if (!statement || statement === module.tree.body[0]) return null;
  const near = hintsOf(module).filter(({ comment: { start, end } }) => {
    if (start >= statement.end) return /^[ \t]*$/.test(module.text.slice(statement.end, start));
    return start > statement.start || /^\r?\n[ \t]*$/.test(module.text.slice(end, statement.start));
  });
  const types = typesIn(
    near.map(({ schema }) => schema),
    name,
  );
  return types.length > 0 ? types : null;
}
