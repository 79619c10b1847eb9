/** Where an import leads. */
import { basename, dirname, join, resolve, sep } from "node:path";
import { linksAround } from "../../sources.js";
import type { ImportFrom, Magic } from "../syntax/ast.js";
import { unknown, type External, type ProjectModule, type Unknown } from "./denotation.js";
import { NOTEBOOK_ENDINGS } from "./notebooks.js";
import { memoized, moduleOf, type Project, type PythonModule } from "./project.js";
import { canonicalName, isStandardModule } from "./star-names.js";

export type ImportTarget = ProjectModule | External | Unknown;

/** No project's own file stands in for these. */
const LIBRARIES = new Set(["pyspark", "numpy", "pandas", "builtins", "sys", "time", "itertools"]);

/** Whether a dotted name is of a module that is certainly not the project's. */
export function isLibrary(name: string): boolean {
  const [top = ""] = name.split(".");
  return LIBRARIES.has(top) || isStandardModule(top);
}

/** The project's modules and folders, each without `.py`, by the last part of its path. */
type FileIndex = ReadonlyMap<string, ReadonlySet<string>>;

/** A file that need not have been parsed. */
export type Importer = Pick<PythonModule, "project" | "path">;

const indexes = new WeakMap<readonly string[], FileIndex>();
const knownRoots = new WeakMap<FileIndex, Map<string, readonly string[]>>();

function fileIndex({ project, path }: Importer): FileIndex {
  const files = project.sources.projectFiles(path);
  const known = indexes.get(files);
  if (known) return known;

  const index = new Map<string, Set<string>>();
  for (const file of [...files, ...linksAround(project.sources, path).keys()]) {
    if (!file.endsWith(".py")) continue;
    for (let stem = file.slice(0, -3); stem !== dirname(stem); stem = dirname(stem)) {
      const stems = index.get(basename(stem)) ?? new Set();
      if (stems.has(stem)) break;
      index.set(basename(stem), stems.add(stem));
    }
  }
  indexes.set(files, index);
  return index;
}

function isPackage(project: Project, folder: string): boolean {
  return project.sources.read(join(folder, "__init__.py")) !== null;
}

function hasFile(project: Project, stem: string): boolean {
  return isPackage(project, stem) || project.sources.read(`${stem}.py`) !== null;
}

/** A file is one module, through whichever link it is reached. */
function fileAt({ project, path: from }: Importer, path: string): PythonModule | null {
  return project.module(linksAround(project.sources, from).get(path) ?? path);
}

/** The package, file or bare folder at a path. */
function moduleAt(importer: PythonModule, stem: string): PythonModule | null {
  const { project } = importer;
  const initializer = join(stem, "__init__.py");
  const module = fileAt(importer, initializer) ?? fileAt(importer, `${stem}.py`);
  if (module) return module;
  const isFolder = fileIndex(importer).get(basename(stem))?.has(stem);
  return isFolder ? project.moduleWithText(initializer, "") : null;
}

export function submoduleOf(parent: PythonModule, name: string): PythonModule | null {
  if (basename(parent.path) !== "__init__.py") return null;
  return moduleAt(parent, join(dirname(parent.path), name));
}

/**
 * The folder from which an absolute import of `parts` is found. We can't know `sys.path`, so a folder
 * above the importer wins, and else the nearest one that isn't inside a package. A tie gives all.
 */
function findRoots(importer: Importer, parts: readonly string[]): string[] {
  const { project } = importer;
  const [top = ""] = parts;
  const folder = dirname(importer.path);
  if (LIBRARIES.has(top)) return [];
  const isSibling =
    hasFile(project, join(folder, top)) && join(folder, `${top}.py`) !== importer.path;
  if (isSibling && !isPackage(project, folder)) return [folder];
  if (isStandardModule(top)) return [];

  const stems = fileIndex(importer).get(parts.at(-1) ?? "") ?? [];
  const suffix = sep + parts.join(sep);
  const ranked: { root: string; rank: number }[] = [];
  for (const stem of stems) {
    if (!stem.endsWith(suffix) || `${stem}.py` === importer.path) continue;
    const root = stem.slice(0, -suffix.length) || sep;
    const isAbove = (folder + sep).startsWith(root === sep ? sep : root + sep);
    const isInPackage = isPackage(project, root);
    if (!isAbove && (isInPackage || !hasFile(project, stem))) continue;
    const preference =
      Number(hasFile(project, stem)) * 4 + Number(!isInPackage) * 2 + Number(isAbove);
    ranked.push({ root, rank: preference * 1000 + sharedDepth(root, folder) });
  }
  const [best, second] = ranked.sort((a, b) => b.rank - a.rank);
  if (!best) return isSibling ? [folder] : [];
  return best.rank === second?.rank ? ranked.map(({ root }) => root) : [best.root];
}

function importRoots(importer: Importer, name: string): readonly string[] {
  const index = fileIndex(importer);
  const known = knownRoots.get(index) ?? new Map<string, readonly string[]>();
  const key = `${importer.path}:${name}`;
  const roots = known.get(key) ?? findRoots(importer, name.split("."));
  knownRoots.set(index, known.set(key, roots));
  return roots;
}

