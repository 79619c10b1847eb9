/** Signs that a job runs SQL whose text isn't in its code, and which may call a registered function. */
import { callOf } from "../../names/arguments.js";
import { definitionsOf } from "../../names/definitions.js";
import { moduleOf, type PythonModule } from "../../names/project.js";
import { pathsWhere } from "../../names/search.js";
import type * as Ast from "../../syntax/ast.js";
import { findAll, stringValue } from "../../syntax/walk.js";
import { displayValue, evaluate, rootEnvironment } from "../values/evaluate.js";
import * as K from "../values/known.js";
import type { SqlCall } from "../site.js";

const NAMES_SQL_FILE = /\.[sh]ql["']/;

export function mayRunHiddenQueries(
  name: string,
  registration: Ast.Node,
  seen: readonly SqlCall[],
): boolean {
  const home = moduleOf(registration);
  const namesFile = (text: string): boolean => NAMES_SQL_FILE.test(text);
  if (namesFile(home.text) || pathsWhere(home, namesFile, "sql").length > 0) return true;
  const modules = new Set([home, ...seen.map(({ node }) => moduleOf(node))]);
  return [...modules].some((module) => runsUnknownText(module) || fillsInName(module, name));
}

function runsUnknownText({ scopes }: PythonModule): boolean {
  const callees = [
    ...["sql", "selectExpr", "expr"].flatMap((method) => scopes.attributes.get(method) ?? []),
    ...scopes.root.lookup("expr").loads,
  ];
  const isParameter = (node: Ast.Expression): boolean =>
    node.type === "Name" &&
    definitionsOf(node).some(
      (each) => each.kind === "store" && each.name.parent?.type === "Parameter",
    );
  return callees
    .flatMap((callee) => callOf(callee) ?? [])
    .some((call) => {
      const texts = K.anyItemOf(displayValue(call.args, rootEnvironment(call)));
      // Other text of unknown content is a template, whose calls are seen.
      const mayBeTemplate = !call.args.some(isParameter);
      return texts.some(({ kind }) => kind !== "constant" && !(kind === "text" && mayBeTemplate));
    });
}

/** `f"{function}(note)"` */
function fillsInName({ tree }: PythonModule, name: string): boolean {
  const mayBeName = (known: K.Known): boolean =>
    (K.stringOf([known]) ?? name).toLowerCase() === name.toLowerCase();
  return findAll(tree, "JoinedStr").some(({ values }) =>
    values.some(
      (part, i) =>
        part.type !== "Constant" &&
        stringValue(values[i + 1])?.startsWith("(") &&
        evaluate(part.value).some(mayBeName),
    ),
  );
}
