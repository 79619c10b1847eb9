/** The ways in which PySpark makes a UDF. */
import { argumentAt, callOf, hasStars } from "../names/arguments.js";
import { candidatesOf } from "../names/denotation.js";
import { definitionsOf } from "../names/definitions.js";
import { follow } from "../names/flow.js";
import { moduleOf, textOf } from "../names/project.js";
import { resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { isNone } from "../syntax/walk.js";
import { isText, type Environment, type Known } from "./values/known.js";

export type Maker = "udf" | "pandas_udf" | "arrow_udf" | "udtf" | "register";

/** One construction of a UDF, as it is written. */
export interface Construction {
  readonly maker: Maker;
  /** The decorator, or the call that gives the UDF. */
  readonly node: Ast.Decorator | Ast.Call;
  /** The call that holds the options, if there is one. */
  readonly options: Ast.Call | null;
  readonly function: Ast.FunctionDef | Ast.Expression | null;
  readonly returnType: Ast.Expression | null;
  /** Pandas' `functionType`, or the `evalType` of the class. */
  readonly functionType: Ast.Expression | null;
  /** The name given to `register`, or to the class. */
  readonly name: Ast.Expression | null;
  readonly assumption: string | null;
  /** What the parameters of the wrappers on the way to Spark's maker are given. */
  readonly bindings?: ReadonlyMap<Ast.Name, Ast.Expression>;
  /** Why it has no fix, whatever its function does. */
  readonly obstacle?: string;
}

const MAKER =
  /^pyspark\.sql\.(?:functions|udtf)\.(udf|pandas_udf|arrow_udf|udtf|arrow_udtf|UserDefinedFunction)$/;
export const MAKER_WORD = /udf|udtf|UserDefinedFunction|registerFunction/;

interface Callee {
  readonly name: string;
  readonly assumption: string | null;
}

/** Which of Spark's makers a name or an attribute is. */
export function makerNamedBy(node: Ast.Expression): Callee | null {
  if (node.type !== "Name" && node.type !== "Attribute") return null;
  const denotation = resolve(node);
  const names = candidatesOf(denotation).map((each) =>
    each.kind === "external" ? MAKER.exec(each.name)?.[1] : undefined,
  );
  const name = names.find((each) => each !== undefined);
  const spelled = node.type === "Name" ? node.id : node.attr;
  if (name !== undefined) {
    if (denotation.kind !== "unknown") return { name, assumption: null };
    return {
      name,
      assumption: denotation.likely?.assumption ?? `\`${spelled}\` is Spark's own here`,
    };
  }
  if (
    node.type === "Attribute" &&
    /^(pandas_)?udf$/.test(spelled) &&
    isUnboundFunctions(node.value)
  ) {
    return { name: spelled, assumption: `\`${textOf(node)}\` is Spark's own` };
  }
  // Databricks gives every notebook `udf`, and other notebooks get their imports from elsewhere.
  const isUnbound =
    denotation.kind === "unknown" && denotation.candidates.length === 0 && isNeverBound(node);
  if (!isUnbound || !/^(pandas_)?udf$/.test(spelled)) return null;
  return { name: spelled, assumption: isPredefined(node) ? null : `\`${spelled}\` is Spark's own` };
}

function isUnboundFunctions(node: Ast.Expression): boolean {
  return isNeverBound(node) && /^(p?s?f|fn|funcs?|functions)$/i.test(textOf(node));
}

function isNeverBound(node: Ast.Expression): boolean {
  return node.type === "Name" && definitionsOf(node).every(({ kind }) => kind === "unseen");
}

function isPredefined(node: Ast.Expression): boolean {
  const isDatabricks = moduleOf(node).text.startsWith("# Databricks notebook source");
  return (
    isDatabricks && node.type === "Name" && node.id === "udf" && definitionsOf(node).length === 0
  );
}

function isTypeLike(node: Ast.Expression, root: Environment): boolean {
  const denotation = resolve(node);
  if (denotation.kind === "function" || denotation.kind === "decorated") return false;
  const isType = (known: Known): boolean =>
    known.kind === "type" || isText(known) || (known.kind === "code" && looksLikeType(known.node));
  return root.evaluate(node).every(isType);
}

function looksLikeType(node: Ast.Expression): boolean {
  const named = node.type === "Call" ? node.func : node;
  const name = named.type === "Name" ? named.id : named.type === "Attribute" ? named.attr : "";
  return /(Type|UDT)$|^(schema|dataType|fromDDL|fromJson)$/.test(name);
}

/** The construction that starts at the name of a maker, as in `udf`, `udf(…)` or `udf(…)(fn)`. Null at any other name. */
export function directConstructionsAt(
  callee: Ast.Expression,
  root: Environment,
): Construction[] | null {
  const found = makerNamedBy(callee);
  if (!found) return sessionOf(callee) ? registrationAt(callee) : null;
  const base = optionsOfMaker(found);
  if (callee.parent?.type === "Decorator") return decorating(callee.parent, base);
  const call = callOf(callee);
  if (!call) return [];

  if (found.name === "UserDefinedFunction") {
    const [fn, returnType] = [argumentAt(call, 0, "func"), argumentAt(call, 1, "returnType")];
    const [label, functionType] = [argumentAt(call, 2, "name"), argumentAt(call, 3, "evalType")];
    return [
      { ...base, node: call, options: call, function: fn, returnType, functionType, name: label },
    ];
  }
  const waiting = waitingOptions(call, root);
  if (waiting) return applications(call, waiting);
  return [
    {
      ...base,
      node: call,
      options: call,
      function: argumentAt(call, 0, base.maker === "udtf" ? "cls" : "f"),
      returnType: argumentAt(call, 1, "returnType"),
      functionType: argumentAt(call, 2, "functionType"),
    },
  ];
}

export type Options = Omit<Construction, "node" | "function">;

export function optionsOfMaker({ name, assumption }: Callee): Options {
  const maker = name === "UserDefinedFunction" ? "udf" : name.replace("arrow_udtf", "udtf");
  const none = { options: null, returnType: null, functionType: null, name: null };
  return { maker: maker as Maker, assumption, ...none };
}

/** The options of a call such as `udf("int")`, which gives a decorator. Null for any other call. */
export function waitingOptions(call: Ast.Call, root: Environment): Options | null {
  const found = makerNamedBy(call.func);
  if (!found || found.name === "UserDefinedFunction") return null;
  const base = optionsOfMaker(found);
  const first = argumentAt(call, 0, base.maker === "udtf" ? "cls" : "f");
  const isWaiting =
    call.parent?.type === "Decorator" || (first ? isTypeLike(first, root) : !hasStars(call));
  if (!isWaiting) return null;
  const second = argumentAt(call, 1, "returnType");
  const hasType = first !== null && !isNone(first);
  const functionType =
    argumentAt(call, 2, "functionType") ?? (hasType && base.maker !== "udf" ? second : null);
  return { ...base, options: call, returnType: hasType ? first : second, functionType };
}

function decorating(node: Ast.Decorator, options: Options): Construction[] {
  const { parent } = node;
  return [{ ...options, node, function: parent?.type === "FunctionDef" ? parent : null }];
}

/** Where the decorator that `udf("int")` returns is applied. */
function applications(decorator: Ast.Call, options: Options): Construction[] {
  return follow(decorator).flatMap(({ kind, node, layers }): Construction[] => {
    if (kind !== "use" || layers.length > 0) return [];
    if (node.parent?.type === "Decorator") return decorating(node.parent, options);
    const call = callOf(node);
    return call ? [{ ...options, node: call, function: argumentAt(call, 0, "f") }] : [];
  });
}

/** The `spark` of `spark.udf.register` or `sqlContext.registerFunction`. */
export function sessionOf(callee: Ast.Expression): Ast.Expression | null {
  if (callee.type !== "Attribute") return null;
  const { attr, value } = callee;
  if (attr === "registerFunction") {
    return value.type === "Attribute" && value.attr === "catalog" ? value.value : value;
  }
  const isRegistry = attr === "register" && value.type === "Attribute" && value.attr === "udf";
  return isRegistry ? value.value : null;
}

function registrationAt(callee: Ast.Expression): Construction[] {
  const call = callOf(callee);
  if (!call || !sessionOf(callee) || resolve(callee).kind === "function") return [];
  // Snowpark has a `session.udf.register` too.
  const { text } = moduleOf(call);
  if (text.includes("snowpark") && !text.includes("pyspark")) return [];
  const [name, fn] = [argumentAt(call, 0, "name"), argumentAt(call, 1, "f")];
  if (!fn && !hasStars(call)) return [];
  const returnType = argumentAt(call, 2, "returnType");
  const rest = { options: call, functionType: null, assumption: null };
  return [{ maker: "register", node: call, function: fn, returnType, name, ...rest }];
}

/** The `udf(…)` of `udf(…).asNondeterministic()`. */
export function withoutModifier(call: Ast.Call): Ast.Call {
  const { func } = call;
  const isModified = func.type === "Attribute" && func.attr === "asNondeterministic";
  return isModified && func.value.type === "Call" ? func.value : call;
}

/** The expression that makes the UDF, with its `.asNondeterministic()`. */
export function withModifier(node: Construction["node"]): Construction["node"] {
  const { parent } = node;
  return (
    (parent?.type === "Attribute" && parent.attr === "asNondeterministic" && callOf(parent)) || node
  );
}
