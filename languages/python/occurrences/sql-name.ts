/** The places from which SQL may call a registered function, beside the queries that are read. */

import { inGaps, inTexts, type Occurrence, wordPattern } from "../../occurrences.js";
import { callOf } from "../names/arguments.js";
import { definitionsOf } from "../names/definitions.js";
import { notebookOf } from "../names/notebooks.js";
import { moduleOf, type PythonModule } from "../names/project.js";
import { modulesAt, pathsWhere } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, stringValue } from "../syntax/walk.js";
import type { SqlCall } from "../udfs/site.js";
import { pathsSharing } from "../udfs/sql/sessions.js";
import { evaluate, rootEnvironment } from "../udfs/values/evaluate.js";
import { displayValue } from "../udfs/values/containers.js";
import * as K from "../udfs/values/known.js";
import { occurrenceAt } from "./place.js";

const NAMES_SQL_FILE = /\.[sh]ql["']/;

/** The first that there is. */
export function hiddenQueryOf(
  name: string,
  registration: Ast.Node,
  seen: readonly SqlCall[],
): Occurrence | null {
  const [first] = occurrencesInSql(name, moduleOf(registration), seen);
  return first ?? null;
}

function* occurrencesInSql(
  name: string,
  home: PythonModule,
  seen: readonly SqlCall[],
): Generator<Occurrence> {
  const { sources } = home.project;
  const word = wordPattern(name);
  // Scala and Java may give the name to `callUDF`.
  const byName = String.raw`\bcall_?(udf|function)\(\s*["']${word}`;
  const pattern = new RegExp(String.raw`${word}\x60?\s*\(|${byName}`, "i");
  yield* inTexts(sources, home.path, name, () => ({ claim: "use", pattern }));
  yield* inGaps(sources, home.path, "code");
  yield* inGaps(sources, home.path, "queries");

  const sharing = [home, ...modulesAt(home, pathsSharing(home, name))];
  for (const module of sharing) yield* inUnreadCells(module, pattern);
  for (const module of new Set([home, ...seen.map(({ node }) => moduleOf(node))])) {
    yield* runsOfUnknownText(module).map((node) => occurrenceAt(node, "use", "the query at"));
  }
  for (const module of sharing) {
    yield* templatesWith(module, name).map((node) => occurrenceAt(node, "use", "the string at"));
  }

  // The file may lie outside the project.
  const namesFile = (text: string): boolean => NAMES_SQL_FILE.test(text);
  for (const path of [home.path, ...pathsWhere(home, namesFile, "sql")]) {
    const offset = (sources.read(path) ?? "").search(NAMES_SQL_FILE);
    if (offset >= 0) yield { claim: "use", path, offset, what: "the file that is named at" };
  }
}

/** A file that doesn't parse counts as one such cell. */
function inUnreadCells(module: PythonModule, pattern: RegExp): Occurrence[] {
  const { path, text, error, tree } = module;
  return (error ? [tree] : (notebookOf(module)?.unread ?? [])).flatMap(({ start, end }) => {
    const offset = text.slice(start, end).search(pattern);
    const what = "the code that can't be checked, at";
    return offset < 0 ? [] : { claim: "use", path, offset: start + offset, what };
  });
}

function runsOfUnknownText({ scopes }: PythonModule): Ast.Call[] {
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
    .filter((call) => {
      const texts = K.anyItemOf(displayValue(call.args, rootEnvironment(call)));
      // Other text of unknown content is a template, whose calls are seen.
      const mayBeTemplate = !call.args.some(isParameter);
      return texts.some(({ kind }) => kind !== "constant" && !(kind === "text" && mayBeTemplate));
    });
}

/** `f"{function}(note)"` */
function templatesWith({ tree }: PythonModule, name: string): Ast.JoinedStr[] {
  const mayBeName = (known: K.Known): boolean =>
    (K.stringOf([known]) ?? name).toLowerCase() === name.toLowerCase();
  return findAll(tree, "JoinedStr").filter(({ values }) =>
    values.some(
      (part, i) =>
        part.type !== "Constant" &&
        stringValue(values[i + 1])?.startsWith("(") &&
        evaluate(part.value).some(mayBeName),
    ),
  );
}
