/**
 * Whether the code shows a way for NULL to reach a column: from outside unchecked, or from an
 * expression that makes it. It serves advice, so what can't be followed counts as free of NULL.
 */
import { callOf } from "../names/arguments.js";
import { moduleOf } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { childrenOf, enclosingFunction, findAll, isExpression } from "../syntax/walk.js";
import { udfsDenotedBy } from "../udfs/recognize.js";
import { evaluate, evaluateArgument, sparkFunctionOf } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import { asType } from "../udfs/values/spark-types.js";
import { formOf, referenceOf } from "../job/forms.js";
import { columnArguments } from "../job/columns.js";
import { PythonJob } from "../job/job.js";
import { isFilterOnValue, isNullFilter, mentions, testsForNull } from "./null-tests.js";
import { isSameName, namePartsOf, outputNameOf } from "../../../job/names.js";

const NEVER_NULL = new RegExp(
  String.raw`^(struct|named_struct|array|create_map|collect_(list|set)|count\w*|approx_count_distinct` +
    String.raw`|concat_ws|format_string|hash|xxhash64|isnull|isnan|size|row_number|ntile|window` +
    String.raw`|(dense_|percent_)?rank|monotonically_increasing_id|spark_partition_id|randn?|uuid` +
    String.raw`|current_\w+|input_file_name|(pos)?explode|expr)$`,
);
const FIRST_PRESENT = /^(coalesce|nvl|ifnull|greatest|least)$/;
const MAKES_NULL = /^(when|lag|lead|nullif|try_\w+|from_(json|csv)|get_json_object|get|\w+_outer)$/;
const NEVER_NULL_METHODS = /^(isNull|isNotNull|isNaN|eqNullSafe)$/;
const READERS = /^(load|csv|json|parquet|orc|jdbc)$/;
/** What `posexplode`, the reader of binary files and Spark's models make, and aggregates. */
const NEVER_NULL_NAMES =
  /^(pos|path|features|probability|(raw)?[pP]rediction|(collect_\w+|count)\(.*\))$/;
/** A notebook that reads one local file has been run on those very rows. */
const SAMPLE_FILE = /^(?!\/)[^:*]+\.(csv|tsv|txt|jsonl?|parquet)(\.\w+)?$/;
const MOST_STEPS = 3000;
const DEEPEST = 300;

/** A column's name, or null for one that the code doesn't spell out. */
type Name = string | null;

/** The search for one argument of one call. */
export class NullSearch {
  /** Whether a filter on the way drops the NULLs. */
  isFiltered = false;
  private steps = 0;
  private readonly underWay = new Map<K.Known, Set<Name>>();

  /** `mayReturnNull` judges the call of another UDF. */
  constructor(
    private readonly call: Ast.Node,
    private readonly mayReturnNull: (udfCall: Ast.Call) => boolean,
  ) {}

  /** A Column, or a string that names one. */
  inColumn(column: K.Possible, frames: K.Possible): boolean {
    return column.some((known) => this.once(known, "", () => this.inValue(known, frames)));
  }

  /** What a loop makes from itself adds no NULL of its own. */
  private once(known: K.Known, name: Name, step: () => boolean): boolean {
    const names = this.underWay.get(known) ?? new Set();
    if (names.has(name) || this.steps++ > MOST_STEPS || this.underWay.size > DEEPEST) return false;
    this.underWay.set(known, names.add(name));
    const answer = step();
    names.delete(name);
    if (names.size === 0) this.underWay.delete(known);
    return answer;
  }

  private inValue(known: K.Known, frames: K.Possible): boolean {
    const reference = referenceOf(known);
    if (reference) {
      const isSeen = frames.every(({ kind }) => kind === "code");
      return reference.name.some((written) => {
        const text = K.stringOf([written]);
        const [name = text, ...fields] = namePartsOf(text ?? "") ?? [];
        return (
          fields.length === 0 && this.inFrames(isSeen ? frames : (reference.frames ?? frames), name)
        );
      });
    }
    if (known.kind === "input") return this.inFrames(frames, null);
    if (known.kind !== "code") return false;
    const { node, environment } = known;
    if (node.type === "Call") return this.inCall(node, environment, frames);
    if (node.type === "Subscript") return formOf(known) === "column";
    const operands = /^(BinOp|UnaryOp|Compare)$/.test(node.type) ? childrenOf(node) : [];
    return operands
      .filter(isExpression)
      .some((each) => this.inOperand(evaluate(each, environment), frames));
  }

  /** A Column, or a plain value that becomes a literal. */
  private inOperand(operand: K.Possible, frames: K.Possible): boolean {
    const columns = operand.filter((known) => formOf(known) === "column");
    return K.constantOf(operand) === null || this.inColumn(columns, frames);
  }

