/** What a fix must assume about the job around the UDF. Each is a clause after "assumes". */

import { basename, dirname, join } from "node:path";
import type { Creator } from "../../compiler/creator.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import { textOf } from "../../compiler/terms/constants.js";
import { expansionOf, isCall, subterms, type Term } from "../../compiler/terms/term.js";
import { type DataType, isNumeric } from "../../engine/types.js";
import { mayRunTogether } from "./names/programs.js";
import type { PythonModule } from "./names/project.js";
import { pathsWhere } from "./names/search.js";
import { usesMachineLearning } from "./job/transformers.js";
import type { UdfCall, UdfSite } from "./udfs/site.js";

interface Setting {
  readonly name: string;
  /** Finds the setting where it may get the value that matters. */
  readonly turnedOn: RegExp;
  /** Spelled in any other way, the setting may be meant for a job that the file submits. */
  readonly onOwnSession: RegExp;
}

/** `harmless` matches the values that change nothing. */
function setting(name: string, harmless: string): Setting {
  const spelled = name.replaceAll(".", String.raw`\.`);
  return {
    name,
    turnedOn: new RegExp(String.raw`^[^#\n]*${spelled}(?![\s"':=,]*(${harmless}))`, "im"),
    onOwnSession: new RegExp(String.raw`\.(set|config)\(\s*["']${spelled}`, "g"),
  };
}

const ARROW = setting("spark.sql.execution.pythonUDF.arrow.enabled", "false");
const LEGACY_TIMES = setting("spark.sql.legacy.timeParserPolicy", "corrected|exception");
const SETTINGS_FILES = ["spark-defaults.conf", "conf/spark-defaults.conf", "databricks.yml"];

export function doubtsAbout(site: UdfSite, creator: Creator, target: Target): string[] {
  return [
    ...arrowDoubts(site, target),
    ...legacyTimeDoubts(site, creator),
    ...vectorDoubts(site, creator),
  ];
}

/** Before 4.1, an Arrow UDF takes values through pandas, which turns a NaN result into NULL. */
function arrowDoubts({ useArrow, kind, module }: UdfSite, { spark }: Target): string[] {
  if (useArrow === false || kind !== "plain" || isAtLeast(spark, "4.1")) return [];
  const file = useArrow ? null : fileThatTurnsOn(ARROW, module);
  if (!useArrow && file === null) return [];
  const cause = file === null ? "`useArrow`" : `\`${ARROW.name}\`, set in ${basename(file)},`;
  return [`that ${cause} changes no value, as it may before Spark 4.1 (see --spark)`];
}

/** The old formats read `SSSSSS` as milliseconds, and have other offsets before 1900. */
function legacyTimeDoubts({ module }: UdfSite, { body }: Creator): string[] {
  const differs = (term: Term): boolean => {
    if (term.kind === "idiom") return subterms(expansionOf(term)).some(differs);
    const pattern = isCall(term, "date_format", "try_to_timestamp") ? term.args[1] : undefined;
    return pattern !== undefined && /[SX]/.test(textOf(pattern) ?? "S");
  };
  const file = subterms(body).some(differs) ? fileThatTurnsOn(LEGACY_TIMES, module) : null;
  return file === null
    ? []
    : [`that \`${LEGACY_TIMES.name}\`, set in ${basename(file)}, isn't LEGACY where it runs`];
}

function fileThatTurnsOn(
  { name, turnedOn, onOwnSession }: Setting,
  module: PythonModule,
): string | null {
  const turnsOn = (text: string | null): boolean =>
    text !== null && text.includes(name) && turnedOn.test(text);
  if (turnsOn(module.text)) return module.path;
  const reachesUdf = (text: string, path: string): boolean =>
    turnsOn(text) && (turnsOn(text.replace(onOwnSession, "")) || mayRunTogether(module, path));
  const [other] = pathsWhere(module, reachesUdf, name);
  if (other !== undefined) return other;
  for (let folder = dirname(module.path); folder !== dirname(folder); folder = dirname(folder)) {
    const paths = SETTINGS_FILES.map((name) => join(folder, name));
    const found = paths.find((path) => turnsOn(module.project.sources.read(path)));
    if (found !== undefined) return found;
  }
  return null;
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
