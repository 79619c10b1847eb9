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

export function languageOf(path: string): Language | null {
  return LANGUAGES.get(extname(path).toLowerCase()) ?? null;
}

export function isJupyterNotebook(path: string): boolean {
  return extname(path).toLowerCase() === ".ipynb";
}
