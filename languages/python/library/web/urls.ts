/** `urlparse` and `urlsplit`. Spark's `parse_url` reads URLs by other rules, and fails on many. */

import { sequence } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  and,
  applyIdiom,
  call,
  cast,
  integer,
  isNull,
  not,
  NULL,
  or,
  text,
  when,
} from "../../../../compiler/terms/build.js";
import type { Idiom, Term } from "../../../../compiler/terms/term.js";
import { BINARY, STRING } from "../../../../engine/types.js";
import { take } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { sourceText } from "../strings/encodings.js";
import {
  allMatches,
  EMPTY,
  firstMatch,
  isEmpty,
  matches,
  ONE,
  parametersOf,
  replaceMatches,
  ZERO,
} from "../strings/shared.js";
import { urlText } from "./quoting.js";

const SCHEME = "[A-Za-z][A-Za-z0-9+.-]*";
const BEFORE_NETLOC = `^(?:${SCHEME}:)?//`;
const BEFORE_PATH = `^(?:${SCHEME}:)?+(?://[^/?#]*)?+`;
/** Only under these schemes, or none, does `urlparse` take parameters off the path. */
const WITH_PARAMETERS = "ftp|hdl|prospero|https?|imap|shttp|rtsp[su]?|sips?|mms|sftp|tel";
const BEFORE_PARAMETERS = `^(?:(?i:${WITH_PARAMETERS}):|(?!${SCHEME}:))(?://[^/?#]*)?+`;

const GROUP = "[0-9A-Fa-f]{1,4}";
const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = String.raw`${OCTET}(?:\.${OCTET}){3}`;
const TOO_MANY_GROUPS = String.raw`(?::*${GROUP}\b){7}[.:]+\w`;
const SHORT_IPV6 = `(?!${TOO_MANY_GROUPS})(?:${GROUP}(?::${GROUP})*)?::(?:(?:${GROUP}:)*(?:${IPV4}|${GROUP}))?`;
const IPV6 = `(?:${GROUP}:){6}(?:${IPV4}|${GROUP}:${GROUP})|${SHORT_IPV6}`;
const BRACKETED_HOST = String.raw`^[^\[]*\[(?:(?:${IPV6})(?:%[^%\]]+)?|v[0-9A-Fa-f]+\.[^\]]+)(?:\]|\z)`;
/** These turn into a delimiter when they are normalized. */
const LOOKALIKES = String.raw`\u2047-\u2049\u2100\u2101\u2105\u2106\u2a74\ufe13\ufe16\ufe55\ufe56\ufe5f\ufe6b\uff03\uff0f\uff1a\uff1f\uff20`;

const CLEAN: Idiom = {
  name: "clean_url",
  doc: "The URL as Python's urlsplit reads it, or NULL where that rejects the host.",
  parameters: parametersOf({ url: STRING }),
  expand([url = EMPTY], local) {
    const clean = local("clean", replaceMatches(url, String.raw`^[\x00- ]+|[\t\r\n]`));
    const host = local("host", firstMatch(clean, `${BEFORE_NETLOC}([^/?#]*)`, 1));
    const isBracketed = and(
      call("contains", host, text("]")),
      call("rlike", host, local("ipv6", text(BRACKETED_HOST))),
      not(matches(host, `[${LOOKALIKES}]`)),
    );
    const isPlain = not(matches(host, String.raw`[\[\]${LOOKALIKES}]`));
    const isValid = or(local("is_plain", isPlain), local("is_bracketed", isBracketed));
    // Most URLs are visible ASCII without brackets, and need none of this.
    return when(matches(url, String.raw`^[!-Z^-~]*+\z`), url, when(isValid, clean));
  },
};

function partIdiom(name: string, extract: (url: Term) => Term): Idiom {
  return {
    name: `url_${name}`,
    doc: `The ${name.replaceAll("_", " ")} of a URL, as Python's urllib.parse finds it.`,
    parameters: parametersOf({ url: STRING }),
    expand: ([url = EMPTY]) => extract(applyIdiom(CLEAN, url)),
  };
}

const HOST_AND_PORT = `${BEFORE_NETLOC}(?:[^/?#]*@)?+`;

