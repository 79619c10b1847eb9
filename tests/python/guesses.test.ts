/** Without hints, a column may be of a type that is never guessed. */

import { testTrials } from "./differential.js";
import { refused, trialsWith, unsafe } from "./trial.js";

const trial = trialsWith("", { hinted: false });
const guarded = (result: string, fallback = "None") =>
  `def f(x):\n    try:\n        return ${result}\n    except Exception:\n        return ${fallback}`;
const NO_TYPE = refused("none of the usual column types");

testTrials({
  "fixed positions, as of a struct": trial(
    "x array<double>",
    "double",
    "lambda x: x[0] * x[1]",
    unsafe("is of type"),
  ),
  "a timestamp under a date annotation": trial(
    "x timestamp",
    "string",
    "from datetime import date\ndef f(x: date):\n    return x.isoformat()",
  ),
  "a struct's field within a try": trial("x string", "string", guarded("x.city.upper()"), NO_TYPE),
  "the fields of items within a try": trial(
    "x string",
    "string",
    guarded("','.join(item['id'] for item in x) if x else ''"),
    NO_TYPE,
  ),
  "a key that may be a field": trial(
    "x map<string,string>",
    "string",
    "lambda x: x['id'].upper()",
    unsafe("is of type map"),
  ),
  "bytes within a try": trial("x string", "string", guarded("x.decode()"), NO_TYPE),
  "nested arrays within a try": trial(
    "x string",
    "double",
    guarded("x[0][1] * 2.0"),
    unsafe("is of type"),
  ),
  "a result that doesn't fit, within a try": trial(
    "x string",
    "double",
    guarded("len(x.strip())"),
    unsafe("convert the result"),
  ),
  "a map of numbers within a try": trial(
    "x map<string,double>",
    "boolean",
    guarded("x['a'] > 5", "False"),
    unsafe("is of type map<string,double>"),
  ),
  "a map of narrower integers": trial(
    "x map<string,int>",
    "bigint",
    "lambda x: x.get('a', 0) * 1000",
  ),
  "a comparison with a timedelta": trial(
    "x string",
    "boolean",
    "from datetime import timedelta\nf = lambda x: x == timedelta(0)",
    unsafe("is of type"),
  ),
  "a test for bytes": trial(
    "x string",
    "string",
    "def f(x):\n    if isinstance(x, bytes):\n        x = x.decode()\n    return x.strip()",
    unsafe("`x` is of type string"),
  ),
  "a test for bytes, against an annotation": trial(
    "x string",
    "string",
    "def f(x: str):\n    return '' if isinstance(x, bytes) else x.strip()",
  ),
  "a test that a candidate passes": trial(
    "x double",
    "double",
    "def f(x):\n    if isinstance(x, str):\n        raise TypeError\n    return x * 0.5",
  ),
  "a map with numbers for keys": trial(
    "x map<string,string>",
    "string",
    "def f(x):\n    return x.get(1)",
    unsafe("`x` is of type"),
  ),
  "a type error that another input's type has a part in": trial(
    "a double, b double",
    "string",
    "def f(a, b):\n    if isinstance(a, str):\n        return b.upper()\n    return 'high' if b > 1 else 'low'",
  ),
  "a type error of an operand that is fine beside another": trial(
    "a double, xs array<double>, n bigint",
    "boolean",
    "def f(a, xs, n):\n    a += 1 / (n % 3)\n    return len(xs[1:]) > 1",
    unsafe("`xs` is of type"),
  ),
  "bands of a decimal": trial(
    "x decimal(12,2)",
    "string",
    "lambda x: 'low' if 0 <= x <= 4 else 'middle' if 4 < x < 6 else 'high'",
  ),
  "a flag as a float": trial("x boolean", "double", "lambda x: float(x) if x else 0.0"),
  "a text as a float": trial("x string", "double", "lambda x: float(x) if x else 0.0"),
  "a ratio of texts": trial(
    "a string, b string",
    "double",
    "lambda a, b: float(a) / float(b) if b else 0.0",
  ),
  "a shifted root": trial("x int", "double", "import math\nf = lambda x: math.sqrt(x + 1)"),
  "a sum of flags": trial("a boolean, b boolean, c boolean", "int", "lambda a, b, c: a + b + c"),
  "a weighted flag": trial("a double, b boolean", "double", "lambda a, b: a * (1 - 0.2 * b)"),
  "an amount times a flag": trial("a int, b boolean", "bigint", "lambda a, b: a * b"),
  "a count of flags": trial("xs array<boolean>", "int", "lambda xs: sum(xs)"),
  "a pair that a flag chooses from": trial(
    "x bigint",
    "string",
    "lambda x: ('no', 'yes')[x]",
    unsafe("`x` is of type"),
  ),
  "a column that is unpacked": trial(
    "x array<double>",
    "double",
    "def f(x):\n    lat, lon = x\n    return lat * 0.5 + lon",
    unsafe("`x` is of type"),
  ),
});
