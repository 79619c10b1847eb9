/** Finds the files worth parsing, by their text. */
import { basename, dirname, extname, sep } from "node:path";
import { filesThatMayMention, textToSearch } from "../../sources.js";
import type { PythonModule } from "./project.js";

function mentionsWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  }
  return false;
}

/** The paths of the project's other Python files whose text passes a test, which needs `words`. */
export function pathsWhere(
  home: PythonModule,
  test: (text: string, path: string) => boolean,
  words = "",
): string[] {
  const { sources } = home.project;
  const paths =
    words === "" ? sources.projectFiles(home.path) : filesThatMayMention(sources, home.path, words);
  return paths.filter((path) => {
    if (path === home.path || !(path.endsWith(".py") || path.endsWith(".ipynb"))) return false;
    return test(textToSearch(sources, path), path);
  });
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

/** The other modules that may take a name from `home`, directly or through star imports. */
export function modulesImporting(home: PythonModule, name: string, shape?: RegExp): PythonModule[] {
  const { sources } = home.project;
  const paths = pathsMentioning(home, name).filter((path) => {
    const text = textToSearch(sources, path);
    return mayImport(path, text, relaysOf(home)) && (!shape || shape.test(text));
  });
  return modulesAt(home, paths);
}

const WILDCARD = /import\s*\*|%run\b/;

/** The file itself, and those that may pass all its names on. */
function relaysOf(home: PythonModule): readonly string[] {
  const answers = home.project.memo<PythonModule, readonly string[]>(relaysOf);
  const known = answers.get(home);
  if (known) return known;

  const relays = [home.path];
  for (const relay of relays) {
    const stem = stemOf(relay);
    const relaying = pathsWhere(
      home,
      (text, path) => {
        if (relays.includes(path) || !text.includes(stem)) return false;
        const lines = text.split("\n").filter((line) => mentionsWord(line, stem));
        // A package's `import sub` lets others write `package.sub.name`, which names `sub` anyway.
        return lines.some((line) => WILDCARD.test(line) || /^# MAGIC\s+\S+\s*$/.test(line));
      },
      stem,
    );
    relays.push(...relaying);
  }
  answers.set(home, relays);
  return relays;
}

/** Whether some notebook of the project may run this one. */
export function mayBeRun({ project: { sources } }: PythonModule, path: string): boolean {
  return filesThatMayMention(sources, path, `run ${stemOf(path)}`).some((runner) =>
    textToSearch(sources, runner).includes("%run"),
  );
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
