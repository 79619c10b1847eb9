/** Where the project's text, of any kind, says something that may count against a fix. */

import { basename, dirname, join } from "node:path";
import { filesThatMayMention, textToSearch } from "../../sources.js";
import { isPythonSource } from "../../../text/file-kinds.js";
import type { PythonModule } from "../names/project.js";

export interface Mention {
  readonly path: string;
  /** Null in a script or a file of settings. */
  readonly module: PythonModule | null;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Spark and Databricks read these from folders that may lie above the project. */
const SETTINGS_FILES = ["spark-defaults.conf", "conf/spark-defaults.conf", "databricks.yml"];
const PROSE = /\.rst$/i;
const DIRECTIVE = /^#\s*(MAGIC|META|unudf:)/;
const CODE_IN_COMMENT = /\.(set|config|sql)\(/;

/** Each match outside comments. A text that has one must have all the words of one of `words`. */
export function mentionsOf(
  home: PythonModule,
  pattern: RegExp,
  words: readonly string[],
): Mention[] {
  const { project } = home;
  const { sources } = project;
  const everywhere = new RegExp(pattern.source, `g${pattern.flags}`);
  const matchesIn = (path: string, text: string, module: PythonModule | null): Mention[] =>
    [...text.matchAll(everywhere)]
      .map(({ 0: { length }, index }) => ({
        path,
        module,
        text,
        start: index,
        end: index + length,
      }))
      .filter((mention) => !isComment(mention));

  const paths = words.flatMap((each) => filesThatMayMention(sources, home.path, each));
  const inCode = [...new Set([home.path, ...paths])].filter(isPythonSource).flatMap((path) => {
    const text = path === home.path ? home.text : textToSearch(sources, path);
    if (!pattern.test(text)) return [];
    const module = project.module(path);
    return matchesIn(path, module?.text ?? text, module);
  });
  const others = words.flatMap(
    (each) => sources.surroundings?.textsThatMayMention(home.path, each) ?? [],
  );
  const texts = new Map(
    [...others.filter(({ path }) => !PROSE.test(path)), ...settingsAbove(home)].map(
      ({ path, text }) => [path, text],
    ),
  );
  return [...inCode, ...[...texts].flatMap(([path, text]) => matchesIn(path, text, null))];
}

export function describeMention(
  { path, start }: Pick<Mention, "path" | "start">,
  home: PythonModule,
): string {
  return home.project.sources.surroundings?.describePlace(path, start, home.path) ?? basename(path);
}

function settingsAbove({ path, project }: PythonModule): { path: string; text: string }[] {
  const folders = project.memo<string, { path: string; text: string }[]>(settingsAbove);
  const inAndAbove = (folder: string): { path: string; text: string }[] => {
    const found = folders.get(folder) ?? [
      ...SETTINGS_FILES.map((name) => join(folder, name)).flatMap((each) => {
        const text = project.sources.read(each);
        return text === null ? [] : { path: each, text };
      }),
      ...(folder === dirname(folder) ? [] : inAndAbove(dirname(folder))),
    ];
    folders.set(folder, found);
    return found;
  };
  return inAndAbove(dirname(path));
}

/** A notebook's magics and its cells in other languages look like comments, and still run. */
function isComment({ module, text, start }: Mention): boolean {
  if (!module)
    return /^\s*(#|--\s|\/\/)(?!\s*MAGIC)/.test(
      text.slice(text.lastIndexOf("\n", start) + 1, start),
    );
  const holds = (range: { start: number; end: number }): boolean =>
    range.start <= start && start < range.end;
  const notebook = module.project.sources.surroundings?.notebook(module.path);
  if (notebook?.prose.some(holds)) return true;
  const comment = module.comments.find(holds);
  if (!comment || DIRECTIVE.test(comment.text)) return false;
  return (
    !notebook ||
    (CODE_IN_COMMENT.test(comment.text) && ![...notebook.unread, ...notebook.foreign].some(holds))
  );
}
