import { statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

export interface Search {
  /** The setting `unudf.path`. */
  readonly configured: string;
  readonly folders: readonly string[];
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly isWindows: boolean;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The project's own unudf comes first, so that the editor and CI run one version. */
export function findCommand({ configured, folders, env, isWindows }: Search): string | null {
  const onPath = (env["PATH"] ?? "").split(delimiter).filter((folder) => folder !== "");
  const scripts = isWindows ? "Scripts" : "bin";
  const own = folders.flatMap((folder) => [
    join(folder, "node_modules", ".bin"),
    join(folder, ".venv", scripts),
    join(folder, "venv", scripts),
  ]);
  const named = configured
    .replace(/^~(?=[\\/])/, () => homedir())
    .replace("${workspaceFolder}", () => folders[0] ?? "");
  const bases =
    named === ""
      ? [...own, ...onPath].map((folder) => join(folder, "unudf"))
      : [...folders, ...onPath, "."].map((folder) => resolve(folder, named));
  // On Windows, npm's script with no extension is for another shell.
  const extensions = isWindows && !/\.(exe|cmd)$/i.test(named) ? [".exe", ".cmd"] : [""];
  return bases.flatMap((base) => extensions.map((each) => base + each)).find(isFile) ?? null;
}
