/** The columns that a file's code makes, for frames whose way through that code is lost. */
import { sameType, type DataType } from "../../../engine/types.js";
import { isSameName, namePartsOf } from "../../../job/names.js";
import { argumentAt, callOf, callTaking } from "../names/arguments.js";
import { isTestOf } from "../names/callers.js";
import { candidatesOf } from "../names/denotation.js";
import { follow } from "../names/flow.js";
import { importedModule, wildcardsOf } from "../names/imports.js";
import { mentionsWord } from "../names/outline.js";
import { memoized, moduleOf, type PythonModule, textOf } from "../names/project.js";
import { resolveStore } from "../names/resolve.js";
import { stemOf } from "../names/notebooks.js";
import { modulesAt, pathsWhere } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { enclosingFunction, isWithin, stringValue, walk } from "../syntax/walk.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { displayValue, evaluateArgument } from "../udfs/values/containers.js";
import { rootEnvironment, sparkFunctionOf } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";
import type { Builder } from "./builder.js";
import { referenceOf } from "./forms.js";

interface MadeColumns {
  readonly names: K.Possible;
  /** The Column, where there is one. */
  readonly value?: K.Possible;
  readonly by: Ast.Node;
}

/** A column as the hints describe it, and the places that ask for it: the UDF's call comes first. */
export interface Declared {
  readonly name: string;
  readonly types: readonly DataType[];
  readonly places: readonly Ast.Node[];
  readonly builder: Builder;
}

/** Whether any step of these files, or of those that they work with, may give it another type. */
export function mayBeRemade(column: Declared): boolean {
  const own = [...new Set(column.places.map(moduleOf))];
  const near = own.flatMap((module) => [
    ...modulesImportedBy(module.tree),
    ...modulesUsing(module, column.name),
  ]);
  return [...new Set([...own, ...near])].some((module) => stepsRemaking(column, module).length > 0);
}

/** Whoever calls a function that the project doesn't may have run the file's other steps first. */
export function mayBeRemadeBefore(fn: Ast.FunctionNode, column: Declared): boolean {
  const module = moduleOf(fn);
  // A registry or `getattr` runs the steps in an order of the project's own.
  const isDispatched =
    (fn.type === "FunctionDef" && fn.decorators.length > 0) || module.text.includes("getattr(");
  return stepsRemaking(column, module).some(
    ({ names, by }) => (isDispatched || names.every(isSpelledOut)) && runsWithout(by, fn),
  );
}

/** How many of the file's steps compute a column of this name from itself, outside the function of `place`. */
export function countStepsSetting(name: string, place: Ast.Node): number {
  const home = enclosingFunction(place);
  const readsIt = (step: Ast.Node): boolean => {
    if (step.type !== "Call" || step.func.type !== "Attribute") return false;
    const column = step.func.attr === "withColumn" ? argumentAt(step, 1, "col") : step.func.value;
    return column !== null && mentionsWord(textOf(column).toLowerCase(), name.toLowerCase());
  };
  return columnsMadeIn(moduleOf(place).tree).filter(
    ({ names, value, by }) =>
      value !== undefined &&
      names.some((known) => isSameName(K.stringOf([known]) ?? "", name)) &&
      enclosingFunction(by) !== home &&
      readsIt(by),
  ).length;
}

function isSpelledOut({ kind }: K.Known): boolean {
  return kind === "constant";
}

/** Whether some way to run the node doesn't go through `fn`. */
function runsWithout(node: Ast.Node, fn: Ast.FunctionNode, seen = new Set<Ast.Node>()): boolean {
  const home = enclosingFunction(node);
  if (isWithin(node, fn) || (home && seen.has(home))) return false;
  if (!home) return true;
  seen.add(home);
  if (home.type === "Lambda") return runsWithout(home, fn, seen);
  return follow(home.name).some((use) => use.kind !== "use" || runsWithout(use.node, fn, seen));
}

function stepsRemaking(column: Declared, module: PythonModule): MadeColumns[] {
  const { name, types, places, builder } = column;
  const [call] = places;
  const keepsType = (value: K.Possible, by: Ast.Node): boolean =>
    builder
      .typeAlone(value, by)
      .types?.every((made) => types.some((type) => sameType(type, made))) ?? false;
  return columnsMadeIn(module.tree).filter(
    ({ names, value, by }) =>
      names.some((known) => isSameName(K.stringOf([known]) ?? name, name)) &&
      !(call && isWithin(call, by)) &&
      !(value && keepsType(value, by)),
  );
}

const modulesImportedBy = memoized<Ast.Module, readonly PythonModule[]>((tree) => {
  const home = moduleOf(tree);
  const imported = [
    ...wildcardsOf(home).map(importedModule),
    ...home.scopes.imports.flatMap(({ names }) => names.map(({ target }) => resolveStore(target))),
  ];
  return imported.flatMap(candidatesOf).flatMap((each) => {
    if (each.kind === "module") return each.module;
    const isCode = each.kind === "function" || each.kind === "decorated" || each.kind === "class";
    return isCode ? moduleOf(each.node) : [];
  });
}, []);

