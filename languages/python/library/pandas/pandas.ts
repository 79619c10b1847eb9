/** The functions of the pandas module. */

import { isTerm } from "../../../../compiler/lowering/values.js";
import type { Value, Run } from "../../../../compiler/lowering/model.js";
import { refuse } from "../../../../compiler/refusal.js";
import { fails, holds, NULL } from "../../../../compiler/terms/build.js";
import { constantText, take } from "../arguments.js";
import { classOf, describe, isNone } from "../classes.js";
import type { Builtin, Domain } from "../domain.js";
import { boolCell, type Cell } from "../numpy/cells.js";
import { isScalar } from "../numpy/elementwise.js";
import { constantCell } from "./changes.js";
import { forWholeBatch, inferCell, isMissingElement } from "./elements.js";
import { frameOf } from "./frames.js";
import { SERIES_OPERATORS } from "./members.js";
import { convertSeries, missingRows } from "./methods.js";
import { rowsIn } from "./rows.js";
import { isSeries, seriesOf } from "./series.js";

const SCALARS = "NoneType bool int float str bytes date datetime Timestamp Decimal dict".split(" ");

function cellOfData(data: Value, run: Run): Cell {
  if (isSeries(data)) return data.cell;
  const rows = rowsIn(data) ?? refuse(`a Series made of ${describe(data)} has no translation`);
  return inferCell(
    rows((item) => item, run),
    run,
  );
}

/** Every Series of a batch has the index 0, 1, 2…, so passing one on changes nothing. */
const newSeries: Builtin = (args, run) => {
  const [data, index = NULL, dtype = NULL] = take(args, "=data", "=index?", "=dtype?", "=name?");
  if (!isNone(index) && classOf(index) !== "Index") refuse("this index has no translation");
  return forWholeBatch(() => {
    const isConstant = !isNone(index) && isTerm(data);
    const cell = isConstant ? constantCell(data) : cellOfData(data, run);
    if (isNone(dtype)) return seriesOf(cell);
    const converted = convertSeries(cell, dtype, run);
    // The constructor raises where `astype` would cut off a fraction, and keeps None.
    const isPlain = converted.kind === "float" || converted.kind === cell.kind;
    return isPlain && converted.kind !== "str"
      ? seriesOf(converted)
      : refuse("a Series that is given this dtype has no translation");
  }, run);
};

const newFrame: Builtin = (args, run) => {
  const [data] = take(args, "=data");
  if (data.kind !== "mapping") refuse(`a DataFrame made of ${describe(data)} has no translation`);
  const columns = data.entries.map(
    ([name, column]) =>
      [constantText(name, "the name of a column", run), cellOfData(column, run)] as const,
  );
  return frameOf(new Map(columns));
};

function missingTest(isWanted: boolean): Builtin {
  return (args, run) => {
    const [value] = take(args, "=obj");
    const decide = isWanted ? holds : fails;
    if (isSeries(value)) return seriesOf(boolCell(decide(missingRows(value.cell))), value.name);
    if (classOf(value) === "list") run.fit.unlikely();
    if (!isScalar(value) && !SCALARS.includes(classOf(value)))
      refuse(`\`pd.isna\` of ${describe(value)} has no translation`);
    return decide(isMissingElement(value));
  };
}

export const PANDAS: Domain = {
  operators: SERIES_OPERATORS,
  functions: {
    "pandas.DataFrame": newFrame,
    "pandas.Series": newSeries,
    "pandas.isna": missingTest(true),
    "pandas.isnull": missingTest(true),
    "pandas.notna": missingTest(false),
    "pandas.notnull": missingTest(false),
  },
};
