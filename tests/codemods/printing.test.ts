import { expect, test } from "@jest/globals";
import { builtinsOf } from "../../codemods/printing/builtins.js";
import { idiomsOf } from "../../codemods/printing/idioms.js";
import { printBody } from "../../codemods/python/print/function.js";
import * as B from "../../compiler/terms/build.js";
import { overElements } from "../../compiler/terms/lambdas.js";
import { type Comment, Notes } from "../../compiler/terms/notes.js";
import type { Idiom, Term } from "../../compiler/terms/term.js";
import { arrayOf, STRING } from "../../engine/types.js";

const s = B.parameter("s", [STRING]);
const words = B.parameter("words", [arrayOf(STRING)]);
const upper = (term: Term) => B.call("upper", term);
const lower = (term: Term) => B.call("lower", term);
const concat = (...terms: Term[]) => B.call("concat", ...terms);
const spelling = {
  sparkFunction: (name: string) => name,
  builtin: (name: string) => name,
  idiom: (name: string) => `_${name}`,
};

function print(term: Term, names: [Term, string][] = [], remarks: [Term | null, string][] = []) {
  const notes = new Notes();
  for (const [named, name] of names) notes.name(named, name);
  const comments = remarks.map(([about, text], start): Comment => {
    if (about) notes.comment(about, [{ text, start }]);
    return { text, start };
  });
  const parameters = ["s", "words"];
  return printBody({ term, notes, parameters, comments, replacesCall: false }, spelling);
}

test("a parameter is rebound only where its old value is dead", () => {
  const names: [Term, string][] = [[upper(s), "s"]];
  expect(print(lower(upper(s)), names)).toEqual(["s = upper(s)", "return lower(s)"]);
  expect(print(concat(upper(s), s), names)).toEqual(["s_2 = upper(s)", "return concat(s_2, s)"]);
});

test("a local hides no function, keyword or captured name", () => {
  const mark = B.captured("mark.value", [STRING], null);
  const term = concat(upper(s), lower(s), mark);
  const names: [Term, string][] = [
    [upper(s), "lower"],
    [lower(s), "mark"],
  ];
  expect(print(term, names)).toEqual([
    "lower_col = upper(s)",
    "mark_col = lower(s)",
    "return concat(lower_col, mark_col, lit(mark.value))",
  ]);
});

test("a lambda's variable captures nothing, and what doesn't use it is hoisted", () => {
  const term = overElements("transform", words, "s", (item) => concat(item, upper(s), s));
  expect(print(term, [[upper(s), "loud"]])).toEqual([
    "loud = upper(s)",
    "return transform(words, lambda item: concat(item, loud, s))",
  ]);
});

test("what uses a lambda's variable stays inside, and a name that it reads isn't rebound", () => {
  const marked = overElements("transform", words, "word", (word) => {
    const part = concat(upper(word), s, lower(word));
    return concat(part, part);
  });
  expect(print(B.call("array_join", marked, upper(s)), [[upper(s), "s"]])).toEqual([
    "def convert_word(word):",
    "    joined = concat(upper(word), s, lower(word))",
    "    return concat(joined, joined)",
    "s_2 = upper(s)",
    'return call_function("array_join", transform(words, convert_word), s_2)',
  ]);
});

test("shared parts keep the text short, however large the term", () => {
  let term = s;
  for (let i = 0; i < 40; i++) term = concat(term, upper(term));
  expect(print(term).join("\n").length).toBeLessThan(3000);
});

test("each comment is printed once, by its local, by its branch, or above the return", () => {
  const term = B.when(B.isNull(s), B.text("none"), upper(s));
  const remarks: [Term | null, string][] = [
    [upper(s), "# local"],
    [B.isNull(s), "# branch"],
    [null, "# stray"],
  ];
  expect(print(term, [[upper(s), "loud"]], remarks)).toEqual([
    "# local",
    "loud = upper(s)",
    "# stray",
    'return (\n# branch\nwhen(s.isNull(), "none")\n.otherwise(loud)\n)',
  ]);
});

test("a chain of hundreds of branches is refused", () => {
  const branches = Array.from({ length: 300 }, (_, i) => ({
    when: B.call("<", s, B.text(String(i))),
    then: B.integer(i),
  }));
  expect(() => print(B.caseOf(branches))).toThrow("too long to read");
});

test("idioms come after those that they use, and their built-ins are named", () => {
  const idiom = (name: string, expand: (arg: Term) => Term): Idiom => ({
    name,
    doc: name,
    parameters: [{ name: "text", type: STRING }],
    expand: ([arg]) => expand(arg),
  });
  const inner = idiom("inner", upper);
  const outer = idiom("outer", (arg) => lower(B.applyIdiom(inner, arg)));
  const term = B.when(B.isNotNull(s), B.applyIdiom(outer, s));
  expect(idiomsOf(term).map((each) => each.idiom)).toEqual([inner, outer]);
  expect(builtinsOf(term)).toEqual(["when", "upper", "lower"]);
});
