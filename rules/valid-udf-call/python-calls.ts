/** Advice on the calls of a Python UDF. Each call gets one message at most. */

import type { Advice, PythonFile } from "../../analysis/advice.js";
import type { AdviceFix } from "../../codemods/fix.js";
import { counted } from "../../analysis/messages.js";
import { smallFix, surround } from "../../codemods/python/small-fix.js";
import { indentationAt } from "../../codemods/python/text.js";
import { insertion } from "../../text/edits.js";
import { type Body, bodyOf, functionOf, isPositional } from "../../languages/python/bodies/body.js";
import { callTaking } from "../../languages/python/names/arguments.js";
import { scopeAt, textOf } from "../../languages/python/names/project.js";
import { isBuiltinDecorator, resolve } from "../../languages/python/names/resolve.js";
import type * as Ast from "../../languages/python/syntax/ast.js";
import { ancestorsOf, isFunction, stringValue } from "../../languages/python/syntax/walk.js";
import { destinationsAt } from "../../languages/python/job/calls.js";
import { formOf } from "../../languages/python/job/forms.js";
import { isMisused } from "../../languages/python/udfs/misuses.js";
import {
  isUsedAsValue,
  methodMapping,
  namesNoColumn,
  plainValueOf,
} from "../../languages/python/udfs/plain-values.js";
import type { UdfArgument, UdfCall, UdfSite } from "../../languages/python/udfs/site.js";
import { evaluate } from "../../languages/python/udfs/values/evaluate.js";
import { listed, pythonSpot, quoted } from "../support/wording.js";

export function adviceOnCalls({ udfs }: PythonFile): Advice[] {
  const bodies = new Set(udfs.map((site) => functionOf(site)?.node));
  return udfs
    .filter((site) => (site.flavour === "row" || site.flavour === "scalar") && !isMisused(site))
    .flatMap((site) => [
      ...site.calls
        .filter(({ isExclusive, node }) => isExclusive && !isMeantToFail(node))
        .flatMap(
          (call) =>
            onSelf(site, call) ??
            onValues(site, call, bodies) ??
            onConstants(site, call) ??
            onCount(site, call) ??
            [],
        ),
      ...onSqlCalls(site),
      ...onMappings(site),
    ]);
}

