/** A name in a string: the target of a patch, a path to import, or code that is run from text. */

import { type Claim, escapeRegex, type Occurrence, wordPattern } from "../../occurrences.js";
import { callOf, callTaking } from "../names/arguments.js";
import { memoized, moduleOf, textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, findAll, isWithin, statementOf, stringValue } from "../syntax/walk.js";
import { consumersOf, wholeStringOf } from "../udfs/sql/strings.js";
import { evaluate } from "../udfs/values/evaluate.js";
import { stringOf } from "../udfs/values/known.js";
import { calleeWord, isPatch, occurrenceAt } from "./place.js";

const RUNS_TEXT = /^(timeit|repeat|Timer|run|runctx|run_cell|(run_(line|cell)_)?magic|ex|ev)$/;
const RUNNERS = /^(timeit|Timer|cProfile|profile|pdb|get_ipython|ip|ipython|shell)\b/;

interface Evaluation {
  readonly call: Ast.Call;
  /** Whether its text comes from elsewhere, and so may be any string of the project. */
  readonly isOpen: boolean;
}

/** The calls that run text as Python. */
export const evaluationsIn = memoized<Ast.Module, readonly Evaluation[]>((tree) => {
  const { scopes, text } = moduleOf(tree);
  const builtin = ["eval", "exec"]
    .map((name) => scopes.root.lookup(name))
    .flatMap(({ stores, loads }) => (stores.length > 0 ? [] : loads))
    .flatMap((load) => callOf(load) ?? []);
  const others = /timeit|[pP]rofile|pdb|ipython/.test(text)
    ? findAll(tree, "Call").filter(
        (call) => RUNS_TEXT.test(calleeWord(call)) && RUNNERS.test(textOf(call)),
      )
    : [];
  return [...builtin, ...others].map((call) => ({
    call,
    isOpen: call.args.slice(0, 1).some((given) => !/^(Constant|Lambda)$/.test(given.type)),
  }));
}, []);

/** `__all__`, annotations and doctests. */
function isReadByTools(node: Ast.Constant, value: string, word: string): boolean {
  const statement = statementOf(node);
  if (statement && textOf(statement).startsWith("__all__")) return true;
  if (new RegExp(String.raw`^\s*(>>>|\.\.\.) .*${word}`, "m").test(value)) return true;
  return ancestorsOf(node).some((above) => {
    const annotation =
      "annotation" in above ? above.annotation : "returns" in above && above.returns;
    return annotation ? isWithin(node, annotation) : false;
  });
}

export interface Sought {
  readonly name: string;
  /** The names of the modules that have it. */
  readonly stems: readonly string[];
  /** Whether text that this file runs may see it. */
  readonly isInScope: boolean;
  /** Whether the project loads a module, and looks in it, by names that it is given. */
  readonly mayBeLoaded: () => boolean;
}

/** What a string such as `"jobs.clean.name"` or `f"{MODULE}.name"` may do with the name. */
function claimsOfPath(node: Ast.Constant, value: string, { name, stems }: Sought): Claim[] {
  const whole = wholeStringOf(node);
  const path = stringOf(evaluate(whole)) ?? value;
  const parts = new RegExp(String.raw`^([\w.{}%]*)[.:]${escapeRegex(name)}((?:\.\w+)*)$`).exec(
    path,
  );
  if (!parts) return [];
  const owner = parts[1]?.split(".").at(-1) ?? "";
  const isUnknown = !/^\w+$/.test(owner);
  const isOurs = stems.includes(owner) || owner === "__main__";
  const isPatched = consumersOf(whole).some(isPatch);
  if (!isOurs && !(isUnknown && isPatched)) return ["namesake"];
  if (!isPatched) return ["use"];
  return parts[2] === "" ? ["patch"] : ["use", "patch"];
}

function claimsOf(node: Ast.Constant, value: string, sought: Sought): Claim[] {
  const { name, stems, isInScope } = sought;
  const module = moduleOf(node);
  if (isReadByTools(node, value, wordPattern(name))) return ["need"];
  if (node.parent?.type === "Expr") return [];
  const stem = wordPattern(...stems);
  if (new RegExp(String.raw`${stem}\s+import\b|\bimport\s+[\w.]*${stem}`).test(value))
    return ["use"];

  const runsIt = ({ call, isOpen }: Evaluation): boolean =>
    isWithin(node, call) || (isOpen && !goesNoFurther(node));
  if (isInScope && evaluationsIn(module.tree).some(runsIt)) return ["use"];
  if (value !== name) return claimsOfPath(node, value, sought);
  const namesModule = (each: Ast.Constant): boolean =>
    stems.includes(stringValue(each)?.split(".").at(-1) ?? "");
  if (!findAll(module.tree, "Constant").some(namesModule)) return [];
  return sought.mayBeLoaded() ? ["use"] : [];
}

/** Whether a string is only printed, logged or given to Spark. */
function goesNoFurther(node: Ast.Constant): boolean {
  const call = callTaking(wholeStringOf(node));
  const word = call ? calleeWord(call) : "";
  return /^(print|debug|info|warn\w*|error|col|alias|withColumn\w*|select|drop|register)$/.test(
    word,
  );
}

export function* inStrings(region: Ast.Node, sought: Sought): Generator<Occurrence> {
  const word = new RegExp(wordPattern(sought.name));
  for (const node of findAll(region, "Constant")) {
    const value = stringValue(node);
    if (value === null || !word.test(value)) continue;
    for (const claim of claimsOf(node, value, sought))
      yield occurrenceAt(node, claim, "the string at");
  }
}
