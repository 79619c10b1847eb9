/** `npm run vscode`: packs the VS Code extension as unudf-VERSION.vsix. */

import { execSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** It is large and needed here alone, so it is no dependency. Version 4 needs Node 22. */
const VSCE = "@vscode/vsce@3.9.2";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const { version } = readJson("package.json");
const name = `unudf-${version}.vsix`;
const stage = mkdtempSync(join(tmpdir(), "unudf-vscode-"));
try {
  buildSync({
    entryPoints: ["editor/vscode/extension.ts"],
    outfile: join(stage, "extension.js"),
    bundle: true,
    minify: true,
    external: ["vscode"],
    platform: "node",
    format: "cjs",
    target: "node20",
  });
  const files = ["extension.js", "README.md", "LICENSE"];
  const manifest = { ...readJson("editor/vscode/manifest.json"), version, files };
  writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));
  copyFileSync("editor/vscode/README.md", join(stage, "README.md"));
  copyFileSync("LICENSE", join(stage, "LICENSE"));
  execSync(`npx --yes ${VSCE} package --no-dependencies --allow-missing-repository --out ${name}`, {
    cwd: stage,
    stdio: "inherit",
  });
  copyFileSync(join(stage, name), name);
} finally {
  rmSync(stage, { recursive: true });
}
