/** The questions that look back through the graph: what a name stands for, and its type. */

import { type Definition, type Found, type Leaf, leavesOf, MAYBE_THERE } from "./definitions.js";
import { uncertain } from "./definitions.js";
import type { Column, ColumnOf, Frame, Job } from "./graph.js";
import { type Inquiry, Lineage } from "./lineage.js";
import { isSameName, namePartsOf } from "./names.js";
import { type Evaluated, inputsOf, lazyEither, makeFrame, partsOf, reachable } from "./nodes.js";
import { typeOfCall } from "./result-types.js";
import { commonTypes } from "./type-rules.js";
import { ABSENT, anyOf, fieldOf, typed, type Typing, UNTYPED } from "./typings.js";

const MOST_STEPS = 40_000;
const DEEPEST = 700;
/** No step spells this name out, so a look-up finds the columns whose names aren't known. */
const UNNAMED = "unudf_unnamed";

/** The work that the queries about one file may do between them, past their own share. */
export class Budget {
  left = 200_000;
}

export interface Makeup {
  readonly parts: readonly Column[];
  readonly evaluated: readonly Evaluated[];
  /** The frames of which it may read any column, for all that the graph can tell. */
  readonly gaps: readonly Frame[];
}

/** It keeps its answers, and bounds its work: past the bound, all is unknown. */
export class Query implements Inquiry {
  private readonly lineage = new Lineage(this);
  private readonly typings = new Map<Column, Map<Frame, Typing>>();
  private readonly merged = new Map<Definition, Typing>();
  private steps = 0;
  private depth = 0;

  constructor(
    readonly job: Job,
    private readonly budget = new Budget(),
  ) {}

