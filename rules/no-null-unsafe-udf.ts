import type { Advice, Rule, TypeScriptFile } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import { guardEdits, skippingEdits } from "../codemods/python/none-guard.js";
import { guardEdits as typeScriptGuardEdits } from "../codemods/typescript/edit/results.js";
import { nullRisksOf } from "../languages/python/bodies/null-risks.js";
import type { FalseGuard } from "../languages/python/bodies/null-tests.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import { failureOnNull } from "../languages/typescript/bodies/nulls.js";
import { parametersOf } from "../languages/typescript/lift/functions.js";
import { type TS, ts } from "../languages/typescript/morph.js";
import type { Names } from "../languages/typescript/project/names.js";
import { asMethodCall } from "../languages/typescript/syntax.js";
import { mayBeNull } from "../languages/typescript/udfs/nullability.js";
import { readUdf } from "../languages/typescript/udfs/reading.js";
import { listed, onePerPlace, pythonSpot, quoted, typeScriptSpot } from "./support/wording.js";

export const noNullUnsafeUdf: Rule = {
  name: "no-null-unsafe-udf",
  description: "Disallow a UDF that fails on NULL, where nothing rules NULL out",
  severity: "warning",
  // With no call in sight and a fix on offer, that one message is enough.
  python: ({ udfs, hasFix }) =>
    onePerPlace(
      udfs
        .filter((site) => site.calls.length > 0 || site.registration || !hasFix(site))
        .flatMap(inPython),
    ),
  typescript: (file) => onePerPlace(file.udfs.flatMap((udf) => inTypeScript(udf, file))),
};

const FALSE_GUARDS: Readonly<Record<FalseGuard, string>> = {
  when: " The `when` around its call is no protection, since a UDF runs on every row.",
  filter: " A filter is no sure protection, since Spark may run the UDF first.",
};

function inPython(site: UdfSite): Advice[] {
  const risks = nullRisksOf(site);
  const [first] = risks;
  if (!first) return [];
  const { fn, failure } = first;
  const names = risks.map(({ parameter }) => parameter.name.id);
  const guard = risks.find((risk) => risk.guard)?.guard;
  const subject = listed(names.map(quoted), "or");
  const loop = failure.node.type === "Name" ? "iterating over " : "";
  const cause = `${loop}${pythonSpot(failure.node, site).shown} raises ${failure.error}`;
  const mappings = risks.flatMap(({ mapping }) => mapping ?? []);
  const places = risks.map((risk) => risk.failure.via);
  const fix: AdviceFix = {
    title:
      mappings.length > 0 ? "Pass over missing values" : `Return None where ${subject} is None`,
    safety: "suggestion",
    edits: () => (mappings.length > 0 ? skippingEdits(mappings) : guardEdits(fn, names, places)),
  };
  return [
    {
      range: pythonSpot(failure.via, site).range,
      message: `The UDF \`${site.name}\` fails the job where ${subject} is NULL: ${cause}.${guard ? FALSE_GUARDS[guard] : ""}`,
      fixes: [fix],
    },
  ];
}

function inTypeScript(definition: TS.CallExpression, { names, hasFix }: TypeScriptFile): Advice[] {
  const { name, body, calls, otherUses } = readUdf(definition, names);
  if (!body) return [];
  const isForOthers = calls.length + otherUses.length === 0 && !hasFix(definition);
  const getsNull = (position: number): boolean =>
    isForOthers ||
    calls.some((call) => {
      const argument = call.arguments[position];
      const isSpread = call.arguments.slice(0, position + 1).some(ts.isSpreadElement);
      return isSpread || (argument !== undefined && mayBeNull(argument, call, names));
    });
  const risks = parametersOf(body).flatMap((parameter, position) => {
    const failure = failureOnNull(body, parameter, names);
    return failure && getsNull(position) ? { parameter, failure } : [];
  });
  const [first] = risks;
  if (!first) return [];

  const parameters = risks.map(({ parameter }) => parameter);
  const subject = listed(
    parameters.map((each) => quoted(each.name.getText())),
    "or",
  );
  const loop = ts.isIdentifier(first.failure.node) ? "iterating over " : "";
  const cause = `${loop}${typeScriptSpot(first.failure.node, definition).shown} throws a TypeError`;
  const guard = calls.some((call) => isUnderWhen(call, names)) ? FALSE_GUARDS.when : "";
  const edits = (): ReturnType<typeof guardEdits> =>
    typeScriptGuardEdits(
      body,
      parameters,
      risks.map(({ failure }) => failure.via),
      names,
    );
  const isNamed = parameters.every((each) => ts.isIdentifier(each.name));
  return [
    {
      range: typeScriptSpot(first.failure.via, definition).range,
      message: `The UDF \`${name}\` fails the job where ${subject} is NULL: ${cause}.${guard}`,
      fixes: isNamed
        ? [{ title: `Return null where ${subject} is null`, safety: "suggestion", edits }]
        : [],
    },
  ];
}

function isUnderWhen(call: TS.CallExpression, names: Names): boolean {
  const isGuard = (node: TS.Node): boolean =>
    ts.isCallExpression(node) &&
    /^(when|otherwise)$/.test(
      names.engineNameOf(node.expression) ?? asMethodCall(node)?.name ?? "",
    ) &&
    /\.is(Not)?Null\(/.test(node.getText());
  return ts.findAncestor(call.parent, isGuard) !== undefined;
}
