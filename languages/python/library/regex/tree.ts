/** A regular expression as a tree, with Python's meaning, and what can be told from its shape. */

export type Category = "d" | "D" | "s" | "S" | "w" | "W";

export interface Character {
  readonly kind: "character";
  readonly code: number;
  /** Punctuation that the author wrote with a backslash. */
  readonly isEscaped?: boolean;
}

export type Member =
  | Character
  | { readonly kind: "range"; readonly first: number; readonly last: number }
  | { readonly kind: "category"; readonly name: Category };

export interface CharacterSet {
  readonly kind: "set";
  readonly isNegated: boolean;
  readonly members: readonly Member[];
}

export interface Repeat {
  readonly kind: "repeat";
  readonly body: Regex;
  readonly least: number;
  readonly most: number;
  readonly mode: "greedy" | "lazy" | "possessive";
}

export type Anchor =
  "start" | "end" | "endOrFinalNewline" | "lineStart" | "lineEnd" | "boundary" | "notBoundary";

export type Regex =
  | Character
  | CharacterSet
  | Repeat
  | { readonly kind: "dot"; readonly takesNewline: boolean }
  | { readonly kind: "anchor"; readonly at: Anchor }
  | { readonly kind: "reference"; readonly group: number }
  | { readonly kind: "sequence"; readonly items: readonly Regex[] }
  | { readonly kind: "choice"; readonly items: readonly Regex[] }
  | { readonly kind: "capture"; readonly group: number; readonly body: Regex }
  | { readonly kind: "atomic"; readonly body: Regex }
  | { readonly kind: "case"; readonly isIgnored: boolean; readonly body: Regex }
  | {
      readonly kind: "look";
      readonly isBehind: boolean;
      readonly isNegated: boolean;
      readonly body: Regex;
    };

export interface Pattern {
  readonly root: Regex;
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
  readonly ignoresCase: boolean;
  readonly isAscii: boolean;
}

export function sequenceOf(...parts: Regex[]): Regex {
  const items = parts.flatMap((part) => (part.kind === "sequence" ? part.items : part));
  return items.length === 1 && items[0] ? items[0] : { kind: "sequence", items };
}

export function childrenOf(node: Regex): readonly Regex[] {
  if ("items" in node) return node.items;
  return "body" in node ? [node.body] : [];
}

export function mapChildren(node: Regex, change: (child: Regex) => Regex): Regex {
  if ("items" in node) return { ...node, items: node.items.map(change) };
  return "body" in node ? { ...node, body: change(node.body) } : node;
}

export function someNode(node: Regex, test: (each: Regex) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => someNode(child, test));
}

/** The nodes from the root down to a group, or null if it has no such group. */
export function pathTo(node: Regex, group: number): Regex[] | null {
  if (node.kind === "capture" && node.group === group) return [node];
  for (const child of childrenOf(node)) {
    const rest = pathTo(child, group);
    if (rest) return [node, ...rest];
  }
  return null;
}

/** The fewest and the most characters that it takes. */
export function widthOf(node: Regex): readonly [least: number, most: number] {
  switch (node.kind) {
    case "character":
    case "set":
    case "dot":
      return [1, 1];
    case "anchor":
    case "look":
      return [0, 0];
    case "reference":
      return [0, Infinity];
    case "sequence":
      return node.items.map(widthOf).reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
    case "choice":
      return node.items.map(widthOf).reduce(([a, b], [c, d]) => [Math.min(a, c), Math.max(b, d)]);
    case "repeat": {
      const [least, most] = widthOf(node.body);
      return [least * node.least, most === 0 || node.most === 0 ? 0 : most * node.most];
    }
    default:
      return widthOf(node.body);
  }
}

/** The one text that it matches, if it is made of whole characters alone. */
export function plainTextOf(node: Regex): string | null {
  const items = node.kind === "sequence" ? node.items : [node];
  if (!items.every((item) => item.kind === "character")) return null;
  const hasSurrogate = items.some(({ code }) => code >= 0xd800 && code <= 0xdfff);
  return hasSurrogate ? null : items.map(({ code }) => String.fromCodePoint(code)).join("");
}

export function mayBeEmpty(node: Regex): boolean {
  return widthOf(node)[0] === 0;
}

/** Whether a match of the node may leave out a child. */
export function maySkipChild(node: Regex): boolean {
  if (node.kind === "repeat") return node.least === 0;
  return node.kind === "choice" || (node.kind === "look" && node.isNegated);
}

/** Whether it can match only at the start of the text. */
export function isAnchored(node: Regex): boolean {
  if (node.kind === "anchor") return node.at === "start";
  if (node.kind === "choice") return node.items.every(isAnchored);
  const [first] = childrenOf(node);
  return first !== undefined && node.kind !== "look" && !maySkipChild(node) && isAnchored(first);
}

/** Whether what it matches depends on the text around the match. */
export function readsContext(node: Regex): boolean {
  return someNode(
    node,
    (each) =>
      ["anchor", "look", "atomic"].includes(each.kind) ||
      (each.kind === "repeat" && each.mode === "possessive"),
  );
}

/** Whether it gives an empty match only where it has no longer one. */
export function triesEmptyLast(node: Regex): boolean {
  const [least, most] = widthOf(node);
  if (least > 0 || most === 0) return true;
  if (node.kind === "repeat" && node.mode === "lazy") return false;
  if (node.kind === "choice") {
    const first = node.items.findIndex(mayBeEmpty);
    if (node.items.slice(first + 1).some((item) => widthOf(item)[1] > 0)) return false;
  }
  return childrenOf(node).every(triesEmptyLast);
}
