/** The least of an editor: it starts a language server, and waits for its warnings. */

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  createMessageConnection,
  type InitializeResult,
  type MessageConnection,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node";

type Test = (params: PublishDiagnosticsParams) => boolean;

const PATIENCE_MS = 60_000;

export class Client {
  readonly server: ChildProcessWithoutNullStreams;
  readonly connection: MessageConnection;
  /** All that the server has logged, or written to its standard error. */
  readonly log: string[] = [];
  private readonly published = new Map<string, PublishDiagnosticsParams>();
  private readonly listeners = new Set<() => void>();

  /** `args` are Node's. */
  constructor(
    args: readonly string[],
    private readonly folder: string,
  ) {
    this.server = spawn(process.execPath, args, { cwd: folder });
    this.server.stderr.on("data", (text: Buffer) => this.log.push(text.toString()));
    this.connection = createMessageConnection(this.server.stdout, this.server.stdin);
    this.server.on("exit", () => {
      this.connection.dispose();
    });
    this.connection.onRequest("client/registerCapability", () => null);
    this.connection.onNotification("window/logMessage", ({ message }: { message: string }) => {
      this.log.push(message);
    });
    this.connection.onNotification(
      "textDocument/publishDiagnostics",
      (params: PublishDiagnosticsParams) => {
        this.published.set(params.uri, params);
        for (const listener of this.listeners) listener();
      },
    );
    this.connection.listen();
  }

  async initialize(capabilities: ClientCapabilities): Promise<InitializeResult> {
    const rootUri = pathToFileURL(this.folder).href;
    const params = { processId: process.pid, rootUri, capabilities };
    const result = await this.connection.sendRequest<InitializeResult>("initialize", params);
    await this.connection.sendNotification("initialized", {});
    return result;
  }

  /** The latest warnings of a text, as soon as they pass the test. */
  warnings(uri: string, test: Test): Promise<PublishDiagnosticsParams> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const last = JSON.stringify(this.published.get(uri));
        reject(new Error(`No such warnings came. The last were ${last}\n${this.log.join("\n")}`));
      }, PATIENCE_MS).unref();
      const look = (): void => {
        const latest = this.published.get(uri);
        if (!latest || !test(latest)) return;
        clearTimeout(timer);
        this.listeners.delete(look);
        resolve(latest);
      };
      this.listeners.add(look);
      look();
    });
  }

  /** Gives the server's exit code. */
  async stop(): Promise<number | null> {
    if (this.server.exitCode !== null) return this.server.exitCode;
    const exited = once(this.server, "exit");
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    await exited;
    return this.server.exitCode;
  }
}
