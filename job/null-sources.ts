/**
 * Whether the code shows a way for NULL to reach a Column: from outside unchecked, or from an
 * expression that makes it. It serves advice, so what can't be followed counts as free of NULL.
 */

import type { Column, ColumnOf, Frame, FrameOf, Name, Names } from "./graph.js";
import { isSameName, namePartsOf, outputNameOf } from "./names.js";
import { allParts, isCallOf, optionsOf, partsOf, reachable } from "./nodes.js";
import type { Query } from "./query.js";
import { valuesOfWhen } from "./result-types.js";

const NEVER_NULL = new RegExp(
  String.raw`^(struct|named_struct|array|(create_)?map|collect_(list|set)|count\w*|approx_count_distinct` +
    String.raw`|concat_ws|format_string|hash|xxhash64|is(not)?null|isnan|<=>|size|row_number|ntile|window` +
    String.raw`|(dense_|percent_)?rank|monotonically_increasing_id|spark_partition_id|randn?|uuid` +
    String.raw`|current_\w+|input_file_name|(pos)?explode|(failing )?sql)$`,
);
const FIRST_PRESENT = ["coalesce", "nvl", "ifnull", "greatest", "least"];
const MAKES_NULL = /^(lag|lead|nullif|try_\w+|from_(json|csv)|get_json_object|get|\w+_outer)$/;
/** What `posexplode`, the reader of binary files and Spark's models make, and aggregates. */
const NEVER_NULL_NAMES =
  /^(pos|path|features|probability|(raw)?[pP]rediction|(collect_\w+|count)\(.*\))$/;

/** What only the language can tell. */
export interface NullFacts {
  /** For a source, or a step that can't be read. */
  comesIn(frame: FrameOf<"source" | "opaque">, name: Name): boolean;
  /** Whether a step that keeps every column fills the NULLs of this one. */
  fills(step: FrameOf<"keep">, name: Name): boolean;
  mayReturnNull(call: ColumnOf<"udf">): boolean;
}

function isNamed(given: Names, name: Name): boolean {
  return given.some((own) =>
    own === null || name === null ? own === name : isSameName(own, name),
  );
}

/** Any code may read a column whose name isn't known. */
function reads(column: Column, name: Name): boolean {
  const mayBeIt = (part: Column): boolean =>
    part.kind === "reference" && (part.name === "*" || isNamed([outputNameOf(part)], name));
  return name === null || allParts(column).some(mayBeIt);
}

function testsForNull(column: Column, name: Name): boolean {
  const tests = ["isnull", "isnotnull", "atleastnnonnulls"];
  return allParts(column).some((part) => isCallOf(part, tests) && reads(part, name));
}

/** The search for one argument of one call. */
export class NullSearch {
  /** Whether a filter on the way drops the NULLs. */
  isFiltered = false;
  private readonly underWay = new Map<Column | Frame, Set<Name>>();

  constructor(
    private readonly query: Query,
    private readonly facts: NullFacts,
  ) {}

  inColumn(column: Column, on: Frame): boolean {
    return this.once(column, "", () => this.inNode(column, on));
  }

  inFrame(frame: Frame, name: Name): boolean {
    return (
      !NEVER_NULL_NAMES.test(name ?? "") && this.once(frame, name, () => this.inStep(frame, name))
    );
  }

  /** What a loop makes from itself adds no NULL of its own. */
  private once(node: Column | Frame, name: Name, search: () => boolean): boolean {
    const names = this.underWay.get(node) ?? new Set();
    if (names.has(name)) return false;
    this.underWay.set(node, names.add(name));
    const answer = this.query.step(search, false);
    names.delete(name);
    return answer;
  }

  private inNode(column: Column, on: Frame): boolean {
    const inPart = (part: Column): boolean => this.inColumn(part, on);
    switch (column.kind) {
      case "reference": {
        const [name = column.name, ...fields] = namePartsOf(column.name ?? "") ?? [];
        return fields.length === 0 && this.inFrame(on, name);
      }
      case "literal":
        return column.type?.kind === "void";
      case "call":
        return this.inCall(column, on);
      case "cast":
        return column.isLenient || inPart(column.operand);
      case "udf":
        return this.facts.mayReturnNull(column);
      case "opaque":
        if (column.isOutside) return this.inFrame(on, null);
        // What reads like a column of a frame that isn't known to be one.
        return column.isLikeReference === true && column.args.some(inPart);
      case "lambda":
        return false;
      default:
        return partsOf(column).some(inPart);
    }
  }

