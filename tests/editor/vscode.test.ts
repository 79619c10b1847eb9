import { expect, test } from "@jest/globals";
import { findCommand } from "../../editor/vscode/find-command.js";
import { Folder } from "../support/folder.js";

const folder = new Folder({
  "npm/node_modules/.bin/unudf": "",
  "npm/node_modules/.bin/unudf.cmd": "",
  "npm/.venv/bin/unudf": "",
  "pip/.venv/bin/unudf": "",
  "pip/.venv/Scripts/unudf.exe": "",
  "pip/tools/other": "",
  "none/venv/bin/unudf/not-a-command": "",
  "global/unudf": "",
});

test.each([
  ["npm", "", false, "npm/node_modules/.bin/unudf"],
  ["npm", "", true, "npm/node_modules/.bin/unudf.cmd"],
  ["pip", "", false, "pip/.venv/bin/unudf"],
  ["pip", "", true, "pip/.venv/Scripts/unudf.exe"],
  ["none", "", false, "global/unudf"],
  ["none", "", true, null],
  ["pip", "unudf", false, "global/unudf"],
  ["pip", "tools/other", false, "pip/tools/other"],
  ["pip", "${workspaceFolder}/tools/other", false, "pip/tools/other"],
  ["pip", "missing", false, null],
])(
  "in %s, with unudf.path %j and Windows %s, it starts %s",
  (name, configured, isWindows, found) => {
    const search = { configured, folders: [folder.at(name)], env: { PATH: folder.at("global") } };
    expect(findCommand({ ...search, isWindows })).toBe(found && folder.at(found));
  },
);
