/** Compiles random UDFs, and runs each printed creator against its original on the engine. */

import { inspect, isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { idiomsOf } from "../../../codemods/printing/idioms.js";
import { sourceOf } from "../../../codemods/typescript/edit/placing.js";
import {
  camelCase,
  printFunction,
  printIdiom,
  type Speller,
} from "../../../codemods/typescript/print/creator.js";
import { Refusal } from "../../../compiler/refusal.js";
import { DEFAULT_TARGET } from "../../../compiler/target.js";
import { parseDataType } from "../../../engine/ddl.js";
import * as engine from "../../../engine/index.js";
import { DEFAULT_SETTINGS } from "../../../engine/settings.js";
import { nullableImporterOf } from "../../../engine/values/javascript.js";
import { withCalls } from "../../../codemods/typescript/codemod.js";
import type { CompiledUdf } from "../../../codemods/typescript/edit/placing.js";
import { udfAt } from "../../../languages/typescript/language.js";
import { Names } from "../../../languages/typescript/project/names.js";
import { loadProgram } from "../../../languages/typescript/project/program.js";
import { definitionsIn } from "../../../languages/typescript/udfs/definitions.js";
import { checked } from "../../support/invariants.js";
import { COLUMNS, CONSTANTS, type Program, programs } from "./programs.js";
import { sampleRows } from "./rows.js";

const PATH = "/fuzz/job.ts";
const SCHEMA = COLUMNS.map(({ name, ddl }) => `${name} ${ddl}`).join(", ");
const ROWS = 60;
const MOST_SINGLE_ROWS = 3;

const SPELLER: Speller = {
  isTyped: false,
  engine: (name) => `F.${name}`,
  idiom: camelCase,
  rootOf: (name, kind) => (kind === "idiom" ? camelCase(name) : "F"),
};

export interface Tally {
  safe: number;
  unsafe: number;
  refused: number;
  faults: string[];
}

function columnsOf({ body }: Program) {
  const used = COLUMNS.filter(({ name }) => new RegExp(`(?<![\\\\\\w])${name}\\b`).test(body));
  return used.length > 0 ? used : COLUMNS.slice(0, 1);
}

function sourceText(batch: readonly Program[]): string {
  const udfs = batch.map((program, i) => {
    const columns = columnsOf(program);
    const parameters = columns.map(({ name, annotation }) => `${name}: ${annotation}`).join(", ");
    const args = columns
      .map(({ name }) => `"${program.hasSchema ? "" : "other_"}${name}"`)
      .join(", ");
    return `const f${i} = udf((${parameters}) => { ${program.body} }, "${program.declared}");\nf${i}(${args}).alias("a");`;
  });
  return `// unudf: columns ${SCHEMA}\nimport { udf } from "unudf/engine";\n${CONSTANTS}\n${udfs.join("\n")}`;
}

function evaluate<T>(code: string): T {
  return new Function("F", `"use strict"; ${CONSTANTS}\n${code}`)(engine) as T;
}

function withoutSignedZero(value: unknown): unknown {
  return Array.isArray(value) ? value.map(withoutSignedZero) : value === 0 ? 0 : value;
}

/** Describes the first row on which the creator breaks the promise. */
function findFault(
  program: Program,
  udf: CompiledUdf,
  rows: readonly unknown[][],
  ansi: boolean,
): string | null {
  const names = columnsOf(program).map(({ name }) => name);
  const cellsOf = (row: unknown[]) =>
    names.map((name) => row[COLUMNS.findIndex((each) => each.name === name)]);
  const { signature, statements } = printFunction(sourceOf(udf), SPELLER, true);
  const helpers = idiomsOf(udf.creator.body).map((idiom) => printIdiom(idiom, SPELLER));
  const creator = evaluate<(...names: string[]) => engine.Column>(
    `${helpers.join("\n")}\nreturn ${signature} => {\n${statements}\n};`,
  );
  const original = evaluate<(...cells: unknown[]) => unknown>(
    `return (${names.join()}) => { ${program.body} };`,
  );
  const declared = parseDataType(program.declared);
  const store = nullableImporterOf(declared, DEFAULT_SETTINGS);

  const outcomeOf = (row: unknown[]): string => {
    try {
      const result = original(
        ...cellsOf(row).map((cell) => (Array.isArray(cell) ? [...cell] : cell)),
      );
      if (program.declared === "int" && Math.abs(result as number) >= 2 ** 31 - 1)
        return "out of range";
      store(result);
      return "returns";
    } catch (error) {
      return (error as Error).message === "on purpose" ? "throws" : "fails";
    }
  };
  const outcomes = rows.map(outcomeOf);
  const rowsThat = (outcome: string) => rows.filter((_, i) => outcomes[i] === outcome);
  const run = (some: unknown[][], column: engine.Column): unknown[] | Error => {
    try {
      const frame = engine.createDataFrame(some, SCHEMA, { ansi }).select(column.alias("a"));
      if (!isDeepStrictEqual(frame.schema.fields[0].type, declared))
        return new Error(`its type is ${frame.dtypes[0][1]}`);
      return frame.collect().map(({ a }) => withoutSignedZero(a));
    } catch (error) {
      return error as Error;
    }
  };
  const show = (value: unknown) =>
    value instanceof Error ? value.message : inspect(value, { breakLength: Infinity });

  const [returning, fixed] = [rowsThat("returns"), creator(...names)];
  const expected = run(returning, engine.udf(original, declared)(...names)) as unknown[];
  const got = run(returning, fixed);
  if (got instanceof Error) return `it fails: ${show(got)}`;
  const differing = returning.findIndex((_, i) => !isDeepStrictEqual(expected[i], got[i]));
  if (differing >= 0)
    return `on ${show(cellsOf(returning[differing]))}, ${show(expected[differing])} became ${show(got[differing])}`;

  const failing = rowsThat("fails");
  const invented = failing.length > 0 ? run(failing, fixed) : [];
  const position = invented instanceof Error ? -1 : invented.findIndex((value) => value !== null);
  if (position >= 0) return `on ${show(cellsOf(failing[position]))}, it invents a value`;
  const quiet = rowsThat("throws")
    .slice(0, MOST_SINGLE_ROWS)
    .find((row) => !(run([row], fixed) instanceof Error));
  return quiet ? `on ${show(cellsOf(quiet))}, it no longer throws` : null;
}

/** `change` may alter a program after it was compiled, to show that a difference is noticed. */
export function comparePrograms(
  batch: readonly Program[],
  seed: number,
  change = (program: Program) => program,
): Tally {
  const text = sourceText(batch);
  const loaded = loadProgram(PATH, {
    read: (path) => (path === PATH ? text : null),
    projectFiles: () => [PATH],
  });
  const names = new Names(loaded);
  const definitions = definitionsIn(loaded.file, names);
  if (definitions.length !== batch.length)
    throw new Error(`the programs of seed ${seed} don't parse`);
  const rows = sampleRows(seed, ROWS);
  const tally: Tally = { safe: 0, unsafe: 0, refused: 0, faults: [] };
  batch.forEach((program, i) => {
    let fault: string | null = null;
    try {
      const found = udfAt(definitions[i], names, DEFAULT_TARGET);
      const udf = withCalls(found, checked(found.compile).creator);
      const isSafe = udf.creator.assumptions.length === 0;
      if (isSafe) fault = findFault(change(program), udf, rows, i % 4 !== 0);
      tally[isSafe ? "safe" : "unsafe"]++;
    } catch (error) {
      if (error instanceof Refusal) tally.refused++;
      else fault = ((error as Error).stack ?? "").split("\n").slice(0, 4).join("\n");
    }
    const basis = program.hasSchema ? "schema" : "annotations";
    if (fault)
      tally.faults.push(
        `seed ${seed}, ${program.declared}, by ${basis}: ${program.body}\n  ${fault}`,
      );
  });
  return tally;
}

export function compareSeed(seed: number, count: number): Tally {
  return comparePrograms(fc.sample(programs, { seed, numRuns: count, unbiased: true }), seed);
}
