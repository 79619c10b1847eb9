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

/**
 * A Bloom filter of a text's words. Each UDF has several names looked up in every file of its
 * project, and searching the texts themselves would take time by the square of the project's size.
 */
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

/** The filters of a fixed list of files, and the answers that they have given. */
export class WordIndex {
  private readonly filters: readonly WordFilter[];
  private readonly answers = new Map<string, readonly string[]>();

  constructor(
    private readonly paths: readonly string[],
    textOf: (path: string) => string,
  ) {
    this.filters = paths.map((path) => new WordFilter(textOf(path)));
  }

  search(words: string): readonly string[] {
    let found = this.answers.get(words);
    if (!found) {
      const hashes = wordHashesOf(words);
      found = this.paths.filter((_, index) => this.filters[index]?.mayHaveAll(hashes));
      this.answers.set(words, found);
    }
    return found;
  }
}
