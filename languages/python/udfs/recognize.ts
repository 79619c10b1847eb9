/** Which values are UDFs. */
import { isBuiltinDecorator, resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { type Construction, withoutModifier } from "./makers.js";
import { evaluate, rootEnvironment } from "./values/evaluate.js";
import type { Environment, Known } from "./values/known.js";
import { constructionBy } from "./wrappers.js";

/** The construction of a value, if it is a UDF. */
export function constructionOf(known: Known): Construction | null {
  if (known.kind === "decorated") {
    const decorator = known.node.decorators.find(
      (each) => !isBuiltinDecorator(each, "staticmethod"),
    );
    return decorator
      ? constructionBy(decorator, decorator.value, rootEnvironment(decorator))
      : null;
  }
  if (known.kind !== "code" || known.node.type !== "Call") return null;
  const call = withoutModifier(known.node);
  return constructionBy(call, call.func, known.environment.root);
}

/** The constructions of all that an expression may be, or null if it may be anything but a UDF. */
export function udfsDenotedBy(node: Ast.Expression, environment?: Environment): UdfValue[] | null {
  if (node.type === "Attribute" && resolve(node).kind === "external") return null;
  const values = evaluate(node, environment).map((known) => {
    const construction = constructionOf(known);
    return (
      construction && {
        construction,
        environment: known.kind === "code" ? known.environment : rootEnvironment(node),
      }
    );
  });
  return values.length > 0 && values.every((value) => value !== null) ? values : null;
}

export interface UdfValue {
  readonly construction: Construction;
  readonly environment: Environment;
}

/** The UDF that `spark.udf.register(name, udf)` is given. */
export function registeredUdf(construction: Construction): UdfValue | null {
  const fn = construction.maker === "register" ? construction.function : null;
  const values = fn && fn.type !== "FunctionDef" ? udfsDenotedBy(fn) : null;
  const [first] = values ?? [];
  return first && values?.length === 1 && first.construction !== construction ? first : null;
}
