/** Reads a query into the graph. One that is more than a `select` from one place is opaque. */

import { isAggregate } from "../functions.js";
import type { Boundary, Column, Frame, FrameNode } from "../graph.js";
import { allParts } from "../nodes.js";
import { operandsIn, readExpression, readItem, type SqlContext } from "./expressions.js";
import { HOLE, isIdentifier, type Piece, splitAtCommas, textOfPieces, wordOf } from "./tokens.js";

export interface QueryContext extends SqlContext {
  /** Gives a node its origin and its uses. */
  frame(node: FrameNode): Frame;
  /** A table or a view, by its name in lower case. */
  table(name: string): Frame;
  /** The views among these words. */
  viewsAmong(words: readonly string[]): Frame[];
  /** What is known of the columns of a query that can't be read. */
  readonly boundary: Boundary;
}

const CLAUSES = ["select", "from", "where", "group", "order", "limit"];
const OTHER_CLAUSES = new RegExp(
  String.raw`^(with|union|except|minus|intersect|join|lateral|(un)?pivot|having|qualify|window|sort` +
    String.raw`|cluster|distribute|tablesample|transform|rollup|cube|grouping|offset)$`,
);

export function readQuery(all: readonly Piece[], context: QueryContext): Frame {
  const pieces = all.at(-1) === ";" ? all.slice(0, -1) : all;
  const clauses = clausesOf(pieces);
  const from = clauses?.get("from");
  const source = from && sourceOf(from, context);
  if (!clauses || !source) {
    const words = textOfPieces(pieces)
      .toLowerCase()
      .split(/[ ()`]+/);
    const [inputs, columns] = [context.viewsAmong(words), operandsIn(pieces, context)];
    return context.frame({
      kind: "opaque",
      inputs,
      columns,
      ...context.boundary,
      hasSubtotals: words.some((word) => /^(rollup|cube|grouping)$/.test(word)),
      ...(words.includes("values") && { isStored: false }),
    });
  }

  const list = (clause: string): Piece[][] => splitAtCommas(clauses.get(clause) ?? []);
  const where = clauses.get("where");
  const input = where
    ? context.frame({ kind: "filter", input: source, condition: readExpression(where, context) })
    : source;
  const items = list("select").map((item, index) => {
    const isDistinct = index === 0 && /^(distinct|all)$/.test(wordOf(item[0]));
    return readItem(isDistinct ? item.slice(1) : item, context);
  });
  const keyed = (frame: Frame, clause: string, method: string): Frame => {
    const columns = operandsIn(clauses.get(clause) ?? [], context);
    return columns.length > 0
      ? context.frame({ kind: "keep", input: frame, method, columns })
      : frame;
  };
  // The keys of a query are no columns of its result, unless it selects them.
  const selected = context.frame(
    clauses.has("group") || items.some(aggregates)
      ? { kind: "aggregate", input: keyed(input, "group", "groupBy"), keys: [], items }
      : { kind: "project", input, items },
  );
  return keyed(selected, "order", "orderBy");
}

function aggregates(item: Column): boolean {
  const names = allParts(item).flatMap((part) => (part.kind === "call" ? part.name : []));
  return names.some(isAggregate) && !names.includes("over");
}

/** Null unless it has the plain clauses alone, in their order. */
function clausesOf(pieces: readonly Piece[]): Map<string, Piece[]> | null {
  const clauses = new Map<string, Piece[]>();
  let current: Piece[] | null = null;
  let rank = -1;
  for (const [index, piece] of pieces.entries()) {
    const isFree = typeof piece === "string" && !/^(\.|as)$/.test(wordOf(pieces[index - 1]));
    const word = isFree ? piece.toLowerCase() : "";
    const isCalled = typeof pieces[index + 1] === "object";
    if (piece === ";" || (OTHER_CLAUSES.test(word) && !(word === "window" && isCalled)))
      return null;
    if (CLAUSES.includes(word)) {
      if (CLAUSES.indexOf(word) <= rank) return null;
      rank = CLAUSES.indexOf(word);
      clauses.set(word, (current = []));
    } else if (!current) {
      return null;
    } else {
      current.push(piece);
    }
  }
  return clauses.has("select") ? clauses : null;
}

/** A table, a view or a query in parentheses, under its alias. */
function sourceOf(pieces: readonly Piece[], context: QueryContext): Frame | null {
  let end = 1;
  while (pieces[end] === "." && isIdentifier(pieces[end + 1])) end += 2;
  const [first] = pieces;
  const rest = pieces.slice(end).filter((piece) => wordOf(piece) !== "as");
  const [label, more] = rest;
  if (first === undefined || more !== undefined || (label && !isIdentifier(label))) return null;
  if (typeof first === "string" && (!isIdentifier(first) || first.includes(HOLE))) return null;

  const name = pieces.slice(0, end).map(wordOf).join("");
  const input = typeof first === "object" ? readQuery(first, context) : context.table(name);
  const alias = wordOf(label ?? pieces[end - 1]);
  return context.frame({ kind: "keep", input, method: "alias", columns: [], alias });
}