const PARTS = {
  scheme: partIdiom("scheme", (url) => call("lower", firstMatch(url, `^(${SCHEME}):`, 1))),
  netloc: partIdiom("netloc", (url) => firstMatch(url, `${BEFORE_NETLOC}([^/?#]*)`, 1)),
  path: partIdiom("whole_path", (url) => firstMatch(url, `${BEFORE_PATH}([^?#]*)`, 1)),
  params: partIdiom("parameters", (url) =>
    firstMatch(url, `${BEFORE_PARAMETERS}(?:[^?#]*/)?+[^;?#]*;([^?#]*)`, 1),
  ),
  query: partIdiom("query", (url) => firstMatch(url, "^[^?#]*[?]([^#]*)", 1)),
  fragment: partIdiom("fragment", (url) => firstMatch(url, "(?s)#(.*)", 1)),
};

const BARE_PATH = partIdiom("path", (url) => {
  const cut = replaceMatches(url, `(?s)(${BEFORE_PARAMETERS}(?:[^?#]*/)?+[^;?#]*);.*`, "$1");
  return firstMatch(cut, `${BEFORE_PATH}([^?#]*)`, 1);
});

const HOSTNAME: Idiom = {
  name: "url_hostname",
  doc: "The host of a URL in lower case, or NULL if it has none, as in Python's urllib.parse.",
  parameters: parametersOf({ url: STRING }),
  expand([url = EMPTY], local) {
    const pattern = String.raw`${HOST_AND_PORT}(?:[^/?#\[]*\[)?+((?<=\[)[^/?#\]]+|(?<!\[)[^/?#:]+)`;
    const host = local("host", call("get", allMatches(applyIdiom(CLEAN, url), pattern, 1), ZERO));
    const name = call("lower", call("substring_index", host, text("%"), ONE));
    const withZone = local("with_zone", call("concat", name, firstMatch(host, "(?s)%.*")));
    return when(call("contains", url, text("%")), withZone, call("lower", host));
  },
};

const PORT = partIdiom("port_text", (url) =>
  firstMatch(url, String.raw`${HOST_AND_PORT}(?:[^/?#\[]*\[[^/?#\]]*)?+[^/?#:]*:([^/?#]*)`, 1),
);

function portOf(url: Term, run: Run): Value {
  const digits = applyIdiom(PORT, url);
  const number = (): Value => {
    run.throwIf(not(matches(digits, String.raw`^0*\d{1,5}\z`)), "ValueError");
    const port = run.operate("int", digits) as Term;
    run.throwIf(call(">", port, integer(65535)), "ValueError");
    return port;
  };
  return run.branch(not(isEmpty(digits)), number, () => NULL);
}

function parser(hasParameters: boolean): Builtin {
  const idioms = new Map(Object.entries(hasParameters ? { ...PARTS, path: BARE_PATH } : PARTS));
  if (!hasParameters) idioms.delete("params");
  return (args, run) => {
    const url = urlText(take(args, "=url")[0], run);
    run.throwIf(and(not(isNull(url)), isNull(applyIdiom(CLEAN, url))), "ValueError");
    // Python takes None for empty bytes.
    const part = (idiom: Idiom, now: Run): Value =>
      now.branch(
        isNull(url),
        () => cast(EMPTY, BINARY),
        () => applyIdiom(idiom, url),
      );
    const parts = (now: Run): Value[] => [...idioms.values()].map((idiom) => part(idiom, now));
    const object: PyObject = {
      kind: "native",
      name: "parsed URL",
      member(name, now) {
        const idiom = idioms.get(name);
        if (idiom) return part(idiom, now);
        if (name === "hostname") return applyIdiom(HOSTNAME, url);
        return name === "port"
          ? portOf(url, now)
          : refuse(`a URL's \`${name}\` has no translation`);
      },
      iterate: (now) => sequence("tuple", parts(now)),
      operate: (operator, [first, ...rest], now) =>
        first === object && ["[]", "[:]"].includes(operator)
          ? now.operate(operator, sequence("tuple", parts(now)), ...rest)
          : null,
    };
    return object;
  };
}

export const URLS: Domain = {
  conform(value, declared, run) {
    if (declared.kind !== "string" || !isOfClass(value, "bytes") || sourceText(value) !== EMPTY)
      return null;
    run.assume(
      "that empty bytes, which `urlparse` gives for None, are meant as empty text: pickled and Arrow UDFs treat them differently",
    );
    return EMPTY;
  },
  functions: { "urllib.parse.urlparse": parser(true), "urllib.parse.urlsplit": parser(false) },
};
