/** What a fix must assume about the job around the UDF. Each is a clause after "assumes". */

import { basename, dirname, join } from "node:path";
import type { Creator } from "../../compiler/creator.js";
import { isAtLeast, type Target } from "../../compiler/target.js";
import type { Term } from "../../compiler/terms/term.js";
import { type DataType, isNumeric } from "../../engine/types.js";
import { mayRunTogether } from "./names/programs.js";
import type { PythonModule } from "./names/project.js";
import { pathsWhere } from "./names/search.js";
import { usesMachineLearning } from "./udfs/columns/transformers.js";
import type { UdfCall, UdfSite } from "./udfs/site.js";

const ARROW_SETTING = "spark.sql.execution.pythonUDF.arrow.enabled";
/** The setting, unless it is only being turned off. */
const ARROW_TURNED_ON =
  /^[^#\n]*spark\.sql\.execution\.pythonUDF\.arrow\.enabled(?![\s"':=,]*false)/im;
/** Spelled in any other way, the setting may be meant for a job that the file submits. */
const SET_ON_OWN_SESSION =
  /\.(set|config)\(\s*["']spark\.sql\.execution\.pythonUDF\.arrow\.enabled/g;
const SETTINGS_FILES = ["spark-defaults.conf", "conf/spark-defaults.conf", "databricks.yml"];

export function doubtsAbout(site: UdfSite, creator: Creator, target: Target): string[] {
  return [...arrowDoubts(site, target), ...vectorDoubts(site, creator)];
}

/** Before 4.1, an Arrow UDF takes values through pandas, which turns a NaN result into NULL. */
function arrowDoubts({ useArrow, kind, module }: UdfSite, { spark }: Target): string[] {
  if (useArrow === false || kind !== "plain" || isAtLeast(spark, "4.1")) return [];
  const file = useArrow ? null : fileThatTurnsArrowOn(module);
  if (!useArrow && file === null) return [];
  const cause = file === null ? "`useArrow`" : `\`${ARROW_SETTING}\`, set in ${basename(file)},`;
  return [`that ${cause} changes no value, as it may before Spark 4.1 (see --spark)`];
}

function fileThatTurnsArrowOn(module: PythonModule): string | null {
  const turnsOn = (text: string | null): boolean =>
    text !== null && text.includes(ARROW_SETTING) && ARROW_TURNED_ON.test(text);
  if (turnsOn(module.text)) return module.path;
  const reachesUdf = (text: string, path: string): boolean =>
    turnsOn(text) &&
    (turnsOn(text.replace(SET_ON_OWN_SESSION, "")) || mayRunTogether(module, path));
  const [other] = pathsWhere(module, reachesUdf, "pythonUDF");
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
