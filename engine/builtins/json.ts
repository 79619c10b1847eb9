import { parseDataType, supportedType } from "../ddl.js";
import type { Datum } from "../expression.js";
import { entriesOf, itemsOf, parseJson } from "../formats/json-syntax.js";
import type { Json } from "../formats/json-syntax.js";
import { DATA_DIALECT, jsonReader, jsonWriter, printJson } from "../formats/json-values.js";
import { isAtomic } from "../coercion.js";
import { STRING } from "../types.js";
import { builtin } from "./builtin.js";
import { cachingLast, signature, signatureFor } from "./signature.js";

/** A key, an index, or null for `[*]`. */
type Step = string | number | null;

const STEP = /\.([^.[]+)|\['([^'?]+)'\]|\[(\d+|\*)\]/gy;

function parseLoosely(text: string): Json | undefined {
  return parseJson(text, { nonNumeric: false, rawControls: true, trailingText: true });
}

function parsePath(path: string): Step[] | undefined {
  const steps = [...path.slice(1).matchAll(STEP)];
  if (`$${steps.map(([text]) => text).join("")}` !== path) return undefined;
  return steps.map(
    ([, key, quoted, index]) => key ?? quoted ?? (index === "*" ? null : Number(index)),
  );
}

/** Every value that the path reaches. A key whose value is null reaches nothing. */
function follow(json: Json, [step, ...rest]: readonly Step[]): Json[] {
  if (step === undefined) return [json];
  if (typeof step === "string") {
    const entry = entriesOf(json)?.find(([key, value]) => key === step && value !== null);
    return entry ? follow(entry[1], rest) : [];
  }
  const items = itemsOf(json) ?? [];
  return (step === null ? items : items.slice(step, step + 1)).flatMap((item) =>
    follow(item, rest),
  );
}

/** Takes paths such as `$.a.b[0]`, `$['a b']` and `$.a[*].b`. A string comes without quotes. */
export const getJsonObject = builtin("get_json_object", ["column", "value"], {
  since: "1.5",
  nulls: "propagates",
  canFail: false,
  cost: 1200,
  python: ["cs"],
  resolve: signatureFor(["string", "string"], "string", () => {
    const stepsOf = cachingLast(parsePath);
    return (text, path) => {
      const steps = stepsOf(path);
      const json = parseLoosely(text);
      const found = steps && json !== undefined ? follow(json, steps) : [];
      const [only] = found;
      if (only === undefined) return null;
      if (found.length > 1) return printJson({ items: found });
      return typeof only === "string" && !steps?.includes(null) ? only : printJson(only);
    };
  }),
  cases: ["$", "$.a", "$.b[1]", "$.c.d", "$[0]", "$[*].a", "$.b[*]", "$[\\'a b\\']", "a"].map(
    (path) => `get_json_object(json, '${path}')`,
  ),
});

export const jsonArrayLength = builtin("json_array_length", ["column"], {
  since: "3.1",
  nulls: "propagates",
  canFail: false,
  resolve: signature(["string"], "int", (text) => itemsOf(parseLoosely(text))?.length ?? null),
  cases: ["json_array_length(json)"],
});

export const jsonObjectKeys = builtin("json_object_keys", ["column"], {
  since: "3.1",
  nulls: "propagates",
  canFail: false,
  resolve: signature(
    ["string"],
    "string[]",
    (text) => entriesOf(parseLoosely(text))?.map(([key]) => key) ?? null,
  ),
  cases: ["json_object_keys(json)"],
});

/** Takes the type as DDL. Malformed text gives NULL, or for a struct one whose fields are NULL. */
export const fromJson = builtin("from_json", ["column", "value"], {
  since: "2.2",
  nulls: "propagates",
  canFail: false,
  cost: 1200,
  python: ["cs"],
  resolve: (call) => {
    const type = supportedType(parseDataType((call.constant(1, STRING) as string | null) ?? ""));
    if (isAtomic(type) || (type.kind === "map" && type.key.kind !== "string")) {
      call.refuse("the type must be a struct, an array, or a map with string keys");
    }
    const read = jsonReader(type, call.settings);
    const malformed = type.kind === "struct" ? type.fields.map(() => null) : null;
    const takesOneAsMany = type.kind === "array" && type.element.kind === "struct";
    const run = (text: string): Datum => {
      if (/^[ \t\r\n]*$/.test(text)) return null;
      const json = parseJson(text, DATA_DIALECT) ?? null;
      return read(takesOneAsMany && entriesOf(json) ? { items: [json] } : json) ?? malformed;
    };
    return call.apply({ inputs: [STRING], type, run });
  },
  cases: [
    "a int, b array<bigint>, c struct<d:string>",
    "a double",
    "a boolean",
    "a decimal(5,2)",
    "a date",
    "a string",
    "map<string,string>",
    "map<string,int>",
    "array<int>",
    "array<string>",
    "array<struct<a:bigint>>",
    "int",
  ].map((type) => `from_json(json, '${type}')`),
});

export const toJson = builtin("to_json", ["column"], {
  since: "2.2",
  nulls: "strict",
  canFail: false,
  cost: 1200,
  resolve: (call) => {
    if (isAtomic(call.type(0))) call.refuse("the argument must be a struct, an array or a map");
    return call.apply({ type: STRING, run: jsonWriter(call.type(0), call.settings) });
  },
  cases: [
    ...["texts", "doubles", "dict", "pairs", "text"].map((column) => `to_json(${column})`),
    ...["text", "time", "date", "bytes", "wide", "float"].map((c) => `to_json(struct(${c}, bool))`),
  ],
});
