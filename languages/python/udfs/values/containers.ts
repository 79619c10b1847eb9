/** Builds and takes apart the lists, dicts and strings of the driver's code. */
import { argumentAt } from "../../names/arguments.js";
import type * as Ast from "../../syntax/ast.js";
import * as K from "./known.js";
import { type Environment, type Possible, UNKNOWN } from "./known.js";

export const LONGEST_SEQUENCE = 2000;
const LONGEST_TEXT = 100_000;

/** An argument of a library's call, or null where it is left out. */
export function evaluateArgument(
  call: Ast.Call,
  index: number,
  keyword: string,
  environment: Environment,
): Possible | null {
  const argument = argumentAt(call, index, keyword);
  if (argument) return environment.evaluate(argument);
  const isHidden = call.args.some(({ type }) => type === "Starred");
  return isHidden || call.keywords.some(({ arg }) => arg === null) ? UNKNOWN : null;
}

export function isContainer({ kind }: K.Known): boolean {
  return kind === "sequence" || kind === "many" || kind === "mapping";
}

/** The elements of a list display, or the positional arguments of a call. */
export function displayValue(
  elements: readonly Ast.Expression[],
  environment: Environment,
): Possible {
  return concatenated(
    elements.map((element) =>
      element.type === "Starred"
        ? environment.evaluate(element.value)
        : K.sequence([environment.evaluate(element)]),
    ),
  );
}

export function concatenated(parts: readonly Possible[]): Possible {
  const lists = parts.map(K.itemsOf);
  const items = lists.every((list) => list !== null) ? lists.flat() : null;
  if (items && items.length <= LONGEST_SEQUENCE) return K.sequence(items);
  return K.many(K.union(parts.map(K.anyItemOf)));
}

/** A mapping's keys are distinct, which we can only tell of constants. */
export function mappingOf(entries: readonly (readonly [Possible, Possible])[]): Possible {
  const byKey = new Map(entries.map((entry) => [K.constantOf(entry[0]), entry]));
  return byKey.has(undefined) ? UNKNOWN : [{ kind: "mapping", entries: [...byKey.values()] }];
}

/** An environment in which the names of a loop's target hold the parts of one item. */
export function bindTarget(target: Ast.Expression, item: Possible): Map<Ast.Name, Possible> {
  if (target.type === "Name") return new Map([[target, item]]);
  if (target.type !== "Tuple" && target.type !== "List") return new Map();
  if (target.elts.some(({ type }) => type === "Starred")) return new Map();
  return new Map(
    target.elts.flatMap((part, index) => [...bindTarget(part, destructured(item, [index]))]),
  );
}

export function affixesOf(known: K.Known): string {
  return (known.kind === "text" ? known.affixes : K.stringOf([known])) ?? "";
}

/** The strings and integers, printed one after another. */
export function joinedText(parts: readonly Possible[]): Possible {
  return parts.reduce<Possible>(
    (text, part) =>
      K.each(text, (left) =>
        K.each(part, (right) => {
          if (left.kind !== "constant" || right.kind !== "constant")
            return [{ kind: "text", affixes: (affixesOf(left) + affixesOf(right)).slice(-100) }];
          if (typeof right.value !== "string" && typeof right.value !== "bigint")
            return K.SOME_TEXT;
          const joined = String(left.value) + String(right.value);
          return joined.length > LONGEST_TEXT ? K.SOME_TEXT : K.constant(joined);
        }),
      ),
    K.constant(""),
  );
}

export function destructured(possible: Possible, path: readonly number[]): Possible {
  return path.reduce((outer, index) => {
    const parts = K.each(outer, (known) => (known.kind === "mapping" ? UNKNOWN : [known]));
    return K.itemAt(parts, K.constant(BigInt(index)));
  }, possible);
}
