const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);

const LOWER_CASE = 0x20;

/** Calls `visit` with a hash (FNV-1a) of each run of `\w` characters. As in SQL, case is ignored. */
function hashWords(text: string, visit: (hash: number) => void): void {
  const basis = 0x811c9dc5 | 0;
  let hash = basis;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 128 && IS_WORD_CHARACTER[code]) {
      hash = Math.imul(hash ^ (code | LOWER_CASE), 0x01000193);
    } else if (hash !== basis) {
      visit(hash);
      hash = basis;
    }
  }
  if (hash !== basis) visit(hash);
}

export function wordHashesOf(text: string): number[] {
  const hashes: number[] = [];
  hashWords(text, (hash) => hashes.push(hash));
  return hashes;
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
    hashWords(text, (hash) => {
      slots[hash & mask] = (slots[hash & mask] ?? 0) | bitsOf(hash);
    });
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
    const slots = 2 ** Math.min(Math.ceil(Math.log2(paths.length + 16)) + 7, 22);
    this.heads = new Int32Array(slots);
    this.lastFiles = new Int32Array(slots);
    let file = 0;
    const add = (hash: number): void => {
      const slot = this.slotOf(hash);
      if (this.lastFiles[slot] !== file) this.addEntry(slot, file);
    };
    for (const path of paths) {
      file++;
      hashWords(textOf(path), add);
    }
  }

  /** At least the files that have all the words, in their order. */
  search(words: string): readonly string[] {
    let found = this.answers.get(words);
    if (!found) {
      const [first, ...others] = wordHashesOf(words).map((hash) => this.slotOf(hash));
      found = first === undefined ? this.paths : this.filesIn(first, others);
      this.answers.set(words, found);
    }
    return found;
  }

  private slotOf(hash: number): number {
    return (hash ^ (hash >>> 15)) & (this.heads.length - 1);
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
