import type { Advice, Rule } from "../analysis/advice.js";
import { counted } from "../analysis/messages.js";
import { conversionFix, typeFix } from "../codemods/python/results.js";
import * as JsFixes from "../codemods/typescript/edit/results.js";
import { type DataType, isIntegral, sameType, typeToDdl } from "../engine/types.js";
import type { Effect, Effects } from "../languages/python/bodies/effects.js";
import { type Misfit, misfitsOf } from "../languages/python/bodies/misfits.js";
import { resultsOf } from "../languages/python/bodies/results.js";
import { CLASS_NAMES, typeOf } from "../languages/python/bodies/shapes.js";
import { isMisused } from "../languages/python/udfs/misuses.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import * as Js from "../languages/typescript/bodies/results.js";
import type { TS } from "../languages/typescript/morph.js";
import type { Names } from "../languages/typescript/project/names.js";
import { readUdf } from "../languages/typescript/udfs/reading.js";
import { onePerPlace, pythonSpot, typeScriptSpot } from "./support/wording.js";

export const returnTypeMismatch: Rule = {
  name: "return-type-mismatch",
  description: "Disallow a result that doesn't fit the UDF's declared type",
  severity: "warning",
  python: ({ udfs }) => onePerPlace(udfs.flatMap(inPython)),
  typescript: ({ udfs, names }) => onePerPlace(udfs.flatMap((udf) => inTypeScript(udf, names))),
};

const EFFECTS: Readonly<Record<Effect, string>> = {
  keeps: "takes it",
  converts: "converts it",
  parses: "parses it or fails",
  dumps: "stores Java's dump of it",
  null: "turns it into NULL",
  fails: "fails",
};

function inPython(site: UdfSite): Advice[] {
  const { returnType } = site;
  if (returnType.kind !== "known" || !returnType.expression) return [];
  const results = resultsOf(site);
  const useArrow = site.useArrow === "unknown" ? null : site.useArrow;
  const [first] = results ? misfitsOf(results, returnType.type, useArrow) : [];
  if (!results || !first || isMisused(site)) return [];

  const { node, misfit } = first;
  const { range, shown } = pythonSpot(node.type === "FunctionDef" ? node.name : node, site);
  // Where pickle keeps the value, the type is the one that was meant.
  const isKept = misfit.fault.kind === "class" && misfit.fault.effects.pickle === "keeps";
  const inferred = isKept ? null : typeOf(results.shapes);
  const fixes = [
    conversionFix(site, results, returnType.type),
    inferred && !sameType(inferred, returnType.type) ? typeFix(site, results, inferred) : null,
  ].filter((fix) => fix !== null);
  const losesFraction = isIntegral(misfit.declared) && /float|quotient/.test(misfit.shape.kind);
  const message = describe(
    site.name,
    CLASS_NAMES[misfit.shape.kind],
    shown,
    misfit,
    sparkEffects(misfit, useArrow),
  );
  return [{ range, message, fixes: losesFraction ? fixes.reverse() : fixes }];
}

function sparkEffects({ fault }: Misfit, useArrow: boolean | null): string {
  const { pickle, arrow }: Effects =
    fault.kind === "class" ? fault.effects : { pickle: "fails", arrow: "fails" };
  if (useArrow === true) return `An Arrow UDF ${EFFECTS[arrow]}`;
  if (useArrow === false) return `A pickled UDF ${EFFECTS[pickle]}`;
  if (pickle === arrow) return "The job fails, with pickle and with Arrow";
  return `A pickled UDF (Spark 3.5) ${EFFECTS[pickle]}, and an Arrow UDF (4.3) ${EFFECTS[arrow]}`;
}

function describe(
  name: string,
  what: string,
  shown: string,
  { declared, path, fault }: Misfit | Js.Misfit,
  effects: string,
): string {
  const part = path.length > 0 ? ` as ${path.toReversed().join(" of ")}` : "";
  const start = `The UDF \`${name}\` may return ${what}${part} (${shown})`;
  switch (fault.kind) {
    case "length":
      return `${start} with ${counted(fault.length, "item")}, where a struct of ${counted(fieldsIn(declared), "field")} is declared. ${effects}.`;
    case "key":
      return `${start} with \`${fault.key}\`, which is no field of its struct, and without \`${fault.field}\`, which is then NULL.`;
    case "order":
      return `${start} with its fields in another order than its struct's. Spark takes them by position.`;
    default:
      return `${start} where ${shortly(declared)} is declared. ${effects}.`;
  }
}

function fieldsIn(type: DataType): number {
  return type.kind === "struct" ? type.fields.length : 0;
}

function shortly(type: DataType): string {
  return typeToDdl(type).replace(/struct<.{30,}/s, "struct<…>");
}

function inTypeScript(definition: TS.CallExpression, names: Names): Advice[] {
  if (definition.arguments.length < 2) return [];
  const { name, body, type } = readUdf(definition, names);
  const values = body ? Js.resultsOf(body, names.checker) : [];
  const misfits = type ? Js.misfitsIn(values, type) : [];
  const [first] = misfits;
  if (!body || !type || !first) return [];

  const { range, shown } = typeScriptSpot(first.value.node, definition);
  const inferred = Js.typeOf(values);
  const fixes = [
    JsFixes.conversionFix(body, misfits, names),
    inferred && JsFixes.typeFix(definition, inferred, names),
  ].filter((fix) => fix !== null);
  const message = describe(
    name,
    Js.SORT_NAMES[first.value.sort],
    shown,
    first,
    "The engine fails on it",
  );
  return [{ range, message, fixes: first.value.sort === "fraction" ? fixes.reverse() : fixes }];
}