  private inCall(call: ColumnOf<"call">, on: Frame): boolean {
    const { name, args } = call;
    const inPart = (part: Column): boolean => this.inColumn(part, on);
    if (NEVER_NULL.test(name)) return false;
    if (FIRST_PRESENT.includes(name)) return args.every(inPart);
    if (MAKES_NULL.test(name) || name === "[]") return true;
    if (name !== "when") return (name === "over" ? args.slice(0, 1) : args).some(inPart);
    if (args.length % 2 === 0) return true;

    // `when(c.isNull(), 0).otherwise(c)` is a `coalesce`.
    const inBranches = (value: Column): readonly Column[] =>
      optionsOf(value).flatMap((each) =>
        each.kind === "call" && each.name === "when" ? valuesOfWhen(each.args) : [],
      );
    return reachable([call], inBranches)
      .filter((value) => inBranches(value).length === 0)
      .some((value) => {
        const own = outputNameOf(value);
        return !(own !== null && testsForNull(call, own)) && inPart(value);
      });
  }

  private inStep(step: Frame, name: Name): boolean {
    switch (step.kind) {
      case "source":
      case "opaque":
        return this.facts.comesIn(step, name);
      case "either":
        return step.options.some((option) => this.inFrame(option, name));
      case "filter":
        return this.passes(step.condition, name) && this.inFrame(step.input, name);
      case "keep":
        return !this.facts.fills(step, name) && this.inFrame(step.input, name);
      case "extend": {
        const entry = step.entries.find(({ names }) => isNamed(names, name));
        return entry ? this.inColumn(entry.column, step.input) : this.inFrame(step.input, name);
      }
      case "rename": {
        const pair = step.pairs.find(({ to }) => isNamed([to], name));
        return this.inFrame(step.input, pair ? pair.from : name);
      }
      case "project":
      case "aggregate": {
        const all = step.kind === "project" ? step.items : [...step.keys, ...step.items];
        const own = all
          .flatMap((item) => optionsOf(item.kind === "many" ? item.item : item))
          .filter((item) => isNamed([outputNameOf(item) ?? ""], name));
        if (own.length > 0) return own.some((item) => this.inColumn(item, step.input));
        return step.kind === "project" && this.inFrame(step.input, name);
      }
      case "join":
        return this.inJoin(step, name);
      case "union":
        return this.inFrame(step.left, name) || this.inFrame(step.right, name);
      default:
        return this.inFrame(step.input, name);
    }
  }

  /** A test for NULL is a guard only by luck. One such as `c > 0` picks rows for its own ends. */
  private passes(condition: Column, name: Name): boolean {
    const isGuard = testsForNull(condition, name);
    this.isFiltered ||= isGuard;
    const hasOr = allParts(condition).some((part) => isCallOf(part, ["or"]));
    return isGuard || name === null || hasOr || !reads(condition, name);
  }

  private inJoin({ left, right, how, keys, condition }: FrameOf<"join">, name: Name): boolean {
    if (/semi|anti/.test(how ?? "")) return this.inFrame(left, name);
    const has = (side: Frame): boolean | null =>
      name === null ? null : this.query.hasColumn(side, name);
    const isKey = name !== null && (isNamed(keys, name) || (!!condition && reads(condition, name)));
    if (how === null || how === "inner" || how === "cross") {
      const sides = [left, right].filter((side) => has(side) !== false);
      return !isKey && sides.length > 0 && sides.every((side) => this.inFrame(side, name));
    }
    // The rows that have no match get NULL for all the other side's columns.
    if (!how.startsWith("left")) return name !== null;
    return this.inFrame(left, name) || (!isKey && has(right) === true);
  }
}
