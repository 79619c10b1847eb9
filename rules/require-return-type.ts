import type { Advice, Rule } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import { typeFix } from "../codemods/python/results.js";
import { typeFix as typeScriptTypeFix } from "../codemods/typescript/edit/results.js";
import { BIGINT, DOUBLE } from "../engine/types.js";
import { hasOnlyKnownCalls } from "../languages/python/bodies/body.js";
import { type Results, resultsOf } from "../languages/python/bodies/results.js";
import { CLASS_NAMES, type Shape, typeOf, withoutNone } from "../languages/python/bodies/shapes.js";
import { callTaking } from "../languages/python/names/arguments.js";
import type * as Ast from "../languages/python/syntax/ast.js";
import { isMisused } from "../languages/python/udfs/misuses.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import { sparkFunctionOf } from "../languages/python/udfs/values/evaluate.js";
import * as Js from "../languages/typescript/bodies/results.js";
import type { TS } from "../languages/typescript/morph.js";
import type { Names } from "../languages/typescript/project/names.js";
import { methodCalledOn } from "../languages/typescript/syntax.js";
import { readUdf } from "../languages/typescript/udfs/reading.js";
import { typeScriptSpot } from "./support/wording.js";

export const requireReturnType: Rule = {
  name: "require-return-type",
  description: "Require a return type of a UDF whose result isn't text",
  severity: "warning",
  python: ({ udfs }) => udfs.flatMap(inPython),
  typescript: ({ udfs, names }) => udfs.flatMap((udf) => inTypeScript(udf, names)),
};

/** Spark prints these as text that can be read back. */
const PRINTABLE = /^(bool|int|float|quotient|number|Decimal)$/;
const CASTS = /^(cast|astype|try_cast|tryCast)$/;

function inPython(site: UdfSite): Advice[] {
  if (site.returnType.kind !== "known" || site.returnType.expression) return [];
  const results = resultsOf(site);
  const shapes = withoutNone(results?.shapes ?? []);
  const mayBeText = ({ kind }: Shape): boolean => kind === "str" || kind === "unknown";
  const others = shapes.filter((shape) => !mayBeText(shape));
  const unprintable = others.find(({ kind }) => !PRINTABLE.test(kind));
  const shown = unprintable ?? others[0];
  if (!results || !shown || isMisused(site)) return [];
  if (!unprintable && (others.length < shapes.length || isAlwaysCast(site))) return [];

  const message = `The UDF \`${site.name}\` returns ${CLASS_NAMES[shown.kind]} but has no return type, so its column is a string.`;
  return [
    {
      range: { start: site.node.start, end: site.node.end },
      message,
      fixes: fixesFor(site, results),
    },
  ];
}

function isAlwaysCast(site: UdfSite): boolean {
  return (
    hasOnlyKnownCalls(site) &&
    site.calls.every(({ node }) =>
      node.parent?.type === "Attribute" ? CASTS.test(node.parent.attr) : isJoinedToText(node),
    )
  );
}

function isJoinedToText(column: Ast.Expression): boolean {
  const taker = callTaking(column);
  const name = taker && sparkFunctionOf(taker);
  return name === "lit" && taker
    ? isJoinedToText(taker)
    : name === "concat" || name === "concat_ws";
}

function fixesFor(site: UdfSite, results: Results): AdviceFix[] {
  const type = typeOf(results.shapes);
  if (type) return [typeFix(site, results, type) ?? []].flat();
  // What arithmetic gives depends on a column whose type isn't known.
  const kinds = withoutNone(results.shapes).map(({ kind }) => kind);
  const isArithmetic = kinds.every((kind) => /^(int|float|quotient|number)$/.test(kind));
  const hasFloats = kinds.includes("float") || kinds.includes("quotient");
  const choices = isArithmetic ? [DOUBLE, ...(hasFloats ? [] : [BIGINT])] : [];
  return choices.flatMap((choice) => {
    const fix = typeFix(site, results, choice);
    const condition = `, if it computes with ${choice === DOUBLE ? "floats" : "ints"}`;
    return fix ? { ...fix, title: fix.title + condition } : [];
  });
}

function inTypeScript(definition: TS.CallExpression, names: Names): Advice[] {
  if (definition.arguments.length !== 1) return [];
  const { name, body, calls, otherUses } = readUdf(definition, names);
  const values = (body ? Js.resultsOf(body, names.checker) : []).filter(
    ({ sort }) => sort !== "null",
  );
  const others = values.filter(({ sort }) => sort !== "string" && sort !== "unknown");
  const unprintable = others.find(({ sort }) => !/^(boolean|number|fraction|bigint)$/.test(sort));
  const shown = unprintable ?? others[0];
  const isCast =
    calls.length > 0 &&
    otherUses.length === 0 &&
    calls.every((call) => CASTS.test(methodCalledOn(call)?.name ?? ""));
  if (!shown || (!unprintable && (others.length < values.length || isCast))) return [];

  const result = Js.SORT_NAMES[shown.sort === "fraction" ? "number" : shown.sort];
  const effect = unprintable ? "the engine expects text, and fails" : "its column is a string";
  const type = Js.typeOf(values);
  return [
    {
      range: typeScriptSpot(definition, definition).range,
      message: `The UDF \`${name}\` returns ${result} but has no return type, so ${effect}.`,
      fixes: type ? [typeScriptTypeFix(definition, type, names)] : [],
    },
  ];
}
