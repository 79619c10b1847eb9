/** The expressions of a project that give one module as an object. */

import { basename, dirname, sep } from "node:path";
import { escapeRegex, wordPattern } from "../../occurrences.js";
import { filesPassing } from "../../sources.js";
import { callOf } from "../names/arguments.js";
import { candidatesOf } from "../names/denotation.js";
import { stemOf } from "../names/notebooks.js";
import { mentionsWord } from "../names/outline.js";
import { memoized, moduleOf, type PythonModule, textOf } from "../names/project.js";
import { resolve } from "../names/resolve.js";
import { modulesAt, relaysOf } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { findAll, stringValue } from "../syntax/walk.js";
import { templateOf } from "../udfs/sql/strings.js";
import { HOLE } from "../../../job/sql/tokens.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { stringOf } from "../udfs/values/known.js";
import { calleeWord } from "./place.js";

/** The calls that load a module by its name or its path. */
const LOADERS = [
  "import_module",
  "__import__",
  "importorskip",
  "module_from_spec",
  "load_module",
  "load_source",
  "run_module",
  "run_path",
];
const LISTS_MODULES = /\b(iter_modules|walk_packages|listdir|scandir|iterdir|r?glob|walk)\(/;

/** Those that an import statement binds. */
function importedValues(home: PythonModule, path: string): Ast.Expression[] {
  const { project } = home;
  const stem = stemOf(path);
  // Most files only read `module.name`, and aren't worth a parse.
  const bare = String.raw`${wordPattern(stem)}(?!\.(?!__)\w+\b(?! *=[^=]))`;
  const holdsIt = new RegExp(
    String.raw`^(?![ \t]*(?:from|import|#))(?=.*${bare})|${wordPattern(stem)}\s+as\b`,
    "m",
  );
  const isImported = new RegExp(
    String.raw`\bimport\b[^=]*?${wordPattern(stem)}|\.${escapeRegex(stem)}\b`,
  );
  const test = (text: string): boolean => holdsIt.test(text) && isImported.test(text);
  const paths = filesPassing(project.sources, home.path, `import ${stem}`, `holds ${stem}`, test);

  const relays = relaysOf(home);
  const isIt = (node: Ast.Expression): boolean =>
    candidatesOf(resolve(node)).some(
      (each) => each.kind === "module" && relays.includes(each.module.path),
    );
  return modulesAt(home, paths).flatMap(({ scopes }) => {
    const aliases = scopes.imports.flatMap(({ names }) => names);
    const named = aliases.filter(({ name }) => name.split(".").at(-1) === stem);
    return [...named.map(({ target }) => target), ...(scopes.attributes.get(stem) ?? [])].filter(
      isIt,
    );
  });
}

interface Load {
  readonly node: Ast.Expression;
  /** What it may load, as dotted names with a hole for each part that can't be known. */
  readonly templates: readonly string[];
}

interface Loading {
  readonly node: Ast.Expression;
  readonly given: Ast.Expression | undefined;
}

function templatesOf(given: Ast.Expression | undefined): string[] {
  if (!given) return [HOLE];
  if (textOf(given) === "__name__") return [stemOf(moduleOf(given).path)];
  const known = evaluate(given).map((each) => stringOf([each]));
  if (known.every((each) => each !== null)) return known;
  const [held] = given.type === "Name" ? candidatesOf(resolve(given)) : [];
  const value = held?.kind === "value" && resolve(given).kind === "value" ? held.expression : given;
  // A path is often joined from parts, of which the last names the file.
  const last = findAll(value, "Constant").map(stringValue).at(-1) ?? "";
  return [value.type !== "JoinedStr" && /^[\w/]+\.py$/.test(last) ? last : templateOf(value)];
}

/** Also under the name that an import gives it. */
function callsNamed({ scopes }: PythonModule, word: string): Ast.Call[] {
  const aliases = scopes.imports.flatMap(({ names }) => names).filter(({ name }) => name === word);
  const spellings = new Set([word, ...aliases.map(({ target }) => target.id)]);
  const callees = [...spellings].flatMap((spelling) => scopes.names.get(spelling) ?? []);
  return [...callees, ...(scopes.attributes.get(word) ?? [])].flatMap((each) => callOf(each) ?? []);
}

/** The ways of a file to reach itself, other than by `__name__`. */
function ownValues(home: PythonModule): Ast.Expression[] {
  const aliases = home.scopes.imports.flatMap(({ names }) => names);
  const main = aliases.filter(({ name }) => name === "__main__").map(({ target }) => target);
  return [...main, ...callsNamed(home, "getmodule")];
}

function targetOf(call: Ast.Call, word: string): Ast.Expression | undefined {
  if (word === "load_source") return call.args[1];
  if (word !== "module_from_spec" && word !== "load_module") return call.args[0];
  const makers = findAll(moduleOf(call).tree, "Call").filter((each) =>
    /^(spec_from_file_location|SourceFileLoader|find_spec)$/.test(calleeWord(each)),
  );
  return makers.length === 1 ? makers[0]?.args.at(-1) : call.args[0];
}

const loadsIn = memoized<Ast.Module, readonly Load[]>((tree) => {
  const module = moduleOf(tree);
  const { attributes } = module.scopes;
  const calls = LOADERS.flatMap((word) =>
    callsNamed(module, word).map((node) => ({ node, given: targetOf(node, word) })),
  );
  const entries = (attributes.get("modules") ?? []).flatMap(({ parent, value }): Loading[] => {
    if (textOf(value) !== "sys") return [];
    if (parent?.type === "Subscript" && parent.ctx === "load")
      return [{ node: parent, given: parent.slice }];
    const call = parent?.type === "Attribute" && parent.attr === "get" ? callOf(parent) : null;
    return call ? [{ node: call, given: call.args[0] }] : [];
  });
  return [...calls, ...entries].map(({ node, given }) => ({
    node,
    templates: templatesOf(given).map((each) => each.replace(/\.py$/, "").replaceAll("/", ".")),
  }));
}, []);

function loadsAround(home: PythonModule): Load[] {
  const { sources } = home.project;
  const paths = [...LOADERS, "sys.modules"].flatMap((words) =>
    filesPassing(sources, home.path, words, words, (text) => text.includes(words)),
  );
  return modulesAt(home, [...new Set(paths)]).flatMap(({ tree }) => loadsIn(tree));
}

/** Whether a load takes the file at `path`: `maybe` where nothing is known of what it takes. */
function takes({ node }: Load, template: string, path: string): boolean | "maybe" {
  const [stem, loader] = [stemOf(path), moduleOf(node)];
  if (!template.includes(HOLE)) {
    const last = template.split(".").at(-1);
    return last === stem || (last === "__main__" && path === loader.path);
  }
  const dotted = path.replace(/([\\/]__init__)?\.\w+$/, "").replaceAll(sep, ".");
  const parts = template.replace(/^\.+/, "").split(HOLE).map(escapeRegex);
  if (!new RegExp(`\\.${parts.join(".*")}$`).test(dotted)) return false;
  if (/\w/.test(template.replaceAll(HOLE, ""))) return true;
  const isNear =
    dirname(path) === dirname(loader.path) || mentionsWord(loader.text, basename(dirname(path)));
  return (LISTS_MODULES.test(loader.text) && isNear) || "maybe";
}

export function moduleValuesOf(
  home: PythonModule,
): Record<"certain" | "possible", Ast.Expression[]> {
  // No import can name any other file.
  const paths = relaysOf(home).filter((path) => path.endsWith(".py"));
  const named = paths.filter((path) => /^\w+$/.test(stemOf(path)));
  const certain = [...ownValues(home), ...named.flatMap((path) => importedValues(home, path))];
  const possible: Ast.Expression[] = [];
  for (const load of loadsAround(home)) {
    const isOwn = moduleOf(load.node) === home;
    const verdicts = (isOwn ? [home.path, ...paths] : paths).flatMap((path) =>
      load.templates.map((template) => takes(load, template, path)),
    );
    if (verdicts.includes(true)) certain.push(load.node);
    else if (verdicts.includes("maybe")) possible.push(load.node);
  }
  return { certain, possible };
}
