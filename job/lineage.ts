/** Looks a column up in a frame, back through the steps that made it. */

import { amongst, computed, eitherOf, type Found, MAYBE_THERE } from "./definitions.js";
import { namedBy, NOT_THERE, present, uncertain } from "./definitions.js";
import type { Column, Frame, FrameOf, Renaming } from "./graph.js";
import { isListed, layoutOf } from "./layouts.js";
import { isSameName } from "./names.js";
import { findInItem } from "./projections.js";
import type { Typing } from "./typings.js";

/** What a look-up needs of the question that it serves. */
export interface Inquiry {
  /** Runs one step of the work, or gives `otherwise` where there has been too much. */
  step<Value>(work: () => Value, otherwise: Value): Value;
  typeOf(column: Column, on: Frame): Typing;
  typeOfFound(found: Found): Typing;
}

/** What a loop makes from itself adds no definition of its own. */
const UNDER_WAY = present(NOT_THERE);

export class Lineage {
  private readonly answers = new Map<Frame, Map<string, Found>>();
  /** The look-ups that are under way, each with its depth. */
  private readonly open = new Map<Frame, Map<string, number>>();
  private depth = 0;
  /** The least depth of an open look-up that the current one has met. */
  private earliestMet = Infinity;
  private provisional: (() => void)[] = [];
  private twins?: Lineage;

  constructor(
    private readonly inquiry: Inquiry,
    /** Whether a later step drops one of two columns of a name, so that the frame may have both. */
    private readonly allowsTwins = false,
  ) {}

  find(frame: Frame, name: string): Found {
    const byName = this.answers.get(frame) ?? new Map<string, Found>();
    const depths = this.open.get(frame) ?? new Map<string, number>();
    const known = byName.get(name);
    if (known) {
      this.earliestMet = Math.min(this.earliestMet, depths.get(name) ?? Infinity);
      return known;
    }
    const [depth, metBefore, start] = [this.depth++, this.earliestMet, this.provisional.length];
    this.answers.set(frame, byName.set(name, UNDER_WAY));
    this.open.set(frame, depths.set(name, depth));
    this.earliestMet = Infinity;
    const found = this.inquiry.step(() => this.findAnew(frame, name), MAYBE_THERE);
    byName.set(name, found);
    this.depth--;

    // An answer from within a circle lacks what its head adds, so it serves that head alone.
    if (this.earliestMet < depth) {
      depths.set(name, this.earliestMet);
      this.provisional.push(() => byName.delete(name));
    } else {
      depths.delete(name);
      for (const forget of this.provisional.splice(start)) forget();
      this.earliestMet = Infinity;
    }
    this.earliestMet = Math.min(this.earliestMet, metBefore);
    return found;
  }

  private findAnew(frame: Frame, name: string): Found {
    switch (frame.kind) {
      case "source":
      case "opaque": {
        const { isPresent, ...typing } = frame.column(name);
        if (typing.types?.length === 0) return NOT_THERE;
        return { definitions: [{ kind: "input", frame, name, typing }], isPresent };
      }
      case "either":
        return eitherOf(frame.options.map((option) => this.find(option, name)));
      case "keep":
      case "filter":
      case "write":
        return this.find(frame.input, name);
      case "project":
        return this.projected(frame.input, frame.items, name);
      case "aggregate":
        return this.projected(frame.input, [...frame.keys, ...frame.items], name);
      case "extend":
        return this.extended(frame, name);
      case "rename":
        return this.renamed(frame, name);
      case "relabel":
        return this.relabeled(frame, name);
      case "drop":
        return this.dropped(frame, name);
      case "join":
        return this.joined(frame, name);
      case "union":
        return this.combined(frame, name);
    }
  }

  private amongst(sources: readonly Found[]): Found {
    return this.allowsTwins ? uncertain(...sources) : amongst(sources);
  }

  private projected(frame: Frame, items: readonly Column[], name: string): Found {
    const input = {
      frame,
      find: (other: string): Found => this.find(frame, other),
      typeOf: (column: Column): Typing => this.inquiry.typeOf(column, frame),
    };
    return this.amongst(items.map((item) => findInItem(item, name, input)));
  }

