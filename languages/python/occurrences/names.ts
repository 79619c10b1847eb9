/** The occurrences of a Python name: all the places that have it, and that no reference explains. */

import { firstClaiming, inGaps, type Occurrence } from "../../occurrences.js";
import { stemOf } from "../names/notebooks.js";
import { moduleOf, type PythonModule, variableOf } from "../names/project.js";
import { peersOf } from "../names/runs.js";
import type { Scope } from "../names/scopes.js";
import { modulesAt, relaysOf } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";
import { filesNaming, hasNamesake, inOtherTexts, inUnlinkedCode } from "./other-files.js";
import { occurrenceAt } from "./place.js";
import { inLookups, lookupsInScope, reflectionOver } from "./reflection.js";
import { evaluationsIn, inStrings, type Sought } from "./strings.js";
import { inUnreadCode } from "./unread-code.js";

/** In the code that sees the name without an import. */
function* inOwnCode(region: Ast.Node, scope: Scope | null, sought: Sought): Generator<Occurrence> {
  const module = moduleOf(region);
  if (scope) yield* inLookups(lookupsInScope(module, scope), sought.name);
  const evaluations = evaluationsIn(module.tree).filter(({ call }) => isWithin(call, region));
  for (const { call, isOpen } of evaluations) {
    if (isOpen) yield occurrenceAt(call, "need", "the text that is run at");
  }
  yield* inStrings(region, { ...sought, isInScope: evaluations.length > 0 });
}

function* inReflection(home: PythonModule, name: string): Generator<Occurrence> {
  const sharing = new Set([...modulesAt(home, relaysOf(home)), ...peersOf(home)]);
  sharing.delete(home);
  for (const module of sharing) yield* inLookups(lookupsInScope(module, module.scopes.root), name);

  const { certain, possible } = reflectionOver(home.tree);
  // Any name of any module is this one only where a text names both: see `Sought.mayBeLoaded`.
  const weighed = possible.map((each) =>
    each.names === "given" || each.claim === "need"
      ? ({ ...each, claim: "namesake" } as const)
      : each,
  );
  yield* inLookups([...certain, ...weighed], name);
}

/** `store` may be in a text that a fix is editing. The cheapest to find come first. */
export function* occurrencesOf(store: Ast.Name | Ast.Attribute): Generator<Occurrence> {
  const edited = moduleOf(store);
  const home = edited.project.module(edited.path) ?? edited;
  const name = store.type === "Name" ? store.id : store.attr;
  const scope = store.type === "Name" ? variableOf(store).scope : null;
  const isGlobal = scope?.kind === "module";
  const isLocal = scope !== null && !isGlobal && scope.kind !== "class";
  const stems = [...new Set((isGlobal ? relaysOf(home) : [home.path]).map(stemOf))];
  const mayBeLoaded = (): boolean => isGlobal && reflectionOver(home.tree).possible.length > 0;
  const sought = { name, stems, isInScope: true, mayBeLoaded };

  yield* inOwnCode(isLocal ? scope.node : edited.tree, scope, sought);
  if (!isLocal || home.scopes.magics.length > 0) yield* inUnreadCode(home, name, stems);
  if (isLocal) return;

  yield* inGaps(home.project.sources, home.path, "code");
  const peers = peersOf(home);
  for (const other of new Set([...filesNaming(home, sought), ...peers])) {
    yield* inStrings(other.tree, sought);
    yield* inUnreadCode(other, name, stems);
    if (isGlobal) yield* inUnlinkedCode(home, sought, other, peers.includes(other));
  }
  if (isGlobal) yield* inReflection(home, name);
  yield* inOtherTexts(home, sought);
}

/** Whether an import, or a private definition, must stay although no code is left that reads it. */
export function isNeededByText(store: Ast.Name): boolean {
  return firstClaiming(occurrencesOf(store), "use", "patch", "need") !== null;
}

/** As `isNeededByText`, for a definition that other files are meant to see. */
export function mayBeNamedByText(store: Ast.Name): boolean {
  if (!occurrencesOf(store).next().done) return true;
  return variableOf(store).scope.kind !== "function" && hasNamesake(moduleOf(store), store.id);
}
