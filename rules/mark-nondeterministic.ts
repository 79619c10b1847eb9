import type { Advice, Rule } from "../analysis/advice.js";
import { Patch } from "../codemods/python/refactorings/patch.js";
import { insertion, replacement, type TextEdit } from "../text/edits.js";
import { refuse } from "../compiler/refusal.js";
import { argumentAt, hasStars } from "../languages/python/names/arguments.js";
import { textOf } from "../languages/python/names/project.js";
import type * as Ast from "../languages/python/syntax/ast.js";
import { chanceIn } from "../languages/python/udfs/chance.js";
import { subjectOf } from "../languages/python/udfs/shipped.js";
import type { UdfSite } from "../languages/python/udfs/site.js";

const MARK = ".asNondeterministic()";
/** Spark moves and copies only these. */
const SCALAR = ["row", "scalar", "scalar-iterator", "arrow"];

/** Marking what `register` returns would leave the function that SQL calls as it was. */
function markRegistered(call: Ast.Call, patch: Patch): void {
  const [name, fn] = [argumentAt(call, 0, "name"), argumentAt(call, 1, "f")];
  const type = argumentAt(call, 2, "returnType");
  if (!name || !fn || hasStars(call)) refuse("its arguments are hidden");
  if (patch.commentsOutside(call, [fn]).length > 0) refuse("a comment would be lost");
  const parts = [fn, ...(type ? [type] : [])].map((each) => textOf(each));
  const udf = `${patch.sparkFunction("udf")}(${parts.join(", ")})${MARK}`;
  patch.add(replacement({ start: call.func.end, end: call.end }, `(${textOf(name)}, ${udf})`));
}

function mark({ node, form, function: fn }: UdfSite): TextEdit[] {
  const patch = new Patch(node);
  if (form === "register" && node.type === "Call") markRegistered(node, patch);
  else if (fn?.type === "FunctionDef")
    patch.insertAfter(fn, [`${fn.name.id} = ${fn.name.id}${MARK}`]);
  else patch.add(insertion(node.end, MARK));
  return patch.finish();
}

function adviceFor(site: UdfSite): Advice[] {
  const use = SCALAR.includes(site.flavour) ? chanceIn(site) : null;
  if (!use || site.isNondeterministic) return [];
  const { start, end } = site.node;
  const message =
    `${subjectOf(site, use.holder)} uses ${use.chance} (\`${textOf(use.callee)}\`), but Spark takes it ` +
    `to be deterministic, and may run it twice for one row, or once for two calls. Add \`${MARK}\`.`;
  const fix = { title: `Add \`${MARK}\``, safety: "suggestion", edits: () => mark(site) } as const;
  // Under another decorator, the name no longer holds the UDF.
  return [{ range: { start, end }, message, fixes: site.outerDecorators.length > 0 ? [] : [fix] }];
}

export const markNondeterministic: Rule = {
  name: "mark-nondeterministic",
  description: "Mark a UDF that uses random numbers, UUIDs or the clock as nondeterministic",
  severity: "warning",
  python: ({ udfs }) => udfs.flatMap(adviceFor),
};
