/** The notebooks that share their globals through `%run`. */
import { filesPassing, pathsTo, textToSearch } from "../../sources.js";
import { importedModule, type Wildcard, wildcardsOf } from "./imports.js";
import { stemOf } from "./notebooks.js";
import { memoized, moduleOf, type PythonModule } from "./project.js";
import { modulesAt } from "./search.js";
import type * as Ast from "../syntax/ast.js";

/** `%run $path` or `%run {path}` */
const RUNS_ANY = /%run\s+(-\S+\s+)*\S*[${]\w/;

function runsIn(module: PythonModule): Wildcard[] {
  return wildcardsOf(module).filter(({ type }) => type === "Magic");
}

/** A `%run` that we can't follow may be of any notebook that has the name. */
function directRunnersOf(target: PythonModule): PythonModule[] {
  const { sources } = target.project;
  const stems = pathsTo(sources, target.path).map((path) => stemOf(path).toLowerCase());
  const mayName = (text: string): boolean =>
    (text.match(/%run\b.*/g) ?? []).some(
      (line) => RUNS_ANY.test(line) || stems.some((stem) => line.toLowerCase().includes(stem)),
    );
  const runsIt = (run: Wildcard): boolean => {
    const found = importedModule(run);
    if (found.kind === "module") return found.module === target;
    return run.type === "Magic" && mayName(run.text);
  };
  const runners = filesPassing(sources, target.path, "run", "%run", (text) =>
    text.includes("%run"),
  );
  const paths = runners.filter((path) => mayName(textToSearch(sources, path)));
  return modulesAt(target, paths).filter((module) => runsIn(module).some(runsIt));
}

/** The notebooks that may run this one, at any remove. */
export function runnersOf(module: PythonModule): PythonModule[] {
  const found = new Set([module]);
  for (const each of found) for (const runner of directRunnersOf(each)) found.add(runner);
  return [...found].slice(1);
}

const peersOfTree = memoized<Ast.Module, readonly PythonModule[]>((tree) => {
  const home = moduleOf(tree);
  const found = new Set([home, ...runnersOf(home)]);
  for (const each of found) {
    for (const run of runsIn(each).map(importedModule))
      if (run.kind === "module") found.add(run.module);
  }
  return [...found].slice(1);
}, []);

/** Those that may run this one, and all that any of them or this one runs. */
export function peersOf(module: PythonModule): readonly PythonModule[] {
  return peersOfTree(module.tree);
}
