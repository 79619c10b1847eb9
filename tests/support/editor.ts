/** An editor for the tests. It counts positions by itself, and shares no code with the server. */

import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, afterEach, expect } from "@jest/globals";
import { buildSync } from "esbuild";
import type {
  ClientCapabilities,
  CodeAction,
  CodeActionContext,
  Diagnostic,
  Hover,
  Position,
  Range,
  TextDocumentEdit,
  TextEdit,
  WorkspaceEdit,
} from "vscode-languageserver";
import { Client } from "../../bench/editor/client.js";
import { RULES } from "../../rules/catalog.js";
import type { Folder } from "./folder.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What VS Code can do. */
export const MODERN: ClientCapabilities = {
  workspace: {
    workspaceEdit: { documentChanges: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
  },
  textDocument: {
    codeAction: { resolveSupport: { properties: ["edit"] }, dataSupport: true },
    hover: { contentFormat: ["markdown"] },
  },
};

let built: string | undefined;
const running: Editor[] = [];

/** The command as the sources are now. Other tests rebuild and pack dist/ meanwhile. */
export function builtCommand(): string {
  if (built === undefined) {
    const cache = join(ROOT, "node_modules", ".cache");
    mkdirSync(cache, { recursive: true });
    built = mkdtempSync(join(cache, "unudf-"));
    copyFileSync(join(ROOT, "package.json"), join(built, "package.json"));
    buildSync({
      entryPoints: [join(ROOT, "cli/main.ts")],
      outdir: built,
      bundle: true,
      splitting: true,
      packages: "external",
      platform: "node",
      format: "esm",
    });
  }
  return join(built, "main.js");
}

afterEach(async () => {
  for (const { client } of running.splice(0)) {
    expect(await client.stop()).toBe(0);
    expect(client.log).toEqual([]);
  }
});

afterAll(() => {
  if (built !== undefined) rmSync(built, { recursive: true });
});

const LANGUAGES: Readonly<Record<string, string>> = { py: "python", ts: "typescript" };

export class Editor {
  /** Whether `warnings` has those of the rules of advice, which most tests are not about. */
  showsAdvice = false;
  /** By URI. A file that an edit opens has no version. */
  readonly buffers = new Map<string, { text: string; version: number | null }>();
  /** Tells the server of a buffer's change. A notebook does that in its own way. */
  tell = (uri: string, version: number, changes: object[]): Promise<void> =>
    this.notify("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges: changes,
    });

  private constructor(
    readonly client: Client,
    private readonly folder: Folder,
    readonly encoding: string,
  ) {}

  static async start(folder: Folder, capabilities = MODERN, args: string[] = []): Promise<Editor> {
    const client = new Client([builtCommand(), "lsp", ...args], folder.path);
    const result = await client.initialize(capabilities);
    const editor = new Editor(client, folder, result.capabilities.positionEncoding ?? "utf-16");
    running.push(editor);
    return editor;
  }

  /** A name with a colon is a URI already. */
  uriOf(name: string): string {
    return name.includes(":") ? name : pathToFileURL(this.folder.at(name)).href;
  }

  textOf(name: string): string {
    return this.bufferAt(this.uriOf(name)).text;
  }

  notify(method: string, params: object): Promise<void> {
    return this.client.connection.sendNotification(method, params);
  }

  async open(name: string, text = this.folder.read(name), language?: string): Promise<void> {
    const uri = this.uriOf(name);
    const languageId = language ?? LANGUAGES[name.replace(/.*\./, "")] ?? "json";
    this.buffers.set(uri, { text, version: 1 });
    await this.notify("textDocument/didOpen", {
      textDocument: { uri, languageId, version: 1, text },
    });
  }

  async close(name: string): Promise<void> {
    const uri = this.uriOf(name);
    this.buffers.delete(uri);
    await this.notify("textDocument/didClose", { textDocument: { uri } });
  }

  /** Replaces the first occurrence of a text, as one change of a range. */
  async type(name: string, old: string, newText: string): Promise<void> {
    await this.edit(this.uriOf(name), [{ range: this.rangeOf(name, old), newText }]);
  }

  /** Writes a file as another program would, and reports that. */
  async write(name: string, content: string): Promise<void> {
    this.folder.write(name, content);
    await this.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: this.uriOf(name), type: 2 }],
    });
  }

  /** The warnings of the present text, once they pass the test. */
  async warnings(
    name: string,
    test: (all: Diagnostic[]) => boolean = () => true,
  ): Promise<Diagnostic[]> {
    const uri = this.uriOf(name);
    const version = this.buffers.get(uri)?.version ?? undefined;
    const isShown = ({ code }: Diagnostic): boolean =>
      this.showsAdvice || !RULES.some((rule) => rule.name === code);
    const published = await this.client.warnings(
      uri,
      (each) => each.version === version && test(each.diagnostics.filter(isShown)),
    );
    return published.diagnostics.filter(isShown);
  }

  /** The text that each warning underlines. */
  async underlined(name: string): Promise<string[]> {
    return (await this.warnings(name)).map(({ range }) => this.textIn(name, range));
  }

  textIn(name: string, { start, end }: Range): string {
    const text = this.textOf(name);
    return text.slice(this.offsetOf(text, start), this.offsetOf(text, end));
  }

  /** The menu with the cursor at the start of a text. */
  actions(name: string, at: string, more: Partial<CodeActionContext> = {}): Promise<CodeAction[]> {
    const { start } = this.rangeOf(name, at);
    return this.client.connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: this.uriOf(name) },
      range: { start, end: start },
      context: { diagnostics: [], ...more },
    });
  }

  async pick(name: string, at: string, title: RegExp, only?: string[]): Promise<void> {
    const actions = await this.actions(name, at, only && { only });
    await this.run(actions.find((action) => title.test(action.title)));
  }

  async run(action: CodeAction | undefined): Promise<void> {
    if (!action) throw new Error("No such action is offered.");
    const { edit } = action.edit
      ? action
      : await this.client.connection.sendRequest<CodeAction>("codeAction/resolve", action);
    await this.apply(edit ?? {});
  }

  async hover(name: string, at: string): Promise<string | null> {
    const hover = await this.client.connection.sendRequest<Hover | null>("textDocument/hover", {
      textDocument: { uri: this.uriOf(name) },
      position: this.rangeOf(name, at).start,
    });
    return hover && (hover.contents as { value: string }).value;
  }

  private async apply({ changes = {}, documentChanges = [] }: WorkspaceEdit): Promise<void> {
    for (const [uri, edits] of Object.entries(changes)) await this.edit(uri, edits);
    for (const { textDocument, edits } of documentChanges as TextDocumentEdit[]) {
      expect(textDocument.version).toBe(this.bufferAt(textDocument.uri).version);
      await this.edit(textDocument.uri, edits as TextEdit[]);
    }
  }

  private async edit(uri: string, edits: readonly TextEdit[]): Promise<void> {
    const buffer = this.bufferAt(uri);
    const changes = edits.toReversed().map(({ range, newText }) => ({ range, text: newText }));
    for (const { range, text } of changes) {
      const [start, end] = [range.start, range.end].map((at) => this.offsetOf(buffer.text, at));
      buffer.text = buffer.text.slice(0, start) + text + buffer.text.slice(end);
    }
    if (buffer.version !== null) await this.tell(uri, ++buffer.version, changes);
  }

  private bufferAt(uri: string): { text: string; version: number | null } {
    const name = (): string => fileURLToPath(uri).slice(this.folder.path.length);
    const buffer = this.buffers.get(uri) ?? { text: this.folder.read(name()), version: null };
    this.buffers.set(uri, buffer);
    return buffer;
  }

  private unitsOf(text: string): number {
    if (this.encoding === "utf-8") return Buffer.from(text).length;
    return this.encoding === "utf-32" ? (text.match(/[^]/gu)?.length ?? 0) : text.length;
  }

  private rangeOf(name: string, part: string): Range {
    const text = this.textOf(name);
    const start = text.indexOf(part);
    if (start < 0) throw new Error(`${name} has no ${part}`);
    const at = (offset: number): Position => {
      const lines = text.slice(0, offset).split(/\r\n|\n/);
      return { line: lines.length - 1, character: this.unitsOf(lines.at(-1) ?? "") };
    };
    return { start: at(start), end: at(start + part.length) };
  }

  private offsetOf(text: string, { line, character }: Position): number {
    const lines = text.split(/(?<=\n)/);
    let before = "";
    for (const each of lines[line] ?? "") {
      if (this.unitsOf(before) < character) before += each;
    }
    expect(this.unitsOf(before)).toBe(character);
    return lines.slice(0, line).join("").length + before.length;
  }
}
