/** Where the options of a UDF are written. */
import type * as Ast from "../syntax/ast.js";
import { makerNamedBy, withoutModifier } from "./makers.js";
import type { UdfSite } from "./site.js";

export interface MakerCall {
  readonly callee: Ast.Expression;
  /** Null for a bare `@udf`. */
  readonly call: Ast.Call | null;
  /** Whether the function comes afterwards, as for a decorator. */
  readonly isDeferred: boolean;
}

/** Null where the options are elsewhere, as for a decorator that is kept in a variable. */
export function makerCallOf({ node, form }: UdfSite): MakerCall | null {
  const written =
    node.type === "Decorator" ? node.value : node.type === "Call" ? withoutModifier(node) : node;
  if (written.type !== "Call")
    return makerNamedBy(written) && { callee: written, call: null, isDeferred: true };
  const call = form === "call" && written.func.type === "Call" ? written.func : written;
  if (form !== "register" && !makerNamedBy(call.func)) return null;
  return { callee: call.func, call, isDeferred: form === "decorator" || call !== written };
}
