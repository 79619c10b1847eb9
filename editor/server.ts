/** `unudf lsp`: the language server. */

import {
  type ClientCapabilities,
  type CodeAction,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  LSPErrorCodes,
  MarkupKind,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentEdit,
  TextDocumentSyncKind,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { loadAnalyzer } from "../analysis/analyzers.js";
import { asSentence } from "../analysis/messages.js";
import type { Overrides } from "../analysis/settings.js";
import { keepCompiledUdfs } from "../compiler/cache/cache.js";
import { Refusal } from "../compiler/refusal.js";
import { ACTION_KINDS, editsOf, offersFor, type Ticket } from "./actions.js";
import { Checker } from "./checker.js";
import { hoverOn, udfAt } from "./hover.js";
import type { OpenFile } from "./open-file.js";
import { OpenFiles, pathOf } from "./open-files.js";
import { Snapshot, Snapshots, type Surroundings } from "./snapshot.js";
import { type Encoding, ENCODINGS } from "./text-buffer.js";
import { View } from "./view.js";

/** Sources, settings, and the forms that a schema file may have. */
const WATCHED = "**/*.{py,ipynb,ts,tsx,mts,cts,js,jsx,mjs,toml,json,ddl,sql,txt,parquet,gitignore}";

export interface ServerOptions {
  readonly overrides: Overrides;
  readonly cwd: string;
  readonly version: string;
}

function capabilitiesWith(positionEncoding: Encoding): ServerCapabilities {
  return {
    positionEncoding,
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    // With no filter on cells: one of SQL may call a registered UDF.
    notebookDocumentSync: { notebookSelector: [{ notebook: "*" }], save: true },
    codeActionProvider: { codeActionKinds: ACTION_KINDS, resolveProvider: true },
    hoverProvider: true,
  };
}

function foldersOf(params: InitializeParams): string[] {
  // Older editors know of one folder alone.
  const { rootUri } = params as { rootUri?: string | null };
  const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""];
  return uris.flatMap((uri) => pathOf(uri) ?? []);
}

function followDocuments(connection: Connection, files: OpenFiles, checker: Checker): void {
  const tell = (event: "opened" | "changed" | "closed", file: OpenFile | null): void => {
    if (file) checker[event](file);
  };
  const diskChanged = (): void => {
    checker.diskChanged();
  };
  connection.onDidOpenTextDocument(({ textDocument }) => {
    tell("opened", files.openText(textDocument));
  });
  connection.onDidChangeTextDocument((params) => {
    tell("changed", files.changeText(params));
  });
  connection.onDidCloseTextDocument(({ textDocument }) => {
    tell("closed", files.close(textDocument.uri));
  });
  connection.onDidSaveTextDocument(diskChanged);
  connection.onDidChangeWatchedFiles(diskChanged);

  const notebooks = connection.notebooks.synchronization;
  notebooks.onDidOpenNotebookDocument((params) => {
    tell("opened", files.openNotebook(params));
  });
  notebooks.onDidChangeNotebookDocument((params) => {
    tell("changed", files.changeNotebook(params));
  });
  notebooks.onDidCloseNotebookDocument(({ notebookDocument }) => {
    tell("closed", files.close(notebookDocument.uri));
  });
  notebooks.onDidSaveNotebookDocument(diskChanged);
}

function asWorkspaceEdit(edits: TextDocumentEdit[], client: ClientCapabilities): WorkspaceEdit {
  if (client.workspace?.workspaceEdit?.documentChanges) return { documentChanges: edits };
  const entries = edits.map((each) => [each.textDocument.uri, each.edits as TextEdit[]] as const);
  return { changes: Object.fromEntries(entries) };
}

function answerRequests(
  connection: Connection,
  client: ClientCapabilities,
  files: OpenFiles,
  checker: Checker,
  around: Surroundings,
): void {
  const { codeAction, hover } = client.textDocument ?? {};
  const asksLater = codeAction?.resolveSupport?.properties.includes("edit") ?? false;
  // A fix reads the disk anew, as the command does, whatever the editor has reported of it.
  const freshView = (file: OpenFile): View => new View(file, files, new Snapshot(around));
  const withEdit = (action: CodeAction, view: View): CodeAction => ({
    ...action,
    edit: asWorkspaceEdit(editsOf(action.data as Ticket, view), client),
  });

  connection.onCodeAction((params) => {
    const file = files.find(params.textDocument.uri)?.file;
    if (!file) return [];
    const offers = offersFor(file, checker.findingsOf(file), params, asksLater);
    if (asksLater || offers.length === 0) return offers;
    const view = freshView(file);
    return offers.flatMap((offer) => {
      try {
        return withEdit(offer, view);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return codeAction?.disabledSupport ? { ...offer, disabled: { reason: error.message } } : [];
      }
    });
  });

  connection.onCodeActionResolve((action) => {
    const ticket = action.data as Ticket | undefined;
    if (action.edit || !ticket) return action;
    const file = files.find(ticket.uri)?.file;
    if (file?.revision !== ticket.revision) {
      return new ResponseError(LSPErrorCodes.ContentModified, "The text has changed since.");
    }
    try {
      return withEdit(action, freshView(file));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const message = asSentence(`unudf can't make this change: ${error.message}`);
      return new ResponseError(LSPErrorCodes.RequestFailed, message);
    }
  });

  connection.onHover(({ textDocument, position }) => {
    const found = files.find(textDocument.uri);
    if (!found) return null;
    const { file, buffer } = found;
    const udf = udfAt(file, checker.findingsOf(file), buffer, buffer.offsetAt(position));
    const takesMarkdown = hover?.contentFormat?.includes(MarkupKind.Markdown) ?? false;
    return udf ? hoverOn(udf, checker.view(file), takesMarkdown) : null;
  });
}

/** Serves one editor on this process's standard streams. The process ends when the editor does. */
export async function serve({ overrides, cwd, version }: ServerOptions): Promise<void> {
  // Bad options are told at once, as by the other commands.
  new Snapshot({ folders: [], overrides });
  await Promise.all([loadAnalyzer("python"), loadAnalyzer("typescript")]);
  keepCompiledUdfs();

  const connection = createConnection(process.stdin, process.stdout);
  const fail = (error: unknown): void => {
    connection.console.error(error instanceof Error ? (error.stack ?? "") : String(error));
  };
  connection.onInitialize((params) => {
    const client = params.capabilities;
    const offered = client.general?.positionEncodings ?? [];
    const encoding = ENCODINGS.find((each) => offered.includes(each)) ?? "utf-16";
    const around = { folders: foldersOf(params), overrides };
    const files = new OpenFiles(encoding, around.folders[0] ?? cwd);
    const checker = new Checker(files, new Snapshots(around), {
      publish: (diagnostics) => void connection.sendDiagnostics(diagnostics).catch(fail),
      fail,
    });
    followDocuments(connection, files, checker);
    answerRequests(connection, client, files, checker, around);
    connection.onInitialized(() => {
      if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED }] })
        .then(() => (checker.isWatched = true), fail);
    });
    connection.onShutdown(() => {
      checker.stop();
    });
    return { capabilities: capabilitiesWith(encoding), serverInfo: { name: "unudf", version } };
  });
  connection.listen();
}
