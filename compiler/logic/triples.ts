const WIDTH = 4;

/** A map from three 32-bit integers to a positive one. A `Map` would need a string for each key. */
export class TripleTable {
  size = 0;
  /** Each slot is a key and then its value, which is 0 in a free slot. */
  private slots = new Int32Array(16 * WIDTH);

  /** 0 if there is none. */
  get(a: number, b: number, c: number): number {
    return this.slots[this.find(a, b, c) + 3] ?? 0;
  }

  /** For a key that it doesn't have yet. */
  add(a: number, b: number, c: number, value: number): void {
    if (++this.size * 2 * WIDTH > this.slots.length) this.grow();
    this.place(a, b, c, value);
  }

  private find(a: number, b: number, c: number): number {
    const { slots } = this;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    const mask = slots.length - WIDTH;
    for (let at = (hash ^ (hash >>> 15)) & mask; ; at = (at + WIDTH) & mask) {
      const isMatch = slots[at] === a && slots[at + 1] === b && slots[at + 2] === c;
      if (isMatch || slots[at + 3] === 0) return at;
    }
  }

  private place(a: number, b: number, c: number, value: number): void {
    const at = this.find(a, b, c);
    this.slots[at] = a;
    this.slots[at + 1] = b;
    this.slots[at + 2] = c;
    this.slots[at + 3] = value;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 4);
    for (let at = 0; at < old.length; at += WIDTH) {
      const value = old[at + 3] ?? 0;
      if (value > 0) this.place(old[at] ?? 0, old[at + 1] ?? 0, old[at + 2] ?? 0, value);
    }
  }
}
