/** What a file's global names mean to the files that import it. */

import {
  attributePattern,
  mentionsWord,
  type Outline,
  outlineOf,
} from "../../../languages/python/names/outline.js";
import type { PythonModule } from "../../../languages/python/names/project.js";
import type { Variable } from "../../../languages/python/names/scopes.js";
import { stemOf } from "../../../languages/python/names/search.js";
import { filesThatMayMention } from "../../../languages/sources.js";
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

  /** Whether the file is worth a parse. */
  const mayTake = ({ imports, runsNotebooks, text }: Outline, stem: string): boolean =>
    imports.some(
      ({ source, names, isStar }) =>
        endsWith(source, stem) && (isStar || mentionsWord(names, name)),
    ) ||
    runsNotebooks ||
    (text.includes(name) && attribute.test(text));

  const concerns = (path: string): boolean => {
    const stem = stemOf(path);
    const files = filesThatMayMention(project.sources, module.path, stem).filter((each) =>
      /\.(py|ipynb)$/.test(each),
    );
    return files.some((otherPath) => {
      if (seen.has(otherPath)) return false;
      const outline = outlineOf(project, otherPath);
      const { text } = outline;
      if (!mayTake(outline, stem) || !text.includes(stem)) return false;
      const other = project.module(otherPath);
      if (!other) return false;
      if (other.error) return seemsToImport(text, stem) && wordsIn(text).includes(name);
      if (readsByName(other, stem, name)) return true;
      if (!takesAll(other, stem)) return false;
      seen.add(otherPath);
      const variable = other.scopes.root.variables.get(name);
      return (variable !== undefined && minds(variable)) || concerns(otherPath);
    });
  };
  return concerns(module.path);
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
  return dotted.split(".").at(-1) === stem || /^\.+$/.test(dotted);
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
