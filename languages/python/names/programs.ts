/** Which files may run in one program, and so share a Spark session. Only their text is read. */

import { dirname, join } from "node:path";
import { mentionsWord, outlineOf } from "./outline.js";
import type { Project, PythonModule } from "./project.js";
import { stemOf } from "./notebooks.js";
import { pathsWhere } from "./search.js";

/** The files that may import this one, or run it. */
export function loadersOf(home: PythonModule, path: string): string[] {
  const { project } = home;
  const stem = stemOf(path);
  const mayLoad = (text: string, other: string): boolean => {
    if (other === path || !text.includes(stem)) return false;
    const { imports, importedNames, loadsByName } = outlineOf(project, other);
    const isImported =
      mentionsWord(importedNames, stem) || imports.some(({ source }) => mentionsWord(source, stem));
    return isImported || loadsByName;
  };
  const others = pathsWhere(home, mayLoad, stem);
  return mayLoad(home.text, home.path) ? [home.path, ...others] : others;
}

/** The outermost package that holds the file. Code outside the project may import any part of it. */
function packageOf(project: Project, path: string): string {
  const folder = dirname(path);
  const isPackage = folder !== path && project.sources.read(join(folder, "__init__.py")) !== null;
  return isPackage ? packageOf(project, folder) : path;
}

/** The file itself, and all that may lead to its being run. */
function startsOf(home: PythonModule, path: string): string[] {
  const starts = new Set([path]);
  for (const start of starts) for (const loader of loadersOf(home, start)) starts.add(loader);
  return [...starts];
}

export function mayRunTogether(home: PythonModule, path: string): boolean {
  const { project } = home;
  const [ours, theirs] = [startsOf(home, home.path), startsOf(home, path)];
  const mayLoadAny = (start: string): boolean => outlineOf(project, start).loadsByName;
  if (ours.some(mayLoadAny) || theirs.some(mayLoadAny)) return true;
  const packages = new Set(theirs.map((start) => packageOf(project, start)));
  return ours.some((start) => packages.has(packageOf(project, start)));
}
