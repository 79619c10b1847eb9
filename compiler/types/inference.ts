/** Tells from the operations on the inputs which of their classes needn't be lowered. */

import type { DataType } from "../../engine/types.js";
import { spend } from "../budget.js";
import { startRun } from "../lowering/lower.js";
import { isTerm } from "../lowering/values.js";
import type { Place } from "../refusal.js";
import type { Tools } from "../tools.js";
import type { Udf } from "../udf.js";
import { type ClassFacts, TYPE_ERROR } from "./class-facts.js";
import { type Operand, type Operations, operationsOf } from "./operations.js";

/** What lowering would find. `inputs` are those whose types are at fault. */
export type Prediction =
  | { readonly verdict: "mistyped"; readonly inputs: readonly number[]; readonly place: Place }
  | { readonly verdict: "misfit" };

/** Given one type for each input. Null where it takes lowering to tell. */
export type Inference = (types: readonly DataType[]) => Prediction | null;

export function inferClasses(udf: Udf, tools: Tools): Inference {
  const isGuessed = udf.calls.flat().some(({ guessed, annotated }) => guessed && !annotated);
  if (!isGuessed) return () => null;
  const run = startRun(udf.semantics, tools);
  const entry = udf.entry(run);
  if (!entry) return () => null;
  const { classes } = udf.semantics;
  const operations = operationsOf(entry.body, entry.inputs, classes, run);
  return (types) => predict(operations, classes, types, udf.declared);
}

function predict(
  { all, result }: Operations,
  facts: ClassFacts,
  types: readonly DataType[],
  declared: DataType,
): Prediction | null {
  // A bare NULL is never present.
  if (types.some(({ kind }) => kind === "void")) return null;
  const inferred = new Map<Operand, string>();
  const classOf = (operand: Operand): string | null => {
    const type = operand.isInput && types[operand.inputs[0] ?? -1];
    if (type) return facts.ofType(type);
    const { value } = operand;
    if (!value) return inferred.get(operand) ?? null;
    return isTerm(value)
      ? facts.ofTerm(value)
      : value.kind === "native"
        ? facts.ofNative(value.name)
        : null;
  };

  for (const operation of all) {
    spend(1);
    const classes = operation.operands.map(classOf);
    const found = classes.every((each) => each !== null) ? operation.infer(classes) : null;
    if (found === null) return null;
    if (found === TYPE_ERROR)
      return { verdict: "mistyped", inputs: operation.inputs, place: operation.place };
    inferred.set(operation, found);
  }
  const returned = result && classOf(result);
  return returned && facts.misfits(returned, declared) ? { verdict: "misfit" } : null;
}
