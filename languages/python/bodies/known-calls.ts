/** The classes that Python's own functions and methods, and NumPy's, give. */
import type * as Ast from "../syntax/ast.js";
import { keyOf, partOf } from "./operators.js";
import * as S from "./shapes.js";

/** A call, with its arguments' shapes on demand. */
export interface Called {
  readonly node: Ast.Call;
  argument(position: number): S.Shapes;
  keyword(keyword: Ast.Keyword): S.Shapes;
}

type Table = readonly (readonly [S.Class, RegExp])[];

function oneOf(...patterns: string[]): RegExp {
  return new RegExp(`^(${patterns.join("|")})$`);
}

const FUNCTIONS: Table = [
  [
    "bool",
    oneOf(
      String.raw`builtins\.(bool|any|all|isinstance|hasattr|callable)`,
      String.raw`math\.is(nan|inf|finite|close)|os\.path\.(exists|is\w+)|calendar\.isleap`,
    ),
  ],
  [
    "int",
    oneOf(
      String.raw`builtins\.(int|len|ord|hash)|random\.(randint|randrange|getrandbits)`,
      String.raw`math\.(floor|ceil|trunc|factorial|gcd|lcm|comb|perm|isqrt)`,
      String.raw`zlib\.(crc|adler)32|calendar\.(timegm|weekday)|time\.time_ns|os\.path\.getsize`,
    ),
  ],
  [
    "float",
    oneOf(
      String.raw`builtins\.float|random\.(random|uniform|gauss|\w+variate)`,
      String.raw`math\.(a?(sin|cos|tan)h?|atan2|log\w*|exp\w*|sqrt|pow|fabs|fsum|fmod|hypot|dist)`,
      String.raw`math\.(radians|degrees|erfc?|l?gamma|copysign)|statistics\.fmean`,
      String.raw`time\.(time|mktime|perf_counter|monotonic)`,
    ),
  ],
  [
    "str",
    oneOf(
      String.raw`builtins\.(str|repr|chr|format|hex|bin|oct)|json\.dumps|re\.escape`,
      String.raw`unicodedata\.normalize|html\.(un)?escape|urllib\.parse\.(un)?quote(_plus)?`,
      String.raw`os\.path\.(join|basename|dirname)|time\.strftime|datetime\.date(time)?\.strftime`,
      String.raw`re\.sub|string\.capwords`,
    ),
  ],
  [
    "bytes",
    oneOf(
      String.raw`builtins\.(bytes|bytearray)|base64\.\w+code|binascii\.(un)?hexlify`,
      String.raw`(gzip|zlib|bz2)\.(de)?compress|pickle\.dumps|struct\.pack`,
    ),
  ],
  ["Decimal", oneOf(String.raw`decimal\.Decimal`)],
  ["date", oneOf(String.raw`datetime\.date(\.(today|from\w+))?`)],
  [
    "datetime",
    oneOf(
      String.raw`datetime\.datetime(\.(today|(utc)?now|strptime|combine|(utc)?from\w+))?`,
      String.raw`dateutil\.parser\.(iso)?parse`,
    ),
  ],
  ["timedelta", oneOf(String.raw`datetime\.timedelta`)],
  ["pattern", oneOf(String.raw`re\.compile`)],
  ["list", oneOf(String.raw`re\.findall|random\.sample`)],
  ["dict", oneOf(String.raw`collections\.(Counter|defaultdict|OrderedDict)`)],
  ["iterator", oneOf(String.raw`builtins\.map|itertools\.\w+|re\.finditer`)],
  ["vector", oneOf(String.raw`pyspark\.ml(lib)?\.linalg\.(Vectors\.dense|DenseVector)`)],
  [
    "ndarray",
    oneOf(
      String.raw`numpy\.(array|asarray|zeros|ones|full|arange|linspace|concatenate|[hv]?stack)`,
      String.raw`numpy\.(append|unique|sort|argsort|cumsum|diff|frombuffer|pad)`,
    ),
  ],
  ["numpy-int", oneOf(String.raw`numpy\.(argmax|argmin|u?int(8|16|32|64))`)],
  ["numpy-bool", oneOf(String.raw`numpy\.(isnan|isinf|isfinite|any|all)`)],
  [
    "numpy-float",
    oneOf(
      String.raw`numpy\.(nan)?(mean|median|std|var|sum|prod|a?max|a?min|percentile|quantile)`,
      String.raw`numpy\.(average|dot|inner|linalg\.(norm|det)|float(16|32|64)|interp|ptp)`,
      String.raw`scipy\.stats\.\w+\.(log)?(cdf|pdf|pmf|sf|ppf|isf)`,
    ),
  ],
];

/** They give an array for an array or a list, and else a NumPy number. */
const ELEMENTWISE = oneOf(
  String.raw`numpy\.(sqrt|square|power|exp|expm1|log(2|10|1p)?|abs|absolute|sign|floor|ceil|rint)`,
  String.raw`numpy\.(a?round|clip|maximum|minimum|(arc)?(sin|cos|tan)h?|arctan2|radians|degrees)`,
  String.raw`numpy\.(add|subtract|multiply|divide)`,
);