/** Whether `from source import …` may read the file at `path`. It parses nothing. */
export function mayLeadTo(importer: Importer, source: string, path: string): boolean {
  const stem = basename(path) === "__init__.py" ? dirname(path) : path.replace(/\.py$/, "");
  const name = source.replace(/^\.+/, "");
  const parts = name.split(".");
  if (name !== "" && parts.at(-1) !== basename(stem)) return false;
  const level = source.length - name.length;
  const roots = level === 0 ? importRoots(importer, name) : [folderAbove(importer, level)];
  return roots.some((root) => join(root, ...parts) === stem);
}

/** Where a relative import with this many dots starts. */
function folderAbove({ path }: Importer, level: number): string {
  return join(dirname(path), ...Array<string>(level - 1).fill(".."));
}

function sharedDepth(a: string, b: string): number {
  const [left, right] = [a.split(sep), b.split(sep)];
  const depth = left.findIndex((part, index) => part !== right[index]);
  return depth < 0 ? left.length : depth;
}

/** `import a.b.c` finds its root by the whole name, and binds only the first `depth` parts. */
export function importAbsolute(importer: PythonModule, name: string, depth?: number): ImportTarget {
  const parts = name.split(".");
  const roots = importRoots(importer, name);
  if (roots.length > 1) {
    const candidates = roots.flatMap((root): ProjectModule[] => {
      const module = moduleAt(importer, join(root, ...parts));
      return module ? [{ kind: "module", module }] : [];
    });
    return unknown(`the project has several modules named \`${name}\``, candidates);
  }

  const [root] = roots;
  const bound = parts.slice(0, depth);
  const module = root === undefined ? null : moduleAt(importer, join(root, ...bound));
  if (module) return { kind: "module", module };
  return { kind: "external", name: canonicalName(bound.join(".")) };
}

/** The module that a `from` import reads, or the notebook that a `%run` runs. */
export const importedModule = memoized<ImportFrom | Magic, ImportTarget>((node) => {
  const importer = moduleOf(node);
  if (node.type === "Magic") return notebookRunBy(node, importer);
  if (node.level === 0) return importAbsolute(importer, node.module);
  const folder = folderAbove(importer, node.level);
  const module = moduleAt(importer, join(folder, ...node.module.split(".")));
  if (module) return { kind: "module", module };
  return unknown(`\`${".".repeat(node.level)}${node.module}\` isn't among the project's files`);
}, unknown("the import leads to itself"));

/** The path may be followed by parameters: `$name="x"` on Databricks, and `{…}` on Fabric. */
const RUN = /^%run\s+(?:-[-\w]+\s+)*(?:["']([^"']+)["']|([^\s{]+)((?: +[^\s{$-][^\s{]*)*))/;

function notebookRunBy(magic: Magic, importer: PythonModule): ImportTarget {
  const [, quoted, bare = "", more = ""] = RUN.exec(magic.text) ?? [];
  const name = quoted ?? bare;
  // Fabric and Synapse take a name with spaces as it stands.
  const module =
    (more !== "" && notebookNamed(name + more, importer)) || notebookNamed(name, importer);
  if (module) return { kind: "module", module };
  return unknown(`the notebook \`${name}\` isn't among the project's files`);
}

function notebookNamed(name: string, importer: PythonModule): PythonModule | null {
  const { sources } = importer.project;
  const endings = ["", ...NOTEBOOK_ENDINGS].map((ending) => name + ending);
  const known = [
    ...sources.projectFiles(importer.path),
    ...linksAround(sources, importer.path).keys(),
  ];
  const beside = endings
    .map((ending) => resolve(dirname(importer.path), ending))
    .filter((path) => /\.(py|ipynb)$/.test(path) || known.includes(path));
  for (const path of beside) {
    const module = fileAt(importer, path);
    if (module) return module;
  }
  if (name.startsWith(".")) return null;

  // A workspace's own paths: `/Shared/jobs/setup` is the one file that ends most like it.
  const tails = ["", ...NOTEBOOK_ENDINGS].map((ending) => join(sep, basename(name) + ending));
  const named = known.filter((path) => tails.some((tail) => path.endsWith(tail)));
  const [only, another] = new Set(named.map((path) => fileAt(importer, path)));
  return another ? null : (only ?? null);
}

const RUN_COMMENT = /^# MAGIC\s+(%run\b.*)$/;
const wildcardsByModule = new WeakMap<PythonModule, readonly Wildcard[]>();

/** A statement that binds names without spelling them: `import *` or `%run`. */
export type Wildcard = ImportFrom | Magic;

export function wildcardsOf(module: PythonModule): readonly Wildcard[] {
  const known = wildcardsByModule.get(module);
  if (known) return known;

  const { imports, magics } = module.scopes;
  const wildcards: Wildcard[] = magics.filter(({ text }) => /^%run\b/.test(text));
  for (const node of imports) if (node.type === "ImportFrom" && node.isStar) wildcards.push(node);
  module.comments.forEach(({ start, end, text }, index) => {
    let command = RUN_COMMENT.exec(text)?.[1];
    if (command === undefined) return;
    // Databricks also takes the path on a later line.
    for (let next = index + 1; command.trim() === "%run" && next < index + 4; next++) {
      command += ` ${/^# MAGIC\b(.*)/.exec(module.comments[next]?.text ?? "")?.[1] ?? ""}`;
    }
    wildcards.push({ type: "Magic", start, end, text: command, parent: module.tree });
  });
  wildcardsByModule.set(module, wildcards);
  return wildcards;
}
