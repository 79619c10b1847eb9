import type { Claim, Occurrence } from "../../occurrences.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";

export function occurrenceAt(node: Ast.Node, claim: Claim, what: string): Occurrence {
  return { claim, what, path: moduleOf(node).path, offset: node.start };
}

/** The last name of what a call calls: `object` for `mock.patch.object(…)`. */
export function calleeWord({ func }: Ast.Call): string {
  return func.type === "Attribute" ? func.attr : func.type === "Name" ? func.id : "";
}

/** Whether a call replaces an attribute, as those of `unittest.mock` and pytest do. */
export function isPatch(call: Ast.Call | null): boolean {
  return (
    call !== null &&
    /^(\w*patch|object|multiple|dict|[sd]e[tl]attr|setitem|spy)$/.test(calleeWord(call))
  );
}
