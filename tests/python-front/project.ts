import { typeToDdl } from "../../engine/types.js";
import { openProject, type PythonModule } from "../../languages/python/names/index.js";
import type { Expression } from "../../languages/python/syntax/ast.js";
import { findAll } from "../../languages/python/syntax/walk.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import type { ColumnFacts, UdfSite } from "../../languages/python/udfs/site.js";

/** One file's text, or texts by path. The first is the one that is examined. */
export type Files = string | Record<string, string>;

export const IMPORTS = "from pyspark.sql import functions as F, types as T, Row, Window\n";

export function moduleOf(files: Files): PythonModule {
  const entries = Object.entries(typeof files === "string" ? { "job.py": files } : files);
  const texts = new Map(entries.map(([path, text]) => [`/project/${path}`, text]));
  const paths = [...texts.keys()];
  const project = openProject({
    read: (path) => texts.get(path) ?? null,
    projectFiles: () => paths,
  });
  const module = project.module(paths[0] ?? "");
  if (!module || module.error) throw new Error(module?.error?.message ?? "no file");
  return module;
}

/** The `x` of the file's last `ask(x)`. */
export function asked(module: PythonModule): Expression {
  const calls = findAll(module.tree, "Call");
  const argument = calls.findLast(({ func }) => func.type === "Name" && func.id === "ask")?.args[0];
  if (!argument) throw new Error("the file has no ask(…)");
  return argument;
}

export function sitesOf(files: Files): UdfSite[] {
  return findUdfs(moduleOf(typeof files === "string" ? IMPORTS + files : files));
}

export function siteOf(files: Files): UdfSite {
  const [site] = sitesOf(files);
  if (!site) throw new Error("the file has no UDF");
  return site;
}

export function showTypes({ types, typeKind }: ColumnFacts): string {
  return types?.map(typeToDdl).sort().join(" | ") ?? (typeKind ? `some ${typeKind}` : "?");
}
