/** `hashlib` and `zlib.crc32`. */

import type { Arguments, Native, Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { call, cast, integer, when } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { BINARY } from "../../../../engine/types.js";
import { constantText, take } from "../arguments.js";
import type { Builtin, Domain, PyObject } from "../domain.js";
import { expectBytes, sourceText } from "./encodings.js";
import { EMPTY } from "./shared.js";

type Digest = (data: Term) => Term;

const DIGESTS: ReadonlyMap<string, Digest> = new Map<string, Digest>([
  ["md5", (data) => call("md5", data)],
  ["sha1", (data) => call("sha1", data)],
  ...[224, 256, 384, 512].map((bits): [string, Digest] => [
    `sha${bits}`,
    (data) => call("sha2", data, integer(bits)),
  ]),
]);

interface Hash extends PyObject {
  readonly digest: Digest;
  readonly data: Term;
}

function isHash(value: Native): value is Hash {
  return value.name === "hash";
}

/** Spark hashes text as UTF-8 by itself, so bytes that come from text are put together as text. */
function combine(a: Term, b: Term, join: (a: Term, b: Term) => Term): Term {
  const [first, second] = [sourceText(a), sourceText(b)];
  return first && second ? cast(join(first, second), BINARY) : join(a, b);
}

function method(result: () => Value): Native {
  const invoke = (args: Arguments): Value => {
    take(args);
    return result();
  };
  return { kind: "native", name: "method", call: invoke };
}

function hashOf(digest: Digest, data: Term): Hash {
  const hexdigest = (): Term => digest(sourceText(data) ?? data);
  return {
    kind: "native",
    name: "hash",
    digest,
    data,
    member(name) {
      if (name === "hexdigest") return method(hexdigest);
      if (name === "digest") return method(() => call("unhex", hexdigest()));
      if (name === "copy") return method(() => hashOf(digest, data));
      return refuse(`a hash's \`${name}\` has no translation here`);
    },
    mutate(name, args, run) {
      if (name !== "update") return null;
      const more = expectBytes(take(args, "data")[0], run);
      return hashOf(
        digest,
        combine(data, more, (a, b) => call("concat", a, b)),
      );
    },
    merge(test, other) {
      if (!isHash(other) || other.digest !== digest) return null;
      return hashOf(
        digest,
        combine(data, other.data, (a, b) => when(test, a, b)),
      );
    },
  };
}

function start(digest: Digest, data: Value | undefined, run: Run): Hash {
  return hashOf(digest, data ? expectBytes(data, run) : cast(EMPTY, BINARY));
}

const byName: Builtin = (args, run) => {
  const [given, data] = take(args, "=name", "=data?", "*usedforsecurity?");
  const name = constantText(given, "the name of the hash", run);
  const digest = DIGESTS.get(name.toLowerCase()) ?? refuse(`Spark has no ${name} hash`);
  return start(digest, data, run);
};

const crc32: Builtin = (args, run) => {
  const data = expectBytes(take(args, "data")[0], run);
  return call("crc32", sourceText(data) ?? data);
};

export const HASHES: Domain = {
  functions: {
    ...Object.fromEntries(
      [...DIGESTS].map(([name, digest]): [string, Builtin] => [
        `hashlib.${name}`,
        (args, run) => {
          const [data, string] = take(args, "=data?", "*string?", "*usedforsecurity?");
          return start(digest, data ?? string, run);
        },
      ]),
    ),
    "hashlib.new": byName,
    "binascii.crc32": crc32,
    "zlib.crc32": crc32,
  },
};
