/**
 * The names under which a project passes `udf` on: aliases, partials and wrappers. They are read
 * from the text, with no parse, and err towards too many.
 */
import { filesThatMayMention, type Sources, textToSearch } from "../../sources.js";

const MAKERS = ["udf", "pandas_udf", "UserDefinedFunction"];
const MAKER = String.raw`(?:\w+\.)*(?:${MAKERS.join("|")})\b`;
/** A maker that hasn't been given its function yet. */
const WAITING = String.raw`(?:[\w.]*partial\(\s*${MAKER}|lambda[^:\n]*:\s*${MAKER}|${MAKER}(?!\((?!\s*(?:[)"']|\w+\s*=|[\w.]*Type\(|[\w.]*(?:[sS]chema|SCHEMA|[tT]ype|TYPE)\w*\s*\)))))`;
const RENAMED = new RegExp(
  String.raw`\b(?:${MAKERS.join("|")})\s+as\s+(\w+)|^[ \t]*(\w+)[ \t]*(?::[^=\n]+)?=\s*${WAITING}`,
  "gm",
);
const RETURNS_WAITING = new RegExp(String.raw`^\s*return\s+${WAITING}`);
const INDENTED_MAKER = new RegExp(
  String.raw`^([ \t]+)(?:return\s+|@|\w+\s*=\s*)(?:[\w.]*partial\(|lambda.*?)?${MAKER}`,
  "gm",
);
const DEF = /^([ \t]*)def\s+(\w+)\s*\(([^:]*(?::(?![ \t]*(?:#|$))[^:]*){0,40})/gm;
/** How far from a maker its function may be called. */
const REACH = 400;

function namesInText(text: string): string[] {
  const names = [...text.matchAll(RENAMED)].map(([, alias, target]) => alias ?? target ?? "");
  const makers = [...text.matchAll(INDENTED_MAKER)];
  const defs = makers.length > 0 ? [...text.matchAll(DEF)] : [];
  for (const { index, 1: indentation = "" } of makers) {
    let depth = indentation.length;
    const around = defs.toReversed().filter(({ index: start, 1: own = "" }) => {
      const encloses = start < index && own.length < depth;
      if (encloses) depth = own.length;
      return encloses;
    });
    const near = text.slice(index, index + REACH);
    const parameters = around.flatMap(({ 3: list = "" }) => list.match(/(?<=(^|,)\s*)\w+/g) ?? []);
    const isWrapped = (name: string): boolean =>
      new RegExp(
        String.raw`(udf\(|Function\(|\)\(|\bf=)\s*${name}\s*[,)]|(?<![\w.])${name}\(`,
      ).test(near);
    if (RETURNS_WAITING.test(near) || parameters.some(isWrapped)) {
      names.push(...around.map(({ 2: name = "" }) => name));
    }
  }
  return names;
}

const byFile = new WeakMap<Sources, Map<string, { text: string; names: readonly string[] }>>();
/** An index gives the same list until a file with the word changes. */
const byList = new WeakMap<readonly string[], readonly string[]>();

function namesInFile(sources: Sources, path: string): readonly string[] {
  const known = byFile.get(sources) ?? new Map<string, { text: string; names: string[] }>();
  byFile.set(sources, known);
  const text = textToSearch(sources, path);
  const earlier = known.get(path);
  const names = earlier?.text === text ? earlier.names : namesInText(text);
  known.set(path, { text, names });
  return names;
}

/** Those of the project that holds `path`. */
export function wrapperNames(sources: Sources, path: string): string[] {
  return MAKERS.flatMap((word) => {
    const paths = filesThatMayMention(sources, path, word);
    const known = sources.filesThatMayMention ? byList.get(paths) : undefined;
    const names = known ?? [...new Set(paths.flatMap((each) => namesInFile(sources, each)))];
    byList.set(paths, names);
    return names;
  });
}

/** All the files of a project are asked for the same names. */
let lastSearch: { names: string; pattern: RegExp } | undefined;

/** Whether a text imports anything, and has one of the names. */
export function mayUseWrapper(sources: Sources, path: string, text: string): boolean {
  if (!text.includes("import") && !text.includes("%run")) return false;
  const names = wrapperNames(sources, path).join("|");
  if (lastSearch?.names !== names)
    lastSearch = { names, pattern: new RegExp(String.raw`\b(?:${names})\b`) };
  return names !== "" && lastSearch.pattern.test(text);
}
