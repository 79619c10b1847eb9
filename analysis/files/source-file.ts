import { readFileSync, statSync } from "node:fs";
import { refuse } from "../../compiler/refusal.js";
import { inMegabytes, MAX_FILE_BYTES } from "../../text/limits.js";
import { type Document, PlainDocument } from "./document.js";
import { decode, type Decoded } from "../../text/encoding.js";
import { codeOfHostFile, hostFormatOf } from "./notebooks/hosts.js";
import { codeOfJsonNotebook, openJsonNotebook } from "./notebooks/jupyter.js";
import { openScript } from "./notebooks/scripts.js";
import { SourceNotebook } from "./notebooks/source-notebook.js";
import { hostHeaderOf, isJsonNotebook, isPythonSource } from "../../text/file-kinds.js";
import type { SyntaxProblem } from "../../text/lines.js";
import { describeError } from "../../text/reading.js";
import { WordFilter } from "./word-filter.js";

function openDocument(path: string, saved: string, problem: SyntaxProblem | null): Document {
  if (problem) return new PlainDocument(saved, problem);
  if (isJsonNotebook(path)) return openJsonNotebook(saved);
  if (!isPythonSource(path)) return new PlainDocument(saved);
  const format = hostFormatOf(path, saved);
  return format
    ? new SourceNotebook(saved, format)
    : (openScript(saved) ?? new PlainDocument(saved));
}

/** What a scan needs of a file. */
export type Skimmed = Pick<SourceFile, "path" | "roughCode" | "isReadable">;

/** One state of one file. An edit gives a new one. */
export class SourceFile {
  private opened?: Document;
  private code?: string;
  private filter?: WordFilter;

  private constructor(
    readonly path: string,
    private readonly decoded: Decoded,
    /** Null for a file that can't be read. */
    readonly bytes: Buffer | null,
  ) {}

  static fromBytes(path: string, bytes: Buffer): SourceFile {
    return new SourceFile(path, decode(path, bytes), bytes);
  }

  /** Text that someone else has decoded and will save, as ESLint does. */
  static fromText(path: string, text: string): SourceFile {
    const encode = (edited: string): Buffer => Buffer.from(edited);
    return new SourceFile(path, { text, problem: null, encode }, encode(text));
  }

  /** Null if there is no such file. */
  static fromDisk(path: string): SourceFile | null {
    const unreadable = (message: string): SourceFile => {
      const decoded = { text: "", problem: { message, offset: 0 }, encode: () => null };
      return new SourceFile(path, decoded, null);
    };
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) return null;
      if (stats.size <= MAX_FILE_BYTES) return SourceFile.fromBytes(path, readFileSync(path));
      return unreadable(`It is larger than the limit of ${inMegabytes(MAX_FILE_BYTES)}`);
    } catch (error) {
      const isAbsent = (error as NodeJS.ErrnoException).code === "ENOTDIR";
      return isAbsent ? null : unreadable(`It can't be read: ${describeError(error)}`);
    }
  }

  /** The whole text as it is saved, without a byte-order mark. */
  get saved(): string {
    return this.decoded.text;
  }

  get encoding(): string {
    return this.decoded.encoding ?? "UTF-8";
  }

  get isReadable(): boolean {
    return this.bytes !== null;
  }

  /** Whether its document takes a parse of each cell, which a search by text can do without. */
  get isCostlyToOpen(): boolean {
    return isJsonNotebook(this.path) || hostHeaderOf(this.saved) !== null;
  }

  /** A text with all the words of the document's, which is cheap to have. */
  get roughCode(): string {
    if (!this.isCostlyToOpen) return this.document.text;
    const codeOf = isJsonNotebook(this.path) ? codeOfJsonNotebook : codeOfHostFile;
    return (this.code ??= codeOf(this.saved));
  }

  get words(): WordFilter {
    return (this.filter ??= new WordFilter(this.roughCode));
  }

  get document(): Document {
    return (this.opened ??= openDocument(this.path, this.saved, this.decoded.problem));
  }

  /** The file once its document's text has become `edited`. Throws a Refusal if it can't be. */
  withText(edited: string): SourceFile {
    const text = this.document.save(edited);
    const bytes =
      this.decoded.encode(text) ??
      refuse("its fix needs a character that the file's encoding lacks");
    return new SourceFile(this.path, { ...this.decoded, text }, bytes);
  }
}
