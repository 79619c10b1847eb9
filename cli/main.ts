#!/usr/bin/env node
import { run } from "./program.js";
import { tuneForOnePass } from "./tuning.js";

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`unudf: can't write the report: ${error.message}\n`);
  process.exitCode = 2;
});

const args = process.argv.slice(2);
if (args[0] === "check" || args[0] === "fix") tuneForOnePass();

const terminal = {
  cwd: process.cwd(),
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
};
// The bundle is a script, and can't `await` at its top level.
void run(args, terminal).then((exitCode) => {
  process.exitCode = exitCode;
});
