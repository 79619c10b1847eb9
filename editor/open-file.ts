/** What an editor has open, as the file that the analysis reads, and the way back. */

import { declaredEncoding, decode } from "../text/encoding.js";
import { Lines } from "../text/lines.js";
import { SourceFile } from "../analysis/files/source-file.js";
import type { Range } from "../text/edits.js";
import type { TextBuffer } from "./text-buffer.js";

/** A stretch of one buffer. */
export interface Spot extends Range {
  readonly buffer: TextBuffer;
}

let revisions = 0;

export abstract class OpenFile {
  /** No other state of any file has the same. */
  revision = ++revisions;
  private known: SourceFile | null = null;

  constructor(
    readonly uri: string,
    readonly path: string,
    public buffers: readonly TextBuffer[],
  ) {}

  get source(): SourceFile {
    return (this.known ??= this.read());
  }

  /** To be called after each change of the buffers. */
  touch(): void {
    this.revision = ++revisions;
    this.known = null;
  }

  protected abstract read(): SourceFile;

  /** Where a range of the document's text lies. Null in a notebook with no cell. */
  abstract spotOf(range: Range): Spot | null;

  /** The text of each buffer in an edited state of the file. */
  abstract textsIn(edited: SourceFile): string[];
}

const BYTE_ORDER_MARK = "\ufeff";

/** A file as one text, which may be a notebook's JSON. */
export class TextFile extends OpenFile {
  constructor(
    path: string,
    private readonly buffer: TextBuffer,
  ) {
    super(buffer.uri, path, [buffer]);
  }

  /** Most editors leave it out of the text. */
  private get mark(): string {
    return this.buffer.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  }

  protected read(): SourceFile {
    const text = this.buffer.text.slice(this.mark.length);
    // In the encoding of its coding line, a fix is held to the characters that can be saved.
    const name = declaredEncoding(this.path, text);
    const bytes = name && decode(this.path, Buffer.from(`# coding: ${name}\n`)).encode(text);
    return bytes ? SourceFile.fromBytes(this.path, bytes) : SourceFile.fromText(this.path, text);
  }

  spotOf({ start, end }: Range): Spot {
    const saved = (offset: number): number =>
      this.mark.length + this.source.document.savedOffset(offset);
    return { buffer: this.buffer, start: saved(start), end: saved(end) };
  }

  textsIn(edited: SourceFile): string[] {
    return [this.mark + edited.saved];
  }
}

/** A notebook that the editor sends cell by cell. The analysis reads it as Jupyter would save it. */
export class Notebook extends OpenFile {
  /** The URIs of the cells that are Markdown. */
  readonly prose = new Set<string>();
  /** The URIs of the cells that are tagged as parameters. */
  readonly parameters = new Set<string>();

  protected read(): SourceFile {
    const cells = this.buffers.map(({ uri, languageId, text }) => ({
      cell_type: this.prose.has(uri) ? "markdown" : "code",
      metadata: { vscode: { languageId }, tags: this.parameters.has(uri) ? ["parameters"] : [] },
      source: text,
    }));
    return SourceFile.fromText(this.path, JSON.stringify({ cells }));
  }

  spotOf(range: Range): Spot | null {
    const { document } = this.source;
    const [start, end] = [document.locate(range.start), document.locate(range.end)];
    const buffer = this.buffers[(start.cell ?? 1) - 1];
    if (!buffer) return null;
    const lines = new Lines(buffer.text);
    const last = end.cell === start.cell ? lines.offsetOf(end) : buffer.text.length;
    return { buffer, start: lines.offsetOf(start), end: last };
  }

  textsIn(edited: SourceFile): string[] {
    const { cells } = JSON.parse(edited.saved) as { cells: { source: string }[] };
    return cells.map((cell) => cell.source);
  }
}
