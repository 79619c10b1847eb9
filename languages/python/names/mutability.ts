import type * as Ast from "../syntax/ast.js";
import { argumentsOf } from "./callers.js";
import type { Denotation } from "./denotation.js";
import { DepthLimit, memoized } from "./project.js";
import { externalName, resolve } from "./resolve.js";

/** How deep we look for changes inside an object whose shape we don't know. */
const UNKNOWN_DEPTH = 3;

const nesting = new DepthLimit(100);

const IMMUTABLE_TYPES = /^(builtins\.(str|int|float|bool|bytes)|datetime\.\w+|decimal\.Decimal)$/;
const IMMUTABLE_MAKERS = new RegExp(
  String.raw`^(builtins\.(str|int|float|bool|bytes|len|round|abs|range|frozenset|repr|chr|ord)` +
    String.raw`|(re\.(compile|escape|sub)|os\.(getenv|environ\.get)|enum\.Enum)` +
    String.raw`|(math|datetime|decimal|zoneinfo|pytz|time|os\.path|pyspark\.sql\.(types|functions))\..*)$`,
);
const TEXT_METHODS =
  /^(lower|upper|title|[lr]?strip|format|join|replace|zfill|strftime|isoformat|count|encode|decode)$/;

/** How many levels of an object can be changed: 0 for a string, 1 for a list of strings. */
const mutableDepth: (expression: Ast.Expression) => number = memoized(
  (expression: Ast.Expression) =>
    nesting.run(() => depthOfDenotation(resolve(expression)), UNKNOWN_DEPTH),
  0,
);

function deepest(expressions: readonly (Ast.Expression | null)[]): number {
  return expressions.reduce((most, node) => Math.max(most, node ? mutableDepth(node) : 0), 0);
}

function inside(depth: number, levels: number): number {
  return depth >= UNKNOWN_DEPTH ? depth : Math.max(0, depth - levels);
}

export function depthOfDenotation(denotation: Denotation): number {
  switch (denotation.kind) {
    case "value":
      return Math.min(depthOfValue(denotation.expression), UNKNOWN_DEPTH);
    case "parameter": {
      const { annotation, kind } = denotation.parameter;
      const isSingle = kind !== "variadic" && kind !== "keywords";
      if (isSingle && annotation && IMMUTABLE_TYPES.test(externalName(annotation) ?? "")) return 0;
      const given = argumentsOf(denotation.parameter);
      return given ? deepest(given) : UNKNOWN_DEPTH;
    }
    case "loop-variable":
      return inside(mutableDepth(denotation.iterable), 1);
    case "unpacked":
      return inside(mutableDepth(denotation.expression), 1);
    case "unknown":
      return UNKNOWN_DEPTH;
    default:
      return 0;
  }
}

function depthOfValue(node: Ast.Expression): number {
  switch (node.type) {
    case "Constant":
    case "JoinedStr":
    case "Compare":
    case "UnaryOp":
      return 0;
    case "List":
    case "Set":
      return 1 + deepest(node.elts);
    case "Tuple":
      return deepest(node.elts) && 1 + deepest(node.elts);
    case "Dict":
      return 1 + deepest(node.entries.map(({ value }) => value));
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return 1 + mutableDepth(node.elt);
    case "DictComp":
      return 1 + mutableDepth(node.value);
    case "Starred":
      return inside(mutableDepth(node.value), 1);
    case "Subscript":
      return inside(mutableDepth(node.value), node.slice.type === "Slice" ? 0 : 1);
    case "BinOp":
      return "+*|&-^".includes(node.op) ? deepest([node.left, node.right]) : 0;
    case "BoolOp":
      return deepest(node.values);
    case "IfExp":
      return deepest([node.body, node.orelse]);
    case "Call":
      return depthOfCall(node);
    default:
      return UNKNOWN_DEPTH;
  }
}

function depthOfCall({ func, args, keywords }: Ast.Call): number {
  const name = externalName(func) ?? "";
  if (IMMUTABLE_MAKERS.test(name)) return 0;
  if (/^builtins\.(list|set|tuple|sorted|reversed|dict|zip|enumerate)$/.test(name)) {
    return Math.max(deepest(args), 1 + deepest(keywords.map(({ value }) => value)));
  }
  if (func.type !== "Attribute") return UNKNOWN_DEPTH;
  if (TEXT_METHODS.test(func.attr)) return 0;
  if (/^(r?split|splitlines)$/.test(func.attr)) return 1;
  if (/^(items|values|keys|copy)$/.test(func.attr)) return mutableDepth(func.value);
  return func.attr === "broadcast" ? 1 + deepest(args) : UNKNOWN_DEPTH;
}
