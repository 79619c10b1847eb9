/** Turns a plain Python value, which the creator reads by name, into a Column. */

import type { DataType } from "../../../engine/types.js";
import { atom, ATOM, type Code, invoke, method, operand, type Spelling } from "./code.js";
import { stringLiteral } from "./literals.js";

function isScalar(type: DataType): boolean {
  return !["array", "map", "struct"].includes(type.kind);
}

/** An array may be a list, a tuple or a set. A struct is a tuple. */
export function plainToColumn(source: Code, type: DataType, spelling: Spelling): Code {
  const call = (name: string, ...args: Code[]): Code =>
    invoke(spelling.sparkFunction(name), ...args);
  const convert = (text: string, of: DataType): Code => plainToColumn(atom(text), of, spelling);
  const receiver = operand(source, ATOM);
  switch (type.kind) {
    case "array": {
      const name = isScalar(type.element) ? "item" : "row";
      const item = convert(name, type.element).text;
      return call("array", atom(`*[${item} for ${name} in ${receiver}]`));
    }
    case "map": {
      if (isScalar(type.key) && isScalar(type.value)) {
        const item = convert("item", type.key).text;
        return call(
          "create_map",
          atom(`*[${item} for pair in ${receiver}.items() for item in pair]`),
        );
      }
      const pair = `(${convert("key", type.key).text}, ${convert("value", type.value).text})`;
      const items = `*[item for key, value in ${receiver}.items() for item in ${pair}]`;
      return call("create_map", atom(items));
    }
    case "struct": {
      const fields = type.fields.map((field, i) =>
        method(convert(`${receiver}[${i}]`, field.type), "alias", stringLiteral(field.name)),
      );
      return call("struct", ...fields);
    }
    default:
      return call("lit", source);
  }
}
