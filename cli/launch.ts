#!/usr/bin/env node
/** Starts the bundled command. The build puts this in the place of `dist/cli/main.js`. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

type Bundle = (require: NodeJS.Require, url: string) => void;

/** It serves the kind of Node that made it. Any other compiles the text. */
function bytecode(): Buffer | undefined {
  const name = `bundle-${process.version}-${process.platform}-${process.arch}.bytecode`;
  try {
    return readFileSync(new URL(name, import.meta.url));
  } catch {
    return undefined;
  }
}

const filename = fileURLToPath(new URL("bundle.js", import.meta.url));
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: bytecode() });
const start = script.runInThisContext() as Bundle;
start(createRequire(import.meta.url), import.meta.url);
