/** Terms for the tests of the logic and the simplifier: a few inputs, and random terms over them. */

import fc from "fast-check";
import {
  and,
  call,
  cast,
  double,
  integer,
  isNotNull,
  isNull,
  not,
  NULL,
  or,
  parameter,
  text,
  when,
} from "../../compiler/terms/build.js";
import { overElements } from "../../compiler/terms/lambdas.js";
import type { Term } from "../../compiler/terms/term.js";
import { arrayOf, BIGINT, BOOLEAN, DOUBLE, INT, STRING } from "../../engine/types.js";

export const n = parameter("n", [INT]);
export const m = parameter("m", [BIGINT]);
export const x = parameter("x", [DOUBLE]);
export const s = parameter("s", [STRING]);
export const flag = parameter("flag", [BOOLEAN]);
export const ns = parameter("ns", [arrayOf(INT)]);

const COMPARISONS = ["=", "<=>", "<", "<=", ">", ">="];

type Terms = fc.Arbitrary<Term>;

function calls(names: string[], ...args: Terms[]): Terms {
  return fc.tuple(fc.constantFrom(...names), ...args).map(([name, ...all]) => call(name, ...all));
}

export const { tests, integers, doubles, texts } = fc.letrec<
  Record<"tests" | "integers" | "doubles" | "texts", Term>
>((tie) => {
  const [test, whole, real, words] = [tie("tests"), tie("integers"), tie("doubles"), tie("texts")];
  const oneOf = (leaves: Term[], ...others: Terms[]): Terms =>
    fc.oneof({ maxDepth: 3, depthIdentifier: "term" }, fc.constantFrom(...leaves), ...others);
  const choices = (value: Terms): Terms[] => [
    fc.tuple(test, value, value).map((parts) => when(...parts)),
    fc.tuple(test, value).map(([condition, then]) => when(condition, then, cast(NULL, then.type))),
    calls(["coalesce"], value, value),
  ];
  return {
    tests: oneOf(
      [flag, isNull(n), isNotNull(s), call(">", x, integer(0)), call("isnan", x)],
      ...[whole, real, words].map((side) => calls(COMPARISONS, side, side)),
      calls(["isnull", "isnotnull"], fc.oneof(whole, real, words, test)),
      calls(["in"], whole, whole, whole),
      calls(["startswith", "contains"], words, words),
      test.map(not),
      fc.tuple(test, test).map((parts) => and(...parts)),
      fc.tuple(test, test).map((parts) => or(...parts)),
      whole.map((limit) => overElements("exists", ns, "item", (item) => call(">", item, limit))),
      ...choices(test),
    ),
    integers: oneOf(
      [n, m, integer(0), integer(1), integer(-3), call("array_size", ns)],
      calls(["+", "-", "*", "%", "pmod", "greatest", "least"], whole, whole),
      calls(["length"], words),
      whole.map((each) => cast(each, BIGINT)),
      fc.constantFrom(0, 1).map((i) => call("get", ns, integer(i))),
      ...choices(whole),
    ),
    doubles: oneOf(
      [x, double(0), double(1.5), double(NaN)],
      calls(["+", "-", "*", "/", "try_divide", "greatest"], real, real),
      calls(["abs", "negative"], real),
      whole.map((each) => cast(each, DOUBLE)),
      ...choices(real),
    ),
    texts: oneOf(
      [s, text(""), text("a")],
      calls(["upper", "lower"], words),
      calls(["concat"], words, words),
      whole.map((each) => cast(each, STRING)),
      ...choices(words),
    ),
  };
});

export const anyTerms = fc.oneof(tests, integers, doubles, texts);

/** The same terms on every machine. */
export function sample(terms: Terms, count: number): Term[] {
  return fc.sample(terms, { seed: 1, numRuns: count }).filter(({ reads }) => reads === "columns");
}