function isMeantToFail(call: Ast.Call): boolean {
  return ancestorsOf(call).some(
    (above) =>
      above.type === "With" && above.items.some((item) => /raises\w*\(/i.test(textOf(item))),
  );
}

/** A UDF is a function to Python, so in a class it becomes a method. */
function onSelf(site: UdfSite, { node }: UdfCall): Advice | null {
  const { function: fn, target, outerDecorators } = site;
  const name = fn?.type === "FunctionDef" ? fn.name : target;
  const isMember = name?.type === "Name" && scopeAt(name).kind === "class";
  if (!isMember || node.func.type !== "Attribute" || resolve(node.func.value).kind !== "instance")
    return null;
  if (outerDecorators.some((each) => isBuiltinDecorator(each, "staticmethod"))) return null;

  const { range, shown } = pythonSpot(node.func, site);
  const message = `${shown} passes the instance to the UDF as its first column, which raises TypeError.`;
  const [top] =
    fn?.type === "FunctionDef" && fn.parameters[0]?.name.id !== "self" ? fn.decorators : [];
  if (!top) return { range, message };
  const line = `@staticmethod\n${indentationAt(site.module.text, top.start)}`;
  const edits: AdviceFix["edits"] = () => smallFix(top, () => [insertion(top.start, line)]);
  return {
    range,
    message,
    fixes: [{ title: "Make it a static method", safety: "suggestion", edits }],
  };
}

function onValues(
  site: UdfSite,
  call: UdfCall,
  bodies: ReadonlySet<Ast.Node | undefined>,
): Advice | null {
  const { node } = call;
  const { range, shown } = pythonSpot(node, site);
  const around = ancestorsOf(node).filter(isFunction);
  const hasColumn = call.arguments.some(({ form }) => form === "column");
  const isMapped = (fn: Ast.FunctionNode): boolean =>
    fn.type === "Lambda" && methodMapping(fn) !== null && destinationsAt(node).through.size === 0;
  const isPerRow = around.some((fn) => bodies.has(fn) || isMapped(fn));
  const start = `${shown} calls the UDF \`${site.name}\` on plain values, but a UDF takes columns and gives a Column.`;
  if (isPerRow && !hasColumn) return { range, message: `${start} Call its function.` };

  const isPlain = ({ expression }: UdfArgument): boolean =>
    stringValue(expression) !== null || plainValueOf(expression) !== null;
  if (node.args.length === 0 || !call.arguments.every(isPlain) || !isUsedAsValue(node)) return null;
  const edits: AdviceFix["edits"] = () => smallFix(node, () => [insertion(node.func.end, ".func")]);
  const canCall = site.flavour === "row" && !node.func.parentheses;
  return {
    range,
    message: start,
    fixes: canCall ? [{ title: "Call its function, `.func`", safety: "suggestion", edits }] : [],
  };
}

function onConstants(site: UdfSite, call: UdfCall): Advice | null {
  const plain = call.arguments.flatMap(({ expression, repeats, types }) => {
    if (repeats || expression.type === "Starred") return [];
    const kind =
      plainValueOf(expression) ?? (!types && namesNoColumn(expression, call.node) ? "text" : null);
    return kind ? { expression, kind } : [];
  });
  const [first] = plain;
  if (!first) return null;
  const { expression, kind } = first;
  const { range, shown } = pythonSpot(expression, site);
  const message =
    kind === "text"
      ? `The UDF \`${site.name}\` takes ${shown} for the name of a column, and not for a value.`
      : `The UDF \`${site.name}\` is given ${shown} where a column belongs, and raises TypeError.`;
  const fix = (
    title: string,
    safety: AdviceFix["safety"],
    write: Parameters<typeof smallFix>[1],
  ): AdviceFix => ({
    title,
    safety,
    edits: () => smallFix(call.node, write),
  });
  const wrap = (builtin: string, safety: AdviceFix["safety"]): AdviceFix =>
    fix(`Wrap it in \`${builtin}\``, safety, (pen) =>
      plain.flatMap((each) => surround(each.expression, `${pen.sparkFunction(builtin)}(`, ")")),
    );
  const kinds = plain.map((each) => each.kind);
  if (kinds.includes("other")) return { range, message };
  if (!kinds.includes("columns")) {
    // A column may have any name, and a handler may count on the error.
    const isCertain =
      !kinds.includes("text") && !ancestorsOf(call.node).some(({ type }) => type === "Try");
    return { range, message, fixes: [wrap("lit", isCertain ? "safe" : "suggestion")] };
  }
  if (plain.length > 1) return { range, message };
  const spread = fix("Pass each of its items as a column", "suggestion", () => [
    insertion(expression.start, "*"),
  ]);
  const parameters = functionOf(site)?.parameters ?? [];
  const takesMore =
    parameters.some((each) => !isPositional(each)) || parameters.length > call.arguments.length;
  const holdsColumns = evaluate(expression).some(
    (list) =>
      list.kind === "sequence" && list.items.flat().some((item) => formOf(item) === "column"),
  );
  const fixes = takesMore
    ? [spread]
    : [wrap("array", "suggestion"), ...(holdsColumns ? [] : [wrap("lit", "suggestion")])];
  return { range, message, fixes };
}

function onCount(site: UdfSite, { node, arguments: given }: UdfCall): Advice | null {
  const body = functionOf(site);
  const isMany = ({ repeats, expression }: UdfArgument): boolean =>
    repeats || /\*["']/.test(textOf(expression));
  if (!body || given.some(isMany)) return null;
  const keywords = given.flatMap(({ keyword }) => keyword ?? []);
  const fault = faultOfCount(body, given.length - keywords.length, keywords);
  const { range, shown } = pythonSpot(node, site);
  return fault === null
    ? null
    : { range, message: `${shown} ${fault}. Every row raises TypeError.` };
}

function onSqlCalls(site: UdfSite): Advice[] {
  const body = bodyOf(site);
  return (site.registration?.sqlCalls ?? []).flatMap(({ node, arguments: given }) => {
    const isCounted = given?.every(({ text }) => !/\*\s*$|=>|[{%]/.test(text));
    const fault = body && given && isCounted ? faultOfCount(body, given.length, []) : null;
    const message = `A call of \`${site.name}\` in ${pythonSpot(node, site).shown} ${fault ?? ""}. Every row raises TypeError.`;
    return fault === null ? [] : { range: pythonSpot(node, site).range, message };
  });
}

function faultOfCount(
  { parameters }: Body,
  count: number,
  keywords: readonly string[],
): string | null {
  const has = (kind: Ast.ParameterKind): boolean => parameters.some((each) => each.kind === kind);
  const positional = parameters.filter(isPositional);
  if (count > positional.length && !has("variadic"))
    return `passes ${counted(count, "column")} to a function that takes ${positional.length}`;
  const stray = keywords.find((keyword) => !parameters.some(({ name }) => name.id === keyword));
  if (stray !== undefined && !has("keywords"))
    return `passes \`${stray}\` to a function that has no such parameter`;
  const required = [
    ...positional.slice(count),
    ...parameters.filter(({ kind }) => kind === "keyword-only"),
  ];
  const missing = required.filter((each) => !each.default && !keywords.includes(each.name.id));
  return missing.length > 0
    ? `passes no column for ${listed(
        missing.map(({ name }) => quoted(name.id)),
        "and",
      )}`
    : null;
}

function onMappings(site: UdfSite): Advice[] {
  if (site.flavour !== "row") return [];
  return site.escapes.flatMap(({ node }) => {
    const [given] = node.type === "Call" ? node.args : [];
    const method = given && callTaking(given) === node ? methodMapping(given) : null;
    if (
      !given ||
      method === null ||
      !/(^|\.)\w+$/.test(textOf(given)) ||
      !textOf(given).endsWith(site.name)
    )
      return [];
    const message = `\`${method}\` calls the UDF \`${site.name}\` on plain values, but a UDF takes columns and gives a Column. Pass its function.`;
    return { range: pythonSpot(given, site).range, message };
  });
}
