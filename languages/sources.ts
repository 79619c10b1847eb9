/** The files of one project, as the analysis should see them: unsaved and half-fixed text too. */
export interface Sources {
  /** The text at an absolute path, or null if there is no such file. */
  read(path: string): string | null;
  /** The absolute paths of the source files in the project that holds `path`. */
  projectFiles(path: string): readonly string[];
}
