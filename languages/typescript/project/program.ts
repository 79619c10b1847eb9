/** A file with the modules around it, parsed and bound. */

import type { Project } from "ts-morph";
import type { Sources } from "../../sources.js";
import { loadMorph, type TS, ts } from "../morph.js";
import { Modules } from "./modules.js";

export interface Program {
  readonly sources: Sources;
  readonly file: TS.SourceFile;
  /** The project's own files that were loaded, `file` among them. */
  readonly files: readonly TS.SourceFile[];
  readonly checker: TS.TypeChecker;
  readonly syntaxErrors: readonly TS.DiagnosticWithLocation[];
  /** The loaded file that an import names, or null for a package. */
  resolve(specifier: string, from: TS.SourceFile): TS.SourceFile | null;
}

/** Enough for the types that a column can have. The whole library takes ten times as long. */
const LIBRARIES = ["lib.es5.d.ts", "lib.es2015.collection.d.ts"];

const modulesByFiles = new WeakMap<Sources, Modules>();
/** One project serves every analysis, so that a file is parsed again only when it changes. */
let project: Project | undefined;
let modules: Modules;

export function loadProgram(path: string, files: Sources): Program {
  const loaded = (project ??= createProject());
  const current = (modules = modulesByFiles.get(files) ?? new Modules(files));
  modulesByFiles.set(files, current);

  const needed = current.around(path);
  for (const file of loaded.getSourceFiles()) {
    const own = file.getFilePath();
    if (!needed.has(own) || file.getFullText() !== files.read(own)) file.forget();
  }
  const open = (each: string): TS.SourceFile =>
    (loaded.getSourceFile(each) ?? loaded.createSourceFile(each, files.read(each) ?? ""))
      .compilerNode;
  const own = [...needed].map(open);
  const file = open(path);
  const program = loaded.getProgram().compilerObject;
  return {
    sources: files,
    file,
    files: own,
    checker: program.getTypeChecker(),
    syntaxErrors: program.getSyntacticDiagnostics(file),
    resolve: (specifier, from) => {
      const target = current.resolve(specifier, from.fileName);
      return (target === null ? null : program.getSourceFile(target)) ?? null;
    },
  };
}

function createProject(): Project {
  const morph = loadMorph();
  return new morph.Project({
    useInMemoryFileSystem: true,
    compilerOptions: {
      strict: true,
      allowJs: true,
      noEmit: true,
      types: [],
      lib: LIBRARIES,
      jsx: ts.JsxEmit.Preserve,
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      moduleDetection: ts.ModuleDetectionKind.Force,
    },
    resolutionHost: () => ({
      resolveModuleNames: (specifiers, from) =>
        specifiers.map((specifier) => {
          const resolvedFileName = modules.resolve(specifier, from);
          if (resolvedFileName === null) return undefined;
          const extension = /(\.d)?\.\w+$/.exec(resolvedFileName)?.[0];
          return { resolvedFileName, extension };
        }),
    }),
  });
}
