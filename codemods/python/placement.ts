/** Decides where a creator stands, and under what name. */

import { refuse } from "../../compiler/refusal.js";
import { subterms, type Term } from "../../compiler/terms/term.js";
import { placeOf, scopeAt, textOf } from "../../languages/python/names/project.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { ancestorsOf, isStatement, stringValue } from "../../languages/python/syntax/walk.js";
import type { UdfSite } from "../../languages/python/udfs/site.js";
import { freeName, wordsOf } from "../printing/names.js";
import { capturedNames } from "../printing/plan.js";
import { documentedFunction, functionOf } from "./definition.js";
import { type ImportStatement, runsBefore } from "./imports/bindings.js";
import { isUnused } from "./imports/free-names.js";
import { isKeyword } from "./print/function.js";
import { hostStatement } from "./statements.js";

export type Placement =
  /** The def replaces the statement that made the UDF. */
  | { readonly kind: "replace"; readonly name: string; readonly statement: Ast.Statement }
  /**
   * The def goes before the statement, and its name replaces the expression that made the UDF.
   * `handed` are variables of a comprehension or a lambda, which the call must pass to it.
   */
  | {
      readonly kind: "hoist";
      readonly name: string;
      readonly statement: Ast.Statement;
      readonly handed: readonly string[];
    };

/** The call of a UDF that is called where it is made. */
export function immediateCall({ node }: UdfSite): Ast.Call | null {
  return node.parent?.type === "Call" && node.parent.func === node ? node.parent : null;
}

/** The assignment `name = udf(…)`. */
export function assignmentOf({ node, target }: UdfSite): Ast.Statement | null {
  const { parent } = node;
  if (target?.type !== "Name") return null;
  // In a class, an annotation may declare a field.
  const isSimple =
    parent?.type === "AnnAssign"
      ? scopeAt(parent).kind !== "class"
      : parent?.type === "Assign" && parent.targets.length === 1;
  return isSimple && parent && isStatement(parent) ? parent : null;
}

export function place(site: UdfSite, body: Term, anchor: ImportStatement | null): Placement {
  const { node, target, function: fn } = site;
  if (node.type === "Decorator" && fn?.type === "FunctionDef") {
    const other = site.outerDecorators.find(({ value }) => textOf(value) !== "staticmethod");
    if (other) refuse("another decorator is applied to the UDF", placeOf(other));
    return { kind: "replace", name: fn.name.id, statement: fn };
  }
  const assignment = assignmentOf(site);
  if (assignment && target?.type === "Name") {
    return { kind: "replace", name: target.id, statement: assignment };
  }

  const host = hostStatement(site.module.text, node);
  const captured = [...new Set(subterms(body).flatMap(capturedNames))];
  const defaults = (functionOf(site)?.parameters ?? []).filter((each) => each.default);
  const outer = captured.filter((each) => !defaults.some(({ name }) => name.id === each));
  const unseenAt = (statement: Ast.Statement): string[] =>
    outer.filter(
      (each) => scopeAt(node).lookup(each).scope !== scopeAt(statement).lookup(each).scope,
    );

  const top = ancestorsOf(node).filter(isStatement).at(-1) ?? host;
  const isCalledHere = immediateCall(site) !== null;
  const isIndependent = unseenAt(top).length === 0 && defaults.length === 0;
  const goesToTop = isIndependent && (!anchor || runsBefore(anchor, top));
  const statement = goesToTop && (isCalledHere || scopeAt(host).kind === "class") ? top : host;
  const handed = unseenAt(statement);
  if (handed.length > 0 && !isCalledHere) {
    refuse(`it reads ${handed.join(" and ")}, which no def outside this expression can see`);
  }
  if (scopeAt(statement).kind === "class" && scopeAt(node) !== scopeAt(statement)) {
    refuse("it is made in a comprehension or a lambda of a class body, which sees no def there");
  }
  const isTaken = (name: string): boolean => isKeyword(name) || !isUnused(node, name);
  return { kind: "hoist", name: freeName(inventName(site), "snake", isTaken), statement, handed };
}

function inventName(site: UdfSite): string {
  const { target, node } = site;
  if (target?.type === "Attribute" && !target.attr.startsWith("__")) return target.attr;
  const fn = documentedFunction(site);
  const key = node.parent?.type === "DictEntry" ? stringValue(node.parent.key) : null;
  const call = immediateCall(site);
  const maker = ancestorsOf(node).find((each) => each.type === "FunctionDef");
  // A function that several UDFs wrap gets one creator, which no one column should name.
  const given = site.function?.type === "FunctionDef" ? null : site.function;
  const isShared = given && site.module.text.split(`udf(${textOf(given)}`).length > 2;
  const candidates = [
    isShared && fn?.type === "FunctionDef" ? fn.name.id : null,
    call && resultColumn(call),
    key,
    fn?.type === "FunctionDef" ? fn.name.id : null,
    ...(call?.args.map(stringValue) ?? []),
    call ? null : maker?.name.id.replace(/^_*(make|create|build|get)_/, ""),
  ];
  const words = candidates.map((each) =>
    wordsOf((each ?? "").normalize("NFKC")).filter((w) => w !== "udf"),
  );
  const [best = ["derived"]] = words.filter((each) => each.length > 0);
  const identifier = best
    .slice(0, 5)
    .join("_")
    .replace(/[^\p{XID_Continue}]/gu, "");
  return `create_${identifier.replace(/_col$/, "")}_col`;
}

/** The name in `withColumn("name", call)`, `call.alias("name")` or `{"name": call}`. */
function resultColumn(call: Ast.Call): string | null {
  for (const above of ancestorsOf(call)) {
    if (isStatement(above)) break;
    if (above.type === "DictEntry") return stringValue(above.key);
    const method = above.type === "Call" && above.func.type === "Attribute" ? above.func.attr : "";
    if (above.type === "Call" && ["withColumn", "alias", "name"].includes(method)) {
      const isOwn = method !== "withColumn" || above.func.end < call.start;
      return isOwn ? stringValue(above.args[0]) : null;
    }
  }
  return null;
}
