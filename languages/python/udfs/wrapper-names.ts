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

interface Names {
  /** Those that another file may take. */
  readonly shared: readonly string[];
  /** Variables of functions, whose names mean something else in other files. */
  readonly local: readonly string[];
}

/** Whether the nearest def or class around the line that starts at an offset is a def. */
function isInFunction(text: string, start: number): boolean {
  const widthOf = (line: string): number => line.search(/\S/);
  let depth = widthOf(text.slice(start, start + 200));
  for (const line of depth > 0 ? text.slice(0, start).split("\n").reverse() : []) {
    const width = widthOf(line);
    if (width < 0 || width >= depth || /^\s*[#)]/.test(line)) continue;
    if (/^\s*(async\s+)?def\s/.test(line)) return true;
    if (/^\s*class\s/.test(line)) return false;
    depth = width;
  }
  return false;
}

function namesInText(text: string): Names {
  const names: string[] = [];
  const local: string[] = [];
  for (const { index, 1: alias, 2: target } of text.matchAll(RENAMED)) {
    const isLocal = target !== undefined && !text.includes("global ") && isInFunction(text, index);
    (isLocal ? local : names).push(alias ?? target ?? "");
  }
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
  return { shared: names, local };
}

const byFile = new WeakMap<Sources, Map<string, { text: string; names: Names }>>();
/** An index gives the same list until a file with the word changes. */
const byList = new WeakMap<readonly string[], readonly string[]>();

function namesInFile(sources: Sources, path: string): Names {
  const known = byFile.get(sources) ?? new Map<string, { text: string; names: Names }>();
  byFile.set(sources, known);
  const text = textToSearch(sources, path);
  const earlier = known.get(path);
  const names = earlier?.text === text ? earlier.names : namesInText(text);
  known.set(path, { text, names });
  return names;
}

/** Those that the file at `path` may use: its own, and those that its project shares. */
export function wrapperNames(sources: Sources, path: string): string[] {
  return [...sharedNames(sources, path), ...namesInFile(sources, path).local];
}

function sharedNames(sources: Sources, path: string): string[] {
  return MAKERS.flatMap((word) => {
    const paths = filesThatMayMention(sources, path, word);
    const known = sources.filesThatMayMention ? byList.get(paths) : undefined;
    const names = known ?? [...new Set(paths.flatMap((each) => namesInFile(sources, each).shared))];
    byList.set(paths, names);
    return names;
  });
}

/** All the files of a project are asked for the same names. */
let lastSearch: { names: string; pattern: RegExp } | undefined;

/** Whether a text imports anything, and has one of the names. */
export function mayUseWrapper(sources: Sources, path: string, text: string): boolean {
  if (!text.includes("import") && !text.includes("%run")) return false;
  const names = sharedNames(sources, path).join("|");
  if (lastSearch?.names !== names)
    lastSearch = { names, pattern: new RegExp(String.raw`\b(?:${names})\b`) };
  return names !== "" && lastSearch.pattern.test(text);
}
