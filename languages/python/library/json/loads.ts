/**
 * `json.loads`. Only the data knows the class of each value, and Spark's parser is laxer than
 * Python's, so every fix is unsafe. A value is taken to have the class that its use suggests.
 */

import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import {
  call,
  cast,
  fails,
  holds,
  isNotNull,
  isNull,
  not,
  NULL,
  text,
} from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import * as T from "../../../../engine/types.js";
import { constantInteger, constantText, expectText, take } from "../arguments.js";
import { lacksAttribute } from "../attributes.js";
import { isNone, isOfClass } from "../classes.js";
import type { Builtin, PyObject } from "../domain.js";

/** A place in a document. */
interface Place {
  readonly document: Term;
  /** In the syntax of `get_json_object`. */
  readonly path: string;
  /** The document is an element of an array, which Spark gives without quotes if it is a string. */
  readonly isItem?: boolean;
}

/** The values that are false in Python, as Spark prints them. */
const FALSE_TEXTS = ["", "false", "0", "0.0", "[]", "{}"];

/** NULL for a null, and for what is missing. */
function textAt({ document, path, isItem }: Place): Term {
  return isItem && path === "$" ? document : call("get_json_object", document, text(path));
}

function containerAt(place: Place): Term {
  return place.path === "$" ? place.document : textAt(place);
}

function assumeThat({ path, isItem }: Place, what: string, run: Run): void {
  run.assume(`that \`${path}\` in ${isItem ? "each item of " : ""}the JSON is ${what}`);
}

function readAs(place: Place, type: T.DataType, run: Run): Term {
  const found = textAt(place);
  if (["array", "map", "struct"].includes(type.kind)) {
    assumeThat(place, `of the type ${T.typeToDdl(type)}`, run);
    return call("from_json", containerAt(place), text(T.typeToDdl(type)));
  }
  const nouns = {
    string: "a string",
    boolean: "true or false",
    double: "a float",
    float: "a float",
  };
  const noun = T.isIntegral(type)
    ? "an integer"
    : (nouns as Partial<Record<string, string>>)[type.kind];
  assumeThat(place, noun ?? refuse(`JSON has no value of the type ${T.typeToDdl(type)}`), run);
  return cast(found, type);
}

function keysOf(place: Place, run: Run): Term {
  assumeThat(place, "an object", run);
  return call("json_object_keys", containerAt(place));
}

function hasKey(place: Place, key: Value, run: Run): Term {
  return holds(call("array_contains", keysOf(place, run), expectText(key, run)));
}

function childOf(place: Place, key: Value, run: Run): Place {
  if (isOfClass(key, "int")) {
    const index = constantInteger(key, "an index into JSON", run);
    if (index < 0n) refuse("an index from the end of a JSON array has no translation");
    return { ...place, path: `${place.path}[${index}]` };
  }
  const name = constantText(key, "a key of the JSON", run);
  if (!/^[^'?*]+$/.test(name)) refuse(`Spark has no JSON path for the key ${JSON.stringify(name)}`);
  return { ...place, path: place.path + (/^\w+$/.test(name) ? `.${name}` : `['${name}']`) };
}

function valueOrNone(place: Place, run: Run): Value {
  return run.branch(
    isNull(textAt(place)),
    () => NULL,
    () => jsonValue(place),
  );
}

function subscript(place: Place, key: Value, run: Run): Value {
  const child = childOf(place, key, run);
  if (isOfClass(key, "int"))
    run.throwIf(fails(call(">", call("json_array_length", containerAt(place)), key)), "IndexError");
  else run.throwIf(not(hasKey(place, key, run)), "KeyError");
  return valueOrNone(child, run);
}

function getter(place: Place): Builtin {
  return (args, run) => {
    const [key, fallback = NULL] = take(args, "key", "default?");
    const found = (): Value => valueOrNone(childOf(place, expectText(key, run), run), run);
    const isThere = hasKey(place, key, run);
    return isNone(fallback) ? found() : run.branch(isThere, found, () => fallback);
  };
}

/** The type that an operand suggests for the value that it meets. */
function typeBeside(other: Value | undefined): T.DataType {
  if (isOfClass(other, "int", "float")) return other.type.kind === "double" ? T.DOUBLE : T.BIGINT;
  if (isOfClass(other, "str", "bool")) return other.type;
  return refuse("the class of this value from JSON isn't known");
}

function jsonValue(place: Place): PyObject {
  const found = textAt(place);
  const operate = (operator: string, operands: readonly Value[], run: Run): Value | null => {
    const [first, second = NULL] = operands;
    if (
      /^(not|is|is not|!=|not in)$/.test(operator) ||
      (operator === "==" && operands.some(isNone))
    )
      return null;
    if (operator === "[]" && first === self) return subscript(place, second, run);
    if (operator === "in" && second === self && first) return hasKey(place, first, run);
    if (operator === "len") {
      assumeThat(place, "an array", run);
      return call("json_array_length", containerAt(place));
    }
    if (operator === "int" || operator === "float") {
      assumeThat(place, `${operator === "int" ? "an integer" : "a number"}, or text`, run);
      return run.operate(operator, found);
    }
    const isText = ["str", "format", "[:]", "in"].includes(operator);
    const type = isText ? T.STRING : typeBeside(operands.find((each) => each !== self));
    return run.operate(
      operator,
      ...operands.map((each) => (each === self ? readAs(place, type, run) : each)),
    );
  };
  const self: PyObject = {
    kind: "native",
    name: "JSON value",
    member: (name, run) => {
      if (name === "get") return { kind: "native", name: "method", call: getter(place) };
      if (name === "keys")
        return { kind: "native", name: "method", call: (_, now) => keysOf(place, now) };
      if (lacksAttribute("str", name))
        refuse(`\`${name}\` on a value from JSON has no translation`);
      return run.semantics.member(readAs(place, T.STRING, run), name, run);
    },
    truth: (run) => {
      assumeThat(place, `no string such as "0" or "false"`, run);
      return not(call("in", found, ...FALSE_TEXTS.map(text)));
    },
    iterate: (run) => {
      assumeThat(place, "an array", run);
      const array = call("from_json", containerAt(place), text("array<string>"));
      const item = (element: Term): Value => ({
        kind: "choice",
        when: isNotNull(element),
        then: jsonValue({ document: element, path: "$", isItem: true }),
        otherwise: NULL,
      });
      return { kind: "collection", flavor: "list", array, item };
    },
    operate,
    conform: (declared, run) => readAs(place, declared, run),
  };
  return self;
}

export const loads: Builtin = (args, run) => {
  const place = { document: expectText(take(args, "=s")[0], run), path: "$" };
  run.assume(
    "that the JSON has no key twice, no NaN and is not `null`, and that Spark rejects it if Python does (Spark takes single quotes, and text after the end)",
  );
  run.throwIf(isNull(textAt(place)), "JSONDecodeError");
  return jsonValue(place);
};
