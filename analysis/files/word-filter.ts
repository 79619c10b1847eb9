/** For each byte of UTF-8: 0 if it is no `\w`, else the same for both cases of a letter. */
const WORD_CODES = Uint8Array.from({ length: 256 }, (_, code) =>
  code < 128 && /\w/.test(String.fromCharCode(code)) ? code | 0x20 : 0,
);

const BASIS = 0x811c9dc5 | 0;

let scratch = { bytes: Buffer.alloc(0), hashes: new Int32Array(0) };

/**
 * A hash (FNV-1a) of each run of `\w` characters, until the next call. As in SQL, case is ignored.
 * All of a project passes through here, and bytes are read several times faster than a string.
 */
function hashWords(text: string): Int32Array {
  if (scratch.hashes.length <= text.length) {
    const size = text.length * 2 + 1;
    scratch = { bytes: Buffer.allocUnsafe(size * 3), hashes: new Int32Array(size) };
  }
  const { bytes, hashes } = scratch;
  const length = bytes.write(text);
  bytes[length] = 0;
  let [count, hash] = [0, BASIS];
  for (let at = 0; at <= length; at++) {
    const code = WORD_CODES[bytes[at] as number] as number;
    if (code !== 0) {
      hash = Math.imul(hash ^ code, 0x01000193);
    } else if (hash !== BASIS) {
      hashes[count++] = hash;
      hash = BASIS;
    }
  }
  return hashes.subarray(0, count);
}

export function wordHashesOf(text: string): number[] {
  return [...hashWords(text)];
}

/** Three of the 32 bits of a slot. */
function bitsOf(hash: number): number {
  return (1 << (hash >>> 27)) | (1 << (hash >>> 22)) | (1 << (hash >>> 17));
}

/** A Bloom filter of a text's words, for a file that differs from the one in the index. */
export class WordFilter {
  private readonly slots: Int32Array;

  constructor(text: string) {
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(text.length / 32 + 8)));
    const mask = slots.length - 1;
    for (const hash of hashWords(text)) {
      slots[hash & mask] = (slots[hash & mask] ?? 0) | bitsOf(hash);
    }
    this.slots = slots;
  }

  /** Never false if the text has all the words, and seldom true if it doesn't. */
  mayHaveAll(hashes: readonly number[]): boolean {
    const mask = this.slots.length - 1;
    for (const hash of hashes) {
      if ((~(this.slots[hash & mask] ?? 0) & bitsOf(hash)) !== 0) return false;
    }
    return true;
  }
}

/**
 * The files in which each word stands. Each UDF has several names looked up in all of its project,
 * and asking every file would take time by the square of the project's size.
 */
export class WordIndex {
  /** For each slot of hashes, the newest entry, or 0. */
  private readonly heads: Int32Array;
  /** For each slot, the number of the last file that had it, counted from 1. */
  private readonly lastFiles: Int32Array;
  /** An entry is a file's number, and then the slot's next older entry. */
  private entries = new Int32Array(1024);
  private length = 2;
  private readonly answers = new Map<string, readonly string[]>();

  constructor(
    private readonly paths: readonly string[],
    textOf: (path: string) => string,
  ) {
    const slots = 2 ** Math.min(Math.ceil(Math.log2(paths.length + 16)) + 7, 21);
    this.heads = new Int32Array(slots);
    this.lastFiles = new Int32Array(slots);
    for (const [index, path] of paths.entries()) this.addFile(index + 1, hashWords(textOf(path)));
  }

  /** At least the files that have all the words, in their order. */
  search(words: string): readonly string[] {
    let found = this.answers.get(words);
    if (!found) {
      const [first, ...others] = wordHashesOf(words).map((hash) => this.slotOf(hash));
      found = first === undefined ? [...this.paths] : this.filesIn(first, others);
      this.answers.set(words, found);
    }
    return found;
  }

  private slotOf(hash: number): number {
    return (hash ^ (hash >>> 15)) & (this.heads.length - 1);
  }

  private addFile(file: number, hashes: Int32Array): void {
    for (let i = 0; i < hashes.length; i++) {
      const slot = this.slotOf(hashes[i] as number);
      if (this.lastFiles[slot] !== file) this.addEntry(slot, file);
    }
  }

  private addEntry(slot: number, file: number): void {
    if (this.length === this.entries.length) {
      const longer = new Int32Array(this.length * 2);
      longer.set(this.entries);
      this.entries = longer;
    }
    this.entries[this.length] = file;
    this.entries[this.length + 1] = this.heads[slot] ?? 0;
    this.heads[slot] = this.length;
    this.lastFiles[slot] = file;
    this.length += 2;
  }

  private filesIn(first: number, others: readonly number[]): string[] {
    const { entries, heads } = this;
    let files: number[] = [];
    for (let at = heads[first] ?? 0; at > 0; at = entries[at + 1] ?? 0)
      files.push(entries[at] ?? 0);
    for (const slot of others) {
      let at = heads[slot] ?? 0;
      // Both lists run from the last file to the first.
      files = files.filter((file) => {
        while ((entries[at] ?? 0) > file) at = entries[at + 1] ?? 0;
        return entries[at] === file;
      });
    }
    return files.reverse().map((file) => this.paths[file - 1] ?? "");
  }
}
