/** Describes values that hold syntax nodes, in terms that outlast a new parse of their files. */

import type { Place } from "../refusal.js";

/** A language's trees. */
export interface Syntax<Node extends object> {
  isNode(value: object): value is Node;
  kindOf(node: Node): string | number;
  parentOf(node: Node): Node | undefined;
  childrenOf(node: Node): readonly Node[];
  placeOf(node: Node): Place;
  /** The text of the node's file. */
  textAround(node: Node): string;
  /** The node that holds all that the lifting may read by starting at this one. */
  regionOf(node: Node): Node;
  /** For an object that is only compared or handed back, such as a symbol. Null for any other. */
  labelOf(value: object): string | null;
}

/** A stretch of a region. The regions are numbered in the order in which they were met. */
export interface Address {
  readonly region: number;
  readonly start: number;
  readonly end: number;
}

/** A value with an address in place of each node. It holds on to no tree. */
export type Encoded =
  | { readonly value: unknown }
  | { readonly node: Address; readonly kind: string | number }
  | { readonly token: number }
  | { readonly list: readonly Encoded[]; readonly as: "array" | "set" | "map" | "object" };

/** Thrown for a value that can't be told from another by its description, or found again. */
export class Uncacheable extends Error {}

const DEEPEST = 40;

function partsOf(value: object): { parts: unknown[]; as: "array" | "set" | "map" | "object" } {
  if (Array.isArray(value)) return { parts: value, as: "array" };
  if (value instanceof Set) return { parts: [...(value as Set<unknown>)], as: "set" };
  if (value instanceof Map) return { parts: [...(value as Map<unknown, unknown>)], as: "map" };
  if (Object.getPrototypeOf(value) !== Object.prototype) throw new Uncacheable();
  return { parts: Object.entries(value), as: "object" };
}

function describePrimitive(value: unknown): string {
  if (typeof value === "function" || typeof value === "symbol") throw new Uncacheable();
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : `${typeof value} ${String(value)}`;
}

/**
 * The code that one compilation has been shown so far. Two encoders that were given the same
 * descriptions in the same order hold the same texts, nested in the same way.
 */
export class Encoder<Node extends object> {
  private readonly regions: { readonly node: Node; readonly place: Place }[] = [];
  private readonly regionNumbers = new Map<Node, number>();
  private readonly nodeNumbers = new Map<Node, number>();
  private readonly encodedNodes = new Map<Node, Encoded>();
  private readonly tokens: object[];

  /** `subjects` are the objects that queries are put to. */
  constructor(
    private readonly syntax: Syntax<Node>,
    subjects: readonly object[],
  ) {
    this.tokens = [...subjects];
  }

  /** A node that is new here is described by the whole text of its region. */
  describe(value: unknown, depth = 0): string {
    if (typeof value !== "object" || value === null) return describePrimitive(value);
    if (depth > DEEPEST) throw new Uncacheable();
    if (this.syntax.isNode(value)) {
      const news = this.regionAround(value) === null ? this.meet(value) : "";
      return news + JSON.stringify(this.encode(value));
    }
    const label = this.syntax.labelOf(value);
    if (label !== null) {
      if (!this.tokens.includes(value)) this.tokens.push(value);
      return `#${this.tokens.indexOf(value)}${JSON.stringify(label)}`;
    }
    const { parts, as } = partsOf(value);
    return `${as}(${parts.map((part) => this.describe(part, depth + 1)).join()})`;
  }

  /** For a value whose nodes all lie in regions that have been described. */
  encode(value: unknown, depth = 0): Encoded {
    if (typeof value === "function" || depth > DEEPEST) throw new Uncacheable();
    if (typeof value !== "object" || value === null) return { value };
    if (this.syntax.isNode(value)) return this.encodeNode(value);
    const token = this.tokens.indexOf(value);
    if (token >= 0) return { token };
    const { parts, as } = partsOf(value);
    return { list: parts.map((part) => this.encode(part, depth + 1)), as };
  }

  decode(encoded: Encoded): unknown {
    if ("value" in encoded) return encoded.value;
    if ("token" in encoded) return this.tokens[encoded.token];
    if ("node" in encoded) return this.nodeAt(encoded.node, encoded.kind);
    const parts = encoded.list.map((part) => this.decode(part));
    if (encoded.as === "array") return parts;
    if (encoded.as === "set") return new Set(parts);
    const entries = parts as [string, unknown][];
    return encoded.as === "map" ? new Map(entries) : Object.fromEntries(entries);
  }

  addressOf({ path, start, end }: Place): Address {
    const region = this.regions.findIndex(
      ({ place }) => place.path === path && place.start <= start && end <= place.end,
    );
    const origin = this.region(region).place.start;
    return { region, start: start - origin, end: end - origin };
  }

  placeAt({ region, start, end }: Address): Place {
    const { path, start: origin } = this.region(region).place;
    return { path, start: origin + start, end: origin + end };
  }

  private region(number: number | null): { readonly node: Node; readonly place: Place } {
    const region = this.regions[number ?? -1];
    if (!region) throw new Uncacheable();
    return region;
  }

  private regionAround(node: Node): number | null {
    for (let above: Node | undefined = node; above; above = this.syntax.parentOf(above)) {
      const number = this.regionNumbers.get(above);
      if (number !== undefined) return number;
    }
    return null;
  }

  /** Its text, and what it lies in, which tells how it stands to the other regions. */
  private meet(within: Node): string {
    const { syntax, nodeNumbers } = this;
    const node = syntax.regionOf(within);
    const place = syntax.placeOf(node);
    this.regionNumbers.set(node, this.regions.push({ node, place }) - 1);
    const lineage: (string | number)[] = [];
    for (let above: Node | undefined = node; above; above = syntax.parentOf(above)) {
      const number = nodeNumbers.get(above) ?? nodeNumbers.size;
      nodeNumbers.set(above, number);
      lineage.push(number, syntax.kindOf(above));
    }
    const text = syntax.textAround(node).slice(place.start, place.end);
    return JSON.stringify([place.path, lineage, text]);
  }

  private encodeNode(node: Node): Encoded {
    let encoded = this.encodedNodes.get(node);
    if (!encoded) {
      const region = this.regionAround(node);
      const origin = this.region(region).place.start;
      const { start, end } = this.syntax.placeOf(node);
      const address = { region: region ?? 0, start: start - origin, end: end - origin };
      encoded = { node: address, kind: this.syntax.kindOf(node) };
      this.encodedNodes.set(node, encoded);
    }
    return encoded;
  }

  private nodeAt(address: Address, kind: string | number): Node {
    const { syntax } = this;
    const { start, end } = this.placeAt(address);
    const search = (node: Node): Node | undefined => {
      const place = syntax.placeOf(node);
      if (place.start > start || place.end < end) return undefined;
      if (place.start === start && place.end === end && syntax.kindOf(node) === kind) return node;
      for (const child of syntax.childrenOf(node)) {
        const found = search(child);
        if (found) return found;
      }
      return undefined;
    };
    const node = search(this.region(address.region).node);
    if (!node) throw new Uncacheable();
    return node;
  }
}
