/** The members of a plain `Enum`, which equal only themselves. */

import type { Value } from "../../../compiler/lowering/model.js";
import { refuse } from "../../../compiler/refusal.js";
import { bool, FALSE, integer, text } from "../../../compiler/terms/build.js";
import type { PyObject } from "../library/domain.js";
import { externalName } from "./queries.js";
import type * as Ast from "../syntax/ast.js";
import { stringValue } from "../syntax/walk.js";
import { isSameConstant } from "./constants.js";

interface Member extends PyObject {
  readonly owner: Ast.Node;
  readonly label: string;
  readonly value: () => Value;
}

function isMember(value: Value | undefined): value is Member {
  return value?.kind === "native" && "owner" in value;
}

const compare: PyObject["operate"] = (operator, [a, b]) => {
  if (operator !== "==" && operator !== "is") return null;
  if (!isMember(a) || !isMember(b) || a.owner !== b.owner)
    return [a, b].every((side) => isMember(side) || side?.kind !== "native") ? FALSE : null;
  // Two names with one value are one member.
  return bool(a.label === b.label || isSameConstant(a.value(), b.value()));
};

export function enumMember(
  owner: Ast.ClassDef | Ast.Call,
  label: string,
  value: () => Value,
): Value {
  const isPlain =
    owner.type === "Call" ||
    (owner.bases.length === 1 &&
      owner.bases.every((base) => externalName(base) === "enum.Enum") &&
      !owner.body.some(
        (statement) => statement.type === "FunctionDef" && statement.name.id.startsWith("_"),
      ));
  if (!isPlain)
    refuse(`a member of \`${owner.name.id}\`, which is more than a plain Enum, has no translation`);
  const attribute = (name: string): Value => {
    if (name === "name") return text(label);
    return name === "value" ? value() : refuse(`an Enum's \`${name}\` has no translation`);
  };
  const member: Member = {
    kind: "native",
    name: "Enum",
    owner,
    label,
    value,
    member: attribute,
    operate: compare,
  };
  return member;
}

/** `Enum("Scale", ["SMALL", "LARGE"])`. */
export function functionalEnum(node: Ast.Call): Value | null {
  const [, listed, other] = node.args;
  if (!listed || other || node.keywords.length > 0) return null;
  const names =
    listed.type === "List" || listed.type === "Tuple"
      ? listed.elts.map(stringValue)
      : stringValue(listed)
          ?.split(/[\s,]+/)
          .filter(Boolean);
  const member = (name: string): Value => {
    const position = names?.includes(null) ? -1 : (names?.indexOf(name) ?? -1);
    return position < 0
      ? refuse(`the Enum has no known member \`${name}\``)
      : enumMember(node, name, () => integer(position + 1));
  };
  return { kind: "native", name: "class", member };
}
