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
