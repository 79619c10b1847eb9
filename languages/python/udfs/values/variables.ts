/** What a variable may hold, in a given call of its function or round of its loop. */
import { callTaking } from "../../names/arguments.js";
import { argumentsOf, isCalledFromOutside } from "../../names/callers.js";
import { definitionsOf } from "../../names/definitions.js";
import type { Denotation } from "../../names/denotation.js";
import { follow } from "../../names/flow.js";
import { memoized, variableOf } from "../../names/project.js";
import { externalName, resolveStore } from "../../names/resolve.js";
import type * as Ast from "../../syntax/ast.js";
import { ancestorsOf, enclosingFunction, isWithin, statementOf, walk } from "../../syntax/walk.js";
import { destructured, joinedText } from "./containers.js";
import { valuesReducedBy } from "./reductions.js";
import { roundsOf } from "./rounds.js";
import { unlessAddedTo } from "./spark-types.js";
import * as K from "./known.js";
import { type Environment, UNKNOWN, type Possible } from "./known.js";

export function variableValue(load: Ast.Name, environment: Environment): Possible {
  const definitions = definitionsOf(load).filter(({ kind }) => kind !== "unseen");
  const stores = definitions.flatMap((definition) =>
    definition.kind === "store" ? [definition.name] : [],
  );
  if (stores.length === 0 || stores.length < definitions.length) return UNKNOWN;
  const possible = K.union(
    stores.flatMap((store) =>
      environmentsOf(store, stores, load, environment).map((inner) => storeValue(store, inner)),
    ),
  );
  return possible.length > 0 ? possible : UNKNOWN;
}

/** The environments in which a store that reaches a load may have run. */
function environmentsOf(
  store: Ast.Name,
  rivals: readonly Ast.Name[],
  load: Ast.Name,
  environment: Environment,
): Environment[] {
  for (let inner: Environment | null = environment; inner; inner = inner.outer) {
    const { round, outer } = inner;
    if (!round || !outer || !isWithin(load, round.loop)) continue;
    const { loop, previous } = round;
    const isEarlier = (name: Ast.Name): boolean => (statementOf(name)?.end ?? 0) <= load.start;
    const isCertain = (name: Ast.Name): boolean => runsEachRound(name, loop);
    if (!isWithin(store, loop)) {
      if (previous && rivals.some(isCertain)) return [];
      continue;
    }
    if (isWithin(store, loop.target)) return [environment];
    const isInnermost = !ancestorsOf(store).some((above) => isInnerLoop(above, loop));
    if (!isInnermost) return [outer];
    const here = isEarlier(store) ? [environment] : [];
    if (isCertain(store)) return here.length > 0 ? here : previous ? [previous] : [];
    return [...here, ...earlierRounds(previous)];
  }

  // After a loop whose rounds are all known, the variable is as its last round left it.
  for (const rival of rivals) {
    const loop = statementOf(rival)?.parent;
    const isBefore = loop?.type === "For" && loop.end <= load.start && runsEachRound(rival, loop);
    const isOnTheWay = isBefore && loop.parent && isInSameBlock(loop, load);
    const last = isOnTheWay ? roundsOf(loop, environment)?.at(-1) : undefined;
    if (last && isOnTheWay && isWithin(store, loop)) return [last];
    if (last && isOnTheWay && store.end <= loop.start) return [];
  }
  return [environment];
}

function isInnerLoop(node: Ast.Node, loop: Ast.For): boolean {
  return (node.type === "For" || node.type === "While") && node !== loop && isWithin(node, loop);
}

function isInSameBlock(statement: Ast.Statement, place: Ast.Node): boolean {
  const { parent } = statement;
  const isPlainBlock =
    parent?.type === "Module" || parent?.type === "FunctionDef" || parent?.type === "With";
  return (
    isPlainBlock &&
    isWithin(place, parent) &&
    enclosingFunction(place) === enclosingFunction(statement)
  );
}

