/** `hashlib`. */

import type { Value } from "../../../compiler/lowering/values.js";
import { refuse } from "../../../compiler/refusal.js";
import { call, integer } from "../../../compiler/terms/build.js";
import { argOf, type Term } from "../../../compiler/terms/term.js";
import { present, take, wrongClass } from "./arguments.js";
import { isOfClass } from "./classes.js";
import type { Builtin, Domain } from "./domain.js";

function hash(digest: (data: Term) => Term): Builtin {
  return (args, run) => {
    const [given] = take(args, "=data", "*usedforsecurity?");
    const data = isOfClass(present(given, run), "bytes")
      ? (given as Term)
      : wrongClass(given, "bytes", run);
    // Spark hashes text as UTF-8 by itself.
    const source = data.kind === "cast" && isOfClass(argOf(data, 0), "str") ? argOf(data, 0) : data;
    const member = (name: string): Value =>
      name === "hexdigest"
        ? { kind: "native", name: "method", call: () => digest(source) }
        : refuse(`a hash's \`${name}\` has no translation`);
    return { kind: "native", name: "hash", member };
  };
}

export const HASHES: Domain = {
  functions: {
    "hashlib.md5": hash((data) => call("md5", data)),
    "hashlib.sha1": hash((data) => call("sha1", data)),
    ...Object.fromEntries(
      [224, 256, 384, 512].map((bits) => [
        `hashlib.sha${bits}`,
        hash((data) => call("sha2", data, integer(bits))),
      ]),
    ),
  },
};
