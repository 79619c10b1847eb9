/** The facts about one call of a UDF that its compilation rests on. */
import { anyOf, VECTOR } from "../../../job/typings.js";
import { callInJob, type PythonCall } from "../job/calls.js";
import { columnNameOf, formOf } from "../job/forms.js";
import { isNamedAsVector } from "../job/transformers.js";
import { argumentAt } from "../names/arguments.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import type { Construction } from "./makers.js";
import type { UdfArgument, UdfCall } from "./site.js";
import type { CallPlace } from "./uses.js";
import { evaluate, sparkFunctionOf } from "./values/evaluate.js";
import type * as K from "./values/known.js";

export function describeCall(
  { node, isExclusive }: CallPlace,
  construction: Construction,
): UdfCall {
  const { call, arguments: given } = callInJob(node, construction.node);
  const args = given.map((argument) => describeArgument(argument, call));
  return { module: moduleOf(node), node, isExclusive, arguments: args };
}

function describeArgument(
  { expression, keyword, repeats, rounds, values }: PythonCall["arguments"][number],
  { query }: PythonCall["call"],
): UdfArgument {
  const all = rounds.flat();
  const forms = new Set(all.map(formOf));
  const names = new Set(all.map(columnNameOf));
  const columnName = names.size === 1 ? ([...names][0] ?? null) : null;
  const found = anyOf(values.map(({ column, on }) => query.typeOf(column, on)));
  const isLost = !found.types && !found.kind && !found.shape;
  const isVector =
    isLost && columnName !== null && isNamedAsVector(columnName, moduleOf(expression));
  const { types, kind, shape } = isVector ? VECTOR : found;
  return {
    expression,
    keyword,
    repeats,
    ...(shape && { shape }),
    types: types && types.length > 0 ? types : null,
    typeKind: kind,
    form: forms.size === 1 ? ([...forms][0] ?? "unknown") : "unknown",
    literal: literalOf(all),
    columnName,
  };
}

function literalOf(possible: K.Possible): Ast.Expression | null {
  const nodes = new Set(possible.map((known) => (known.kind === "code" ? known.node : null)));
  const [node] = nodes;
  if (nodes.size > 1 || node?.type !== "Call" || sparkFunctionOf(node) !== "lit") return null;
  const value = argumentAt(node, 0, "col");
  // `lit` gives a Column back as it is.
  return value && evaluate(value).every((known) => formOf(known) !== "column") ? value : null;
}
