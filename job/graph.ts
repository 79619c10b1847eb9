/**
 * A DataFrame program, the same for every language. A language builds the nodes as they are first
 * read, so a question costs only what it looks at. A loop of unknown length makes a circle.
 */

import type { Place } from "../compiler/refusal.js";
import type { DataType } from "../engine/types.js";
import type { Typing } from "./typings.js";

/** A piece of source. Its nodes share it: a loop makes one for each round. */
export interface Origin {
  readonly place: Place;
}

/** A column's name. Null where it is known only when the job runs. */
export type Name = string | null;

/** The known parts of a name that isn't known, as the `_id` of `f"{c}_id"`. They tell two apart. */
export type Affixes = string;

/** A language's own way to type a Column. Where it gives null, the graph's rules apply. */
export type TypeRule = (typeOfName: (name: string) => Typing) => Typing | null;

export type Column = ColumnNode & {
  readonly typeRule?: TypeRule;
  readonly origin: Origin;
  /** Where the value of its piece of source goes. */
  readonly uses: readonly ColumnUse[];
};

export type ColumnNode =
  | {
      readonly kind: "reference";
      /** As written, with any dots, backticks and star. */
      readonly name: Name;
      readonly affixes?: Affixes;
      /** Set where it is taken from a frame, as in `df.name`. */
      readonly frame: Frame | null;
      /** What the code has made sure of, for the column of this frame. */
      readonly checked?: (frame: Frame) => Typing;
    }
  | {
      readonly kind: "literal";
      readonly type: DataType | null;
      /** Undefined where it is known only when the job runs. */
      readonly value?: null | boolean | bigint | number | string;
      /** It is a plain value, which the operator or function around it makes a Column of. */
      readonly isBare?: boolean;
    }
  /**
   * A built-in or an operator, by its name in Spark SQL. `when` takes condition, value, …, otherwise,
   * `[]` a container and a key, and `over` a window function and the window's columns.
   */
  | {
      readonly kind: "call";
      readonly name: string;
      readonly args: readonly Column[];
      /** Whether keywords or a star keep an argument from being known by its position. */
      readonly isShifted?: boolean;
      /** Set where an argument names the type, as for `from_json`. */
      readonly typing?: Typing;
    }
  | {
      readonly kind: "cast";
      readonly operand: Column;
      readonly typing: Typing;
      readonly isLenient: boolean;
    }
  /** A generator takes several names. Null if their number isn't known. */
  | { readonly kind: "alias"; readonly operand: Column; readonly names: readonly Names[] | null }
  | {
      readonly kind: "udf";
      readonly udf: Udf;
      readonly args: readonly Column[];
      readonly hasKeywords?: boolean;
    }
  | { readonly kind: "lambda"; readonly body: Column }
  | { readonly kind: "variable" }
  /** Any number of arguments, each like `item`. */
  | { readonly kind: "many"; readonly item: Column }
  | { readonly kind: "either"; readonly options: readonly Column[] }
  /** What can't be read, with the Columns that it is seen to be made of. */
  | {
      readonly kind: "opaque";
      readonly args: readonly Column[];
      readonly typing?: Typing;
      /** It comes from a caller outside the project. */
      readonly isOutside?: boolean;
      /** It is written as `x.name`, which is its one argument if `x` is a frame. */
      readonly isLikeReference?: boolean;
    };

/** It is one of these. */
export type Names = readonly Name[];

export interface Udf {
  /** The `f` of the generated name `f(a, b)`. */
  readonly name: Name;
  readonly typing: Typing;
  readonly isDeterministic: boolean;
  /** Set where SQL calls it by name. In lower case. */
  readonly registeredAs?: Name;
  /** Whether a creator in its place might call this built-in. */
  mayCall(builtin: string): boolean;
}

export type Frame = FrameNode & {
  readonly origin: Origin;
  readonly uses: readonly FrameUse[];
};

