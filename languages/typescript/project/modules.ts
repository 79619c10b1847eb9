/** Which files of a project import which. Packages are never followed. */

import { dirname } from "node:path";
import { linksAround, type Sources } from "../../sources.js";
import { type TS, ts } from "../morph.js";

const PASSES_NAMES_ON = /\bexport\s*(\*|\{|default\b|const\b)/;

const scanned = new Map<string, { text: string; specifiers: readonly string[] }>();

/** Who imports each file, and the texts that say so. */
interface Importers {
  readonly texts: readonly string[];
  readonly byPath: Map<string, string[]>;
}

export class Modules {
  private readonly resolved = new Map<string, string | null>();
  private readonly optionsByFolder = new Map<string, TS.CompilerOptions>();
  private readonly importersByProject = new Map<readonly string[], Importers>();
  private readonly host: TS.ModuleResolutionHost;

  constructor(private readonly files: Sources) {
    const isOwn = (path: string): boolean => !path.includes("/node_modules/");
    this.host = {
      fileExists: (path) =>
        isOwn(path) &&
        (path.endsWith(".json") ? ts.sys.fileExists(path) : files.read(path) !== null),
      readFile: (path) => ts.sys.readFile(path),
    };
  }

  /** The project's file that an import names, or null for a package. */
  resolve(specifier: string, from: string): string | null {
    const key = `${dirname(from)}\0${specifier}`;
    let path = this.resolved.get(key);
    if (path === undefined) {
      const isNeverOwn = specifier.startsWith("node:") || specifier === "unudf/engine";
      const found = isNeverOwn
        ? undefined
        : ts.resolveModuleName(specifier, from, this.optionsAt(dirname(from)), this.host);
      path = found?.resolvedModule?.resolvedFileName ?? null;
      if (path?.endsWith(".json")) path = null;
      if (path !== null) path = linksAround(this.files, from).get(path) ?? path;
      this.resolved.set(key, path);
    }
    return path;
  }

  /** The file, all that it imports, and all that could use or change what those export. */
  around(path: string): Set<string> {
    const needed = new Set([path]);
    for (const each of needed) for (const next of this.importsOf(each)) needed.add(next);

    const exporters = new Set([...needed].filter((each) => /\bexport\b/.test(this.textOf(each))));
    const importers = exporters.size > 0 ? this.importersIn(path) : null;
    for (const each of exporters) {
      for (const importer of importers?.get(each) ?? []) {
        for (const next of [importer, ...this.importsOf(importer)]) needed.add(next);
        if (PASSES_NAMES_ON.test(this.textOf(importer))) exporters.add(importer);
      }
    }
    return needed;
  }

  private textOf(path: string): string {
    return this.files.read(path) ?? "";
  }

  private importsOf(path: string): string[] {
    const text = this.textOf(path);
    let scan = scanned.get(path);
    if (scan?.text !== text) {
      const { importedFiles } = ts.preProcessFile(text, true, true);
      scan = { text, specifiers: importedFiles.map((file) => file.fileName) };
      scanned.set(path, scan);
    }
    return scan.specifiers.flatMap((specifier) => this.resolve(specifier, path) ?? []);
  }

  private importersIn(path: string): Map<string, string[]> {
    const project = this.files.projectFiles(path);
    const known = this.importersByProject.get(project);
    // In an editor, an unsaved file may have come to import another.
    const texts = project.map((file) => this.textOf(file));
    if (known?.texts.every((text, index) => text === texts[index])) return known.byPath;
    const byPath = new Map<string, string[]>();
    for (const file of project) {
      for (const imported of this.importsOf(file)) {
        byPath.set(imported, [...(byPath.get(imported) ?? []), file]);
      }
    }
    this.importersByProject.set(project, { texts, byPath });
    return byPath;
  }

  /** Only the path aliases of a tsconfig.json matter. The most lenient resolution does the rest. */
  private optionsAt(folder: string): TS.CompilerOptions {
    let options = this.optionsByFolder.get(folder);
    if (!options) {
      const config = ts.findConfigFile(folder, (path) => ts.sys.fileExists(path));
      const host = {
        ...ts.sys,
        readDirectory: () => [],
        onUnRecoverableConfigFileDiagnostic: () => null,
      };
      const own = config && ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options;
      options = { ...own, allowJs: true, moduleResolution: ts.ModuleResolutionKind.Bundler };
      this.optionsByFolder.set(folder, options);
    }
    return options;
  }
}
