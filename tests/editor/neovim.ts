/** `npm run test:neovim`: the lines of docs/editors.md, in the Neovim on the PATH or in $NVIM_COMMAND. */

import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import { builtCommand } from "../support/editor.js";
import { Folder } from "../support/folder.js";
import { IMPORT } from "../support/jobs.js";

const NVIM = process.env.NVIM_COMMAND ?? "nvim";
const PYTHON_UDF = 'F.udf(lambda s: "🎉" + s.upper())';
const TYPESCRIPT_UDF = 'udf((s: string) => "🎉" + s.trim(), "string")';
const FILES = {
  "job.py": `${IMPORT}\n𝐱 = 1\nshout = (${PYTHON_UDF})  # 😀\n`.replaceAll("\n", "\r\n"),
  "user.py": 'from job import shout\n\nout = df.select("😀", shout("name"))\n',
  "job.ts": `import { udf } from "unudf/engine";\n\n/* 😀 */ export const shout = ${TYPESCRIPT_UDF};\n`,
};

test("Neovim, set up as the manual says, makes the command's fixes", async () => {
  const page = readFileSync(new URL("../../docs/editors.md", import.meta.url), "utf8");
  const [recent = "", older = ""] = [...page.matchAll(/```lua\n([^]*?)```/g)].map((m) => m[1]);
  const isOlder = /^NVIM v0\.(\d|10)\./.test(execFileSync(NVIM, ["--version"]).toString());
  const home = new Folder({
    "init.lua": isOlder ? older : recent,
    "bin/unudf": `#!/bin/sh\nexec "${process.execPath}" "${builtCommand()}" "$@"\n`,
  });
  chmodSync(home.at("bin/unudf"), 0o755);

  const project = new Folder(FILES);
  const script = fileURLToPath(new URL("neovim.lua", import.meta.url));
  const args = ["--headless", "-n", "-u", home.at("init.lua"), "-c", `luafile ${script}`];
  const env = { HOME: home.path, PATH: home.at("bin") + delimiter + process.env.PATH };
  spawnSync(NVIM, args, { cwd: project.path, env, timeout: 300_000 });

  const code = "prefer-column-functions";
  expect(JSON.parse(project.read("seen.json"))).toEqual([
    { code, underlined: PYTHON_UDF, hover: expect.stringContaining("def shout(") },
    { code, underlined: TYPESCRIPT_UDF, hover: expect.stringContaining("function shout(") },
  ]);
  const saved = new Folder(FILES);
  await saved.unudf("fix");
  for (const [name, before] of Object.entries(FILES)) {
    expect(project.read(name)).not.toBe(before);
    expect(project.read(name)).toBe(saved.read(name));
  }
});