function earlierRounds(previous: Environment | null): Environment[] {
  return previous ? [previous, ...earlierRounds(previous.round?.previous ?? null)] : [];
}

const hasJumps = memoized<Ast.For, boolean>((loop) => {
  let found = false;
  walk(loop, ({ type }) => {
    found ||= type === "Break" || type === "Continue";
  });
  return found;
}, true);

function runsEachRound(store: Ast.Name, loop: Ast.For): boolean {
  const { parent } = store;
  return parent?.type === "Assign" && loop.body.includes(parent) && !hasJumps(loop);
}

function storeValue(store: Ast.Name, environment: Environment): Possible {
  const given = environment.valueOf(store);
  if (given) return given;
  // Only what the current call or round binds depends on its environment.
  const isGlobal = variableOf(store).scope.kind === "module" && !hasRound(environment);
  const own = isGlobal ? environment.root : environment;
  const { parent } = store;
  if ((parent?.type === "Assign" || parent?.type === "AnnAssign") && parent.value) {
    return own.evaluate(parent.value);
  }
  if (parent?.type === "AugAssign" && parent.op === "+") {
    const parts = [own.evaluate(store), own.evaluate(parent.value)];
    return parts.flat().every(K.isText) ? joinedText(parts) : UNKNOWN;
  }
  return denotationValue(resolveStore(store), own);
}

function hasRound(environment: Environment | null): boolean {
  return environment !== null && (environment.round !== null || hasRound(environment.outer));
}

const parameterValue = memoized((parameter: Ast.Parameter, root: Environment): Possible => {
  const fn = parameter.parent as Ast.FunctionNode;
  const isFirst = fn.parameters[0] === parameter;
  const given =
    argumentsOf(parameter) ?? (isFirst ? (framesTransformedBy(fn) ?? valuesReducedBy(fn)) : null);
  if (given) return K.union(given.map((argument) => root.evaluate(argument)));
  if (parameter.kind === "variadic") return K.many(UNKNOWN);
  if (parameter.annotation && externalName(parameter.annotation) === "builtins.str")
    return K.SOME_TEXT;
  return isCalledFromOutside(fn) ? [{ kind: "input", parameter }] : UNKNOWN;
}, UNKNOWN);

/** The `df` of each `df.transform(fn)`, where that is all that happens to the function. */
function framesTransformedBy(fn: Ast.FunctionNode): Ast.Expression[] | null {
  const frames = follow(fn.type === "Lambda" ? fn : fn.name).map(({ kind, node, layers }) => {
    const call = kind === "use" && layers.length === 0 ? callTaking(node) : null;
    const method = call?.args[0] === node ? call.func : null;
    return method?.type === "Attribute" && method.attr === "transform" ? method.value : null;
  });
  return frames.length > 0 && frames.every((frame) => frame !== null) ? frames : null;
}

export function denotationValue(denotation: Denotation, environment: Environment): Possible {
  switch (denotation.kind) {
    case "value":
      return unlessAddedTo(denotation.expression, environment.evaluate(denotation.expression));
    case "instance":
      return denotation.creation
        ? [{ kind: "code", node: denotation.creation, environment }]
        : UNKNOWN;
    case "parameter":
      return (
        environment.valueOf(denotation.parameter.name) ??
        parameterValue(denotation.parameter, environment.root)
      );
    case "loop-variable":
      return destructured(K.anyItemOf(environment.evaluate(denotation.iterable)), denotation.path);
    case "unpacked":
      return destructured(environment.evaluate(denotation.expression), denotation.path);
    case "decorated":
      return [{ kind: "decorated", node: denotation.node }];
    case "unknown":
      if (denotation.candidates.length === 0) return UNKNOWN;
      return K.union(
        denotation.candidates.map((candidate) => denotationValue(candidate, environment)),
      );
    default:
      return UNKNOWN;
  }
}