/** The files that name both the module and the column, and so may hand it a frame of their making. */
function modulesUsing(home: PythonModule, name: string): PythonModule[] {
  const stem = stemOf(home.path);
  const mayUse = (text: string, path: string): boolean =>
    mentionsWord(text, stem) &&
    text.toLowerCase().includes(name.toLowerCase()) &&
    !isTestOf(path, home.path);
  return modulesAt(home, pathsWhere(home, mayUse, `${stem} ${name}`)).filter(({ tree }) =>
    modulesImportedBy(tree).includes(home),
  );
}

const columnsMadeIn = memoized<Ast.Module, readonly MadeColumns[]>((tree) => {
  const made: MadeColumns[] = [];
  walk(tree, (by) => {
    const columns = by.type === "Call" ? madeByCall(by) : madeInPassing(by);
    if (columns) made.push({ ...columns, by });
  });
  return made;
}, []);

type Made = Omit<MadeColumns, "by"> | null;

function madeByCall(call: Ast.Call): Made {
  const { func, args } = call;
  if (func.type !== "Attribute") return null;
  const environment = rootEnvironment(call);
  const argument = (index: number, keyword: string): K.Possible =>
    evaluateArgument(call, index, keyword, environment) ?? K.UNKNOWN;
  const given = (): K.Possible => K.anyItemOf(displayValue(args, environment));
  switch (func.attr) {
    case "withColumn":
      return { names: argument(0, "colName"), value: argument(1, "col") };
    case "withColumnRenamed":
      return { names: argument(1, "new") };
    case "withColumns":
      return { names: K.anyItemOf(argument(0, "colsMap")) };
    case "withColumnsRenamed":
      return { names: K.UNKNOWN };
    case "alias":
      return { names: given(), value: evaluate(call) };
    case "toDF":
      return { names: K.each(given(), (known) => K.itemsOf([known])?.flat() ?? [known]) };
    case "cast":
    case "astype":
    case "try_cast":
      return mayStandAlone(call) ? { names: namesOf(func.value), value: evaluate(call) } : null;
    default:
      return null;
  }
}

/** A cast keeps its column's name, unless it is given another or becomes part of an expression. */
function mayStandAlone(cast: Ast.Call): boolean {
  const { parent } = cast;
  if (parent?.type === "Attribute" && callOf(parent)) return false;
  if (parent?.type === "BinOp" || parent?.type === "Compare") return false;
  const taker = callTaking(cast);
  const method = taker?.func.type === "Attribute" ? taker.func.attr : "";
  return !taker || (sparkFunctionOf(taker) === null && method !== "withColumn");
}

function namesOf(column: Ast.Expression): K.Possible {
  return K.each(evaluate(column), (known) => {
    if (known.kind === "code" && known.node.type === "Call") {
      const { func } = known.node;
      if (func.type === "Attribute" && /^(cast|astype|try_cast)$/.test(func.attr))
        return namesOf(func.value);
    }
    return K.each(referenceOf(known)?.name ?? [], (written) => {
      const last = namePartsOf(K.stringOf([written]) ?? "")?.at(-1);
      return last === undefined ? K.UNKNOWN : K.constant(last);
    });
  });
}

const NAME = String.raw`(?:\x60([^\x60]+)\x60|(\w+))`;
const ITEM_ENDS = String.raw`\s*(?:,|\bfrom\b|$)`;
const ALIAS = new RegExp(String.raw`\bas\s+${NAME}`, "gi");
/** A query may leave `AS` out, as in `avg(price) price,`. */
const ALIAS_IN_QUERY = new RegExp(
  String.raw`[\w)\]'"\x60](?<!\b(?:select|distinct|by))\s+${NAME}(?=\s*(?:,|\bfrom\b))`,
  "gi",
);
const CAST = new RegExp(
  String.raw`cast\s*\(\s*(?:\w+\.)*${NAME}\s+as\s+\w+(?:\([\d\s,]*\)|<[^()]*>)?\s*\)(?=${ITEM_ENDS})`,
  "gi",
);
/** `explode(m) AS (k, v)` */
const ALIAS_LIST = /\bas\s*\(([\w\s,`]+)\)/gi;
/** Any column may be widened by a union, or named by what is put in at run time. */
const ANY_COLUMN = /\bunion\s+(all\s+)?\(?\s*select\b|[\w)]\s+as\s+`?(\{\w*\}|%s|$)/i;

function madeInPassing(node: Ast.Node): Made {
  if (node.type === "Keyword")
    return node.arg === "outputCol" ? { names: evaluate(node.value) } : null;
  const text = stringValue(node);
  if (text === null || node.parent?.type === "Expr") return null;
  const isQuery = /\bselect\b/i.test(text);
  if ((isQuery || /\)\s+as\s/i.test(text)) && ANY_COLUMN.test(text)) return { names: K.UNKNOWN };
  const names = [
    ...[ALIAS, CAST, ...(isQuery ? [ALIAS_IN_QUERY] : [])].flatMap((pattern) =>
      [...text.matchAll(pattern)].map(([, quoted, word]) => quoted ?? word ?? ""),
    ),
    ...[...text.matchAll(ALIAS_LIST)].flatMap(([, list = ""]) => list.match(/\w+/g) ?? []),
  ];
  return names.length > 0 ? { names: names.flatMap(K.constant) } : null;
}
