import { truncateSync } from "node:fs";
import { beforeAll, describe, expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import { MAX_CODE_LENGTH, MAX_FILE_BYTES } from "../../text/limits.js";
import { fixed, Folder } from "../support/folder.js";
import { JOB, TYPESCRIPT_JOB } from "../support/jobs.js";

type Form = (text: string) => string | Buffer;
const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const coded = (name: string, word: string) => (text: string) =>
  iconv.encode(`# -*- coding: ${name} -*-\n${text}# ${word}\n`, name);

const COMMON: [string, Form][] = [
  ["CRLF", crlf],
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["no last newline", (text) => text.trimEnd()],
  ["UTF-16", (text) => iconv.encode(crlf(text), "utf16le", { addBOM: true })],
  ["big-endian UTF-16", (text) => iconv.encode(text, "utf16be", { addBOM: true })],
];

const PYTHON: [string, Form][] = [
  ["CR alone", (text) => text.replaceAll("\n", "\r")],
  ["mixed line ends", (text) => `${crlf(text)}x = 1\ny = 2\r\n`],
  ["Latin-1", coded("latin-1", "café")],
  ["cp1251", coded("cp1251", "привет")],
  ["Shift JIS", coded("shift_jis", "表")],
  ["a shebang", (text) => `#!/usr/bin/env python\n# coding: utf-8\n${text}`],
  ["a future import", (text) => `from __future__ import annotations\n${text}`],
  ["a form feed", (text) => `\f\n${text}\f\n`],
  ["emoji before the UDF", (text) => `# 🙂🙂\n${text}`],
];

describe.each([
  ["job.py", JOB, [...COMMON, ...PYTHON]],
  ["job.ts", TYPESCRIPT_JOB, COMMON],
])("%s", (name, job, forms) => {
  let clean = "";
  beforeAll(async () => {
    clean = String(await fixed(name, job));
    expect(clean).not.toContain("udf(");
  });

  test.each(forms)("with %s gets the same fix, and keeps its form", async (_, form) => {
    const result = await fixed(`dé jà/${name}`, form(job));
    expect(result.toString("latin1")).toBe(Buffer.from(form(clean)).toString("latin1"));
  });
});

describe("a file that can't be taken gets one message with the place, and is left", () => {
  const deep = `${JOB}x = ${"(".repeat(50_000)}1${")".repeat(50_000)}\n`;
  test.each([
    ["Latin-1 with no coding line", Buffer.from(`${JOB}# café\n`, "latin1"), 5, /not valid UTF-8/],
    ["an unknown encoding", Buffer.from(`# coding: klingon\n${JOB}`), 1, /unknown encoding/],
    ["bytes outside its encoding", Buffer.from(`# coding: ascii\n${JOB}# é\n`), 6, /valid ascii/],
    ["UTF-16 with no mark", Buffer.from(JOB, "utf16le"), 1, /UTF-16/],
    ["too much code", Buffer.from(JOB + "#".repeat(MAX_CODE_LENGTH)), 1, /limit is 2 MB/],
    ["deep nesting", Buffer.from(deep), expect.any(Number), /nest|depth/i],
  ])("%s", async (_, bytes, line, message) => {
    const folder = new Folder({ "job.py": bytes });
    const { code, stdout } = await folder.unudf("fix --format json");
    expect(code).toBe(1);
    expect(JSON.parse(stdout).messages).toMatchObject([
      { line, severity: "error", message: expect.stringMatching(message) },
    ]);
    expect(folder.bytes("job.py").equals(bytes)).toBe(true);
  });

  test("a file too large to read", async () => {
    const folder = new Folder({ "huge.ipynb": "" });
    truncateSync(folder.at("huge.ipynb"), MAX_FILE_BYTES + 1);
    const message = expect.stringContaining("limit of 200 MB");
    expect((await folder.check()).messages).toMatchObject([{ message }]);
  });
});
