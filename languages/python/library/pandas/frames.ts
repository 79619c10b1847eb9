/** The DataFrame that stands for a struct, as an argument or a result. */

import { refuse } from "../../../../compiler/refusal.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { cast, NULL, struct } from "../../../../compiler/terms/build.js";
import type { Term } from "../../../../compiler/terms/term.js";
import { isTerm } from "../../../../compiler/lowering/values.js";
import type { StructType } from "../../../../engine/types.js";
import { constantText } from "../arguments.js";
import { isOfClass } from "../classes.js";
import type { PyObject } from "../domain.js";
import { type Cell, cellOf } from "../numpy/cells.js";
import { rowField } from "../subscripts.js";
import { conformCell } from "./results.js";
import { isSeries, seriesOf } from "./series.js";

interface Frame extends PyObject {
  readonly columns: ReadonlyMap<string, Cell>;
}

export function isFrame(value: Value): value is Frame {
  return value.kind === "native" && "columns" in value;
}

export function frameOf(columns: ReadonlyMap<string, Cell>): Frame {
  const unknown = (): never => refuse("this use of a pandas DataFrame has no translation");
  return {
    kind: "native",
    name: "DataFrame",
    columns,
    truth: unknown,
    member: unknown,
    operate(operator, [, key = NULL, column = NULL], run) {
      if (operator === "[]=" && isOfClass(key, "str") && isSeries(column)) {
        const name = constantText(key, "the name of the column", run);
        return frameOf(new Map([...columns, [name, column.cell]]));
      }
      if (operator !== "[]" || !isOfClass(key, "str")) return unknown();
      const name = constantText(key, "the name of the column", run);
      return seriesOf(columns.get(name) ?? refuse(`the DataFrame has no column \`${name}\``));
    },
  };
}

export function frameOfStruct(column: Term): Frame {
  const names = column.type.kind === "struct" ? column.type.fields.map(({ name }) => name) : [];
  const cells = names.flatMap((name) => {
    const part = rowField(column, name);
    const isFlat = part && isTerm(part) && cellOf(part).kind !== "object";
    return isFlat ? [[name, { ...cellOf(part), isLoose: true }] as const] : [];
  });
  if (cells.length < names.length)
    refuse("a struct of more than numbers and text in a pandas UDF has no translation");
  return frameOf(new Map(cells));
}

/** Spark finds each field by its name. */
export function conformFrame({ columns }: Frame, declared: StructType, run: Run): Term {
  if (columns.size !== declared.fields.length)
    refuse("it returns a DataFrame with other columns than the declared fields");
  return struct(
    declared.fields.map(({ name, type }) => {
      const cell = columns.get(name) ?? refuse(`it returns a DataFrame without \`${name}\``);
      return [name, cast(conformCell(cell, type, run), type)];
    }),
  );
}
