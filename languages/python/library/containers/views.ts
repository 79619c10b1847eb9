/** The views of a dict. */

import type { Value } from "../../../../compiler/lowering/model.js";
import { call, integer, NULL } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import type { PyObject } from "../domain.js";
import { type Items, sizeOf } from "../iteration.js";

/** What `keys()`, `values()` or `items()` gives. */
export function viewOf(dict: Value, name: string, items: () => Items): PyObject {
  const operate: PyObject["operate"] = (operator, [first = NULL, second], run) => {
    if (operator === "len") return sizeOf(items());
    if (operator !== "in" || second !== object) return null;
    return name === "dict_keys"
      ? run.operate("in", first, dict)
      : run.operate("in", first, { ...items(), flavor: "list" });
  };
  const truth = (): Term => call(">", sizeOf(items()), integer(0));
  const object: PyObject = { kind: "native", name, iterate: items, operate, truth };
  return object;
}
