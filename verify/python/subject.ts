/** A Python UDF, and the creator as it stands in the fixed file. */

import type { Sources } from "../../languages/sources.js";
import { planRewrite } from "../../codemods/python/rewrite.js";
import { editsOf } from "../../codemods/python/edits.js";
import type { Target } from "../../compiler/target.js";
import type { Expression } from "../../engine/expression.js";
import { parseExpression } from "../../engine/sql-parser.js";
import { mapChildren } from "../../engine/traversal.js";
import { type DataType, typeToDdl } from "../../engine/types.js";
import { creatorOf } from "../../languages/language.js";
import { PYSPARK } from "../../languages/python/language.js";
import { openProject, type PythonModule, textOf } from "../../languages/python/names/project.js";
import { findAll, stringValue } from "../../languages/python/syntax/walk.js";
import { findUdfs } from "../../languages/python/udfs/find.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import type { Context, Location } from "../context.js";
import { ddlOf, evaluateRows, schemaOf } from "../evaluation.js";
import { type Answer, CannotRun, type Results, type Row, type Subject } from "../subject.js";
import { toWire } from "../wire.js";
import { type Recorded, toEngine } from "./recorded.js";
import { type Program, sliceFunction } from "./slice.js";

/** A function for SQL: the statement that makes it, and its call on the input columns. */
interface SqlCreator {
  readonly statement: string;
  readonly sql: string;
}

const SQL_FUNCTION =
  /^create or replace temporary function (.+?)\(.*?\) returns .+? return (.+)$/is;

export function pythonSubject(
  { path, start }: Location,
  sources: Sources,
  target: Target,
  context: Context,
): Subject {
  const module = openProject(sources).module(path);
  const site = module && findUdfs(module, target).find(({ node }) => node.start === start);
  if (!site?.function || site.returnType.kind !== "known")
    throw new CannotRun("it isn't a UDF with a fix");
  const creator = creatorOf(PYSPARK, site, target);
  const declared = site.returnType.type;
  const original = sliceFunction(site.function, site.innerDecorators, site.circumstances);
  const fn = site.plainFunction?.node ?? site.function;
  const constants = findAll(fn, "Constant").flatMap(({ value }) =>
    typeof value === "object" || typeof value === "boolean" ? [] : value,
  );
  const names = [...creator.parameters.keys()];
  const columnNames = names.map((_, i) =>
    site.calls.flatMap((call) => call.arguments[i]?.columnName ?? []),
  );

  const rewrite = planRewrite(site, creator, { mayInline: false }).print();
  const { replacement } = rewrite;
  const fixedModule = openProject(context.edited(editsOf(rewrite))).module(path);
  if (!fixedModule) throw new CannotRun("the fixed file can't be read");
  const printed =
    replacement.kind === "def"
      ? definedCreator(replacement.placement.name, site, fixedModule)
      : sqlCreator(names, site, fixedModule);

  const request = (types: readonly DataType[], rows: readonly Row[]): object => ({
    original,
    creator: printed,
    isPandas: site.kind === "pandas",
    types,
    ddl: ddlOf(types),
    returns: declared,
    returnsDdl: typeToDdl(declared),
    timeZone: context.timeZone,
    rows: rows.map((row) => types.map((type, i) => toWire(row[i] ?? null, type))),
  });

  const onEngine = async (types: readonly DataType[], rows: readonly Row[]): Promise<Results[]> => {
    const reply = (await context.ask({ task: "record", ...request(types, rows) })) as {
      answers: Answer[];
      recorded: Recorded | null;
    };
    const expression = reply.recorded
      ? toEngine(reply.recorded)
      : sqlBody(printed as SqlCreator, names);
    return [true, false].map((ansi) => ({
      original: reply.answers,
      ...evaluateRows(expression, schemaOf(types), rows, { ansi, timeZone: context.timeZone }),
    }));
  };

  const onSpark = async (types: readonly DataType[], rows: readonly Row[]): Promise<Results[]> => {
    const reply = (await context.ask({ task: "compare", ...request(types, rows) })) as Omit<
      Results,
      "original"
    > & { answers: Answer[] };
    return [{ ...reply, original: reply.answers }];
  };

  return {
    creator,
    declared,
    columnNames,
    constants,
    run: context.engine === "spark" ? onSpark : onEngine,
    async speedUp(types, rows) {
      if (context.engine !== "spark" || context.timedRows === 0 || types.length === 0) return null;
      return (await context.ask({
        task: "time",
        size: context.timedRows,
        ...request(types, rows),
      })) as number;
    },
  };
}

function definedCreator(name: string, site: UdfSite, fixed: PythonModule): Program {
  const isNew = (text: string): boolean => !site.module.text.includes(text);
  const node = findAll(fixed.tree, "FunctionDef").find(
    (each) => each.name.id === name && isNew(textOf(each)),
  );
  if (!node) throw new CannotRun(`the fixed file has no new \`${name}\``);
  return sliceFunction(node, [], {});
}

function sqlCreator(names: readonly string[], site: UdfSite, fixed: PythonModule): SqlCreator {
  const strings = (module: PythonModule): string[] =>
    findAll(module.tree, "Constant").flatMap((each) => stringValue(each) ?? []);
  const earlier = strings(site.module);
  const statement = strings(fixed).find(
    (text) => SQL_FUNCTION.test(text) && !earlier.includes(text),
  );
  if (statement === undefined) throw new CannotRun("the fixed file has no new SQL function");
  return {
    statement,
    sql: `${SQL_FUNCTION.exec(statement)?.[1] ?? ""}(${names.map((_, i) => `c${i}`).join(", ")})`,
  };
}

function sqlBody({ statement }: SqlCreator, names: readonly string[]): Expression {
  const rename = (part: Expression): Expression => {
    if (part.kind !== "column") return mapChildren(part, rename);
    const [first = "", ...fields] = part.name.split(".");
    const position = names.indexOf(first.replaceAll("`", ""));
    return position < 0 ? part : { ...part, name: [`c${position}`, ...fields].join(".") };
  };
  return rename(parseExpression(SQL_FUNCTION.exec(statement)?.[2] ?? ""));
}
