/** Finds the files worth parsing, by their text. */
import { basename, dirname, extname, sep } from "node:path";
import { filesThatMayMention, textToSearch } from "../../sources.js";
import { mayLeadTo } from "./imports.js";
import { attributePattern, mentionsWord, outlineOf } from "./outline.js";
import type { PythonModule } from "./project.js";

type Test = (text: string, path: string) => boolean;

function isPython(path: string): boolean {
  return path.endsWith(".py") || path.endsWith(".ipynb");
}

/** The paths of the project's other Python files whose text passes a test, which needs `words`. */
export function* eachPathWhere(home: PythonModule, test: Test, words: string): Generator<string> {
  const { sources } = home.project;
  for (const path of filesThatMayMention(sources, home.path, words)) {
    if (path !== home.path && isPython(path) && test(textToSearch(sources, path), path)) yield path;
  }
}

export function pathsWhere(home: PythonModule, test: Test, words = ""): string[] {
  return [...eachPathWhere(home, test, words)];
}

export function modulesAt(home: PythonModule, paths: readonly string[]): PythonModule[] {
  return paths.flatMap((path) => home.project.module(path) ?? []);
}

/** The other files in which a word stands. */
export function pathsMentioning(home: PythonModule, word: string): readonly string[] {
  const answers = home.project.memo<string, readonly string[]>(pathsMentioning);
  const key = `${home.path}:${word}`;
  let paths = answers.get(key);
  if (!paths)
    answers.set(key, (paths = pathsWhere(home, (text) => mentionsWord(text, word), word)));
  return paths;
}

/** The other files that have the name, and may take it from `home` or through star imports. */
function pathsImporting(home: PythonModule, name: string, test: Test): string[] {
  const { sources } = home.project;
  const relays = relaysOf(home);
  const found = relays.flatMap((relay) => {
    const folder = basename(relay) === "__init__.py" ? dirname(relay) + sep : null;
    const stem = stemOf(relay);
    const members =
      folder === null
        ? []
        : filesThatMayMention(sources, home.path, name).filter((path) => path.startsWith(folder));
    const others = filesThatMayMention(sources, home.path, `${name} ${stem}`);
    return [...members, ...others];
  });
  return [...new Set(found)].sort().filter((path) => {
    if (path === home.path || !isPython(path)) return false;
    const text = textToSearch(sources, path);
    return test(text, path) && mentionsWord(text, name) && mayImport(path, text, relays);
  });
}

/** The other modules that may take a name from `home`, and whose text has this shape. */
export function modulesImporting(home: PythonModule, name: string, shape: RegExp): PythonModule[] {
  return modulesAt(
    home,
    pathsImporting(home, name, (text) => shape.test(text)),
  );
}

/** The other modules that may read a global of `home`: by an import, `%run`, `.name` or `getattr`. */
export function modulesReading(home: PythonModule, name: string): PythonModule[] {
  const { project } = home;
  const attribute = attributePattern(name);
  const mayRead = (text: string, path: string): boolean => {
    const { imports, runsNotebooks } = outlineOf(project, path);
    const isImported = imports.some(
      ({ source, names, isStar }) =>
        (isStar || mentionsWord(names, name)) &&
        relaysOf(home).some((relay) => mayLeadTo({ project, path }, source, relay)),
    );
    return isImported || runsNotebooks || attribute.test(text) || text.includes("getattr");
  };
  return modulesAt(home, pathsImporting(home, name, mayRead));
}

/** The file itself, and those that may pass all its names on. */
function relaysOf(home: PythonModule): readonly string[] {
  const { project } = home;
  const answers = project.memo<PythonModule, readonly string[]>(relaysOf);
  const known = answers.get(home);
  if (known) return known;

  const relays = [home.path];
  for (const relay of relays) {
    const stem = stemOf(relay);
    const passesOn = (text: string, path: string): boolean => {
      if (relays.includes(path)) return false;
      const { imports, runsNotebooks } = outlineOf(project, path);
      // A package's `import sub` lets others write `package.sub.name`, which names `sub` anyway.
      return (
        imports.some(
          ({ source, isStar }) => isStar && mayLeadTo({ project, path }, source, relay),
        ) ||
        (runsNotebooks && mayRun(text, stem))
      );
    };
    relays.push(...pathsWhere(home, passesOn, stem));
  }
  answers.set(home, relays);
  return relays;
}

/** Databricks also takes the path of `%run` on a later line. */
function mayRun(text: string, stem: string): boolean {
  const lines = text.match(/^.*%run\b.*|^# MAGIC[ \t]+\S+[ \t]*$/gm) ?? [];
  return lines.some((line) => mentionsWord(line, stem));
}

/** Whether some notebook of the project may run this one. */
export function mayBeRun({ project }: PythonModule, path: string): boolean {
  const answers = project.memo<string, boolean>(mayBeRun);
  const answer =
    answers.get(path) ??
    filesThatMayMention(project.sources, path, `run ${stemOf(path)}`).some(
      (runner) => outlineOf(project, runner).runsNotebooks,
    );
  answers.set(path, answer);
  return answer;
}

export function stemOf(path: string): string {
  const stem = basename(path, extname(path));
  return stem === "__init__" ? basename(dirname(path)) : stem;
}

function mayImport(path: string, text: string, relays: readonly string[]): boolean {
  return relays.some((relay) => {
    const isInPackage = basename(relay) === "__init__.py" && path.startsWith(dirname(relay) + sep);
    return isInPackage || mentionsWord(text, stemOf(relay));
  });
}