  step<Value>(work: () => Value, otherwise: Value): Value {
    const share = MOST_STEPS + Math.min(this.budget.left, 0);
    if (this.depth >= DEEPEST || this.steps >= share) return otherwise;
    this.steps++;
    this.budget.left--;
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  find(frame: Frame, name: string): Found {
    return this.lineage.find(frame, name);
  }

  /** Whether the frame has a column of this name. Null where that isn't known. */
  hasColumn(frame: Frame, name: string): boolean | null {
    const { isPresent, definitions } = this.find(frame, name);
    return isPresent || (definitions.length === 0 ? false : null);
  }

  /** The top-level column that a reference reads, and the fields that it takes from that. */
  resolve(reference: ColumnOf<"reference">, on: Frame): { found: Found; path: string[] } {
    const [first, ...fields] = namePartsOf(reference.name ?? "") ?? [];
    if (first === undefined || [first, ...fields].includes("*"))
      return { found: MAYBE_THERE, path: [] };
    const frame = reference.frame ?? on;
    const [second, ...inner] = fields;
    const aliased = second === undefined ? null : this.framesAliasedAs(first, frame);
    return aliased && second !== undefined
      ? { found: this.find(aliased, second), path: [second, ...inner] }
      : { found: this.find(frame, first), path: [first, ...fields] };
  }

  /** What a reference may read. One whose name isn't known may read any column. */
  definitionsRead(reference: ColumnOf<"reference">, on: Frame): Leaf[] {
    if (reference.name !== null) return leavesOf(this.resolve(reference, on).found);
    return [{ kind: "unknown" }, ...leavesOf(this.find(reference.frame ?? on, UNNAMED))];
  }

  /**
   * All that a Column is made of, through the steps before it. The search doesn't enter what
   * `stopsAt` picks, and `next` gives a Column's parts.
   */
  behind(
    start: Evaluated,
    stopsAt: (part: Column) => boolean = () => false,
    next: (part: Column) => readonly Column[] = partsOf,
  ): Makeup {
    const seen = new Map<Column, Set<Frame>>();
    const queue = [start];
    const gaps: Frame[] = [];
    for (const { column, on } of queue) {
      const frames = seen.get(column) ?? new Set<Frame>();
      if (frames.has(on)) continue;
      seen.set(column, frames.add(on));
      if (stopsAt(column)) continue;
      if (column.kind === "opaque" && !column.isOutside) gaps.push(on);
      queue.push(...next(column).map((part) => ({ column: part, on })));
      for (const definition of column.kind === "reference"
        ? this.definitionsRead(column, on)
        : []) {
        if (definition.kind === "computed") queue.push(definition);
        else if (definition.kind === "unknown") gaps.push(on);
        else if (definition.frame.kind === "opaque") gaps.push(definition.frame);
      }
    }
    const evaluated = [...seen].flatMap(([column, frames]) =>
      [...frames].map((on) => ({ column, on })),
    );
    return { parts: [...seen.keys()], evaluated, gaps };
  }

  /** The frames that `df.alias(name)` names among the steps that made a frame. */
  private framesAliasedAs(name: string, frame: Frame): Frame | null {
    const aliasOf = (each: Frame): string | null | undefined =>
      each.kind === "keep" ? each.alias : undefined;
    const earlier = (each: Frame): readonly Frame[] =>
      aliasOf(each) === undefined ? this.step(() => inputsOf(each), []) : [];
    const aliased = reachable([frame], earlier).filter((each) =>
      isSameName(aliasOf(each) ?? "", name),
    );
    if (aliased.length === 0) return null;
    return makeFrame(
      lazyEither(() => aliased),
      frame.origin,
    );
  }

  typeOf(column: Column, on: Frame): Typing {
    const byFrame = this.typings.get(column) ?? new Map<Frame, Typing>();
    const known = byFrame.get(on);
    if (known) return known;
    // A column that a loop makes from itself may have another type in each round.
    this.typings.set(column, byFrame.set(on, UNTYPED));
    const found = this.step(() => this.typeAnew(column, on), UNTYPED);
    const typing = found.types?.length === 0 ? UNTYPED : found;
    byFrame.set(on, typing);
    return typing;
  }

  private typeAnew(column: Column, on: Frame): Typing {
    const ruled = column.typeRule?.((name) => this.typeOfFound(this.find(on, name)));
    if (ruled) return ruled;
    switch (column.kind) {
      case "reference":
        return this.typeOfReference(column, on);
      case "literal":
        return column.type ? typed(column.type) : UNTYPED;
      case "call":
        return typeOfCall(column, (arg) => this.typeOf(arg, on));
      case "cast":
        return column.typing;
      case "alias":
        return this.typeOf(column.operand, on);
      case "udf":
        return column.udf.typing;
      case "many":
        return this.typeOf(column.item, on);
      case "either":
        return anyOf(column.options.map((option) => this.typeOf(option, on)));
      case "opaque":
        return column.typing ?? UNTYPED;
      default:
        return UNTYPED;
    }
  }

  private typeOfReference(reference: ColumnOf<"reference">, on: Frame): Typing {
    if (reference.checked) return reference.checked(reference.frame ?? on);
    const { found, path } = this.resolve(reference, on);
    const [name, ...fields] = path;
    if (name === undefined) return UNTYPED;
    const own = this.typeOfFound(found);
    const typing = own.types?.length ? own : (this.job.hintedAtCall(name) ?? own);
    return typing.types?.length === 0 ? UNTYPED : fields.reduce(fieldOf, typing);
  }

  /** `ABSENT` if there is no such column. */
  typeOfFound({ definitions }: Found): Typing {
    return anyOf(definitions.map((definition) => this.typeOfDefinition(definition)));
  }

  private typeOfDefinition(definition: Definition): Typing {
    switch (definition.kind) {
      case "computed":
        return definition.typing ?? this.typeOf(definition.column, definition.on);
      case "input":
        return definition.typing;
      case "unknown":
        return UNTYPED;
      case "merged": {
        const typing =
          this.merged.get(definition) ?? this.step(() => this.typeOfMerged(definition), UNTYPED);
        this.merged.set(definition, typing);
        return typing;
      }
    }
  }

  private typeOfMerged({ sides, widens }: Extract<Definition, { kind: "merged" }>): Typing {
    const either = this.typeOfFound(uncertain(...sides));
    if (either.types?.length === 1) return either;
    if (either.shape?.kind === "vector") return either;
    const typings = sides.map((side) => this.typeOfFound(side));
    if (typings.every(({ types }) => types?.length === 0)) return ABSENT;
    if (!typings.every(({ types }) => types?.length)) return UNTYPED;
    const common = commonTypes(typings);
    // Whether a join's key is one side's, or is widened, depends on the kind of join.
    return widens || !common.types ? common : anyOf([either, common]);
  }
}