  private inCall(call: Ast.Call, environment: K.Environment, frames: K.Possible): boolean {
    const { func } = call;
    const given = call.args.map((each) => evaluate(each, environment));
    const [first = K.UNKNOWN, ...others] = given;
    const builtin = sparkFunctionOf(call);
    if (builtin === "lit") return K.constantOf(first) === null;
    if (builtin !== null) {
      if (NEVER_NULL.test(builtin)) return false;
      if (FIRST_PRESENT.test(builtin)) return given.every((each) => this.inColumn(each, frames));
      if (MAKES_NULL.test(builtin) || this.inColumn(first, frames)) return true;
      return others.some((each) => this.inOperand(each, frames));
    }
    if (udfsDenotedBy(func, environment)) return this.mayReturnNull(call);
    if (func.type !== "Attribute" || NEVER_NULL_METHODS.test(func.attr)) return false;
    if (func.attr === "otherwise") return this.inBranches(call, environment, frames);
    if (/^(when|getItem|try_cast)$/.test(func.attr)) return true;
    return this.inColumn(evaluate(func.value, environment), frames);
  }

  /** `when(c.isNull(), 0).otherwise(c)` is a `coalesce`. */
  private inBranches(last: Ast.Call, environment: K.Environment, frames: K.Possible): boolean {
    return chainOf(last).some(({ args }) => {
      const written = args.at(-1);
      const value = written ? evaluate(written, environment) : K.UNKNOWN;
      const name = K.stringOf(value.flatMap((known) => referenceOf(known)?.name ?? []));
      return !(name !== null && testsForNull(last, name)) && this.inOperand(value, frames);
    });
  }

  private inFrames(frames: K.Possible, name: Name): boolean {
    if (NEVER_NULL_NAMES.test(name ?? "")) return false;
    return frames.some((frame) => {
      if (frame.kind === "code") return this.once(frame, name, () => this.inFrame(frame, name));
      if (frame.kind === "input" && name === null) return true;
      return frame.kind !== "constant" && this.comesFromOutside(name);
    });
  }

  /** For a frame that can't be followed: its column is an input, unless this file makes one so named. */
  private comesFromOutside(name: Name): boolean {
    const { attributes } = moduleOf(this.call).scopes;
    const makes = (method: string, position: number): boolean =>
      (attributes.get(method) ?? []).some((attribute) => {
        const call = callOf(attribute);
        const written = call?.args[position];
        if (!call || !written || !isNamed(evaluate(written), name)) return false;
        const isLater =
          call.end >= this.call.end && enclosingFunction(call) === enclosingFunction(this.call);
        const isFromItself = call.args[1] !== undefined && mentions(call.args[1], name);
        return !isLater && !isFromItself;
      });
    return name !== null && !makes("withColumn", 0) && !makes("alias", 0);
  }

  private inFrame({ node, environment }: K.Code, name: Name): boolean {
    if (node.type === "Attribute" && node.attr === "na")
      return this.inFrames(evaluate(node.value, environment), name);
    if (node.type !== "Call" || node.func.type !== "Attribute") return this.comesFromOutside(name);
    const argument = (index: number, keyword: string): K.Possible =>
      evaluateArgument(node, index, keyword, environment) ?? [];
    const earlier = evaluate(node.func.value, environment);
    const input = (other = name): boolean => this.inFrames(earlier, other);
    const other = (): boolean => this.inFrames(argument(0, "other"), name);

    const { attr } = node.func;
    if (READERS.test(attr)) return isReadWithNulls(node, environment, name);
    switch (attr) {
      case "withColumn":
        return isNamed(argument(0, "colName"), name)
          ? this.inColumn(argument(1, "col"), earlier)
          : input();
      case "withColumns": {
        const mapping = K.only(argument(0, "colsMap"));
        if (mapping?.kind !== "mapping") return this.comesFromOutside(name) && input();
        const entry = mapping.entries.find(([key]) => isNamed(key, name));
        return entry ? this.inColumn(entry[1], earlier) : input();
      }
      case "withColumnRenamed":
        return input(
          isNamed(argument(1, "new"), name) ? K.stringOf(argument(0, "existing")) : name,
        );
      case "select":
      case "agg":
      case "groupBy":
      case "groupby": {
        const items = K.anyItemOf(columnArguments(node, environment));
        const own = items.filter((item) =>
          isNamed(K.constant(outputNameOf(new PythonJob([]).column([item], node)) ?? ""), name),
        );
        return own.length > 0 ? this.inColumn(own, earlier) : !attr.startsWith("group") && input();
      }
      case "fillna":
      case "fill": {
        const value = argument(0, "value");
        const subset = K.only(value)?.kind === "mapping" ? value : argument(1, "subset");
        const names = K.stringOf(subset) === null ? K.itemsOf(subset) : [subset];
        return name !== null && names?.some((each) => isNamed(each, name)) === false && input();
      }
      case "join": {
        const how = K.stringOf(argument(2, "how")) ?? "inner";
        const on = node.args[1] ?? node.keywords.find(({ arg }) => arg === "on")?.value;
        if (/semi|anti/.test(how)) return input();
        const isKey = on !== undefined && name !== null && mentions(on, name);
        const right = argument(0, "other");
        if (how === "inner") return !isKey && this.inEither(earlier, right, name);
        // The rows that have no match get NULL for all the other side's columns.
        return how.startsWith("left")
          ? input() || (!isKey && this.has(right, name) === true)
          : name !== null;
      }
      case "crossJoin":
        return this.inEither(earlier, argument(0, "other"), name);
      case "union":
      case "unionAll":
      case "unionByName":
        return input() || other();
      case "createDataFrame":
        return hasNone(argument(0, "data"), argument(1, "schema"), name);
      case "parallelize":
        return hasNone(argument(0, "c"), [], name);
      case "range":
      case "text":
        return false;
      case "transform":
        return !isMadeByModel(node, name) && this.inFrames(argument(0, "dataset"), name);
      case "sql":
      case "table":
      case "selectExpr":
        return this.comesFromOutside(name) && !(attr !== "table" && isAliasIn(node, name));
      default: {
        if (likelyExternalName(node.func) !== null) return this.comesFromOutside(name);
        const isGuard = isNullFilter(node, attr, name);
        this.isFiltered ||= isGuard;
        return (isGuard || !isFilterOnValue(node, attr, name)) && input();
      }
    }
  }

