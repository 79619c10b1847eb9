import { describe, expect, test } from "@jest/globals";
import { compareAll } from "./comparison.js";
import { testTrials } from "./differential.js";

const on = (columns, returns, body, more = {}) => ({
  columns,
  returns,
  source: `import json\n${body}`,
  ...more,
});
const ODD_TEXT = { rows: [['"\\\x7f\x1f\b\u2028😀é/']] };

describe("dumps", () =>
  testTrials({
    text: on("s string", "string", "f = lambda s: json.dumps(s)", ODD_TEXT),
    "text beyond ASCII": on(
      "s string",
      "string",
      "f = lambda s: json.dumps([s], ensure_ascii=False)",
      ODD_TEXT,
    ),
    "an object": on(
      "x double, n int, tags array<string>",
      "string",
      `f = lambda x, n, tags: json.dumps({"é": x, "n": (n, n is None), "tags": tags})`,
    ),
    options: on(
      "n int",
      "string",
      `f = lambda n: json.dumps({"b": n, "a": {}}, sort_keys=True, separators=(",", ":"))`,
    ),
    "a date": on("d date", "string", "f = lambda d: json.dumps(d)", { expects: "refused" }),
  }));

const DOCUMENTS = [
  '{"user": {"name": "Zoë", "age": 41}, "tags": ["a", "b"], "items": [{"id": 1}, {"id": 2}]}',
  '{"user": {"name": null, "age": 0}, "tags": [], "items": []}',
  '{"user": {}, "a b": "c"}',
  "{}",
  '{"user": ',
];

const LOOKUPS = [
  ["string", `f = lambda s: json.loads(s)["user"]["name"]`],
  ["string", `f = lambda s: json.loads(s).get("a b", "none").upper()`],
  ["boolean", `f = lambda s: json.loads(s)["user"].get("age", -1) > 17`],
  ["array<string>", `f = lambda s: json.loads(s).get("tags")`],
  ["array<int>", `f = lambda s: [int(item["id"]) for item in json.loads(s)["items"]]`],
  ["int", `f = lambda s: len(json.loads(s)["tags"]) if "tags" in json.loads(s) else 0`],
  [
    "string",
    `def f(s):
    try:
        return json.loads(s)["tags"][1]
    except (KeyError, IndexError):
        return "missing"
    except ValueError:
        return "broken"`,
  ],
];

test("loads is unsafe, and right on documents of the assumed shape", () => {
  const rows = DOCUMENTS.map((document) => [document]);
  const outcomes = compareAll(
    LOOKUPS.map(([returns, body]) => on("s string", returns, body, { rows })),
  );
  // The edge rows come last, and some hold JSON of other shapes.
  const onOwnRows = (difference) => difference.startsWith('on ["{');
  expect(outcomes.map(({ status, reason }) => (status === "unsafe" ? status : reason))).toEqual(
    LOOKUPS.map(() => "unsafe"),
  );
  expect(outcomes.flatMap(({ differences }) => differences.filter(onOwnRows))).toEqual([]);
});
