import crypto from "node:crypto";

import { STRING } from "../types.js";
import type { DataType } from "../types.js";
import { builtin } from "./builtin.js";
import type { BuiltinFunction } from "./builtin.js";
import type { Call } from "./call.js";
import { signature } from "./signature.js";

/** Node hashes a string as UTF-8, so it need not be cast first. */
function hashedType(call: Call): DataType {
  return call.type(0).kind === "string" ? STRING : { kind: "binary" };
}

function hexDigest(algorithm: string, data: string | Uint8Array): string {
  // The one-shot form is much faster on short data, and came with Node 20.12.
  const { hash } = crypto as Partial<typeof crypto>;
  return hash ? hash(algorithm, data) : crypto.createHash(algorithm).update(data).digest("hex");
}

function digest(name: string, algorithm: string): BuiltinFunction<readonly ["column"]> {
  return builtin(name, ["column"], {
    since: "1.5",
    nulls: "strict",
    canFail: false,
    cost: 200,
    resolve: (call) =>
      call.apply({
        inputs: [hashedType(call)],
        type: STRING,
        run: (data: string | Uint8Array) => hexDigest(algorithm, data),
      }),
    cases: [`${name}(text)`, `${name}(bytes)`, `${name}(int)`],
  });
}

// zlib.crc32 is missing from Node before 20.15.
function checksum(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

const SHA2_ALGORITHMS = new Map([
  [0, "sha256"],
  [224, "sha224"],
  [256, "sha256"],
  [384, "sha384"],
  [512, "sha512"],
]);

export const md5 = digest("md5", "md5");
export const sha1 = digest("sha1", "sha1");

/** NULL unless the length in bits is 224, 256, 384, 512, or 0 for 256. */
export const sha2 = builtin("sha2", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  cost: 200,
  python: ["ci"],
  resolve: (call) =>
    call.apply({
      inputs: [hashedType(call), { kind: "int" }],
      type: STRING,
      run: (data: string | Uint8Array, bits: number) => {
        const algorithm = SHA2_ALGORITHMS.get(bits);
        return algorithm ? hexDigest(algorithm, data) : null;
      },
    }),
  cases: [...[224, 256, 384, 512].map((bits) => `sha2(text, ${bits})`), "sha2(bytes, index)"],
});

export const crc32 = builtin("crc32", ["column"], {
  since: "1.5",
  nulls: "strict",
  canFail: false,
  resolve: signature(["binary"], "bigint", (bytes) => BigInt(checksum(bytes))),
  cases: ["crc32(text)", "crc32(bytes)"],
});