  /** For the sides of a join, of which one has the column. */
  private inEither(left: K.Possible, right: K.Possible, name: Name): boolean {
    const sides = [left, right].filter((side) => this.has(side, name) !== false);
    return sides.length > 0 && sides.every((side) => this.inFrames(side, name));
  }

  /** Null where it isn't known whether the frames have the column. */
  private has(frames: K.Possible, name: Name): boolean | null {
    const job = new PythonJob([this.call]);
    return name === null ? null : job.query().hasColumn(job.frame(frames, this.call), name);
  }
}

function isNamed(written: K.Possible, name: Name): boolean {
  return written.some((known) => {
    const text = K.stringOf([known]);
    return text === null || name === null ? text === name : isSameName(text, name);
  });
}

function isAliasIn(query: Ast.Call, name: Name): boolean {
  return query.args.some((text) => mentions(text, `as ${name ?? ""}`));
}

/** The calls of `a().b().c()`, last first. */
function chainOf(call: Ast.Call): Ast.Call[] {
  const earlier = call.func.type === "Attribute" ? call.func.value : null;
  return earlier?.type === "Call" ? [call, ...chainOf(earlier)] : [call];
}

/** Spark doesn't enforce a schema's `nullable=False` on files, but it is the author's word. */
function isReadWithNulls(reader: Ast.Call, environment: K.Environment, name: Name): boolean {
  const given = chainOf(reader)
    .flatMap(({ args, keywords }) => [...args, ...keywords.map(({ value }) => value)])
    .flatMap((each) => evaluate(each, environment));
  const isNotebook = moduleOf(reader).path.endsWith(".ipynb");
  return !given.some((known) => {
    const text = K.stringOf([known]);
    if (text === "text" || text === "binaryFile") return true;
    if (isNotebook && SAMPLE_FILE.test(text ?? "")) return true;
    const paths =
      known.kind === "type" || /not null/i.test(text ?? "") ? asType(known)?.notNull : [];
    return paths?.some(
      ([field = "", ...rest]) => rest.length === 0 && isSameName(field, name ?? ""),
    );
  });
}

/** For rows that are written out. */
function hasNone(data: K.Possible, schema: K.Possible, name: Name): boolean {
  const type = asType(K.only(schema))?.type;
  const labels =
    type?.kind === "struct"
      ? type.fields.map((field) => K.constant(field.name))
      : K.itemsOf(schema);
  const position = labels?.findIndex((label) => isNamed(label, name)) ?? -1;
  const cellsOf = (row: K.Known): K.Possible => {
    if (row.kind === "mapping")
      return K.itemAt([row], name === null ? K.UNKNOWN : K.constant(name));
    if (row.kind === "sequence") return row.items[position] ?? row.items.flat();
    const keywords = row.kind === "code" && row.node.type === "Call" ? row.node.keywords : [];
    return keywords.flatMap(({ arg, value }) => (arg === name ? evaluate(value) : [])).concat(row);
  };
  return K.anyItemOf(data)
    .flatMap(cellsOf)
    .some((cell) => K.constantOf([cell]) === null);
}

function isMadeByModel(call: Ast.Call, name: Name): boolean {
  const { tree, scopes } = moduleOf(call);
  const set = (scopes.attributes.get("setOutputCol") ?? []).flatMap(
    (each) => callOf(each)?.args ?? [],
  );
  const given = findAll(tree, "Keyword").flatMap(({ arg, value }) =>
    arg === "outputCol" ? value : [],
  );
  return [...set, ...given].some((column) => isNamed(evaluate(column), name));
}
