/** All that is known about one call of a UDF. */
import { argumentAt } from "../names/arguments.js";
import { moduleOf } from "../names/project.js";
import type * as Ast from "../syntax/ast.js";
import { destinationsOf } from "./columns/destinations.js";
import { columnNameOf, formOf } from "./columns/forms.js";
import { isNamedAsVector } from "./columns/transformers.js";
import { anyOf, type Scene, type Typing, VECTOR } from "./columns/type-sets.js";
import { typeOfColumn } from "./columns/typing.js";
import type { Making } from "./recognize.js";
import type { UdfArgument, UdfCall } from "./site.js";
import type { CallPlace } from "./uses.js";
import { evaluate, sparkFunctionOf } from "./values/evaluate.js";
import * as K from "./values/known.js";
import { environmentsAt } from "./values/variables.js";

/** One argument, in each of the scenes in which the call is made. */
interface Slot {
  readonly expression: Ast.Expression;
  readonly keyword: string | null;
  readonly repeats: boolean;
  readonly values: readonly K.Possible[];
}

export function describeCall({ node, isExclusive }: CallPlace, making: Making): UdfCall {
  const { frames, naming } = destinationsOf(node);
  const environments = environmentsAt(node);
  const scenes = environments.map((environment): Scene => {
    const possible = frames?.map((frame) => evaluate(frame, environment));
    return {
      frames: possible ? K.union(possible) : K.UNKNOWN,
      places: [node, making.node],
      ...(frames && { receivers: frames }),
    };
  });
  const slots = [...node.args, ...node.keywords].flatMap((argument) =>
    slotsOf(argument, environments),
  );
  const args = slots.map((slot) => describeArgument(slot, scenes));
  return { module: moduleOf(node), node, isExclusive, arguments: args, naming };
}

function slotsOf(
  argument: Ast.Expression | Ast.Keyword,
  environments: readonly K.Environment[],
): Slot[] {
  const isWrapped = argument.type === "Keyword" || argument.type === "Starred";
  const values = environments.map((environment) =>
    evaluate(isWrapped ? argument.value : argument, environment),
  );
  if (argument.type === "Keyword") {
    const repeats = argument.arg === null;
    const given = repeats ? values.map(() => K.UNKNOWN) : values;
    return [{ expression: argument.value, keyword: argument.arg, repeats, values: given }];
  }
  const slot = { expression: argument, keyword: null };
  if (argument.type !== "Starred") return [{ ...slot, repeats: false, values }];

  const lists = values.map(K.itemsOf);
  const [first] = lists;
  if (!first || lists.some((list) => list?.length !== first.length)) {
    return [{ ...slot, repeats: true, values: values.map(K.anyItemOf) }];
  }
  return first.map((_, index) => ({
    ...slot,
    repeats: false,
    values: lists.map((list) => list?.[index] ?? K.UNKNOWN),
  }));
}

function describeArgument({ values, ...slot }: Slot, scenes: readonly Scene[]): UdfArgument {
  const typings = scenes.map((scene, index): Typing =>
    typeOfColumn(values[index] ?? K.UNKNOWN, scene),
  );
  const all = values.flat();
  const forms = new Set(all.map(formOf));
  const names = new Set(all.map(columnNameOf));
  const columnName = names.size === 1 ? ([...names][0] ?? null) : null;
  const found = anyOf(typings);
  const isLost = !found.types && !found.kind && !found.shape;
  const isVector =
    isLost && columnName !== null && isNamedAsVector(columnName, moduleOf(slot.expression));
  const { types, kind, shape } = isVector ? VECTOR : found;
  return {
    ...slot,
    ...(shape && { shape }),
    types: types && types.length > 0 ? types : null,
    typeKind: kind,
    form: forms.size === 1 ? ([...forms][0] ?? "unknown") : "unknown",
    literal: literalOf(all),
    columnName,
  };
}

function literalOf(possible: K.Possible): Ast.Expression | null {
  const nodes = new Set(possible.map((known) => (known.kind === "code" ? known.node : null)));
  const [node] = nodes;
  if (nodes.size > 1 || node?.type !== "Call" || sparkFunctionOf(node) !== "lit") return null;
  const value = argumentAt(node, 0, "col");
  // `lit` gives a Column back as it is.
  return value && evaluate(value).every((known) => formOf(known) !== "column") ? value : null;
}
