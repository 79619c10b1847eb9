/** Text to bytes, and back. */

import { isUtf8 } from "node:buffer";
import type { Arguments, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { applyIdiom, call, cast, isNull, text, when } from "../../../../compiler/terms/build.js";
import { argOf, type Idiom, isCall, type Term } from "../../../../compiler/terms/term.js";
import { BINARY, STRING } from "../../../../engine/types.js";
import { constantText, present, take, wrongClass } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { Builtin, Domain, Method } from "../domain.js";
import { EMPTY, matches, nowhere, parametersOf, replaceMatches } from "./shared.js";

type Charset = "UTF-8" | "US-ASCII" | "ISO-8859-1" | "UTF-16LE" | "UTF-16BE";

const CHARSETS: readonly (readonly [RegExp, Charset])[] = [
  [/^(utf[-_ ]?8|u8)$/i, "UTF-8"],
  [/^(us[-_])?ascii$/i, "US-ASCII"],
  [/^(latin[-_]?1|latin|l1|iso[-_]?8859[-_]1)$/i, "ISO-8859-1"],
  [/^utf[-_]16[-_]?le$/i, "UTF-16LE"],
  [/^utf[-_]16[-_]?be$/i, "UTF-16BE"],
];

const NOT_ASCII = String.raw`[^\x00-\x7f]`;
const NOT_LATIN = String.raw`[^\x00-\xff]`;
const LATIN = text("ISO-8859-1");

/** A well-formed sequence of UTF-8, in text that has one character for each byte. */
const WELL_FORMED = [
  String.raw`[\xc2-\xdf][\x80-\xbf]`,
  String.raw`(?!\xe0[\x80-\x9f]|\xed[\xa0-\xbf])[\xe0-\xef][\x80-\xbf]{2}`,
  String.raw`(?!\xf0[\x80-\x8f]|\xf4[\x90-\xbf])[\xf0-\xf4][\x80-\xbf]{3}`,
].join("|");

const DROP_MALFORMED: Idiom = {
  name: "drop_malformed",
  doc: "The bytes without those that are not valid UTF-8.",
  parameters: parametersOf({ data: BINARY }),
  nullWhere: nowhere,
  expand([data = EMPTY], local) {
    const bytes = local("characters", call("decode", data, LATIN));
    const kept = replaceMatches(bytes, String.raw`(${WELL_FORMED})|[\x80-\xff]`, "$1");
    return call("encode", local("kept", kept), LATIN);
  },
};

const DECODE: Idiom = {
  name: "decode_utf8",
  doc: "The text in the bytes, or NULL where they are not valid UTF-8.",
  parameters: parametersOf({ data: BINARY }),
  expand: ([data = EMPTY]) =>
    when(call("=", applyIdiom(DROP_MALFORMED, data), data), cast(data, STRING)),
};

/** The text whose UTF-8 the bytes are, where that is plain to see. */
export function sourceText(data: Term): Term | null {
  if (data.kind === "literal" && data.value instanceof Uint8Array)
    return isUtf8(data.value) ? text(Buffer.from(data.value).toString()) : null;
  if (isCall(data, "concat")) {
    const parts = data.args.map(sourceText);
    return parts.every((part) => part !== null) ? call("concat", ...parts) : null;
  }
  return data.kind === "cast" && isOfClass(argOf(data, 0), "str") ? argOf(data, 0) : null;
}

export function expectBytes(value: Value, run: Run): Term {
  present(value, run);
  return isOfClass(value, "bytes") ? value : wrongClass(value, "bytes", run);
}

function isAscii(value: Term): boolean {
  const isStripped = isCall(value, "regexp_replace") && argOf(value, 1) === text(NOT_ASCII);
  if (isStripped) return argOf(value, 2) === EMPTY || argOf(value, 2) === text("?");
  if (isCall(value, "base64", "hex")) return true;
  const isAsciiLiteral = (term: Term): boolean =>
    term.kind === "literal" && typeof term.value === "string" && !/\P{ASCII}/u.test(term.value);
  const keepsAscii = isCall(value, "replace", "translate", "lower", "concat");
  return isAsciiLiteral(value) || (keepsAscii && value.args.every(isAscii));
}

interface Codec {
  readonly charset: Charset | null;
  readonly errors: string;
  readonly refusal: string;
}

function codecOf(args: Arguments, run: Run): Codec {
  const [encoding, mode] = take(args, "=encoding?", "=errors?");
  const name = encoding ? constantText(encoding, "the encoding", run) : "utf-8";
  const errors = mode ? constantText(mode, "`errors`", run) : "strict";
  return {
    charset: CHARSETS.find(([pattern]) => pattern.test(name))?.[1] ?? null,
    errors,
    refusal: `the encoding ${name}${mode ? ` with errors="${errors}"` : ""} has no translation`,
  };
}

function encode(value: Term, { charset, errors, refusal }: Codec, run: Run): Term {
  const utf8 = cast(value, BINARY);
  if (!charset) return run.refuseLater(refusal, utf8);
  if (charset === "UTF-8") return utf8;
  if (charset.startsWith("UTF")) return call("encode", value, text(charset));
  const lacking = charset === "US-ASCII" ? NOT_ASCII : NOT_LATIN;
  if (!["strict", "ignore", "replace"].includes(errors)) return run.refuseLater(refusal, utf8);
  if (errors === "strict") run.throwIf(matches(value, lacking), "UnicodeEncodeError");
  const kept = replaceMatches(value, lacking, errors === "replace" ? "?" : "");
  if (charset === "ISO-8859-1") return call("encode", kept, LATIN);
  return errors === "strict" ? utf8 : cast(kept, BINARY);
}

function decode(data: Term, { charset, errors, refusal }: Codec, run: Run): Term {
  const source = sourceText(data);
  const isKnown = charset !== null && !charset.startsWith("UTF-16");
  if (isKnown && source && (charset === "UTF-8" || isAscii(source))) return source;
  if (charset === "ISO-8859-1") return call("decode", data, LATIN);
  if (charset === "US-ASCII") {
    const bytes = call("decode", data, LATIN);
    if (errors === "ignore") return replaceMatches(source ?? bytes, NOT_ASCII);
    if (errors === "replace") return replaceMatches(bytes, NOT_ASCII, "\ufffd");
    if (errors === "strict") {
      run.throwIf(matches(source ?? bytes, NOT_ASCII), "UnicodeDecodeError");
      return source ?? bytes;
    }
  }
  if (charset === "UTF-8" && errors === "ignore")
    return cast(applyIdiom(DROP_MALFORMED, data), STRING);
  if (charset !== "UTF-8" || errors !== "strict")
    return run.refuseLater(refusal, cast(data, STRING));
  const decoded = applyIdiom(DECODE, data);
  run.throwIf(isNull(decoded), "UnicodeDecodeError");
  return decoded;
}

/** `str(data, encoding)`. */
export function decodeWith(data: Term, args: Arguments, run: Run): Term {
  return decode(data, codecOf(args, run), run);
}

/** `bytes(text, encoding)`, or a copy. */
const bytes: Builtin = ({ positional: [value = EMPTY, ...rest], named }, run) => {
  const hasCodec = rest.length + named.size > 0;
  if (!hasCodec && isOfClass(value, "bytes")) return value;
  if (!hasCodec && !isOfClass(value, "str"))
    return run.refuseLater("`bytes` of this value has no translation", cast(EMPTY, BINARY));
  if (value === EMPTY) return cast(EMPTY, BINARY);
  if (!hasCodec || !isOfClass(value, "str")) return wrongClass(value, "a str and an encoding", run);
  run.throwIf(isNull(value), "TypeError");
  return encode(value, codecOf({ positional: rest, named }, run), run);
};

/** The methods that bytes share with str. They are known only as far as they meet text, or nothing. */
function sharedMethod(name: string, keepsEmpty: boolean): [string, Method] {
  const method: Method = (self, { positional: [first] }, run) => {
    if (isOfClass(first, "str") && !run.isPossible(isNull(first))) run.throw("TypeError");
    const isUnchanged = keepsEmpty && !first && sourceText(self) === EMPTY;
    return isUnchanged ? self : refuse(`\`bytes.${name}\` has no translation`);
  };
  return [name, method];
}

const SHARED_METHODS = Object.fromEntries([
  ...["lower", "upper", "strip", "lstrip", "rstrip"].map((name) => sharedMethod(name, true)),
  ..."count endswith find partition removeprefix removesuffix replace rpartition rsplit split startswith"
    .split(" ")
    .map((name) => sharedMethod(name, false)),
]);

export const ENCODINGS: Domain = {
  functions: { "builtins.bytearray": bytes, "builtins.bytes": bytes },
  methods: {
    bytes: {
      ...SHARED_METHODS,
      decode: decodeWith,
      hex: (self, args) => {
        take(args);
        return call("lower", call("hex", sourceText(self) ?? self));
      },
    },
    str: { encode: (self, args, run) => encode(self, codecOf(args, run), run) },
  },
};
