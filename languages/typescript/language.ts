import { basename } from "node:path";
import type { Target } from "../../compiler/target.js";
import { bindArguments } from "../../job/calls.js";
import { ENGINE_HAZARDS } from "../../job/hazards/passes.js";
import type { Language } from "../language.js";
import { nodeOf } from "./job/builder.js";
import { callInJob } from "./job/job.js";
import { type TS, ts } from "./morph.js";
import { Names } from "./project/names.js";
import { loadProgram } from "./project/program.js";
import { type CompiledBody, compileCached } from "./source.js";
import { placeOf, quote } from "./syntax.js";
import { definitionsIn, functionOf, labelOf } from "./udfs/definitions.js";
import { callsOf } from "./udfs/uses.js";

/** One call of the engine's `udf`. */
export interface TypeScriptUdf {
  readonly definition: TS.CallExpression;
  readonly names: Names;
  /** It may throw a `Refusal`. */
  readonly compile: () => CompiledBody;
  /** The result of the last `compile`. */
  readonly compiled: () => CompiledBody;
}

export function udfAt(definition: TS.CallExpression, names: Names, target: Target): TypeScriptUdf {
  let latest: CompiledBody | undefined;
  const compile = (): CompiledBody => {
    const body = functionOf(definition, names);
    latest = compileCached(definition, body, callsOf(definition, names), names, target);
    return latest;
  };
  return { definition, names, compile, compiled: () => latest ?? compile() };
}

export const TYPESCRIPT: Language<Names, TypeScriptUdf> = {
  parse(path, sources) {
    const program = loadProgram(path, sources);
    const [error] = program.syntaxErrors;
    if (!error) return { file: new Names(program) };
    const message = ts.flattenDiagnosticMessageText(error.messageText, " ");
    return { problem: { message, offset: error.start } };
  },
  findUdfs: (names, target) =>
    definitionsIn(names.program.file, names)
      .toSorted((a, b) => a.pos - b.pos)
      .map((definition) => udfAt(definition, names, target)),
  describe: ({ definition, names }) => ({
    name: labelOf(definition, names),
    kind: "plain",
    place: placeOf(definition),
  }),
  bodyOf: ({ definition, names }) => placeOf(functionOf(definition, names)),
  compile: ({ compile }) => compile().creator,
  surroundingsOf: ({ compiled, names }, creator, target) => ({
    calls: compiled().calls.map((node) => bindArguments(callInJob(node, names), creator)),
    target,
    forbidsNull: false,
    describe: (origin) => `${quote(nodeOf(origin))} in ${basename(origin.place.path)}`,
  }),
  hazards: ENGINE_HAZARDS,
};
