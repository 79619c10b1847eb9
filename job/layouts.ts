/** The order of a frame's columns, which a union and `toDF` go by. */

import type { Frame } from "./graph.js";
import { isSameName, onlyNameOf, outputNameOf } from "./names.js";
import { frameOptionsOf } from "./nodes.js";

/** The names in order, or else the frame whose unknown order it shares. */
export type Layout = readonly string[] | Frame | null;

const DEEPEST = 200;

export function isListed(layout: Layout): layout is readonly string[] {
  return Array.isArray(layout);
}

export function layoutOf(choice: Frame, depth = 0): Layout {
  const [frame, another] = frameOptionsOf(choice);
  if (!frame || another) return null;
  return (depth < DEEPEST ? layoutAfter(frame, depth + 1) : null) ?? frame;
}

function allKnown(names: readonly (string | null)[]): string[] | null {
  return names.every((name) => name !== null) ? [...names] : null;
}

function layoutAfter(step: Frame, depth: number): Layout {
  const listed = (input: Frame): readonly string[] | null => {
    const layout = layoutOf(input, depth);
    return isListed(layout) ? layout : null;
  };
  switch (step.kind) {
    case "source":
    case "opaque":
      return step.layout ?? null;
    case "keep":
    case "filter":
      return layoutOf(step.input, depth);
    case "union":
      return step.isByName ? null : layoutOf(step.left, depth);
    case "project":
      return allKnown(step.items.map(outputNameOf));
    case "relabel":
      return listed(step.input) && step.names;
    case "drop": {
      const dropped = allKnown(step.names);
      const isKept = (name: string): boolean => !dropped?.some((each) => isSameName(each, name));
      return dropped && step.taken.length === 0
        ? (listed(step.input)?.filter(isKept) ?? null)
        : null;
    }
    case "extend": {
      const earlier = listed(step.input);
      const names = allKnown(step.entries.map((entry) => onlyNameOf(entry.names)));
      const isNew = (name: string): boolean => !earlier?.some((each) => isSameName(each, name));
      return earlier && names && [...earlier, ...names.filter(isNew)];
    }
    case "rename": {
      const [{ from, to } = { from: null, to: null }, another] = step.pairs;
      if (from === null || to === null || another) return null;
      return listed(step.input)?.map((each) => (isSameName(each, from) ? to : each)) ?? null;
    }
    default:
      return null;
  }
}
