/** Every place in the code around a file that names one of Spark's functions. */
import type { Column } from "../../../job/graph.js";
import { makeColumn } from "../../../job/nodes.js";
import { filesPassing } from "../../sources.js";
import { callOf } from "../names/arguments.js";
import { mayRunTogether } from "../names/programs.js";
import type { PythonModule } from "../names/project.js";
import { likelyExternalName } from "../names/resolve.js";
import { modulesAt } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { stringValue, walk } from "../syntax/walk.js";
import { rootEnvironment } from "../udfs/values/evaluate.js";
import { type Builder, originOf } from "./builder.js";
import { lostAt } from "./column-uses.js";

/** These run the SQL that they are given at once, so it is no Column that could travel. */
const RUNS_SQL = /^(sql|selectExpr|filter|where)$/;

export function occurrencesOf(builtin: string, home: PythonModule, builder: Builder): Column[] {
  // Python's own `text.lower()` takes no argument, and Spark's does.
  const isMethodOfText = builtin === "lower" || builtin === "upper";
  const mention = new RegExp(String.raw`\b${builtin}\b${isMethodOfText ? "(?!\\(\\))" : ""}`, "i");
  const mayName = (text: string): boolean => mention.test(text);
  const paths = filesPassing(home.project.sources, home.path, builtin, `spark ${builtin}`, mayName);
  const others = paths.filter(
    (path) => path !== home.path && /\.(py|ipynb)$/.test(path) && mayRunTogether(home, path),
  );
  const modules = [...(mayName(home.text) ? [home] : []), ...modulesAt(home, others)];
  return modules.flatMap((module) => occurrencesIn(module, builtin, builder));
}

function occurrencesIn({ tree }: PythonModule, builtin: string, builder: Builder): Column[] {
  const found: Column[] = [];
  const lost = (node: Ast.Node): Column =>
    makeColumn({ kind: "opaque", args: [] }, originOf(node), () => [lostAt(node)]);
  const inText = new RegExp(String.raw`\b${builtin}\s*\(`, "i");
  walk(tree, (node) => {
    if (node.type === "Constant") {
      const text = stringValue(node) ?? "";
      const callee = node.parent?.type === "Call" ? node.parent.func : null;
      const isRun = callee?.type === "Attribute" && RUNS_SQL.test(callee.attr);
      const isLookedUp = text === builtin && callee?.type === "Name" && callee.id === "getattr";
      const mayTravel = !isRun && node.parent?.type !== "Expr";
      if (isLookedUp || (mayTravel && inText.test(text))) found.push(lost(node));
    } else if (node.type === "Attribute" ? node.attr === builtin : node.type === "Name") {
      const named = node as Ast.Name | Ast.Attribute;
      if (named.ctx !== "load") return;
      if (likelyExternalName(named) !== `pyspark.sql.functions.${builtin}`) return;
      const call = callOf(named);
      found.push(call ? builder.columnMadeBy(call, rootEnvironment(call)) : lost(named));
    }
  });
  return found;
}
