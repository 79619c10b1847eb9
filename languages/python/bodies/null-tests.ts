/** Tests for NULL in DataFrame code, told by how they are written. */
import { moduleOf, textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { ancestorsOf, enclosingFunction, findAll, stringValue } from "../syntax/walk.js";

/** What keeps NULL from a UDF only by luck, since Spark may run the UDF first. */
export type FalseGuard = "when" | "filter";

/** Whether the code has these words. Any code may mention a name that isn't known. */
export function mentions(node: Ast.Node, words: string | null): boolean {
  const spaced = (text: string): string => ` ${text.toLowerCase().replace(/\P{IDC}+/gu, " ")} `;
  return words === null || spaced(textOf(node)).includes(spaced(words));
}

export function testsForNull(node: Ast.Node, name: string | null): boolean {
  const inText = (text: Ast.Constant): boolean =>
    /\bis\s+not\s+null\b/i.test(stringValue(text) ?? "") && mentions(text, name);
  const byMethod = (test: Ast.Attribute): boolean =>
    /^is(Not)?Null$/.test(test.attr) && mentions(test.value, name);
  return findAll(node, "Attribute").some(byMethod) || findAll(node, "Constant").some(inText);
}

function isNullFilter(call: Ast.Call, method: string, name: string | null): boolean {
  const given = [...call.args, ...call.keywords];
  if (/^(filter|where)$/.test(method)) return given.some((each) => testsForNull(each, name));
  const isDrop =
    method === "dropna" || (method === "drop" && /\.na\s*\.drop$/.test(textOf(call.func)));
  return isDrop && (given.length === 0 || given.some((each) => mentions(each, name)));
}

/** Whether the function that holds the call drops the NULLs of any column before it. */
export function followsNullFilter(call: Ast.Call): boolean {
  return findAll(enclosingFunction(call) ?? moduleOf(call).tree, "Call").some(
    (each) =>
      each.end < call.start &&
      each.func.type === "Attribute" &&
      isNullFilter(each, each.func.attr, null),
  );
}

/** The `when` or the filter that holds both the call and a test of this column. */
export function guardAround(call: Ast.Call, name: string | null): FalseGuard | null {
  for (const above of ancestorsOf(call)) {
    if (above.type !== "Call") continue;
    const method = above.func.type === "Attribute" ? above.func.attr : textOf(above.func);
    if (/^(when|otherwise)$/.test(method) && testsForNull(above, name)) return "when";
    if (isNullFilter(above, method, name)) return "filter";
  }
  return null;
}
