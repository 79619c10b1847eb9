/** The columns that one argument of `select`, `groupBy` or `agg` gives. */
import * as T from "../../../../engine/types.js";
import { displayValue, evaluate, evaluateArgument, sparkFunctionOf } from "../values/evaluate.js";
import * as K from "../values/known.js";
import { GENERATORS } from "./destinations.js";
import { formOf, namePartsOf, referenceOf } from "./forms.js";
import {
  ABSENT,
  anyOf,
  elementOf,
  fieldOf,
  mapTypes,
  typed,
  UNTYPED,
  type Scene,
  type Typing,
} from "./type-sets.js";
import { typeOfColumn } from "./typing.js";

/** What is known of one column of a frame. */
export interface Found extends Typing {
  /** Whether the frame certainly has it, as against a hint that some input has. */
  readonly isPresent: boolean;
}

export const NOT_THERE: Found = { ...ABSENT, isPresent: false };
export const MAYBE_THERE: Found = { ...UNTYPED, isPresent: false };

export function present(typing: Typing): Found {
  return { ...typing, isPresent: true };
}

export function eitherOf(alternatives: readonly Found[]): Found {
  return { ...anyOf(alternatives), isPresent: alternatives.every(({ isPresent }) => isPresent) };
}

/** Of several sources of columns, a name can be used only if just one has it. */
export function amongst(sources: readonly Found[]): Found {
  const certain = sources.filter(({ isPresent }) => isPresent);
  return certain.length > 0 ? eitherOf(certain) : { ...anyOf(sources), isPresent: false };
}

export function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

interface Aliased {
  readonly column: K.Possible;
  readonly names: readonly K.Possible[] | null;
}

function aliasOf(known: K.Known): Aliased | null {
  if (known.kind !== "code" || known.node.type !== "Call") return null;
  const { func, args } = known.node;
  if (func.type !== "Attribute" || !/^(alias|name)$/.test(func.attr)) return null;
  const names = K.itemsOf(displayValue(args, known.environment));
  return { column: evaluate(func.value, known.environment), names };
}

/** The name of the column that an alias or a reference gives. */
export function outputNameOf(known: K.Known): string | null {
  const names = aliasOf(known)?.names;
  if (names) return names.length === 1 && names[0] ? K.stringOf(names[0]) : null;
  const reference = formOf(known) === "unknown" ? null : referenceOf(known);
  const last = reference && namePartsOf(K.stringOf(reference.name) ?? "")?.at(-1);
  return last && last !== "*" ? last : null;
}

/** The columns of `explode` and `posexplode`. Null for other generators, undefined for the rest. */
function generatedColumns(
  known: K.Known | null,
  scene: Scene,
): [string, Typing][] | null | undefined {
  if (known?.kind !== "code" || known.node.type !== "Call") return undefined;
  const name = sparkFunctionOf(known.node) ?? "";
  if (!GENERATORS.test(name)) return undefined;
  if (!name.includes("explode")) return null;
  const source = typeOfColumn(
    evaluateArgument(known.node, 0, "col", known.environment) ?? K.UNKNOWN,
    scene,
  );
  const position: [string, Typing][] = name.startsWith("pos") ? [["pos", typed(T.INT)]] : [];
  const part = (pick: "key" | "value"): Typing =>
    mapTypes(source, (type) => (type.kind === "map" ? type[pick] : null));
  const entry: [string, Typing][] = [
    ["key", part("key")],
    ["value", part("value")],
  ];
  if (source.kind === "map") return [...position, ...entry];
  return [...position, ["col", elementOf(source)], ...(source.kind === "array" ? [] : entry)];
}

/** `input` looks a name up in the frame that is projected. */
export function columnOfItem(
  item: K.Known,
  name: string,
  scene: Scene,
  input: (name: string) => Found,
): Found {
  const aliased = aliasOf(item);
  const generated = generatedColumns(aliased ? K.only(aliased.column) : item, scene);
  if (aliased) {
    if (!aliased.names) return MAYBE_THERE;
    const { names } = aliased;
    const typingAt = (index: number): Typing => {
      if (generated === undefined) return typeOfColumn([item], scene);
      return (
        (names.length === generated?.length || index === 0 ? generated?.[index]?.[1] : null) ??
        UNTYPED
      );
    };
    return amongst(names.map((given, index) => namedBy(given, name, () => typingAt(index))));
  }
  if (generated === null) return MAYBE_THERE;
  if (generated) {
    const column = generated.find(([own]) => isSameName(own, name));
    return column ? { ...column[1], isPresent: column[1].types !== null } : NOT_THERE;
  }

  const reference = formOf(item) === "unknown" ? null : referenceOf(item);
  if (!reference) return columnOfExpression(item, name, scene);
  return eitherOf(
    reference.name.map((written) => {
      const parts = namePartsOf(K.stringOf([written]) ?? "");
      if (!parts) return MAYBE_THERE;
      const [last, isWhole] = [parts.at(-1) ?? "", parts.length === 1];
      if (last === "*" && isWhole && !reference.frames) return input(name);
      if (last === "*") {
        const struct = isWhole
          ? UNTYPED
          : typeOfColumn(K.constant(parts.slice(0, -1).map(T.quoteName).join(".")), scene);
        const field = fieldOf(struct, name);
        return field.types ? present(field) : struct.types?.length === 1 ? NOT_THERE : MAYBE_THERE;
      }
      if (!isSameName(last, name)) return NOT_THERE;
      const isPlain = isWhole && !reference.frames;
      return present(
        isPlain ? input(name) : typeOfColumn(reference.frames ? [item] : [written], scene),
      );
    }),
  );
}

/** An unaliased expression has a generated name, unless it casts a column or takes a field. */
function columnOfExpression(item: K.Known, name: string, scene: Scene): Found {
  if (item.kind !== "code" || formOf(item) !== "column" || !/^\w+$/.test(name)) return MAYBE_THERE;
  const { node, environment } = item;
  if (
    node.type === "Call" &&
    node.func.type === "Attribute" &&
    /^(cast|astype)$/.test(node.func.attr)
  ) {
    const source = K.only(evaluate(node.func.value, environment));
    const kept = source && outputNameOf(source);
    if (!kept) return MAYBE_THERE;
    return isSameName(kept, name) ? present(typeOfColumn([item], scene)) : NOT_THERE;
  }
  const mayBeNamed =
    node.type === "Call" && /^(expr|lit|window|col|column)$/.test(sparkFunctionOf(node) ?? "");
  return mayBeNamed ? MAYBE_THERE : NOT_THERE;
}

/** A column whose name is one of `given`. */
export function namedBy(given: K.Possible, name: string, typing: () => Typing): Found {
  const names = given.map((known) => K.stringOf([known]));
  if (names.every((own) => own !== null && !isSameName(own, name))) return NOT_THERE;
  const isPresent = names.every((own) => own !== null && isSameName(own, name));
  return { ...typing(), isPresent };
}
