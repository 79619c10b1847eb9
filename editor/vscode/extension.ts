/** The VS Code extension. It only starts `unudf lsp`, which does all the work. */

import * as vscode from "vscode";
import { type Executable, LanguageClient } from "vscode-languageclient/node";
import { findCommand } from "./find-command.js";

const LANGUAGES = ["python", "typescript", "typescriptreact", "javascript", "javascriptreact"];
const DOCUMENTS = [
  ...["file", "untitled"].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
  { notebook: "*", language: "python" },
];

let client: LanguageClient | null = null;
/** Starts and stops happen one after another. */
let underWay = Promise.resolve();

function executable(command: string, args: string[], cwd: string | undefined): Executable {
  if (!/\.cmd$/i.test(command)) return { command, args, options: { cwd } };
  // Windows runs such a script through its shell alone.
  const quoted = (word: string): string => `"${word}"`;
  return { command: quoted(command), args: args.map(quoted), options: { cwd, shell: true } };
}

async function start(outputChannel: vscode.LogOutputChannel): Promise<void> {
  const settings = vscode.workspace.getConfiguration("unudf");
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const configured = settings.get<string>("path", "");
  const isWindows = process.platform === "win32";
  const command = findCommand({ configured, folders, env: process.env, isWindows });
  if (command === null) {
    const message = configured
      ? `The setting unudf.path names ${configured}, which is not there.`
      : "The unudf command was not found. Install it in the project, or set unudf.path.";
    outputChannel.warn(message);
    // Most projects have no UDF, and need not hear of unudf.
    const hasUdf = vscode.workspace.textDocuments.some((each) => /udf\b/.test(each.getText()));
    if (configured || hasUdf) void vscode.window.showWarningMessage(message);
    return;
  }
  outputChannel.info(`Starting ${command}`);
  const server = executable(command, ["lsp", ...settings.get<string[]>("args", [])], folders[0]);
  client = new LanguageClient("unudf", server, { documentSelector: DOCUMENTS, outputChannel });
  await client.start();
}

async function stop(): Promise<void> {
  const running = client;
  client = null;
  if (running?.isRunning()) await running.stop();
}

export function activate({ subscriptions }: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("unudf", { log: true });
  const restart = (): Promise<void> =>
    (underWay = underWay
      .then(stop)
      .then(() => start(output))
      .catch((error: unknown) => {
        output.error(String(error));
      }));
  subscriptions.push(
    output,
    vscode.commands.registerCommand("unudf.restart", restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("unudf")) void restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return underWay.then(stop);
}
