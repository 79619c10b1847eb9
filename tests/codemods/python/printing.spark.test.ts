import { fileURLToPath } from "node:url";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { printConversions } from "../../../codemods/python/parameters.js";
import { indented, printBody } from "../../../codemods/python/print/function.js";
import { DEFAULT_TARGET, isAtLeast, parseSparkVersion } from "../../../compiler/target.js";
import * as B from "../../../compiler/terms/build.js";
import { toExpression } from "../../../compiler/terms/expression.js";
import { elementOf, lambda } from "../../../compiler/terms/lambdas.js";
import { Notes } from "../../../compiler/terms/notes.js";
import { subterms, type Term } from "../../../compiler/terms/term.js";
import { allBuiltins } from "../../../engine/builtins/registry.js";
import { expressionToSql } from "../../../engine/sql.js";
import * as T from "../../../engine/types.js";
import { askSpark, SPARK_VERSIONS, withConnect } from "../../support/spark.js";
import { argumentLists, type Sample, SAMPLES, unfolded } from "./samples.js";

const SCRIPT = fileURLToPath(new URL("run_printed.py", import.meta.url));
/** These give no value to compare. */
const VALUELESS = ["assert_true", "raise_error"];

/** Two queries never agree on it. */
const CLOCK = "current_timestamp";

const spelling = {
  sparkFunction: (name: string) => `F.${name}`,
  builtin: (name: string) => name,
  idiom: (name: string) => name,
};
const sqlOf = (term: Term) => expressionToSql(toExpression(term));
const column = ({ name, term }: Sample) => (name ? B.parameter(name, term.types) : term);
const constant = ({ name, term, python }: Sample) =>
  python ? B.captured(name.toUpperCase(), term.types, term) : term;
const named = (name: string) => SAMPLES.filter((sample) => sample.name === name)[0];

/** A program that calls the printed creator with columns' names, and the same thing in SQL. */
function caseOf(term: Term, mayBeInvalid = false) {
  const parts = subterms(term);
  const names = parts.flatMap((part) => (part.kind === "parameter" ? part.name : []));
  const parameters = names.map(
    (name) => ({ name, kind: "positional", term, fallback: null, annotation: null }) as const,
  );
  const body = printBody(
    { term, notes: new Notes(), parameters: names, comments: [], replacesCall: false },
    spelling,
    (needColumns) => printConversions(parameters, needColumns, new Set(names), spelling),
  );
  const constants = parts.flatMap((part) =>
    part.kind === "captured" ? `${part.source} = ${named(part.source.toLowerCase()).python}` : [],
  );
  const call = `result = creator(${names.map((name) => `"${name}"`).join(", ")})`;
  const python = [...constants, `def creator(${names.join(", ")}):`, ...indented(body), call];
  return { python: python.join("\n"), sql: sqlOf(term), mayBeInvalid };
}

const lists = new Map(allBuiltins().map((builtin) => [builtin, argumentLists(builtin)]));

function builtinCases(version: string) {
  return [...lists].flatMap(([{ name, since }, found]) =>
    name !== CLOCK && isAtLeast(parseSparkVersion(version) ?? DEFAULT_TARGET.spark, since)
      ? found.flatMap((samples) => {
          const first = samples.map((sample, i) => (i === 0 ? column(sample) : sample.term));
          return [
            caseOf(unfolded(name, samples.map(constant))),
            // Spark wants some arguments constant, in SQL as in Python.
            caseOf(unfolded(name, first), true),
            caseOf(unfolded(name, samples.map(column)), true),
          ];
        })
      : [],
  );
}

const one = column(named("one"));
const yes = column(named("yes"));
const long = (value: bigint) => B.literal(value, T.BIGINT);
const wide = B.cast(one, T.BIGINT);
const item = elementOf(constant(named("numbers")), "item");

