/** What the graph knows of a UDF that a Column calls. */
import type { Udf } from "../../../job/graph.js";
import { reachable } from "../../../job/nodes.js";
import { anyOf, typed, type Typing, UNTYPED, VECTOR } from "../../../job/typings.js";
import { candidatesOf } from "../names/denotation.js";
import { moduleOf, textOf } from "../names/project.js";
import { resolve } from "../names/resolve.js";
import type * as Ast from "../syntax/ast.js";
import { findAll } from "../syntax/walk.js";
import { declaredTypeOf, generatedNameOf } from "../udfs/declaration.js";
import type { UdfValue } from "../udfs/recognize.js";
import type { Construction } from "../udfs/makers.js";
import { usesOf } from "../udfs/uses.js";
import { isVectorType } from "./transformers.js";

function typingOf({ construction, environment }: UdfValue): Typing {
  const declared = declaredTypeOf(construction, environment);
  if (declared.kind === "known") return typed(declared.type);
  return declared.expression && isVectorType(declared.expression) ? VECTOR : UNTYPED;
}

/** Whether the UDF's function, or one that it names, has the word. */
function mentions({ function: given }: Construction, word: string): boolean {
  const functionsIn = (code: Ast.Node): Ast.Node[] =>
    [...findAll(code, "Name"), ...findAll(code, "Attribute")]
      .filter(({ ctx }) => ctx === "load")
      .flatMap((name) => candidatesOf(resolve(name)))
      .flatMap((each) => (each.kind === "function" ? each.node : []));
  return (
    !given || reachable<Ast.Node>([given], functionsIn).some((code) => textOf(code).includes(word))
  );
}

/** The callee is one of these. */
export function udfOf(values: readonly UdfValue[]): Udf {
  return {
    get name() {
      const [name = null, ...others] = new Set(
        values.map(({ construction }) => generatedNameOf(construction)),
      );
      return others.length === 0 ? name : null;
    },
    get typing() {
      return anyOf(values.map(typingOf));
    },
    get isDeterministic() {
      return values.every(({ construction }) => !usesOf(construction).isNondeterministic);
    },
    mayCall: (builtin) => values.some(({ construction }) => mentions(construction, builtin)),
  };
}

/** One that is called by its name in SQL. All that is known of it is the text around `place`. */
export function registeredUdf(name: string | undefined, place: Ast.Node): Udf {
  return {
    name: null,
    registeredAs: name ?? null,
    typing: UNTYPED,
    isDeterministic: true,
    mayCall: (builtin) => moduleOf(place).text.includes(builtin),
  };
}
