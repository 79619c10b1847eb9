import type * as Ast from "../../languages/python/syntax/ast.js";
import type { ImportStatement, NewImport } from "./imports/bindings.js";
import { Namespace } from "./imports/namespace.js";
import type { Spelling } from "./print/code.js";

/** Where code is printed, and what it can rely on there. */
export interface Surroundings {
  readonly place: Ast.Node;
  readonly anchor: ImportStatement | null;
  /** The names that the printed function itself binds: its own, and its parameters'. */
  readonly hidden: ReadonlySet<string>;
  readonly idioms: ReadonlyMap<string, string>;
}

export interface FileSpelling extends Spelling {
  columnClass(): string;
}

/** Prints twice: the functions that the code needs decide the style in which all are spelled. */
export function withSpelling<Result>(
  around: Surroundings,
  print: (spelling: FileSpelling) => Result,
): { result: Result; imports: readonly NewImport[] } {
  const idiom = (name: string): string => around.idioms.get(name) ?? name;
  const needed = new Set<string>();
  print({
    sparkFunction: (name) => {
      needed.add(name);
      return `F.${name}`;
    },
    builtin: (name) => name,
    columnClass: () => "Column",
    idiom,
  });
  const names = new Namespace(around.place, around.anchor, around.hidden, needed);
  const result = print({
    sparkFunction: (name) => names.sparkFunction(name),
    builtin: (name) => names.builtin(name),
    columnClass: () => names.columnClass(),
    idiom,
  });
  return { result, imports: names.additions };
}
