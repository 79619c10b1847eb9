/** What the files that the checker doesn't see may do with a name that a module exports. */

import { basename, dirname, extname } from "node:path";
import {
  assumingNoUse,
  firstClaiming,
  inGaps,
  inTexts,
  type Occurrence,
  wordPattern,
} from "../../occurrences.js";
import { filesThatMayMention, pathsTo, type Sources } from "../../sources.js";
import { ts } from "../morph.js";

function stemOf(path: string): string {
  const stem = basename(path, extname(path));
  return stem === "index" ? basename(dirname(path)) : stem;
}

function syntaxErrorIn(path: string, text: string): number | null {
  const { diagnostics = [] } = ts.transpileModule(text, {
    fileName: path,
    reportDiagnostics: true,
  });
  return diagnostics.find(({ file }) => file)?.start ?? null;
}

function* occurrencesOf(name: string, path: string, sources: Sources): Generator<Occurrence> {
  yield* inGaps(sources, path, "code");
  const pattern = new RegExp(wordPattern(name));
  const stem = new RegExp(wordPattern(...pathsTo(sources, path).map(stemOf)));
  yield* inTexts(sources, path, name, (text) =>
    stem.test(text) ? { claim: "use", pattern } : null,
  );

  for (const other of filesThatMayMention(sources, path, name)) {
    const text = other === path ? "" : (sources.read(other) ?? "");
    const offset = pattern.test(text) && stem.test(text) ? syntaxErrorIn(other, text) : null;
    if (offset === null) continue;
    yield { claim: "use", path: other, offset, what: "the code that doesn't parse, at" };
  }
}

/** Each a clause after "assumes". */
export function unexplainedUses(name: string, path: string, sources: Sources): string[] {
  if (!/\bexports?\b/.test(sources.read(path) ?? "")) return [];
  const found = firstClaiming(occurrencesOf(name, path, sources), "use");
  return found ? [assumingNoUse(sources, path, name, found)] : [];
}
