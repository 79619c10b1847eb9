/** What a source gives may depend on the conditions and the columns that Spark hands down to it. */

import { reads } from "../../compiler/terms/reads.js";
import type { Term } from "../../compiler/terms/term.js";
import type { JobCall } from "../calls.js";
import type { Boundary, Frame } from "../graph.js";
import { isFiltered, upTo } from "./conditions.js";
import { assuming, type HazardPass } from "./hazard.js";

function sourceWith(reader: Boundary["reader"], call: JobCall): Frame | undefined {
  const frames = call.destinations.landings.map(({ on }) => on);
  return upTo(frames, call.query).find((each) => each.kind === "source" && each.reader === reader);
}

function mayBeText(parameter: Term): boolean {
  return parameter.types.some(({ kind }) => kind === "string");
}

export const checkReaders: HazardPass = (creator, surroundings) => {
  const parameters = [...creator.parameters.values()];
  const ignoresOne = parameters.some((parameter) => !reads(creator.body, parameter));
  for (const { call } of surroundings.calls) {
    const database = parameters.some(mayBeText) && sourceWith("database", call);
    if (database && isFiltered(call)) {
      return assuming(
        creator,
        `the database at ${surroundings.describe(database.origin)} compares text as Spark does, since a condition may now be sent to it`,
      );
    }
    const parser = ignoresOne && sourceWith("checking", call);
    if (parser) {
      return assuming(
        creator,
        `no row at ${surroundings.describe(parser.origin)} is malformed, since Spark no longer parses the argument that it ignores`,
      );
    }
  }
  return creator;
};
