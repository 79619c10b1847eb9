import type { Creator } from "../../compiler/creator.js";
import { functionNameOf } from "../../engine/builtins/registry.js";
import { TYPESCRIPT, type TypeScriptUdf } from "../../languages/typescript/language.js";
import { unexplainedUses } from "../../languages/typescript/project/occurrences.js";
import { aliasesFor, checkFieldNames } from "../../languages/typescript/udfs/uses.js";
import type { Codemod } from "../codemod.js";
import { editsFor } from "./edit/fix.js";
import { type CompiledUdf, sourceOf } from "./edit/placing.js";
import { checkPrintable } from "./print/creator.js";

/** The creator among its calls, with what it must assume of their generated names. */
export function withCalls({ compiled, names }: TypeScriptUdf, creator: Creator): CompiledUdf {
  const { calls } = compiled();
  const assumptions = [...creator.assumptions];
  const aliases = aliasesFor(calls, names, (clause) => assumptions.push(clause));
  checkFieldNames(calls, aliases, /^(parameter|field)$/.test(creator.body.kind), names);
  return { ...compiled(), aliases, creator: { ...creator, assumptions } };
}

export const TYPESCRIPT_CODEMOD: Codemod<TypeScriptUdf> = {
  plan(udf, creator) {
    const whole = withCalls(udf, creator);
    checkPrintable(sourceOf(whole));
    const { name, place } = TYPESCRIPT.describe(udf);
    const unexplained = unexplainedUses(name, place.path, udf.names.program.sources);
    return {
      assumptions: [...whole.creator.assumptions, ...unexplained],
      edits: () => editsFor(whole, udf.names),
    };
  },
  spell: (name) => functionNameOf(name) ?? name,
};