export type FrameNode =
  /** Rows that come from data, or from a caller outside the project. */
  | ({ readonly kind: "source" } & Boundary)
  /** A step that can't be read, with the frames and Columns that it is seen to take. */
  | ({
      readonly kind: "opaque";
      readonly inputs: readonly Frame[];
      readonly columns: readonly Column[];
      /** It has a rollup, a cube or grouping sets. */
      readonly hasSubtotals?: boolean;
    } & Boundary)
  | { readonly kind: "either"; readonly options: readonly Frame[] }
  /** It keeps every column: a sort, a limit, a cache, an alias, a `groupBy` that awaits its `agg`. */
  | {
      readonly kind: "keep";
      readonly input: Frame;
      readonly method: string;
      readonly columns: readonly Column[];
      readonly alias?: Name;
    }
  | { readonly kind: "filter"; readonly input: Frame; readonly condition: Column }
  | { readonly kind: "project"; readonly input: Frame; readonly items: readonly Column[] }
  /** A projection that keeps the other columns, as `withColumn` does. */
  | { readonly kind: "extend"; readonly input: Frame; readonly entries: readonly Entry[] }
  | { readonly kind: "rename"; readonly input: Frame; readonly pairs: readonly Renaming[] }
  /** It names all columns anew, in their order. */
  | { readonly kind: "relabel"; readonly input: Frame; readonly names: readonly string[] | null }
  | {
      readonly kind: "drop";
      readonly input: Frame;
      readonly names: readonly Name[];
      /** The names of those that are given as Columns, which leave another column of that name. */
      readonly taken: readonly Name[];
    }
  | {
      readonly kind: "aggregate";
      readonly input: Frame;
      readonly keys: readonly Column[];
      readonly items: readonly Column[];
    }
  | {
      readonly kind: "join";
      readonly left: Frame;
      readonly right: Frame;
      /** In lower case. Null if it isn't known. */
      readonly how: string | null;
      /** The columns that both sides share, which the result has once. */
      readonly keys: Names;
      readonly condition: Column | null;
    }
  /** A union, an intersection or a difference. */
  | {
      readonly kind: "union";
      readonly left: Frame;
      readonly right: Frame;
      readonly isByName: boolean;
    }
  /** The format is in lower case, and null if it isn't known. */
  | { readonly kind: "write"; readonly input: Frame; readonly format: string | null };

export interface Entry {
  readonly names: Names;
  readonly affixes?: Affixes;
  readonly column: Column;
}

export interface Renaming {
  readonly from: Name;
  readonly to: Name;
}

/** Where the graph ends, and schemas and hints take over. */
export interface Boundary {
  column(name: string): Typing & { readonly isPresent: boolean };
  /** The names in order, where they are known. */
  readonly layout?: readonly string[] | null;
  /** True for rows from storage, false for those that the driver makes. Those may lie in the plan. */
  readonly isStored?: boolean;
  /** A database takes conditions. A `checking` parser finds a row malformed by the columns that are read. */
  readonly reader?: "database" | "checking" | null;
  /** Whether its schema may mark a column as not nullable. Spark ignores that for files. */
  readonly forbidsNull?: boolean;
  /** How many steps that the graph doesn't show may have made a column of this name from itself. */
  unseenSteps?(name: string): number;
}

export type ColumnUse =
  | { readonly kind: "part"; readonly of: Column; readonly position: number | null }
  /** `on` is the frame whose columns it reads. */
  | { readonly kind: "step"; readonly step: Frame; readonly on: Frame; readonly method: string }
  | Exit;

export type FrameUse =
  | { readonly kind: "step"; readonly step: Frame }
  /** Code reads its schema. With `isTypesOnly`, that leaves out whether its columns are nullable. */
  | { readonly kind: "schema"; readonly origin: Origin; readonly isTypesOnly: boolean }
  | Exit;

/** A value goes where the graph can't follow: to unread code, or out of the project. */
export interface Exit {
  readonly kind: "lost" | "outside";
  readonly origin: Origin;
  readonly reason: string;
}

/** What only the whole project can tell. */
export interface Job {
  /** Every place that names one of these built-ins. One that isn't a plain call is lost. */
  occurrencesOf(builtins: readonly string[]): readonly Column[];
  /** Whether any code that may get a value lost at this place reads a schema. */
  mayReadSchemaAfter(exit: Exit): boolean;
  /** The types that a hint at the call declares for a column whose type is lost. */
  hintedAtCall(name: string): Typing | null;
}

export type ColumnOf<Kind extends Column["kind"]> = Extract<Column, { kind: Kind }>;
export type FrameOf<Kind extends Frame["kind"]> = Extract<Frame, { kind: Kind }>;