/** Methods whose name tells their result, whatever has them. */
const METHODS: Table = [
  [
    "str",
    oneOf(
      "lower|upper|title|capitalize|casefold|swapcase|[lr]?strip|zfill|[lr]just|removeprefix",
      "removesuffix|format|strftime|isoformat|hexdigest",
    ),
  ],
  ["bool", oneOf("(starts|ends)with|is(digit|alpha|alnum|numeric|decimal|space|upper|lower)")],
  ["int", oneOf("(iso)?weekday|toordinal|bit_length")],
  ["float", oneOf("total_seconds|timestamp")],
  ["bytes", oneOf("digest")],
  ["date", oneOf("date")],
  ["datetime", oneOf("astimezone")],
  ["Decimal", oneOf("quantize")],
  ["ndarray", oneOf("toArray")],
  ["list", oneOf("findall")],
  ["dict", oneOf("asDict")],
];

const TEXT_METHODS: Table = [
  ["str", oneOf("join|replace|center|translate|expandtabs")],
  ["int", oneOf("count|r?find|r?index")],
  ["bytes", oneOf("encode")],
];

const ARRAY_METHODS: Table = [
  ["numpy-float", oneOf("mean|std|var|sum|prod|max|min|dot|norm")],
  ["numpy-int", oneOf("argmax|argmin")],
  ["numpy-bool", oneOf("any|all")],
  ["ndarray", oneOf("astype|reshape|flatten|ravel|copy|round|cumsum|argsort")],
];

function lookUp(table: Table, name: string): S.Class | undefined {
  return table.find(([, names]) => names.test(name))?.[0];
}

export function shapesOfConstant(name: string, node: Ast.Node): S.Shapes {
  const isFloat = /^(math|numpy)\.(pi|e|tau|inf|nan|NaN|Inf)$/.test(name);
  return S.shaped(isFloat ? "float" : "unknown", node);
}

export function shapesOfFunction(name: string, call: Called): S.Shapes {
  const { node } = call;
  const kind = lookUp(FUNCTIONS, name);
  if (kind) {
    const hasAxis = kind.startsWith("numpy-") && node.keywords.some(({ arg }) => arg === "axis");
    return S.shaped(hasAxis ? "ndarray" : kind, node);
  }
  if (ELEMENTWISE.test(name)) {
    return S.each(call.argument(0), (shape) => S.shaped(classOfElementwise(shape.kind), node));
  }
  if (name === "re.split") return S.shaped("list", node, { item: S.shaped("str", node) });
  if (name === "random.choice") return S.elementsOf(call.argument(0), node);
  if (name === "pyspark.sql.Row") return recordOf("Row", call);
  return name.startsWith("builtins.")
    ? ofBuiltin(name.slice("builtins.".length), call)
    : S.unknown(node);
}

function classOfElementwise(given: S.Class): S.Class {
  if (/^(ndarray|list|vector)$/.test(given)) return "ndarray";
  return given === "unknown" || given === "numpy" ? "numpy" : "numpy-float";
}

function recordOf(kind: "Row" | "dict", call: Called): S.Shapes {
  const { node } = call;
  if (node.args.length > 0 || node.keywords.some(({ arg }) => arg === null))
    return S.shaped(kind === "Row" ? "unknown" : kind, node);
  const entries = new Map(node.keywords.map((each) => [each.arg ?? "", call.keyword(each)]));
  const items = [...entries.values()];
  const parts = { entries, item: S.union(items) };
  const key = items.length > 0 ? S.shaped("str", node) : [];
  return S.shaped(kind, node, kind === "Row" ? { ...parts, items } : { ...parts, key });
}

function ofBuiltin(name: string, call: Called): S.Shapes {
  const { node } = call;
  const all = (): S.Shapes[] => node.args.map((_, position) => call.argument(position));
  const elements = (position = 0): S.Shapes =>
    node.args.length > position ? S.elementsOf(call.argument(position), node) : [];
  const numeric = (shape: S.Shape): S.Shapes => [
    { ...shape, kind: shape.kind === "unknown" ? "number" : shape.kind, origin: node },
  ];
  const iterator = (item: S.Shapes): S.Shapes => S.shaped("iterator", node, { item });
  if (node.args.some(({ type }) => type === "Starred") && name !== "zip") return S.unknown(node);
  switch (name) {
    case "list":
    case "tuple":
    case "set":
      return S.shaped(name, node, { item: elements() });
    case "frozenset":
      return S.shaped("set", node, { item: elements() });
    case "sorted":
      return S.shaped("list", node, { item: elements() });
    case "dict":
      return recordOf("dict", call);
    case "reversed":
      return iterator(elements());
    case "filter":
      return iterator(elements(1));
    case "range":
      return S.shaped("range", node, { item: S.shaped("int", node) });
    case "enumerate":
      return iterator(S.fixed("tuple", node, [S.shaped("int", node), elements()]));
    case "zip": {
      if (node.args.some(({ type }) => type === "Starred"))
        return iterator(S.shaped("tuple", node));
      return iterator(
        S.fixed(
          "tuple",
          node,
          node.args.map((_, position) => elements(position)),
        ),
      );
    }
    case "abs":
      return S.each(call.argument(0), numeric);
    case "round":
      if (node.args.length + node.keywords.length === 1) return S.shaped("int", node);
      return S.each(call.argument(0), numeric);
    case "sum":
      if (node.args.length + node.keywords.length > 1) return S.unknown(node);
      return S.each(elements(), (shape) =>
        shape.kind === "bool" ? S.shaped("int", node) : numeric(shape),
      );
    case "max":
    case "min": {
      const fallback = node.keywords.filter(({ arg }) => arg === "default");
      const given = node.args.length === 1 ? [elements()] : all();
      return S.union([...given.map(S.withoutNone), ...fallback.map((each) => call.keyword(each))]);
    }
    default:
      return S.unknown(node);
  }
}

