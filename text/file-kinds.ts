import { extname } from "node:path";

export type Language = "python" | "typescript";

const LANGUAGES: ReadonlyMap<string, Language> = new Map([
  [".py", "python"],
  [".ipynb", "python"],
  [".ts", "typescript"],
  [".tsx", "typescript"],
  [".mts", "typescript"],
  [".cts", "typescript"],
  [".js", "typescript"],
  [".jsx", "typescript"],
  [".mjs", "typescript"],
]);

const HOST_HEADER = /^(#|--|\/\/) (Databricks|Fabric|Synapse Analytics) notebook source/;

/** Synapse's pipelines and data sets start as its notebooks do, and JSON schemas much like them. */
const SYNAPSE_START = /^\s*\{\s*(?:"\w+"\s*:\s*"(?:[^"\\]|\\.)*"\s*,\s*)*"properties"\s*:\s*\{/;
const SYNAPSE_NOTEBOOK = /"nbformat"\s*:\s*\d|"cell_type"\s*:\s*"|"bigDataPool"\s*:\s*\{/;

const QUERY_FILE = /\.([sh]ql|sparksql|ddl|j2|jinja2?|tm?pl|template)$/i;

/** For each language, the other files that may name its functions. */
const NAMES_CODE: Readonly<Record<Language, RegExp>> = {
  python: new RegExp(
    String.raw`${QUERY_FILE.source}|^[^.]+$|\.(scala|java|kt|r|[rq]?md|zpln|rst|txt` +
      String.raw`|ya?ml|toml|json[c5]?|cfg|ini|conf|properties|xml|tf|sh|bash|ps1|bat|py[ixw]|ipy)$`,
    "i",
  ),
  typescript: /\.(cjs|vue|svelte|astro|mdx)$/i,
};

export function languageOf(path: string): Language | null {
  return LANGUAGES.get(extname(path).toLowerCase()) ?? null;
}

/** For a file that is known to be a source file, as a notebook may have any of several endings. */
export function isPythonSource(path: string): boolean {
  return languageOf(path) !== "typescript";
}

/** For a file that is known to be a source file. */
export function isJsonNotebook(path: string): boolean {
  return /\.(ipynb|json)$/i.test(path);
}

/** Whether only its content tells if it is a notebook, which may have cells in Python. */
export function mayHoldNotebook(path: string): boolean {
  return /\.(json|sql|scala|r)$/i.test(path);
}

/** The first line of a notebook that Databricks or Fabric saved as a source file. */
export function hostHeaderOf(text: string): { line: string; comment: string; host: string } | null {
  const [line, comment = "", host = ""] = HOST_HEADER.exec(text) ?? [];
  return line === undefined ? null : { line, comment, host };
}

/** For a file that `mayHoldNotebook`. Its first few thousand characters are enough. */
export function startsAsNotebook(path: string, head: string): boolean {
  const text = head.replace(/^\ufeff/, "");
  if (!isJsonNotebook(path)) return hostHeaderOf(text) !== null;
  return SYNAPSE_START.test(text) && SYNAPSE_NOTEBOOK.test(text.slice(0, 4096));
}

export function isSource(path: string, text: string): boolean {
  return languageOf(path) !== null || (mayHoldNotebook(path) && startsAsNotebook(path, text));
}

/** Whether a file that is no source file may name a function: queries, settings and scripts. */
export function mayNameCode(name: string, language?: Language): boolean {
  if (language) return NAMES_CODE[language].test(name);
  return NAMES_CODE.python.test(name) || NAMES_CODE.typescript.test(name);
}

/** SQL, or a template that may give some. */
export function isQueryFile(path: string): boolean {
  return QUERY_FILE.test(path);
}
