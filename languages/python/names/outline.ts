/** What a file imports, as far as its text shows without a parse. Strings and comments count too. */
import { textToSearch } from "../../sources.js";
import type { Project } from "./project.js";

/** `from source import names` */
export interface WrittenImport {
  /** With its leading dots. */
  readonly source: string;
  readonly names: string;
  readonly isStar: boolean;
}

const LINE_JOINT = String.raw`\\(?:\r\n?|\n)`;
const FROM_IMPORT = new RegExp(
  String.raw`\bfrom\b((?:[\w. \t\f\u0080-\uffff]|${LINE_JOINT}){1,1000}?)\bimport\b` +
    String.raw`(?=([\s\\]*\((?:#[^\r\n]*|[^)#]+)*|(?:${LINE_JOINT}|[^\r\n])*))`,
  "g",
);

export class Outline {
  private written?: readonly WrittenImport[];
  private runs?: boolean;

  constructor(readonly text: string) {}

  get imports(): readonly WrittenImport[] {
    return (this.written ??= Array.from(
      this.text.matchAll(FROM_IMPORT),
      ([, source = "", names = ""]) => ({
        source: source.replace(/[\s\\]/g, ""),
        names,
        isStar: /^[\s\\]*\*/.test(names),
      }),
    ));
  }

  get runsNotebooks(): boolean {
    return (this.runs ??= this.text.includes("%run"));
  }
}

const outlines = new WeakMap<Project, Map<string, Outline>>();

export function outlineOf(project: Project, path: string): Outline {
  let known = outlines.get(project);
  if (!known) outlines.set(project, (known = new Map<string, Outline>()));
  const text = textToSearch(project.sources, path);
  let outline = known.get(path);
  if (outline?.text !== text) known.set(path, (outline = new Outline(text)));
  return outline;
}

export function mentionsWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  }
  return false;
}

/** Finds `.name`, though line ends and comments may stand between the two. */
export function attributePattern(name: string): RegExp {
  return new RegExp(String.raw`\.(?:[\s\\]|#[^\r\n]*[\r\n])*${name}(?!\w)`);
}
