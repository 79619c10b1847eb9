import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import type { SyntaxProblem } from "./lines.js";
import { isJsonNotebook, languageOf } from "./file-kinds.js";

export interface Decoded {
  /** Without a byte-order mark. Where there is a problem, the nearest text that can be had. */
  readonly text: string;
  readonly problem: SyntaxProblem | null;
  /** Its name, where the file was decoded here. */
  readonly encoding?: string;
  /** The bytes of an edited text in the file's own form, or null if that can't hold it. */
  encode(text: string): Buffer | null;
}

interface Codec {
  readonly name: string;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const UTF_8: Codec = {
  name: "UTF-8",
  decode: (bytes) => bytes.toString("utf8"),
  encode: (text) => Buffer.from(text, "utf8"),
};

/** UTF-32's mark starts with UTF-16's, so it comes first. */
const BYTE_ORDER_MARKS = [
  { name: "UTF-8", mark: Buffer.of(0xef, 0xbb, 0xbf) },
  { name: "UTF-32LE", mark: Buffer.of(0xff, 0xfe, 0, 0) },
  { name: "UTF-32BE", mark: Buffer.of(0, 0, 0xfe, 0xff) },
  { name: "UTF-16LE", mark: Buffer.of(0xff, 0xfe) },
  { name: "UTF-16BE", mark: Buffer.of(0xfe, 0xff) },
];

/** PEP 263: a comment on the first line, or on the second below a comment or a blank line. */
const CODING_LINE = /^(?:[ \t\f]*(?:#.*)?(?:\r\n?|\n))??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/;

function takesCodingLine(path: string): boolean {
  return languageOf(path) === "python" && !isJsonNotebook(path);
}

/** The encoding that a Python file's coding line names, unless that is UTF-8. */
export function declaredEncoding(path: string, text: string): string | null {
  if (!takesCodingLine(path)) return null;
  const name = CODING_LINE.exec(text.slice(0, 1000))?.[1];
  if (name === undefined || /^(utf[-_]?8([-_].*)?|u8|utf|cp65001)$/i.test(name)) return null;
  return name;
}

function codecNamed(name: string): Codec | null {
  if (name === UTF_8.name) return UTF_8;
  const iconv = createRequire(import.meta.url)("iconv-lite") as typeof Iconv;
  // Emacs adds the kind of line end to the name, and Python accepts that.
  const known = name.replace(/-(unix|dos|mac)$/i, "").replace(/^mac[-_]?roman$/i, "macintosh");
  if (!iconv.encodingExists(known)) return null;
  return {
    name,
    decode: (bytes) => iconv.decode(bytes, known, { stripBOM: false }),
    encode: (text) => iconv.encode(text, known, { addBOM: false }),
  };
}

function undecodable(text: string, message: string, offset: number): Decoded {
  return { text, problem: { message, offset: Math.max(offset, 0) }, encode: () => null };
}

/** Reads a file by its byte-order mark, else by its coding line, else as UTF-8. */
export function decode(path: string, bytes: Buffer): Decoded {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length)));
  const mark = marked?.mark ?? Buffer.alloc(0);
  const body = bytes.subarray(mark.length);
  const name = marked?.name ?? declaredEncoding(path, body.toString("latin1", 0, 1000));
  const codec = codecNamed(name ?? UTF_8.name);
  if (!codec) {
    const text = body.toString("latin1");
    const message = `Its coding line names an unknown encoding, ${name ?? ""}`;
    return undecodable(text, message, text.indexOf(name ?? ""));
  }

  const text = codec.decode(body);
  if (!(codec === UTF_8 ? isUtf8(body) : codec.encode(text).equals(body))) {
    const orName = takesCodingLine(path) ? ", or name its encoding in a coding line" : "";
    const advice = name === null ? `. Save it as UTF-8${orName}` : "";
    return undecodable(text, `It is not valid ${codec.name}${advice}`, text.indexOf("\ufffd"));
  }
  if (text.slice(0, 4).includes("\0")) {
    const message = "It holds NUL bytes, as UTF-16 with no byte-order mark does. Save it as UTF-8";
    return undecodable(text.replaceAll("\0", ""), message, 0);
  }
  return {
    text,
    problem: null,
    encoding: codec.name,
    encode(edited) {
      const encoded = codec.encode(edited);
      return codec.decode(encoded) === edited ? Buffer.concat([mark, encoded]) : null;
    },
  };
}