  private extended({ input, entries }: FrameOf<"extend">, name: string): Found {
    const made = amongst(
      entries.map(({ names, column, affixes }) =>
        namedBy(names, name, () => computed(column, input), affixes),
      ),
    );
    if (made.isPresent) return made;
    const kept = this.find(input, name);
    return { ...uncertain(made, kept), isPresent: kept.isPresent };
  }

  private dropped({ input, names, taken }: FrameOf<"drop">, name: string): Found {
    if (names.some((own) => own !== null && isSameName(own, name))) return NOT_THERE;
    if (taken.length === 0 && !names.includes(null)) return this.find(input, name);
    // `left.join(right).drop(right.name)` leaves the other column of that name.
    const mayDropTwin = !this.allowsTwins && taken.some((own) => isSameName(own ?? name, name));
    const lineage = mayDropTwin ? (this.twins ??= new Lineage(this.inquiry, true)) : this;
    return uncertain(lineage.find(input, name));
  }

  /** Spark 3.5 renames one by one in no fixed order, so a chain of names has no sure result. */
  private renamed({ input, pairs }: FrameOf<"rename">, name: string): Found {
    const [only, another] = pairs;
    if (only && !another) return this.renamedOnce(input, only, name);
    const names = pairs.flatMap(({ from, to }) => [from?.toLowerCase(), to?.toLowerCase()]);
    if (names.includes(undefined) || new Set(names).size < names.length) return MAYBE_THERE;
    const pair = pairs[Math.floor(names.indexOf(name.toLowerCase()) / 2)];
    return pair ? this.renamedOnce(input, pair, name) : this.find(input, name);
  }

  private renamedOnce(input: Frame, { from, to }: Renaming, name: string): Found {
    if (to !== null && !isSameName(to, name)) {
      if (from === null) return uncertain(this.find(input, name));
      return isSameName(from, name) ? NOT_THERE : this.find(input, name);
    }
    if (from === null) return MAYBE_THERE;
    const moved = this.find(input, from);
    // Renaming a column that isn't there does nothing.
    const isThere = moved.isPresent || Boolean(this.inquiry.typeOfFound(moved).types?.length);
    return to !== null && isThere ? moved : uncertain(moved, this.find(input, name));
  }

  private relabeled({ input, names }: FrameOf<"relabel">, name: string): Found {
    const layout = layoutOf(input);
    if (!names || !isListed(layout) || layout.length !== names.length) return MAYBE_THERE;
    const old = layout[names.findIndex((each) => isSameName(each, name))];
    return old === undefined ? NOT_THERE : present(this.find(input, old));
  }

  private combined(union: FrameOf<"union">, name: string): Found {
    const counterpart = union.isByName ? name : counterpartIn(union, name);
    const other = counterpart === null ? MAYBE_THERE : this.find(union.right, counterpart);
    const sides = [this.find(union.left, name), other];
    const isPresent = sides.every((side) => side.isPresent);
    if (sides.every((side) => side.definitions.length === 0)) return { ...NOT_THERE, isPresent };
    return { definitions: [{ kind: "merged", sides, widens: true }], isPresent };
  }

  private joined({ left, right, how, keys }: FrameOf<"join">, name: string): Found {
    const own = this.find(left, name);
    if (how !== null && /semi|anti/.test(how)) return own;
    const sides = [own, this.find(right, name)];
    if (!keys.some((key) => isSameName(key ?? name, name))) return this.amongst(sides);
    if (own.isPresent && how !== null && /^(inner|left)/.test(how)) return own;
    return { definitions: [{ kind: "merged", sides, widens: false }], isPresent: false };
  }
}

/** The other frame's column at the same place. */
function counterpartIn({ left, right }: FrameOf<"union">, name: string): string | null {
  const [own, other] = [layoutOf(left), layoutOf(right)];
  if (!isListed(own) || !isListed(other)) return own !== null && own === other ? name : null;
  return other[own.findIndex((each) => isSameName(each, name))] ?? null;
}
