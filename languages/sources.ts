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
