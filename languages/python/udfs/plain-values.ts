/** Python values where Spark needs a Column, and UDFs where Python needs a function. */
import { destinationsOf, framesOf } from "../../../job/destinations.js";
import { PythonJob } from "../job/job.js";
import { callTaking } from "../names/arguments.js";
import { likelyExternalName } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { stringValue } from "../syntax/walk.js";
import { evaluate } from "./values/evaluate.js";
import * as K from "./values/known.js";

/**
 * `scalar` and `scalars` are what `lit` takes. `text` can't be meant as a column's name, and
 * `columns` is a list that may hold Columns or their names.
 */
export type PlainValue = "scalar" | "scalars" | "text" | "columns" | "other";

const SCALAR_MAKERS =
  /^(builtins\.(int|float|len|bool)|decimal\.Decimal|datetime\.date(time)?(\.(today|(utc)?now|strptime|from\w+))?)$/;
/** Nothing, punctuation, a format of `strftime`, or a regex. */
const NO_COLUMN_NAME = /^[^\p{L}\p{N}_*]*$|%[YymdHMS].*%[YymdHMS]|\\[dswb]|^\^/u;

/** Null unless the expression is certainly no Column, and no column's name. */
export function plainValueOf(node: Ast.Expression): PlainValue | null {
  const possible = evaluate(node);
  // A variable that is None is a placeholder, which a test will keep from the call.
  if (node.type !== "Constant" && possible.some((known) => K.constantOf([known]) === null))
    return null;
  const kinds = new Set(possible.map(kindOf));
  const [only = null] = kinds;
  // An empty string in a variable is a placeholder too.
  const isPlaceholder = node.type !== "Constant" && K.stringOf(possible) === "";
  return kinds.size === 1 && !isPlaceholder ? only : null;
}

function kindOf(known: K.Known): PlainValue | null {
  switch (known.kind) {
    case "constant":
      if (typeof known.value === "string") return NO_COLUMN_NAME.test(known.value) ? "text" : null;
      return typeof known.value === "bigint" && BigInt.asIntN(64, known.value) !== known.value
        ? "other"
        : "scalar";
    case "code": {
      const callee = known.node.type === "Call" ? likelyExternalName(known.node.func) : null;
      return SCALAR_MAKERS.test(callee ?? "") ? "scalar" : null;
    }
    case "sequence":
    case "many": {
      const classes = new Set(K.anyItemOf([known]).map((item) => typeof K.constantOf([item])));
      if (classes.has("string") || classes.has("undefined")) return "columns";
      return known.kind === "sequence" && known.isList && classes.size === 1 ? "scalars" : "other";
    }
    case "mapping":
      return "other";
    default:
      return null;
  }
}

/** Whether an argument is a word that names no column of the frames that the call is made on. */
export function namesNoColumn(argument: Ast.Expression, call: Ast.Call): boolean {
  const name = stringValue(argument);
  // The first argument is the data, and a wrong name there is no constant.
  if (name === null || argument === call.args[0] || /[.*`]/.test(name)) return false;
  const job = new PythonJob([call]);
  const destinations = destinationsOf(job.columnMadeBy(call));
  const [frames, { through }] = [framesOf(destinations), destinations];
  // A filter or a sort may read a column that an earlier step has dropped.
  if (!frames || [...through].some((step) => /^(filter|where|orderBy|sort|join|agg)/.test(step)))
    return false;
  return frames.every((frame) => job.query().hasColumn(frame, name) === false);
}

/** The methods of RDDs and of pandas that call a function on plain values. */
const ON_VALUES = /^(map|flatMap|mapValues|flatMapValues|foreach|keyBy|apply|applymap)$/;

/** The method, such as `map`, that takes the expression as its function. */
export function methodMapping(fn: Ast.Node): string | null {
  const call = callTaking(fn);
  if (call?.func.type !== "Attribute" || likelyExternalName(call.func) !== null) return null;
  const method = call.func.attr;
  // A pool's `map` has a second argument, which may well hold columns.
  return ON_VALUES.test(method) && call.args[0] === fn && call.args.length === 1 ? method : null;
}

/** Whether the code takes the Column that a call gives for the function's own result. */
export function isUsedAsValue(call: Ast.Call): boolean {
  const compared =
    call.parent?.type === "Compare" && !/^is/.test(call.parent.ops[0] ?? "") ? call.parent : call;
  const { parent } = compared;
  if (parent?.type === "Assert" || parent?.type === "If" || parent?.type === "While")
    return parent.test === compared;
  const callee = callTaking(call)?.func;
  if (callee?.type === "Attribute")
    return /^assert((Not)?(Almost)?Equals?|True|False|IsNone)$/.test(callee.attr);
  return callee !== undefined && likelyExternalName(callee) === "builtins.print";
}
