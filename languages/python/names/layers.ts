/** The containers and functions that wrap a value as it is followed. */
import type * as Ast from "../syntax/ast.js";

/** One layer around the value. `any` is a container of unknown shape; `result` is a function. */
export interface Layer {
  readonly kind: "sequence" | "mapping" | "keys" | "any" | "result";
  /** The index or key, if it is known. */
  readonly key?: Ast.ConstantValue;
}

/** What holds the value at some place: nothing, or layers with the outermost first. */
export interface Carrier {
  readonly layers: readonly Layer[];
  /** Whether nothing else can be in the value's stead. */
  readonly isExclusive: boolean;
}

export const SEQUENCE: Layer = { kind: "sequence" };

export function wrapped({ layers }: Carrier, ...outer: Layer[]): Carrier {
  return { layers: [...outer, ...layers], isExclusive: false };
}

export function unwrapped({ layers }: Carrier): Carrier {
  return { layers: layers.slice(1), isExclusive: false };
}

export function shared({ layers }: Carrier): Carrier {
  return { layers, isExclusive: false };
}

export function keyOf(node: Ast.Expression | null | undefined): Pick<Layer, "key"> {
  return node?.type === "Constant" && typeof node.value === "string" ? { key: node.value } : {};
}

/** What iterating gives, or null if the value isn't among it. */
export function iterated(carrier: Carrier): Carrier | null {
  return carrier.layers[0]?.kind === "mapping" ? null : unwrapped(carrier);
}

export function itemAt(carrier: Carrier, index: Ast.Expression | undefined): Carrier | null {
  const [{ kind, key } = SEQUENCE] = carrier.layers;
  const isOther =
    key !== undefined && index?.type === "Constant" && String(index.value) !== String(key);
  return kind === "keys" || isOther ? null : unwrapped(carrier);
}
