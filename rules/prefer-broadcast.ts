import type { Advice, Rule } from "../analysis/advice.js";
import type { AdviceFix } from "../codemods/fix.js";
import { broadcastData, planBroadcast } from "../codemods/python/refactorings/broadcast.js";
import { textOf } from "../languages/python/names/project.js";
import {
  type CapturedData,
  capturedDataOf,
  type Origin,
} from "../languages/python/udfs/captured-data.js";
import { placeInFile } from "../languages/python/udfs/shipped.js";
import type { UdfSite } from "../languages/python/udfs/site.js";
import { listed } from "./support/wording.js";

const ORIGINS: Readonly<Record<Origin, string>> = {
  collected: "collected from a DataFrame",
  loaded: "loaded from a file",
  large: "a large literal",
  broadcast: "taken out of its broadcast on the driver",
};

function fixesFor(site: UdfSite, data: readonly CapturedData[]): AdviceFix[] {
  const plan = data.some(({ origin }) => origin === "broadcast") ? null : planBroadcast(site, data);
  if (!plan) return [];
  // A worker keeps a broadcast from task to task, and Spark Connect has no SparkContext.
  const title =
    "Broadcast the data, assuming nothing changes it afterwards, and the job doesn't run on Spark Connect";
  return [{ title, safety: "unsafe", edits: () => broadcastData(plan) }];
}

function adviceFor(site: UdfSite): Advice[] {
  const data = capturedDataOf(site);
  const [first] = data;
  if (!first) return [];
  const { start, end } = placeInFile(first.reference, first.holder, site);
  const captures = data.map(
    ({ reference, origin }) => `\`${textOf(reference)}\` (${ORIGINS[origin]})`,
  );
  const message =
    `The UDF \`${site.name}\` captures ${listed(captures, "and")}, which every task unpickles again. ` +
    "Use a broadcast, and read its `.value` inside the UDF.";
  return [{ range: { start, end }, message, fixes: fixesFor(site, data) }];
}

export const preferBroadcast: Rule = {
  name: "prefer-broadcast",
  description: "Broadcast the collected, loaded or large data that a UDF captures",
  severity: "warning",
  python({ udfs }) {
    const advice = udfs.flatMap(adviceFor);
    // A function that several UDFs share is reported once.
    return advice.filter(
      (each) => advice.find(({ range }) => range.start === each.range.start) === each,
    );
  },
};
