/** What a fix must assume about the job around the UDF, unless its creator can be made to suit. */

import type { Creator } from "../../compiler/creator.js";
import { orRefusal, Refusal } from "../../compiler/refusal.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import { toExpression } from "../../compiler/terms/expression.js";
import type { Term } from "../../compiler/terms/term.js";
import { bareSql } from "../../engine/sql.js";
import { type DataType, isCollated, isNumeric, unsupportedIn } from "../../engine/types.js";
import { assumptionsAbout, type Replacement } from "../../job/session.js";
import { describeMention, mentionsOf } from "./job/mentions.js";
import { sessionOf } from "./job/session.js";
import { type OddText, withPlainText } from "./stand-ins.js";
import { usesMachineLearning } from "./job/transformers.js";
import type { UdfCall, UdfSite } from "./udfs/site.js";

/** A hint's `char(n)` reaches the UDF as a type, and is lost in any expression on the way. */
const SIGNS: Readonly<Record<OddText, { pattern: RegExp; words: readonly string[] }>> = {
  padded: {
    pattern: /\bchar(?:acter|type)?\s*\(\s*(?:length\s*=\s*)?\d+\s*\)(?<!unudf:.*)/i,
    words: ["char", "character", "CharType"],
  },
  collated: {
    pattern:
      /(?:(?:\bstring|char\(\d+\))\s+collate|\bdefault\s+collation)\s+(?!utf8_binary\b|utf8mb|utf8_general|latin|sql_)\w|\bcollate\s+(?:utf8_lcase|unicode)|\bcollate\(|\bStringType\(\s*[\w"']/i,
    words: ["collate", "collation", "StringType"],
  },
};

export function suitedToJob(site: UdfSite, compiled: Creator, target: Target): Creator {
  const creator = (["padded", "collated"] as const).reduce(
    (each, odd) => forOddText(site, each, odd, target),
    compiled,
  );
  const assumptions = [
    ...creator.assumptions,
    ...arrowDoubts(site, target),
    ...assumptionsAbout(sessionOf(site.module), replacementOf(site, creator, target)),
    ...vectorDoubts(site, creator),
  ];
  return { ...creator, assumptions };
}

/** In a project that has such columns, any text may come from one. */
function forOddText({ module }: UdfSite, creator: Creator, odd: OddText, target: Target): Creator {
  const placeOfSign = (): string | null => {
    const [mention] = mentionsOf(module, SIGNS[odd].pattern, SIGNS[odd].words);
    const isInSchema =
      odd === "collated" && target.schemas?.flatMap(unsupportedIn).some(isCollated);
    return mention ? describeMention(mention, module) : isInSchema ? "a schema file" : null;
  };
  const known = module.project.memo<string, string | null>(forOddText);
  const key = `${odd} ${module.path}`;
  if (!known.has(key)) known.set(key, placeOfSign());
  const place = known.get(key);
  if (!place) return creator;

  return [...creator.parameters].reduce((each, [name, input]) => {
    const what = odd === "padded" ? "is no char(n) column" : "has no collation";
    const doubt = `that \`${name}\` ${what}, like the one at ${place}`;
    return (
      withPlainText(each, input, odd) ?? { ...each, assumptions: [...each.assumptions, doubt] }
    );
  }, creator);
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
function arrowDoubts({ useArrow, kind }: UdfSite, { spark }: Target): string[] {
  return useArrow && kind === "plain" && !isAtLeast(spark, "4.1")
    ? ["that `useArrow` changes no value, as it may before Spark 4.1 (see --spark)"]
    : [];
}

/** What works on a list of numbers works on an ML vector too, and no guess can tell them apart. */
function vectorDoubts({ calls, module }: UdfSite, { parameters, isGuess }: Creator): string[] {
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
