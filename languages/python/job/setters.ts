/** The calls that give a Spark session its settings, with what is known of their keys and values. */

import { argumentAt, callOf, hasStars } from "../names/arguments.js";
import { memoized, moduleOf, type PythonModule, textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { evaluate, environmentsAt } from "../udfs/values/evaluate.js";
import * as K from "../udfs/values/known.js";

export interface Setter {
  readonly method: Ast.Expression;
  /** Where its call ends. */
  readonly end: number;
  /** The whole key, or as much of its start as is known. */
  readonly key: string;
  readonly isWhole: boolean;
  /** In lower case. Null if it isn't one constant. */
  readonly value: string | null;
}

const METHODS = ["config", "set", "setAll", "setIfMissing", "setConf", "setSystemProperty"];
const QUERY_THAT_SETS = /^\s*set\s+([\w.]*)$/i;

/** Finds the files that may set a key that their text doesn't spell out. */
export const COMPUTED_KEY = new RegExp(
  String.raw`\.(${METHODS.join("|")})\((?!\s*(["'][\w.]+["']\s*,|conf\s*=|\)))|\.conf\.set\b(?!\()|["']\s*(set|SET)\s+[\w.]*[{%"']`,
);

const settersInTree = memoized<Ast.Module, readonly Setter[]>((tree) => {
  const { attributes } = moduleOf(tree).scopes;
  const callsOf = (name: string): Ast.Call[] =>
    (attributes.get(name) ?? []).flatMap((method) => callOf(method) ?? []);
  return [
    ...METHODS.flatMap(callsOf)
      .filter(configuresSpark)
      .flatMap((call) => environmentsAt(call).flatMap((each) => settersAt(call, each))),
    ...callsOf("sql").flatMap(settersInQuery),
    ...(attributes.get("set") ?? []).filter(isHandedOn).map((method) => ({
      method,
      end: method.end,
      key: "",
      isWhole: false,
      value: null,
    })),
  ];
}, []);

export function settersIn(module: PythonModule): readonly Setter[] {
  return settersInTree(module.tree);
}

/** `put = spark.conf.set` may set any key. */
function isHandedOn(method: Ast.Attribute): boolean {
  return !callOf(method) && textOf(method.value).endsWith(".conf");
}

function configuresSpark(call: Ast.Call): boolean {
  if (call.func.type !== "Attribute") return false;
  const { attr, value } = call.func;
  const receivers = [
    value,
    ...evaluate(value).flatMap((each) => (each.kind === "code" ? each.node : [])),
  ];
  const written = receivers.map((each) => textOf(each)).join();
  if (/hadoopConfiguration|configparser/i.test(written)) return false;
  if (attr === "config")
    return /SparkSession|DatabricksSession|[bB]uilder/.test(moduleOf(call).text);
  return attr !== "set" || /\.conf\b|SparkConf|getConf|spark_?conf|\b_?(conf|cfg)\b/i.test(written);
}

function settersAt(call: Ast.Call, environment: K.Environment): Setter[] {
  const setter = (key: K.Possible, value: K.Possible, written: Ast.Expression | null): Setter[] =>
    key.map((known) => {
      const whole = K.stringOf([known]);
      const constant = K.constantOf(value);
      const isPlain = typeof constant === "string" || typeof constant === "boolean";
      return {
        method: call.func,
        end: call.end,
        key: whole ?? startOf(known.kind === "code" ? known.node : written),
        isWhole: whole !== null,
        value: isPlain ? String(constant).toLowerCase() : null,
      };
    });
  const unknown = (): Setter[] => setter(K.UNKNOWN, K.UNKNOWN, null);
  if (hasStars(call)) return unknown();

  const takesPairs = call.func.type === "Attribute" && call.func.attr === "setAll";
  const table = takesPairs ? argumentAt(call, 0, "pairs") : argumentAt(call, 99, "map");
  if (table) {
    return evaluate(table, environment).flatMap((known) => {
      const pairs =
        known.kind === "mapping"
          ? known.entries
          : K.itemsOf([known])?.map((pair) => K.itemsOf(pair) ?? []);
      return (
        pairs?.flatMap(([key = K.UNKNOWN, value = K.UNKNOWN]) => setter(key, value, null)) ??
        unknown()
      );
    });
  }
  const [key, value] = [argumentAt(call, 0, "key"), argumentAt(call, 1, "value")];
  return key && value ? setter(evaluate(key, environment), evaluate(value, environment), key) : [];
}

/** `spark.sql(f"SET {key}={value}")` */
function settersInQuery(call: Ast.Call): Setter[] {
  const key = QUERY_THAT_SETS.exec(startOf(argumentAt(call, 0, "sqlQuery")))?.[1];
  const isPlain = call.args[0]?.type === "Constant";
  return key === undefined || isPlain
    ? []
    : [{ method: call.func, end: call.end, key, isWhole: false, value: null }];
}

/** The constant start of a string that is put together, by `+`, `%`, `format` or an f-string. */
function startOf(node: Ast.Expression | null): string {
  return (node && /^\(?\s*[fr]{0,2}["']+([\w.\s]*)/i.exec(textOf(node))?.[1]) ?? "";
}
