/**
 * Java recurses once for each round of a repeated group that has a choice inside, and overflows its
 * stack after a few thousand. A class of characters, and a possessive repeat, need no stack.
 */

import { ANYTHING, type Characters, charactersAt, type Modes } from "./neighbours.js";
import {
  childrenOf,
  mapChildren,
  mayBeEmpty,
  type Member,
  type Regex,
  type Repeat,
  someNode,
} from "./tree.js";

const MOST_ROUNDS_ON_THE_STACK = 200;

function hasChoice(node: Regex): boolean {
  return someNode(
    node,
    (each) => each.kind === "choice" || (each.kind === "repeat" && each.least !== each.most),
  );
}

function isRecursive(node: Regex): node is Repeat {
  if (node.kind !== "repeat" || node.mode === "possessive") return false;
  return node.most > MOST_ROUNDS_ON_THE_STACK && hasChoice(node.body);
}

export function mayOverflow(root: Regex): boolean {
  return someNode(root, isRecursive);
}

/** `a|[bc]` as `[abc]`. */
function asSet(node: Regex): Regex {
  if (node.kind === "capture") return mapChildren(node, asSet);
  if (node.kind !== "choice") return node;
  const isNewline = (item: Regex): boolean => item.kind === "character" && item.code === 10;
  const isDot = (item: Regex): boolean => item.kind === "dot";
  if (node.items.length === 2 && node.items.some(isDot) && node.items.some(isNewline))
    return { kind: "dot", takesNewline: true };
  const members: Member[] = [];
  for (const item of node.items) {
    if (item.kind === "character") members.push(item);
    else if (item.kind === "set" && !item.isNegated) members.push(...item.members);
    else return node;
  }
  return { kind: "set", isNegated: false, members };
}

/** Whether the next character settles each choice in it, so that going back never helps. */
function isDecided(node: Regex, next: Characters, modes: Modes): boolean {
  const first = (part: Regex, rest: Characters): Characters =>
    charactersAt("start", part, rest, modes);
  switch (node.kind) {
    case "sequence":
      return node.items.every((item, i) =>
        isDecided(item, first({ ...node, items: node.items.slice(i + 1) }, next), modes),
      );
    case "choice":
      return node.items.every(
        (item, i) =>
          !mayBeEmpty(item) &&
          isDecided(item, next, modes) &&
          node.items.slice(0, i).every((other) => !(first(other, next) & first(item, next))),
      );
    case "repeat": {
      const again = first(node.body, next);
      const isClear = node.least === node.most || (node.mode !== "lazy" && !(again & next));
      return isClear && isDecided(node.body, node.most > 1 ? again | next : next, modes);
    }
    case "look":
      return true;
    default:
      return childrenOf(node).every((child) => isDecided(child, next, modes));
  }
}

/** The same matches, with as few recursive repeats as can be shown. `next` is null at the very end. */
export function flattenLoops(node: Regex, modes: Modes, next: Characters | null = null): Regex {
  if (node.kind === "sequence") {
    const items = node.items.map((item, i) => {
      const rest = { ...node, items: node.items.slice(i + 1) };
      const isLast = rest.items.length === 0;
      return flattenLoops(
        item,
        modes,
        isLast ? next : charactersAt("start", rest, next ?? ANYTHING, modes),
      );
    });
    return { ...node, items };
  }
  if (node.kind === "look") return mapChildren(node, (body) => flattenLoops(body, modes, ANYTHING));
  if (node.kind !== "repeat") return mapChildren(node, (child) => flattenLoops(child, modes, next));
  const loop = isRecursive(node) ? { ...node, body: asSet(node.body) } : node;
  const isFinal = next === null && loop.least <= 1 && loop.mode === "greedy";
  const neverGoesBack = isFinal || isDecided(loop, next ?? ANYTHING, modes);
  const body = flattenLoops(loop.body, modes, loop.most > 1 ? ANYTHING : next);
  return { ...loop, body, mode: isRecursive(loop) && neverGoesBack ? "possessive" : loop.mode };
}
