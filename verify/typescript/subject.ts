/** A TypeScript UDF, and the creator as it stands in the fixed file. */

import { runInNewContext } from "node:vm";
import type { Sources } from "../../languages/sources.js";
import { editsFor } from "../../codemods/typescript/edit/fix.js";
import { orRefusal, Refusal } from "../../compiler/refusal.js";
import type { Target } from "../../compiler/target.js";
import { type Column, createDataFrame, udf } from "../../engine/index.js";
import { type DataType, typeToDdl } from "../../engine/types.js";
import { Misfit, nullableExporterOf, nullableImporterOf } from "../../engine/values/javascript.js";
import { withCalls } from "../../codemods/typescript/codemod.js";
import { creatorOf } from "../../languages/language.js";
import { TYPESCRIPT, udfAt } from "../../languages/typescript/language.js";
import { type TS, ts } from "../../languages/typescript/morph.js";
import { Names } from "../../languages/typescript/project/names.js";
import { loadProgram } from "../../languages/typescript/project/program.js";
import { declaredTypeOf, definitionsIn } from "../../languages/typescript/udfs/definitions.js";
import type { Context, Location } from "../context.js";
import { ddlOf, evaluateRows, schemaOf } from "../evaluation.js";
import {
  type Answer,
  CannotRun,
  type Results,
  type Row,
  type Subject,
  TOO_LONG,
} from "../subject.js";
import { toWire } from "../wire.js";
import { Slicer, THROWN } from "./slice.js";

const RUNS = 3;

type Callable = (...args: unknown[]) => unknown;

export function typeScriptSubject(
  { path, start }: Location,
  sources: Sources,
  target: Target,
  context: Context,
): Subject {
  const program = loadProgram(path, sources);
  const names = new Names(program);
  const definition = definitionsIn(program.file, names).find((each) => each.getStart() === start);
  const found = definition && udfAt(definition, names, target);
  const compiled = found && orRefusal(() => withCalls(found, creatorOf(TYPESCRIPT, found, target)));
  if (!compiled || compiled instanceof Refusal) throw new CannotRun("it isn't a UDF with a fix");
  const { creator, calls, body } = compiled;
  const declared = declaredTypeOf(compiled.definition, names);
  const constants = nodesIn(body).flatMap((node): (string | number)[] =>
    ts.isNumericLiteral(node)
      ? [Number(node.text)]
      : ts.isStringLiteralLike(node)
        ? [node.text]
        : [],
  );
  const columnNames = [...creator.parameters.keys()].map((_, i) =>
    calls
      .flatMap(({ arguments: args }) =>
        args
          .slice(i, i + 1)
          .flatMap(nodesIn)
          .filter(ts.isStringLiteralLike),
      )
      .map(({ text }) => text),
  );
  const before = program.file.text;
  const edits = editsFor(compiled, names);

  const limited = <Result>(action: () => Result): Result => {
    try {
      return runInNewContext(
        "action()",
        { action },
        { timeout: Math.max(1, context.deadline - Date.now()) },
      ) as Result;
    } catch (error) {
      const isLate = (error as { code?: string } | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      throw isLate ? new CannotRun(TOO_LONG) : error;
    }
  };
  const original = limited(() => new Slicer(names).valueOf(body) as Callable);
  const fixedProgram = loadProgram(path, context.edited(edits));
  const printed = limited(
    () =>
      new Slicer(new Names(fixedProgram)).valueOf(creatorIn(fixedProgram.file, before)) as Callable,
  );
  const settings = { ansi: true, timeZone: "UTC" };
  const columnsOf = (types: readonly DataType[]): string[] => types.map((_, i) => `c${i}`);
  const columnFor = (types: readonly DataType[]): Column =>
    limited(() => printed(...columnsOf(types)) as Column);
  const exported = (types: readonly DataType[], row: Row): unknown[] =>
    types.map((type, i) => nullableExporterOf(type)(row[i] ?? null));

  const answer = (args: unknown[]): Answer => {
    try {
      return {
        kind: "value",
        value: toWire(nullableImporterOf(declared, settings)(original(...args)), declared),
      };
    } catch (error) {
      if (error instanceof CannotRun) throw error;
      if (error instanceof Misfit) return { kind: "misfit" };
      return { kind: THROWN.has(error as object) ? "raised" : "accident", value: String(error) };
    }
  };

  return {
    creator,
    declared,
    columnNames,
    constants,
    async run(types, rows) {
      const answers = limited(() => rows.map((row) => answer(exported(types, row))));
      const column = columnFor(types);
      if (context.engine === "builtin") {
        return [true, false].map((ansi) => ({
          original: answers,
          ...evaluateRows(column.expression, schemaOf(types), rows, { ...settings, ansi }),
        }));
      }
      const reply = await context.ask({
        task: "compare",
        creator: { statement: "", sql: column.toSql() },
        kinds: answers.map(({ kind }) => kind),
        types,
        ddl: ddlOf(types),
        returns: declared,
        timeZone: settings.timeZone,
        rows: rows.map((row) => types.map((type, i) => toWire(row[i] ?? null, type))),
      });
      return [{ ...(reply as Results), original: answers }];
    },
    speedUp(types, rows) {
      if (context.timedRows === 0 || types.length === 0) return Promise.resolve(null);
      const cells = rows.map((row) => exported(types, row));
      const frame = createDataFrame(
        Array.from({ length: context.timedRows }, (_, i) => cells[i % cells.length] ?? []),
        schemaOf(types),
      );
      const jobs = [udf(original, typeToDdl(declared))(...columnsOf(types)), columnFor(types)].map(
        (column) => frame.select(column),
      );
      const best = jobs.map(() => Infinity);
      for (let run = 0; run < RUNS; run++) {
        jobs.forEach((job, i) => {
          const begin = performance.now();
          limited(() => job.toTable());
          best[i] = Math.min(best[i] ?? Infinity, performance.now() - begin);
        });
      }
      return Promise.resolve((best[0] ?? 1) / (best[1] ?? 1));
    },
  };
}

function nodesIn(root: TS.Node): TS.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

/** The new function that gives a Column, and that no other new one calls as its helper. */
function creatorIn(file: TS.SourceFile, before: string): TS.Node {
  const added = nodesIn(file)
    .filter(
      (node): node is TS.FunctionDeclaration | TS.ArrowFunction =>
        ts.isFunctionDeclaration(node) ||
        (ts.isArrowFunction(node) && !ts.isCallExpression(node.parent)),
    )
    .filter((node) => !before.includes(node.getText()));
  const innermost = added.filter(
    (node) =>
      !added.some((other) => other !== node && node.pos <= other.pos && other.end <= node.end),
  );
  const isHelper = ({ name }: (typeof added)[number]): boolean =>
    innermost.some(
      (other) =>
        other.name !== name &&
        nodesIn(other).some((node) => ts.isIdentifier(node) && node.text === name?.text),
    );
  const isNew = ({ name }: (typeof added)[number]): boolean =>
    !name || !new RegExp(`function\\s+${name.text.replaceAll("$", "\\$")}\\b`).test(before);
  const candidates = innermost.filter(
    (node) => isNew(node) || node.type?.getText().endsWith("Column"),
  );
  const creator =
    candidates.filter(isNew).find((node) => !isHelper(node)) ??
    candidates.find((node) => !isHelper(node)) ??
    candidates.at(-1);
  if (!creator) throw new CannotRun("its fix is an expression in place, not a function");
  return creator;
}
