import type { Advice, Rule } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import { appendArgument, smallFix } from "../codemods/python/small-fix.js";
import { insertion } from "../text/edits.js";
import { isAtLeast, type Target } from "../compiler/target.js";
import { isSameWithArrow } from "../languages/python/bodies/arrow.js";
import { textOf } from "../languages/python/names/project.js";
import { makerCallOf } from "../languages/python/udfs/maker-call.js";
import { isMisused } from "../languages/python/udfs/misuses.js";
import { makerNamedBy } from "../languages/python/udfs/makers.js";
import type { UdfSite } from "../languages/python/udfs/site.js";

export const preferArrowUdf: Rule = {
  name: "prefer-arrow-udf",
  description: "Prefer Arrow to pickle for a UDF that must stay, where it gives the same results",
  severity: "off",
  python({ module, udfs, target, hasFix }) {
    const isDecided = isAtLeast(target.spark, ARROW_BY_DEFAULT) || module.text.includes(SETTING);
    return isDecided
      ? []
      : udfs.filter((site) => !hasFix(site)).flatMap((site) => adviceOn(site, target));
  },
};

const ARROW_BY_DEFAULT = "4.2";
const SETTING = "spark.sql.execution.pythonUDF.arrow.enabled";

function adviceOn(site: UdfSite, target: Target): Advice[] {
  const maker = site.form === "register" || site.useArrow !== null ? null : makerCallOf(site);
  if (
    !maker ||
    makerNamedBy(maker.callee)?.name !== "udf" ||
    textOf(site.node).includes("useArrow=")
  )
    return [];
  if (isMisused(site) || !isSameWithArrow(site, target)) return [];
  const { call, callee } = maker;
  const fix: AdviceFix = {
    title:
      "Add `useArrow=True`. It assumes that the driver and the workers have pandas and PyArrow",
    safety: "unsafe",
    edits: () =>
      smallFix(site.node, () => [
        call ? appendArgument(call, "useArrow=True") : insertion(callee.end, "(useArrow=True)"),
      ]),
  };
  const message = `The UDF \`${site.name}\` is pickled, and would give the same results with \`useArrow=True\`.`;
  return [{ range: { start: site.node.start, end: site.node.end }, message, fixes: [fix] }];
}
