import type { Range } from "../text/edits.js";

/** What the text of a notebook doesn't show of its cells. All but the parameters are comments there. */
export interface Notebook {
  /** The cells whose values the host replaces as it runs them. */
  readonly parameters: readonly Range[];
  /** The cells that may run as Python, though they can't be read as such. */
  readonly unread: readonly Range[];
  readonly sql: readonly Range[];
  /** The cells in yet other languages. */
  readonly foreign: readonly Range[];
  /** The cells that never run. */
  readonly prose: readonly Range[];
}

/** A part of the project whose text can't be had. */
export interface Gap {
  readonly path: string;
  readonly kind: "unreadable" | "too-many-files";
}

/** All that belongs to a project beside the text of its source files. */
export interface Surroundings {
  /** Null for a file that is no notebook. */
  notebook(path: string): Notebook | null;
  /** Each other path that leads to a source file of the project, with that file's own. */
  links(path: string): ReadonlyMap<string, string>;
  /** At least those of the queries, settings and scripts that have all the words, in any case. */
  textsThatMayMention(path: string, words: string): readonly { path: string; text: string }[];
  gaps(path: string, among: "code" | "queries"): readonly Gap[];
  /** A place as people would look for it from another file: "line 3 of jobs/daily.py". */
  describePlace(path: string, offset: number | null, from: string): string;
}

/** The files of one project, as the analysis should see them: unsaved and half-fixed text too. */
export interface Sources {
  /** The text at an absolute path, or null if there is no such file. */
  read(path: string): string | null;
  /** The absolute paths of the source files in the project that holds `path`. */
  projectFiles(path: string): readonly string[];
  /** A faster `filesThatMayMention`, for sources that keep an index. */
  filesThatMayMention?(path: string, words: string): readonly string[];
  /** A faster `textToSearch`, for sources that must parse a notebook in order to `read` it. */
  textToSearch?(path: string): string;
  /** Sources that are no more than their texts have none. */
  readonly surroundings?: Surroundings;
}

const NO_LINKS: ReadonlyMap<string, string> = new Map();

export function linksAround(sources: Sources, path: string): ReadonlyMap<string, string> {
  return sources.surroundings?.links(path) ?? NO_LINKS;
}

/** A file's own path, and then those of the links that lead to it. */
export function pathsTo(sources: Sources, path: string): string[] {
  const links = [...linksAround(sources, path)];
  return [path, ...links.flatMap(([link, own]) => (own === path ? link : []))];
}

/** A file's code for a search by text. Its offsets, line ends and masked cells may differ. */
export function textToSearch(sources: Sources, path: string): string {
  return sources.textToSearch?.(path) ?? sources.read(path) ?? "";
}

/** At least those of the project's files that have every `\w+` of `words` as a word, in any case. */
export function filesThatMayMention(
  sources: Sources,
  path: string,
  words: string,
): readonly string[] {
  return sources.filesThatMayMention?.(path, words) ?? sources.projectFiles(path);
}

const narrowed = new WeakMap<readonly string[], Map<string, readonly string[]>>();

/**
 * Those of `filesThatMayMention` that pass a test of their text alone, which `key` must name.
 * An index gives the same list until one of its files changes, so each is tested once in a run.
 */
export function filesPassing(
  sources: Sources,
  path: string,
  words: string,
  key: string,
  test: (text: string, path: string) => boolean,
): readonly string[] {
  const all = filesThatMayMention(sources, path, words);
  const byKey = narrowed.get(all) ?? new Map<string, readonly string[]>();
  const passing = byKey.get(key) ?? all.filter((each) => test(textToSearch(sources, each), each));
  if (sources.filesThatMayMention) narrowed.set(all, byKey.set(key, passing));
  return passing;
}
