import type { FunctionForm, Parameter } from "../../../compiler/lowering/model.js";
import { placeOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { liftGeneratorBody, yieldsOf } from "./generators.js";
import { type Lifter, refusalAt, statementAt } from "./lifter.js";

const MODES: Readonly<Record<Ast.ParameterKind, Parameter["mode"]>> = {
  "positional-only": "positional",
  positional: "either",
  variadic: "rest",
  "keyword-only": "named",
  keywords: "namedRest",
};

export function liftFunction(node: Ast.FunctionNode, lifter: Lifter): FunctionForm {
  const own = node.parameters.filter((parameter) => parameter !== lifter.surroundings.receiver);
  const fallbacks = own.map(
    (parameter) => parameter.default && lifter.expression(parameter.default),
  );
  return lifter.within(node, (locals) => {
    const parameters = own.map(({ name, kind }, i) => ({
      local: lifter.localOf(name) ?? lifter.temporary(),
      mode: MODES[kind],
      fallback: fallbacks[i] ?? null,
    }));
    const name = node.type === "Lambda" ? "<lambda>" : node.name.id;
    const form = {
      name,
      parameters,
      locals,
      place: placeOf(node),
      keepsComments: lifter.root === lifter.surroundings.entry,
    };
    if (node.type === "FunctionDef" && !node.isAsync && yieldsOf(node).length > 0)
      return { ...form, body: [liftGeneratorBody(node, lifter)] };
    if (node.type === "Lambda") {
      return {
        ...form,
        body: [statementAt(node.body, { kind: "return", value: lifter.expression(node.body) })],
      };
    }
    return {
      ...form,
      body: node.isAsync
        ? [refusalAt(node.name, "`async def` has no translation")]
        : lifter.block(node.body),
    };
  });
}
