/** Modules, classes and instances, of which a UDF may read only the code. */

import type { Value, Run } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import type { PyObject } from "../library/domain.js";
import type { Denotation } from "../names/denotation.js";
import { textOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { memberOf } from "./queries.js";

export function objectOf(
  denotation: Denotation,
  reference: Ast.Expression,
  valueOf: (member: Denotation, run: Run) => Value,
): Value {
  const attribute = (name: string, run: Run): Value => {
    const found = memberOf(denotation, name);
    if (!found || !isCode(found))
      refuse(
        `\`${textOf(reference)}.${name}\` is read through another name, so a change to it can't be ruled out`,
      );
    return valueOf(found, run);
  };
  const call = (): never => refuse(`calling \`${textOf(reference)}\` has no translation`);
  const truth = (): never => refuse(`the truth of \`${textOf(reference)}\` isn't known`);
  const name = denotation.kind === "instance" ? "object" : denotation.kind;
  const object: PyObject = { kind: "native", name, member: attribute, call, truth };
  return object;
}

export function isCode({ kind }: Denotation): boolean {
  return ["function", "decorated", "external", "class", "module", "enum-member"].includes(kind);
}
