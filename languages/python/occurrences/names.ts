/** The occurrences of a Python name: all the places that have it, and that no reference explains. */

import { firstClaiming, inGaps, inTexts, type Occurrence, wordPattern } from "../../occurrences.js";
import { filesPassing, textToSearch } from "../../sources.js";
import { definitionsOf } from "../names/definitions.js";
import { stemOf } from "../names/notebooks.js";
import { moduleOf, type PythonModule, variableOf } from "../names/project.js";
import { referencesTo } from "../names/references.js";
import { peersOf } from "../names/runs.js";
import { modulesAt, pathsMentioning, relaysOf } from "../names/search.js";
import type * as Ast from "../syntax/ast.js";
import { isWithin } from "../syntax/walk.js";
import { occurrenceAt } from "./place.js";
import { type Lookup, lookupsInScope, reflectionOver } from "./reflection.js";
import { evaluationsIn, inStrings, type Sought } from "./strings.js";
import { inUnreadCode } from "./unread-code.js";

const REFLECTION = "the reflection at";

/** These speak of a name, and don't run it. */
const DESCRIBES_CODE = /\.(rst|pyi)$/i;

function inLookups(lookups: readonly Lookup[], name: string): Occurrence[] {
  return lookups.flatMap(({ node, names, claim }) =>
    typeof names === "string" || names.includes(name) ? occurrenceAt(node, claim, REFLECTION) : [],
  );
}

/** A module that may be any is this one only if something names both it and the name. */
function inPossibleLookups(lookups: readonly Lookup[], name: string): Occurrence[] {
  const certain = lookups.filter(({ names }) => names !== "given");
  const given = lookups.filter(({ names }) => names === "given");
  return [
    ...inLookups(certain, name),
    ...given.map(({ node }) => occurrenceAt(node, "namesake", REFLECTION)),
  ];
}

/** The files whose text may name a global of `home`, and that have a place for an occurrence. */
function filesNaming(home: PythonModule, { name, stems }: Sought): PythonModule[] {
  const { sources } = home.project;
  const stem = new RegExp(wordPattern(...stems));
  const inOtherText = new RegExp(
    String.raw`["'%!>#].*${wordPattern(name)}|\b(eval|exec|timeit|globals|vars|locals|dir)\b|%%`,
  );
  const inPatch = new RegExp(String.raw`[}"']\.${name}["'.]`);
  const paths = pathsMentioning(home, name).filter((path) => {
    const text = textToSearch(sources, path);
    if (!stem.test(text)) return inPatch.test(text);
    return inOtherText.test(text) || Boolean(sources.surroundings?.notebook(path));
  });
  return modulesAt(home, paths);
}

/** Notebooks that share their globals through `%run` may read a name that they never define. */
function inPeers(home: PythonModule, name: string): Occurrence[] {
  const { stores } = home.scopes.root.lookup(name);
  const known = new Set(
    stores.flatMap((store) => referencesTo(store).found.map(({ node }) => node)),
  );
  return peersOf(home)
    .flatMap((peer) => peer.scopes.root.lookup(name).loads)
    .filter((load) => definitionsOf(load).every(({ kind }) => kind === "unseen"))
    .map((load) => occurrenceAt(load, known.has(load) ? "need" : "use", "the notebook at"));
}

function inOtherTexts(home: PythonModule, { name, stems, mayBeLoaded }: Sought): Occurrence[] {
  const [word, stem] = [wordPattern(name), wordPattern(...stems)];
  const qualified = new RegExp(String.raw`${stem}(?:(?:\.py)?[.:]+|\s+import\s[\w\s,(]*?)${word}`);
  const isOpen = evaluationsIn(home.tree).some((each) => each.isOpen);
  return inTexts(home.project.sources, home.path, name, (text, path) => {
    const pattern = new RegExp(word);
    if (DESCRIBES_CODE.test(path)) return { claim: "need", pattern: qualified };
    if (qualified.test(text)) return { claim: "use", pattern: qualified };
    if (isOpen) return { claim: "use", pattern };
    return new RegExp(stem).test(text) && mayBeLoaded() ? { claim: "use", pattern } : null;
  });
}

