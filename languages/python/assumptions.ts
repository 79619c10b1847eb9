/** What a fix must assume about the job around the UDF, unless its creator can be made to suit. */

import type { Creator } from "../../compiler/creator.js";
import { orRefusal, Refusal } from "../../compiler/refusal.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import { toExpression } from "../../compiler/terms/expression.js";
import type { Term } from "../../compiler/terms/term.js";
import { bareSql } from "../../engine/sql.js";
import { type DataType, isNumeric } from "../../engine/types.js";
import { assumptionsAbout, type Replacement } from "../../job/session.js";
import { forTypesInProject } from "./job/named-types.js";
import { sessionOf } from "./job/session.js";
import { usesMachineLearning } from "./job/transformers.js";
import type { UdfCall, UdfSite } from "./udfs/site.js";

export function suitedToJob(site: UdfSite, compiled: Creator, target: Target): Creator {
  const creator = forTypesInProject(site, compiled, target);
  const assumptions = [
    ...creator.assumptions,
    ...arrowAssumptions(site, target),
    ...assumptionsAbout(sessionOf(site.module), replacementOf(site, creator, target)),
    ...vectorAssumptions(site, creator),
  ];
  return { ...creator, assumptions };
}

function replacementOf(site: UdfSite, { body }: Creator, target: Target): Replacement {
  const { kind, useArrow, registration } = site;
  const plain = useArrow === null ? "session" : useArrow ? "arrow" : "pickle";
  return {
    body,
    target,
    transport: kind === "plain" ? plain : "pandas",
    sql() {
      const expression = registration && orRefusal(() => toExpression(body));
      if (!expression || expression instanceof Refusal) return null;
      const args = registration.sqlCalls.flatMap((call) => call.arguments ?? []);
      return [...args.map(({ text }) => text), bareSql(expression)].join(", ");
    },
    hasNamesThatDifferInCase: () => site.calls.some(passesAmbiguousName),
  };
}

function passesAmbiguousName({ module, arguments: args }: UdfCall): boolean {
  const quoted = new Set(module.text.match(/(?<=["'])\w+(?=["'])/g));
  return args.some(({ columnName: name }) =>
    [...quoted].some((each) => each !== name && each.toLowerCase() === name?.toLowerCase()),
  );
}

/** Before 4.1, an Arrow UDF takes values through pandas, which turns a NaN result into NULL. */
function arrowAssumptions({ useArrow, kind }: UdfSite, { spark }: Target): string[] {
  return useArrow && kind === "plain" && !isAtLeast(spark, "4.1")
    ? ["that `useArrow` changes no value, as it may before Spark 4.1 (see --spark)"]
    : [];
}

/** What works on a list of numbers works on an ML vector too, and no guess can tell them apart. */
function vectorAssumptions({ calls, module }: UdfSite, { parameters, isGuess }: Creator): string[] {
  const holdsNumbers = (type: DataType): boolean =>
    type.kind === "array" && isNumeric(type.element);
  // What serves a plain number too doesn't look into the list.
  const readsNumbers = (term: Term): boolean =>
    term.kind === "parameter" &&
    !term.variadic &&
    term.types.some(holdsNumbers) &&
    !term.types.some(isNumeric);
  const [name] = [...parameters].find(([, term]) => readsNumbers(term)) ?? [];
  const mayPassVector = (call: UdfCall): boolean =>
    call.arguments.some(({ types, typeKind, shape }) => !types && !typeKind && !shape) &&
    [module, call.module].some(usesMachineLearning);
  if (name === undefined || isGuess || !calls.some(mayPassVector)) return [];
  return [`that \`${name}\` is an array and no ML vector (declare it with \`# unudf: columns\`)`];
}
