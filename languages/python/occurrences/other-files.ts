/** The other files that may have a global of a module: code that we can't link to it, and texts. */

import { inTexts, type Occurrence, wordPattern } from "../../occurrences.js";
import { textToSearch } from "../../sources.js";
import { definitionsOf } from "../names/definitions.js";
import type { Denotation } from "../names/denotation.js";
import { importedModule, isLibrary } from "../names/imports.js";
import type { PythonModule } from "../names/project.js";
import { referencesTo } from "../names/references.js";
import { resolve } from "../names/resolve.js";
import { modulesAt, pathsMentioning } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { occurrenceAt } from "./place.js";
import { evaluationsIn, type Sought } from "./strings.js";

/** These speak of a name, and don't run it, unless they are notebooks that jupytext saved. */
const DESCRIBES_CODE = /\.(rst|md|txt|pyi)$/i;
const JUPYTEXT_HEADER = /^---[^]{0,2000}?\b(jupytext|kernelspec):/;

/** Those that have the name, and either the module's name or a patch that may be of any module. */
export function filesNaming(home: PythonModule, { name, stems }: Sought): PythonModule[] {
  const sign = new RegExp(String.raw`${wordPattern(...stems)}|[}"']\.${name}["'.]`);
  const paths = pathsMentioning(home, name).filter((path) =>
    sign.test(textToSearch(home.project.sources, path)),
  );
  return modulesAt(home, paths);
}

/**
 * A file may get the name in a way that we can't link: from a package that is installed under
 * another name than its folder's, or by running the module's text, as `exec` and `%run` do.
 */
export function* inUnlinkedCode(
  home: PythonModule,
  { name, stems }: Sought,
  other: PythonModule,
  isPeer: boolean,
): Generator<Occurrence> {
  const { imports, attributes, root } = other.scopes;
  const mayBeHome = (source: Denotation): boolean =>
    source.kind === "external" &&
    stems.includes(source.name.split(".").at(-1) ?? "") &&
    !isLibrary(source.name);

  const unlinked = imports
    .filter((each) => each.type === "ImportFrom")
    .filter((each) => mayBeHome(importedModule(each)));
  for (const alias of unlinked.flatMap(({ names }) => names)) {
    if (alias.name === name) yield occurrenceAt(alias, "use", "the import at");
  }
  for (const attribute of attributes.get(name) ?? []) {
    if (mayBeHome(resolve(attribute.value))) yield occurrenceAt(attribute, "use", "the code at");
  }

  const takesAll =
    isPeer ||
    unlinked.some(({ isStar }) => isStar) ||
    evaluationsIn(other.tree).some(({ isOpen }) => isOpen);
  const isFree = (load: Ast.Name): boolean =>
    definitionsOf(load).every(({ kind }) => kind === "unseen");
  const isFollowed = (load: Ast.Name): boolean =>
    home.scopes.root
      .lookup(name)
      .stores.some((store) => referencesTo(store).found.some(({ node }) => node === load));
  for (const load of takesAll ? root.lookup(name).loads.filter(isFree) : []) {
    yield occurrenceAt(load, isFollowed(load) ? "need" : "use", "the code at");
  }
}

export function inOtherTexts(home: PythonModule, sought: Sought): Occurrence[] {
  const [word, stem] = [wordPattern(sought.name), wordPattern(...sought.stems)];
  const pattern = new RegExp(word);
  const qualified = new RegExp(String.raw`${stem}(?:\.py)?[.:]+${word}`);
  const imported = new RegExp(String.raw`${stem}\s+import\b|(\bimport|%run)\b.*${stem}`);
  const runsAnyText = evaluationsIn(home.tree).some(({ isOpen }) => isOpen);
  return inTexts(home.project.sources, home.path, sought.name, (text, path) => {
    const claim = DESCRIBES_CODE.test(path) && !JUPYTEXT_HEADER.test(text) ? "need" : "use";
    if (qualified.test(text)) return { claim, pattern: qualified };
    if (imported.test(text)) return { claim, pattern };
    const mayBeGiven = runsAnyText || (new RegExp(stem).test(text) && sought.mayBeLoaded());
    return claim === "use" && mayBeGiven ? { claim, pattern } : null;
  });
}

/** Whether another file has the word, and no such name of its own. */
export function hasNamesake(home: PythonModule, name: string): boolean {
  const definesOwn = new RegExp(String.raw`\bdef\s+${name}\b|^\s*${name}\s*=`, "m");
  return pathsMentioning(home, name).some(
    (path) => !definesOwn.test(textToSearch(home.project.sources, path)),
  );
}
