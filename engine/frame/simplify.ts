/** Rewrites that keep every value and every failure, and save the fused loop work. */

import { castNode } from "../casts/cast.js";
import { applyNode, constantNode } from "../resolved.js";
import type { Resolved } from "../resolved.js";
import type { Settings } from "../settings.js";
import { DOUBLE, INTEGRAL_BITS, isIntegral } from "../types.js";
import type { DataType } from "../types.js";
import { rewriter, UDF_STRUCT } from "./plan.js";

/** A bigint as the nearest double, which V8 computes with many times faster. */
interface Approximation {
  readonly node: Resolved;
  /** The most that its magnitude can be. Up to 2^53, the double is exact. */
  readonly bound: number;
}

const EXACT = Number.MAX_SAFE_INTEGER;
const ARITHMETIC = ["+", "-", "*"];
const COMPARISONS = ["=", "<", "<=", ">", ">="];

function inlined(
  name: string,
  type: DataType,
  args: readonly Resolved[],
  inline: (...args: string[]) => string,
): Resolved {
  return applyNode(`${name} on whole doubles`, args, { type, nulls: "strict", inline });
}

export function simplifier(settings: Settings): (node: Resolved) => Resolved {
  const approximations = new Map<Resolved, Approximation>();
  const exactly = (node: Resolved): Approximation | undefined => {
    const found = approximations.get(node);
    return found && found.bound <= EXACT ? found : undefined;
  };

  const approximate = (node: Resolved): Approximation | undefined => {
    if (node.kind === "constant" && node.value !== null) {
      return {
        node: constantNode(Number(node.value), DOUBLE),
        bound: Math.abs(Number(node.value)),
      };
    }
    const [first] = node.args;
    if (node.kind !== "apply" || !first) return undefined;
    if (node.name === "cast" && isIntegral(first.type)) {
      const size = first.kind === "constant" ? Math.abs(Number(first.value)) : undefined;
      const bound = size ?? 2 ** (INTEGRAL_BITS[first.type.kind] - 1);
      return { node: castNode(first, DOUBLE, settings), bound };
    }
    if (node.name === "floor" || node.name === "ceil") {
      const round = node.name === "floor" ? Math.floor : Math.ceil;
      const toBigint = node.kernel.run as (value: number) => bigint;
      const run = (x: number): number => (Math.abs(x) < EXACT ? round(x) + 0 : Number(toBigint(x)));
      const kernel = { type: DOUBLE, nulls: "strict", run } as const;
      return { node: applyNode(`${node.name} as a double`, [first], kernel), bound: 2 ** 63 };
    }
    const [a, b] = node.args.map(exactly);
    if (!a || !b || !ARITHMETIC.includes(node.name)) return undefined;
    const bound = node.name === "*" ? a.bound * b.bound : a.bound + b.bound;
    // Adding zero turns -0 into 0.
    const result = inlined(
      node.name,
      DOUBLE,
      [a.node, b.node],
      (x, y) => `${x} ${node.name} ${y} + 0`,
    );
    return bound < 2 ** 63 ? { node: result, bound } : undefined;
  };

  /** A use of bigints that can do with their doubles. */
  const withoutBigints = (node: Resolved, name: string): Resolved | undefined => {
    const [a, b] = node.args.map(exactly);
    if (COMPARISONS.includes(name) && a && b) {
      const symbol = name === "=" ? "===" : name;
      return inlined(name, node.type, [a.node, b.node], (x, y) => `${x} ${symbol} ${y}`);
    }
    const operand = name === "cast" ? approximations.get(node.args[0] as Resolved) : undefined;
    if (!operand) return undefined;
    if (node.type.kind === "double") return operand.node;
    if (node.type.kind === "string" && a)
      return inlined(name, node.type, [a.node], (x) => `"" + ${x}`);
    // Without ANSI mode a bigint wraps, and a double does not.
    return node.type.kind === "int" && settings.ansi
      ? castNode(operand.node, node.type, settings)
      : undefined;
  };

  return rewriter((node) => {
    const approximation = node.type.kind === "bigint" ? approximate(node) : undefined;
    if (approximation) approximations.set(node, approximation);
    if (node.kind !== "apply") return node;
    const [operand] = node.args;
    const field = /^field (\d+)$/.exec(node.name);
    if (field && operand?.kind === "apply" && ["struct", UDF_STRUCT].includes(operand.name)) {
      return operand.args[Number(field[1]) + (operand.name === UDF_STRUCT ? 1 : 0)] as Resolved;
    }
    return withoutBigints(node, node.name) ?? node;
  });
}