/** Any file that has the word, and no such name of its own, may get it in a way that we can't link. */
function* namesakesOf(home: PythonModule, name: string): Generator<Occurrence> {
  const definesOwn = new RegExp(String.raw`\bdef\s+${name}\b|^\s*${name}\s*=`, "m");
  for (const path of pathsMentioning(home, name)) {
    if (definesOwn.test(textToSearch(home.project.sources, path))) continue;
    yield { claim: "namesake", path, offset: null, what: "the word in" };
  }
}

/** `store` may be in a text that a fix is editing. The cheapest to find come first. */
export function* occurrencesOf(store: Ast.Name | Ast.Attribute): Generator<Occurrence> {
  const edited = moduleOf(store);
  const name = store.type === "Name" ? store.id : store.attr;
  const scope = store.type === "Name" ? variableOf(store).scope : null;
  const { project, path } = edited;
  const home = project.module(path) ?? edited;
  const isGlobal = scope?.kind === "module";
  const stems = [...new Set((isGlobal ? relaysOf(home) : [path]).map(stemOf))];
  const mayBeLoaded = (): boolean => isGlobal && reflectionOver(home.tree).possible.length > 0;
  const sought = { name, stems, isInScope: true, mayBeLoaded };
  const isLocal = scope !== null && !isGlobal && scope.kind !== "class";
  const region = isLocal ? scope.node : edited.tree;

  if (scope) yield* inLookups(lookupsInScope(edited, scope), name);
  const evaluations = evaluationsIn(edited.tree).filter(({ call }) => isWithin(call, region));
  for (const { call, isOpen } of evaluations)
    if (isOpen) yield occurrenceAt(call, "need", REFLECTION);
  for (const each of inStrings(edited, { ...sought, isInScope: evaluations.length > 0 })) {
    const offset = each.offset ?? 0;
    if (region.start <= offset && offset < region.end) yield each;
  }
  if (!isLocal || home.scopes.magics.length > 0) yield* inUnreadCode(home, name, stems);
  if (isLocal) return;

  yield* inGaps(project.sources, path, "code");
  const others = new Set([...filesNaming(home, sought), ...peersOf(home)]);
  for (const other of others) {
    yield* inStrings(other, sought);
    yield* inUnreadCode(other, name, stems);
  }
  if (isGlobal) {
    const relays = modulesAt(home, relaysOf(home).slice(1)).filter((each) => each !== home);
    for (const module of new Set([...relays, ...peersOf(home)])) {
      yield* inLookups(lookupsInScope(module, module.scopes.root), name);
    }
    const { certain, possible } = reflectionOver(home.tree);
    yield* inLookups(certain, name);
    yield* inPossibleLookups(possible, name);
    yield* inPeers(home, name);
    yield* inOtherTexts(home, sought);
  }
}

/** Whether an import, or a private definition, must stay although no code is left that reads it. */
export function isNeededByText(store: Ast.Name): boolean {
  return firstClaiming(occurrencesOf(store), "use", "patch", "need") !== null;
}

/** As `isNeededByText`, for a definition that other files are meant to see. */
export function mayBeNamedByText(store: Ast.Name): boolean {
  if (!occurrencesOf(store).next().done) return true;
  const isLocal = variableOf(store).scope.kind === "function";
  return !isLocal && !namesakesOf(moduleOf(store), store.id).next().done;
}

const PATCHING_WORDS = ["patch", "monkeypatch", "mocker", "setattr"];

/** The first place that replaces a global of the module, or a part of it, as a test does. */
export function patchOf(home: PythonModule, name: string): Occurrence | null {
  const patches = reflectionOver(home.tree).certain.filter(
    ({ claim, names }) => claim === "patch" && typeof names !== "string",
  );
  const [byObject] = inLookups(patches, name);
  if (byObject) return byObject;

  const stems = [stemOf(home.path)];
  const path = new RegExp(String.raw`(${wordPattern(...stems)}|[}"'])\.${name}["'.]`);
  const paths = PATCHING_WORDS.flatMap((word) =>
    filesPassing(
      home.project.sources,
      home.path,
      `${word} ${name}`,
      `patch ${stems.join()}.${name}`,
      (text) => path.test(text),
    ),
  );
  const sought = { name, stems, isInScope: false, mayBeLoaded: () => false };
  for (const module of modulesAt(home, [...new Set(paths)])) {
    const found = firstClaiming(inStrings(module, sought), "patch");
    if (found) return found;
  }
  return null;
}