export function shapesOfMethod(receiver: S.Shape, name: string, call: Called): S.Shapes {
  const { node } = call;
  const { kind } = receiver;
  const own = (table: Table): S.Shapes | undefined => {
    const result = lookUp(table, name);
    return result && S.shaped(result, node);
  };
  if (kind === "dict") return ofDictMethod(receiver, name, call);
  if (kind === "bytes") return S.shaped(name === "decode" ? "str" : "unknown", node);
  if (S.isNumpy(kind) || kind === "vector") {
    const isPlain = node.keywords.length === 0 && (name !== "dot" || kind === "vector");
    if (name === "tolist" && kind === "ndarray") return S.shaped("list", node);
    return (isPlain ? (own(ARRAY_METHODS) ?? own(METHODS)) : null) ?? S.unknown(node);
  }
  if (kind === "list" || kind === "tuple" || kind === "set") {
    if (name === "count" || name === "index") return S.shaped("int", node);
    if (name === "copy") return [receiver];
    const isSetOperation = /^(union|intersection|(symmetric_)?difference)$/.test(name);
    return S.shaped(isSetOperation ? "set" : "unknown", node);
  }
  if ((kind === "date" || kind === "datetime") && name === "replace") return S.shaped(kind, node);
  if (kind === "pattern" && name === "sub") return S.shaped("str", node);
  if (name === "get" && node.args.length === 2) return S.union([S.unknown(node), call.argument(1)]);
  if (name === "broadcast") return S.shaped("broadcast", node, { item: call.argument(0) });
  if (/^(r?split|splitlines)$/.test(name))
    return S.shaped("list", node, { item: S.shaped("str", node) });
  if (name === "group" && node.args.length <= 1)
    return [...S.shaped("str", node), ...(node.args.length > 0 ? S.shaped("None", node) : [])];
  const isText = kind === "str" || (name !== "count" && typeof keyOf(node.args[0]) === "string");
  // A parsed page has a `find` too.
  const isDoubtful = kind !== "str" && /^(find|join|translate)$/.test(name);
  return (isText && !isDoubtful ? own(TEXT_METHODS) : null) ?? own(METHODS) ?? S.unknown(node);
}

function ofDictMethod(dict: S.Shape, name: string, call: Called): S.Shapes {
  const { node } = call;
  const [key, item] = [dict.key ?? S.unknown(node), dict.item ?? S.unknown(node)];
  switch (name) {
    case "get": {
      const fallback = node.args.length > 1 ? call.argument(1) : S.shaped("None", node);
      const given = keyOf(node.args[0]);
      const isCertain = typeof given === "string" && dict.entries?.has(given);
      return S.union([partOf(dict, given, node), isCertain ? [] : fallback]);
    }
    case "keys":
      return S.shaped("iterator", node, { item: key });
    case "values":
      return S.shaped("iterator", node, { item });
    case "items":
      return S.shaped("iterator", node, { item: S.fixed("tuple", node, [key, item]) });
    case "copy":
      return [dict];
    default:
      return S.unknown(node);
  }
}

/** As geopy has them. */
const DISTANCES = /^(km|kilometers|meters|miles)$/;
const TIME_FIELDS = /^(year|month|day|hour|minute|second|microsecond|days|seconds)$/;

export function shapesOfAttribute(owner: S.Shape, node: Ast.Attribute): S.Shapes {
  const { kind, item, entries } = owner;
  if (kind === "broadcast" && node.attr === "value") return item ?? S.unknown(node);
  if (kind === "Row") return entries?.get(node.attr) ?? S.unknown(node);
  if (kind === "vector" && node.attr === "values") return S.shaped("ndarray", node);
  if (DISTANCES.test(node.attr)) return S.shaped("float", node, { isClaimed: true });
  if (!TIME_FIELDS.test(node.attr)) return S.unknown(node);
  // A struct may have a field called `year`, of any type.
  return S.shaped("int", node, { isClaimed: !/^(date|datetime|timedelta)$/.test(kind) });
}
