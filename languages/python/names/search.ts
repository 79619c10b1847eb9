/** Finds the files worth parsing, by their text. */
import { basename, dirname, sep } from "node:path";
import { isPythonSource as isPython } from "../../../text/file-kinds.js";
import { filesPassing, filesThatMayMention, pathsTo, textToSearch } from "../../sources.js";
import { type Importer, mayLeadTo } from "./imports.js";
import { stemOf } from "./notebooks.js";
import { attributePattern, mentionsWord, outlineOf, type WrittenImport } from "./outline.js";
import type { PythonModule } from "./project.js";

type Test = (text: string, path: string) => boolean;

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
  const test: Test = (text, path) => isPython(path) && mentionsWord(text, word);
  const paths = filesPassing(home.project.sources, home.path, word, `word ${word}`, test);
  return paths.filter((path) => path !== home.path);
}

/**
 * The other files that have the name and pass a test of their text, and that may take the name from
 * `home` or through star imports. `key` names the test.
 */
function pathsImporting(
  home: Importer,
  name: string,
  key: string,
  test: (text: string, path: string, stem: string | null) => boolean,
): string[] {
  const { sources } = home.project;
  const passing = (words: string, stem: string | null): readonly string[] =>
    filesPassing(
      sources,
      home.path,
      words,
      `${key} ${stem}`,
      (text, path) =>
        isPython(path) &&
        mentionsWord(text, name) &&
        (stem === null || mentionsWord(text, stem)) &&
        test(text, path, stem),
    );
  const found = relaysOf(home).flatMap((relay) => {
    const stem = stemOf(relay);
    const naming = passing(`${name} ${stem}`, stem);
    if (basename(relay) !== "__init__.py") return naming;
    const folder = dirname(relay) + sep;
    return [...naming, ...passing(name, null).filter((path) => path.startsWith(folder))];
  });
  return [...new Set(found)].filter((path) => path !== home.path).sort();
}

/** The other modules that may take a name from `home`, and whose text has this shape. */
export function modulesImporting(home: PythonModule, name: string, shape: RegExp): PythonModule[] {
  const { project } = home;
  const paths = pathsImporting(home, name, `${name} ${String(shape)}`, (text) => shape.test(text));
  if (paths.length === 0) return [];

  // Each file that takes the name may pass it on.
  const holders = new Set([home.path]);
  for (const path of holders) {
    for (const reader of pathsReading({ project, path }, name)) holders.add(reader);
  }
  const attribute = attributePattern(name);
  const mayHaveIt = (path: string): boolean => {
    const { text, runsNotebooks } = outlineOf(project, path);
    return holders.has(path) || runsNotebooks || attribute.test(text);
  };
  return modulesAt(home, paths.filter(mayHaveIt));
}

/** The other modules that may read a global of `home`: by an import, `%run`, `.name` or `getattr`. */
export function modulesReading(home: PythonModule, name: string): PythonModule[] {
  return modulesAt(home, pathsReading(home, name));
}

function pathsReading(home: Importer, name: string): string[] {
  const { project } = home;
  const importsOf = (path: string): WrittenImport[] =>
    outlineOf(project, path).imports.filter(
      ({ names, isStar }) => isStar || mentionsWord(names, name),
    );
  const importsFromHome = (path: string): boolean =>
    importsOf(path).some(({ source }) =>
      relaysOf(home).some((relay) => mayLeadTo({ project, path }, source, relay)),
    );

  const importing = pathsImporting(
    home,
    name,
    `import ${name}`,
    (_, path) => importsOf(path).length > 0,
  );
  const others = pathsImporting(home, name, `read ${name}`, (text, path, stem) => {
    const outline = outlineOf(project, path);
    if (outline.runsNotebooks) return true;
    if (text.includes("getattr") && new RegExp(`["']${name}["']`).test(text)) return true;
    return attributePattern(name).test(text) && (stem === null || outline.mayReadFrom(stem, name));
  });
  return [...new Set([...importing.filter(importsFromHome), ...others])].sort();
}

/** The file itself, and those that may pass all its names on, each under all its paths. */
export function relaysOf(home: Importer): readonly string[] {
  const { project } = home;
  const answers = project.memo<string, readonly string[]>(relaysOf);
  const known = answers.get(home.path);
  if (known) return known;

  const relays = pathsTo(project.sources, home.path);
  for (const relay of relays) {
    const stem = stemOf(relay);
    const mayTakeAll: Test = (text, path) => {
      const { imports, runsNotebooks } = outlineOf(project, path);
      const isStarOn = ({ source, isStar }: WrittenImport): boolean =>
        isStar && (source.endsWith(stem) || source.endsWith("."));
      return isPython(path) && (imports.some(isStarOn) || (runsNotebooks && mayRun(text, stem)));
    };
    // A package's `import sub` lets others write `package.sub.name`, which names `sub` anyway.
    const passesOn = (path: string): boolean => {
      const { imports, runsNotebooks, text } = outlineOf(project, path);
      return (
        imports.some(
          ({ source, isStar }) => isStar && mayLeadTo({ project, path }, source, relay),
        ) ||
        (runsNotebooks && mayRun(text, stem))
      );
    };
    const takers = filesPassing(project.sources, home.path, stem, `* ${stem}`, mayTakeAll);
    const added = takers.filter((path) => !relays.includes(path) && passesOn(path));
    relays.push(...added.flatMap((path) => pathsTo(project.sources, path)));
  }
  answers.set(home.path, relays);
  return relays;
}

/** Databricks also takes the path of `%run` on a later line. */
function mayRun(text: string, stem: string): boolean {
  const lines = text.match(/^.*%run\b.*|^# MAGIC[ \t]+\S+[ \t]*$/gm) ?? [];
  return lines.some((line) => mentionsWord(line, stem));
}

/** Whether some notebook of the project may run this one. */
export function mayBeRun({ project }: PythonModule, path: string): boolean {
  const runs: Test = (text) => text.includes("%run");
  return pathsTo(project.sources, path).some(
    (each) => filesPassing(project.sources, path, `run ${stemOf(each)}`, "%run", runs).length > 0,
  );
}
