import { isJsonNotebook } from "../../text/file-kinds.js";
import { Lines } from "../../text/lines.js";
import { SourceFile } from "../../analysis/files/source-file.js";
import { MAX_CODE_LENGTH } from "../../text/limits.js";
import { parse } from "../../languages/python/syntax/parse.js";
import { CHILD_KEYS } from "../../languages/python/syntax/walk.js";
import { type ParsedPython, PythonSourceCode } from "./source-code.js";

interface File {
  readonly path: string;
  readonly body: string | Uint8Array;
}

type ParseResult =
  | ({ ok: true } & ParsedPython)
  | { ok: false; errors: { message: string; line: number; column: number }[] };

function parseFile({ path, body }: File): ParseResult {
  const saved = String(body);
  if (saved.slice(0, 8).includes("\0")) {
    const message = "ESLint reads UTF-8 alone, and this looks like UTF-16. Run `unudf check` on it";
    return { ok: false, errors: [{ message, line: 1, column: 1 }] };
  }
  const { document } = SourceFile.fromText(path, saved);
  // The rules tell of a file that is too large.
  const isSkipped = document.fatal !== null || document.text.length > MAX_CODE_LENGTH;
  const { module, comments, error } = parse(isSkipped ? "" : document.text);
  const problem = document.fatal ?? error;
  if (problem) {
    const position = new Lines(saved).positionOf(document.savedOffset(problem.offset));
    return { ok: false, errors: [{ message: problem.message, ...position }] };
  }
  // ESLint's directives work by line, and a notebook's JSON may be one line. The rules apply them.
  return { ok: true, ast: module, document, comments: isJsonNotebook(path) ? [] : comments };
}

/** Python for ESLint: `.py` files, Databricks' source files and `.ipynb` notebooks. */
export const pythonLanguage = {
  fileType: "text",
  lineStart: 1,
  columnStart: 1,
  nodeTypeKey: "type",
  visitorKeys: CHILD_KEYS,
  validateLanguageOptions(): void {
    // It has none, and those meant for JavaScript do no harm.
  },
  parse: parseFile,
  createSourceCode(file: File, parsed: ParsedPython): PythonSourceCode {
    return new PythonSourceCode(String(file.body), parsed);
  },
} as const;
