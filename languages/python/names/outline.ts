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
const NAMES = String.raw`(?=([\s\\]*\((?:#[^\r\n]*|[^)#]+)*|(?:[^\r\n\\]+|${LINE_JOINT})*))`;
const FROM_IMPORT = new RegExp(
  String.raw`\bfrom\b((?:[\w. \t\f\u0080-\uffff]|${LINE_JOINT}){1,1000}?)\bimport\b${NAMES}`,
  "g",
);
const ANY_IMPORT = new RegExp(String.raw`\bimport\b${NAMES}`, "g");
const LOADS_BY_NAME = /\b(import_module|__import__|runpy|exec|notebook\.run(Multiple)?)\b|%run/;

export class Outline {
  private written?: readonly WrittenImport[];
  private names?: string;
  private runs?: boolean;
  private loads?: boolean;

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

  /** All that follows the word `import`, in statements of both kinds. */
  get importedNames(): string {
    return (this.names ??= Array.from(this.text.matchAll(ANY_IMPORT), ([, names]) => names).join());
  }

  get runsNotebooks(): boolean {
    return (this.runs ??= this.text.includes("%run"));
  }

  /** Whether it may run another file without an import statement. */
  get loadsByName(): boolean {
    return (this.loads ??= LOADS_BY_NAME.test(this.text));
  }

  /** Whether `.name` may follow the module of this stem, or another name that the file gives it. */
  mayReadFrom(stem: string, name: string): boolean {
    if (!/^\w+$/.test(stem) || mentionsWord(this.importedNames, stem)) return true;
    const read = String.raw`\b${stem}(?:[\s\\)]|#[^\r\n]*[\r\n])*${attributePattern(name).source}`;
    const assigned = String.raw`=[\s\\(]*(?:[\w.]+\s*,\s*)*[\w.]*\b${stem}[ \t)]*(?:[,;#\r\n]|$)`;
    return new RegExp(`${read}|${assigned}`).test(this.text);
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

/** `\w` */
function isWordCode(code: number): boolean {
  const lower = code | 0x20;
  return (lower >= 97 && lower <= 122) || (code >= 48 && code <= 57) || code === 95;
}

export function mentionsWord(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!isWordCode(text.charCodeAt(at - 1)) && !isWordCode(text.charCodeAt(at + word.length)))
      return true;
  }
  return false;
}

/** Finds `.name`, though line ends and comments may stand between the two, but not in `from a.name`. */
export function attributePattern(name: string): RegExp {
  return new RegExp(String.raw`\.(?:[\s\\]|#[^\r\n]*[\r\n])*${name}(?!\w|[\w.]*[ \t]+import\b)`);
}
