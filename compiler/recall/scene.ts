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
  passageOf(node: Node): Node;
  /** For an object that is only compared or handed back, such as a symbol. Null for any other. */
  labelOf(value: object): string | null;
}

/** A stretch of a passage. The passages are numbered in the order in which they were met. */
export interface Address {
  readonly passage: number;
  readonly start: number;
  readonly end: number;
}

/** A value with an address in place of each node. It holds on to no tree. */
export type Recipe =
  | { readonly value: unknown }
  | { readonly node: Address; readonly kind: string | number }
  | { readonly token: number }
  | { readonly list: readonly Recipe[]; readonly as: "array" | "set" | "map" | "object" };

/** Thrown for a value that can't be told from another by its description, or found again. */
export class Indescribable extends Error {}

const DEEPEST = 40;

function partsOf(value: object): { parts: unknown[]; as: "array" | "set" | "map" | "object" } {
  if (Array.isArray(value)) return { parts: value, as: "array" };
  if (value instanceof Set) return { parts: [...(value as Set<unknown>)], as: "set" };
  if (value instanceof Map) return { parts: [...(value as Map<unknown, unknown>)], as: "map" };
  if (Object.getPrototypeOf(value) !== Object.prototype) throw new Indescribable();
  return { parts: Object.entries(value), as: "object" };
}

function describePrimitive(value: unknown): string {
  if (typeof value === "function" || typeof value === "symbol") throw new Indescribable();
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : `${typeof value} ${String(value)}`;
}

/**
 * The code that one compilation has been shown so far. Two scenes that were given the same
 * descriptions in the same order hold the same texts, nested in the same way.
 */
export class Scene<Node extends object> {
  private readonly passages: { readonly node: Node; readonly place: Place }[] = [];
  private readonly passageNumbers = new Map<Node, number>();
  private readonly nodeNumbers = new Map<Node, number>();
  private readonly recipes = new Map<Node, Recipe>();
  private readonly tokens: object[];

  /** `subjects` are the objects that questions are put to. */
  constructor(
    private readonly syntax: Syntax<Node>,
    subjects: readonly object[],
  ) {
    this.tokens = [...subjects];
  }

  /** A node that is new here is described by the whole text of its passage. */
  describe(value: unknown, depth = 0): string {
    if (typeof value !== "object" || value === null) return describePrimitive(value);
    if (depth > DEEPEST) throw new Indescribable();
    if (this.syntax.isNode(value)) {
      const news = this.passageAround(value) === null ? this.meet(value) : "";
      return news + JSON.stringify(this.recipeOf(value));
    }
    const label = this.syntax.labelOf(value);
    if (label !== null) {
      if (!this.tokens.includes(value)) this.tokens.push(value);
      return `#${this.tokens.indexOf(value)}${JSON.stringify(label)}`;
    }
    const { parts, as } = partsOf(value);
    return `${as}(${parts.map((part) => this.describe(part, depth + 1)).join()})`;
  }

  /** For a value whose nodes all lie in passages that have been described. */
  recipeOf(value: unknown, depth = 0): Recipe {
    if (typeof value === "function" || depth > DEEPEST) throw new Indescribable();
    if (typeof value !== "object" || value === null) return { value };
    if (this.syntax.isNode(value)) return this.recipeOfNode(value);
    const token = this.tokens.indexOf(value);
    if (token >= 0) return { token };
    const { parts, as } = partsOf(value);
    return { list: parts.map((part) => this.recipeOf(part, depth + 1)), as };
  }

  build(recipe: Recipe): unknown {
    if ("value" in recipe) return recipe.value;
    if ("token" in recipe) return this.tokens[recipe.token];
    if ("node" in recipe) return this.nodeAt(recipe.node, recipe.kind);
    const parts = recipe.list.map((part) => this.build(part));
    if (recipe.as === "array") return parts;
    if (recipe.as === "set") return new Set(parts);
    const entries = parts as [string, unknown][];
    return recipe.as === "map" ? new Map(entries) : Object.fromEntries(entries);
  }

  addressOf({ path, start, end }: Place): Address {
    const passage = this.passages.findIndex(
      ({ place }) => place.path === path && place.start <= start && end <= place.end,
    );
    const origin = this.passage(passage).place.start;
    return { passage, start: start - origin, end: end - origin };
  }

  placeAt({ passage, start, end }: Address): Place {
    const { path, start: origin } = this.passage(passage).place;
    return { path, start: origin + start, end: origin + end };
  }

  private passage(number: number | null): { readonly node: Node; readonly place: Place } {
    const passage = this.passages[number ?? -1];
    if (!passage) throw new Indescribable();
    return passage;
  }

  private passageAround(node: Node): number | null {
    for (let above: Node | undefined = node; above; above = this.syntax.parentOf(above)) {
      const number = this.passageNumbers.get(above);
      if (number !== undefined) return number;
    }
    return null;
  }

  /** Its text, and what it lies in, which tells how it stands to the other passages. */
  private meet(within: Node): string {
    const { syntax, nodeNumbers } = this;
    const node = syntax.passageOf(within);
    const place = syntax.placeOf(node);
    this.passageNumbers.set(node, this.passages.push({ node, place }) - 1);
    const lineage: (string | number)[] = [];
    for (let above: Node | undefined = node; above; above = syntax.parentOf(above)) {
      const number = nodeNumbers.get(above) ?? nodeNumbers.size;
      nodeNumbers.set(above, number);
      lineage.push(number, syntax.kindOf(above));
    }
    const text = syntax.textAround(node).slice(place.start, place.end);
    return JSON.stringify([place.path, lineage, text]);
  }

  private recipeOfNode(node: Node): Recipe {
    let recipe = this.recipes.get(node);
    if (!recipe) {
      const passage = this.passageAround(node);
      const origin = this.passage(passage).place.start;
      const { start, end } = this.syntax.placeOf(node);
      const address = { passage: passage ?? 0, start: start - origin, end: end - origin };
      recipe = { node: address, kind: this.syntax.kindOf(node) };
      this.recipes.set(node, recipe);
    }
    return recipe;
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
    const node = search(this.passage(address.passage).node);
    if (!node) throw new Indescribable();
    return node;
  }
}