const OTHER_TERMS = [
  ...[NaN, Infinity, -Infinity, -0, 1e21, 1e-7, 5e-324, 3, -2.5].map(B.double),
  ...[2 ** 31 - 1, -(2 ** 31), 2 ** 31, -(2n ** 63n)].map(B.integer),
  ...["", "'\"", "\\d+", "a\\", '\\"', "\\'\"", "\r\n\t\0", "\u00a0\u200b\u2028e\u0301😀"].map(
    B.text,
  ),
  ...[T.VOID, T.INT, T.STRING, T.arrayOf(T.BIGINT)].map((type) => B.literal(null, type)),
  B.literal(null, T.structOf([{ name: "a `b`", type: T.DATE }])),
  B.literal(0.25, T.FLOAT),
  B.literal(-7, T.TINYINT),
  B.literal(-5n, T.decimalOf(6, 2)),
  B.literal(-1, T.DATE),
  B.literal(-1n, T.TIMESTAMP),
  B.literal(Uint8Array.of(0, 34, 92, 255), T.BINARY),
  B.array([], T.STRING),
  B.literal({ keys: [], values: [] }, T.mapOf(T.STRING, T.INT)),
  long(5n),
  B.call("try_element_at", constant(named("pairs")), one),
  B.call("*", one, long(5n)),
  B.call("*", wide, long(5n)),
  B.call("coalesce", wide, long(5n)),
  B.call("pmod", wide, long(5n)),
  B.when(yes, long(1n), long(2n)),
  B.when(yes, one, long(2n)),
  B.when(yes, B.literal(null, T.INT), one),
  B.when(yes, one, B.literal(null, T.DOUBLE)),
  B.field(B.when(yes, B.struct([["a.b", one]])), "a.b"),
  B.call("in", one, B.spread(constant(named("numbers")), lambda([item], item))),
  B.call("array", B.spread(constant(named("numbers")), lambda([item], B.call("-", item, one)))),
  B.and(B.call("<=", B.integer(0), one), B.call("<=", one, B.integer(0)), yes),
];

const operators = fc.letrec<{ number: Term; test: Term }>((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(one, column(named("ten")), constant(named("ten")), B.integer(-3), long(2n)),
    fc.tuple(fc.constantFrom("+", "-", "*"), tie("number"), tie("number")).map((a) => B.call(...a)),
    tie("number").map((operand) => B.call("%", operand, B.integer(-7))),
    tie("number").map((operand) => B.call("negative", operand)),
  ),
  test: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(fc.constantFrom("=", "<", "<=", ">="), tie("number"), tie("number"))
      .map((a) => B.call(...a)),
    fc.tuple(fc.constantFrom("and", "or", "="), tie("test"), tie("test")).map((a) => B.call(...a)),
    tie("test").map(B.not),
  ),
}));
const OPERATOR_TERMS = [operators.number, operators.test].flatMap((arbitrary) =>
  fc.sample(arbitrary, { seed: 1, numRuns: 40 }),
);

test("every built-in has arguments to be tried with", () => {
  const untried = [...lists].filter(([, found]) => found.length === 0).map(([{ name }]) => name);
  expect(untried).toEqual(VALUELESS);
});

/** The client of Spark Connect 3.5 takes the least. */
const SESSIONS = [...SPARK_VERSIONS, withConnect("3.5")];

test.each(SESSIONS)("printed terms mean what their SQL does on Spark %s", async (session) => {
  const [version, connect] = session.split("-");
  const planted = { python: "result = F.lit(1)", sql: "1L" };
  const others = [...OTHER_TERMS, ...OPERATOR_TERMS].map((term) => caseOf(term));
  const differences = await askSpark(session, SCRIPT, {
    connect: connect !== undefined,
    columns: SAMPLES.map(({ name, term }) => `${sqlOf(term)} AS ${name}`),
    cases: [...builtinCases(version), ...others, planted],
  });
  expect(differences).toEqual([{ ...planted, expected: "bigint 1", actual: "int 1" }]);
});
