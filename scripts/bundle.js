/**
 * Bundles the command, after `tsc`: Node takes longer to load its 500 modules than to check a small
 * project. Other packages stay outside, and are loaded from node_modules when they are needed.
 */

import { chmodSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { arch, platform, version } from "node:process";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { buildSync } from "esbuild";

const BUNDLE = "dist/cli/bundle.js";
const BYTECODE = `dist/cli/bundle-${version}-${platform}-${arch}.bytecode`;

buildSync({
  entryPoints: ["cli/main.ts"],
  outfile: BUNDLE,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "cjs",
  target: "node20.19",
  // A script has no `import()`, and `require` loads ES modules too.
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "importMetaUrl" },
  footer: { js: "})" },
  logLevel: "warning",
});

// The script's value is the function that cli/launch.ts calls.
const code = readFileSync(BUNDLE, "utf8").replace(/^#!.*/, "");
const source = `(function (require, importMetaUrl) {${code}`;
writeFileSync(BUNDLE, source);

// V8 takes bytecode only under the flags that it was saved with.
setFlagsFromString("--no-lazy");
const script = new Script(source, { filename: BUNDLE });
setFlagsFromString("--lazy");
writeFileSync(BYTECODE, script.createCachedData());

renameSync("dist/cli/launch.js", "dist/cli/main.js");
chmodSync("dist/cli/main.js", 0o755);
