/** Keeps the texts that an editor sends. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type DidChangeNotebookDocumentParams,
  type DidChangeTextDocumentParams,
  type DidOpenNotebookDocumentParams,
  type NotebookCell,
  NotebookCellKind,
  type TextDocumentItem,
} from "vscode-languageserver";
import { isJsonNotebook, isSource } from "../text/file-kinds.js";
import type { SourceFile } from "../analysis/files/source-file.js";
import { Notebook, type OpenFile, TextFile } from "./open-file.js";
import { type Encoding, TextBuffer } from "./text-buffer.js";

/** For a text whose name doesn't tell its language. */
const EXTENSIONS: ReadonlyMap<string, string> = new Map([
  ["python", ".py"],
  ["typescript", ".ts"],
  ["typescriptreact", ".tsx"],
  ["javascript", ".js"],
  ["javascriptreact", ".jsx"],
]);

/** Null for a URI that names no file of this machine. */
export function pathOf(uri: string): string | null {
  try {
    return fileURLToPath(uri);
  } catch {
    return null;
  }
}

export class OpenFiles {
  private readonly files = new Map<string, OpenFile>();

  constructor(
    private readonly encoding: Encoding,
    /** Where a text that has no file counts as lying. */
    private readonly home: string,
  ) {}

  all(): OpenFile[] {
    return [...this.files.values()];
  }

  /** The file that a text or a cell belongs to. */
  find(uri: string): { file: OpenFile; buffer: TextBuffer } | null {
    for (const file of this.files.values()) {
      const buffer = file.buffers.find((each) => each.uri === uri);
      if (buffer) return { file, buffer };
    }
    return null;
  }

  /** The open file that has this source, or else the saved one as an editor would open it. */
  showing(source: SourceFile): OpenFile {
    const { path } = source;
    const open = this.all().findLast((file) => file.source === source);
    if (open) return open;
    const uri = pathToFileURL(path).href;
    return new TextFile(path, new TextBuffer(uri, "", null, source.saved, this.encoding));
  }

  /** Null for a text in another language. */
  openText(item: TextDocumentItem): OpenFile | null {
    // A cell by itself would be judged without the cells that use it.
    if (item.uri.startsWith("vscode-notebook-cell:")) return null;
    const name = this.nameOf(item.uri);
    const extension = isSource(name, item.text) ? "" : EXTENSIONS.get(item.languageId);
    if (extension === undefined) return null;
    return this.add(new TextFile(name + extension, this.bufferOf(item)));
  }

  changeText({ textDocument, contentChanges }: DidChangeTextDocumentParams): OpenFile | null {
    const found = this.find(textDocument.uri);
    found?.buffer.change(contentChanges, textDocument.version);
    found?.file.touch();
    return found?.file ?? null;
  }

  openNotebook({ notebookDocument, cellTextDocuments }: DidOpenNotebookDocumentParams): OpenFile {
    const { uri, cells } = notebookDocument;
    const name = this.nameOf(uri);
    const notebook = new Notebook(uri, isJsonNotebook(name) ? name : `${name}.ipynb`, []);
    notebook.buffers = this.buffersOf(cells, cellTextDocuments, notebook);
    noteKinds(cells, notebook);
    return this.add(notebook);
  }

  changeNotebook({ notebookDocument, change }: DidChangeNotebookDocumentParams): OpenFile | null {
    const notebook = this.files.get(notebookDocument.uri);
    if (!(notebook instanceof Notebook) || !change.cells) return null;
    const { structure, data = [], textContent = [] } = change.cells;
    if (structure) {
      const { start, deleteCount, cells = [] } = structure.array;
      const added = this.buffersOf(cells, structure.didOpen ?? [], notebook);
      notebook.buffers = notebook.buffers.toSpliced(start, deleteCount, ...added);
      // A cell whose language changes is opened again where it stands.
      for (const item of structure.didOpen ?? []) {
        const index = notebook.buffers.findIndex(({ uri }) => uri === item.uri);
        if (index >= 0) notebook.buffers = notebook.buffers.with(index, this.bufferOf(item));
      }
      noteKinds(cells, notebook);
    }
    noteKinds(data, notebook);
    for (const { document, changes } of textContent) {
      notebook.buffers.find(({ uri }) => uri === document.uri)?.change(changes, document.version);
    }
    notebook.touch();
    return notebook;
  }

  close(uri: string): OpenFile | null {
    const file = this.files.get(uri) ?? null;
    this.files.delete(uri);
    return file;
  }

  private add(file: OpenFile): OpenFile {
    this.files.set(file.uri, file);
    return file;
  }

  private nameOf(uri: string): string {
    const unique = createHash("sha1").update(uri).digest("hex").slice(0, 8);
    const extension = /\.\w+$/.exec(uri)?.[0] ?? "";
    return pathOf(uri) ?? join(this.home, `untitled_${unique}${extension}`);
  }

  private bufferOf({ uri, languageId, version, text }: TextDocumentItem): TextBuffer {
    return new TextBuffer(uri, languageId, version, text, this.encoding);
  }

  /** A cell that is only moved keeps its text, which the editor doesn't send again. */
  private buffersOf(
    cells: readonly NotebookCell[],
    opened: readonly TextDocumentItem[],
    notebook: Notebook,
  ): TextBuffer[] {
    return cells.map(({ document: uri }) => {
      const item = opened.find((each) => each.uri === uri);
      const known = item ? null : notebook.buffers.find((each) => each.uri === uri);
      return known ?? this.bufferOf(item ?? { uri, languageId: "", version: 0, text: "" });
    });
  }
}

function noteKinds(cells: readonly NotebookCell[], { prose, parameters }: Notebook): void {
  for (const { kind, document, metadata } of cells) {
    // Editors differ in how deep they put a cell's tags.
    const isTagged = /"tags":\[[^\]]*parameters"/.test(JSON.stringify(metadata ?? {}));
    if (isTagged) parameters.add(document);
    else parameters.delete(document);
    if (kind === NotebookCellKind.Code) prose.delete(document);
    else prose.add(document);
  }
}
