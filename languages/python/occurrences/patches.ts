/** The places that may give a global of a module another value, where no assignment shows it. */

import { firstClaiming, type Occurrence, wordPattern } from "../../occurrences.js";
import { filesPassing } from "../../sources.js";
import { stemOf } from "../names/notebooks.js";
import { mentionsWord } from "../names/outline.js";
import { moduleOf, type PythonModule } from "../names/project.js";
import { peersOf } from "../names/runs.js";
import type { Variable } from "../names/scopes.js";
import { modulesAt } from "../names/search.js";
import { inLookups, reflectionOver } from "./reflection.js";
import { inStrings } from "./strings.js";
import { inUnreadCode } from "./unread-code.js";

const PATCHING_WORDS = ["patch", "monkeypatch", "mocker", "setattr"];

/** `patch("stem.name")`, in a file that has the word `beside` too. */
function patchByPath(
  home: PythonModule,
  stem: string,
  name: string,
  beside = name,
): Occurrence | null {
  const path = new RegExp(String.raw`(${wordPattern(stem)}|[}"'])\.${name}["'.]`);
  const key = `patch ${stem}.${name} ${beside}`;
  const test = (text: string): boolean => path.test(text) && mentionsWord(text, beside);
  const paths = PATCHING_WORDS.flatMap((word) =>
    filesPassing(home.project.sources, home.path, `${word} ${name}`, key, test),
  );
  const sought = { name, stems: [stem], isInScope: false, mayBeLoaded: () => false };
  const found = modulesAt(home, [...new Set(paths)]).flatMap(({ tree }) => [
    ...inStrings(tree, sought),
  ]);
  return firstClaiming(found, "patch");
}

/** A test's patch, or a magic or a cell that may assign a constant. */
export function replacementOf({ name, scope, stores }: Variable): Occurrence | null {
  const home = moduleOf(scope.node);
  const stem = stemOf(home.path);
  const byObject = reflectionOver(home.tree).certain.filter(
    ({ names }) => typeof names !== "string",
  );
  const isConstant = stores.some(({ parent }) => /Assign$/.test(parent?.type ?? ""));
  const sharing = isConstant ? [home, ...peersOf(home)] : [];
  return (
    firstClaiming(inLookups(byObject, name), "patch") ??
    patchByPath(home, stem, name) ??
    firstClaiming(
      sharing.flatMap((module) => [...inUnreadCode(module, name, [stem])]),
      "use",
    )
  );
}

/** `patch("pyspark.sql.functions.udf")`, in a test of this module. */
export function replacementOfMaker(home: PythonModule): Occurrence | null {
  const stem = stemOf(home.path);
  return (
    patchByPath(home, "functions", "udf", stem) ??
    patchByPath(home, "functions", "pandas_udf", stem)
  );
}
