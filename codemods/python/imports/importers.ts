/** What a file's global names mean to the files that import it. */

import {
  attributePattern,
  mentionsWord,
  outlineOf,
} from "../../../languages/python/names/outline.js";
import type { PythonModule } from "../../../languages/python/names/project.js";
import type { Variable } from "../../../languages/python/names/scopes.js";
import { stemOf } from "../../../languages/python/names/notebooks.js";
import { filesPassing, pathsTo } from "../../../languages/sources.js";
import { sourceOf } from "./bindings.js";

/**
 * Whether another file may read `name` from this one, or would get it by a star import or `%run`
 * where it `minds` that.
 * Modules are matched by their last name alone, which errs towards yes.
 */
export function mayConcernOthers(
  module: PythonModule,
  name: string,
  minds: (variable: Variable) => boolean = ({ loads }) => loads.length > 0,
): boolean {
  const { project } = module;
  const seen = new Set([module.path]);
  const attribute = attributePattern(name);

  const concerns = (path: string): boolean => stemsOf(module, path).some(concernsAs);
  const concernsAs = (stem: string): boolean => {
    return importersOf(module, stem).some(
      ({ path: otherPath, text, mayTakeAll, names, mayHold }) => {
        const mayTake =
          mayTakeAll || mentionsWord(names, name) || (mayHold && attribute.test(text));
        if (!mayTake || seen.has(otherPath)) return false;
        const other = project.module(otherPath);
        if (!other) return false;
        if (other.error) return seemsToImport(text, stem) && wordsIn(text).includes(name);
        if (readsByName(other, stem, name)) return true;
        if (!takesAll(other, stem)) return false;
        seen.add(otherPath);
        const variable = other.scopes.root.variables.get(name);
        return (variable !== undefined && minds(variable)) || concerns(otherPath);
      },
    );
  };
  return concerns(module.path);
}

function stemsOf({ project }: PythonModule, path: string): string[] {
  return [...new Set(pathsTo(project.sources, path).map(stemOf))];
}

/** What a file's text shows that it may take from a module. Others aren't worth a parse. */
interface Importer {
  readonly path: string;
  readonly text: string;
  readonly mayTakeAll: boolean;
  /** What follows `from module import`. */
  readonly names: string;
  /** Whether it may have a name for the module itself. */
  readonly mayHold: boolean;
}

function importersOf({ project, path: home }: PythonModule, stem: string): readonly Importer[] {
  const answers = project.memo<string, readonly Importer[]>(importersOf);
  const key = `${home}:${stem}`;
  const known = answers.get(key);
  if (known) return known;

  const describe = (path: string): Importer => {
    const { imports, runsNotebooks, importedNames, text } = outlineOf(project, path);
    const own = imports.filter(({ source }) => endsWith(source, stem));
    const mayTakeAll = runsNotebooks || own.some(({ isStar }) => isStar);
    const names = own.map((each) => each.names).join();
    return { path, text, mayTakeAll, names, mayHold: mentionsWord(importedNames, stem) };
  };
  const mayImport = (text: string, path: string): boolean => {
    if (!text.includes(stem)) return false;
    const { mayTakeAll, mayHold, names } = describe(path);
    return mayTakeAll || mayHold || names !== "";
  };
  const paths = filesPassing(project.sources, home, stem, `importer ${stem}`, mayImport);
  const importers = paths.map(describe);
  answers.set(key, importers);
  return importers;
}

function wordsIn(text: string): string[] {
  return text.split(/[^\p{ID_Continue}]+/u);
}

/** For a file that doesn't parse. */
function seemsToImport(text: string, stem: string): boolean {
  const lines = text.match(/^.*(\bimport\b|%run\b).*$/gm) ?? [];
  return lines.some((line) => wordsIn(stem).every((word) => wordsIn(line).includes(word)));
}

function endsWith(dotted: string, stem: string): boolean {
  return dotted.slice(dotted.lastIndexOf(".") + 1) === stem || /^\.+$/.test(dotted);
}

function readsByName({ scopes }: PythonModule, stem: string, name: string): boolean {
  const aliases = scopes.imports.flatMap(({ names }) => names);
  const holders = aliases.filter((each) => endsWith(each.name, stem)).map((a) => a.asname ?? stem);
  const isRead = (scopes.attributes.get(name) ?? []).some(({ value }) =>
    holders.includes(
      value.type === "Name" ? value.id : value.type === "Attribute" ? value.attr : "",
    ),
  );
  const isImported = scopes.imports.some(
    (each) => endsWith(sourceOf(each), stem) && each.names.some((alias) => alias.name === name),
  );
  return isRead || isImported;
}

function takesAll({ scopes, text }: PythonModule, stem: string): boolean {
  const runs = text.match(/%run\s[^]{0,300}/g) ?? [];
  const isStar = scopes.imports.some(
    (each) => each.type === "ImportFrom" && each.isStar && endsWith(sourceOf(each), stem),
  );
  return isStar || runs.some((run) => run.includes(stem));
}
