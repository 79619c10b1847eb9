/** `node --expose-gc dist/bench/habits.js`: the loops that the rules report, on the engine. */

import { type Column, createDataFrame, type DataFrame, trim, udf } from "../engine/index.js";
import { bestTimes } from "./measure.js";

function compare(title: string, ways: Readonly<Record<string, () => DataFrame>>): void {
  const times = bestTimes(Object.values(ways).map((way) => () => way().toTable()));
  const cells = Object.keys(ways).map((name, index) => {
    const [first = NaN, time = NaN] = [times[0], times[index]];
    return `${name} ${time.toFixed(1)} ms (${(first / time).toFixed(1)}x)`;
  });
  console.log(`${title}: ${cells.join(", ")}`);
}

function tableOf(
  names: readonly string[],
  length: number,
  cell: (row: number) => string,
): DataFrame {
  const rows = Array.from({ length }, (_, row) => names.map(() => cell(row)));
  return createDataFrame(rows, names.map((name) => `${name} string`).join());
}

function byHalves(frames: readonly DataFrame[]): DataFrame {
  if (frames.length === 1) return frames[0] as DataFrame;
  const half = Math.floor(frames.length / 2);
  return byHalves(frames.slice(0, half)).union(byHalves(frames.slice(half)));
}

for (const count of [10, 100]) {
  const frames = Array<DataFrame>(count).fill(tableOf(["a", "b"], 1000, String));
  compare(`union of ${count}, 1,000 rows each`, {
    loop: () => frames.reduce((all, frame) => all.union(frame)),
    halves: () => byHalves(frames),
  });
}

for (const count of [10, 100]) {
  const names = Array.from({ length: count }, (_, index) => `c${index}`);
  const table = tableOf(names, 1000, (row) => ` ${row} `);
  const columns: Record<string, Column> = Object.fromEntries(
    names.map((name) => [name, trim(name)]),
  );
  compare(`${count} columns, 1,000 rows`, {
    loop: () => names.reduce((frame, name) => frame.withColumn(name, trim(name)), table),
    withColumns: () => table.withColumns(columns),
  });
}

const parse = (raw: string): Record<string, string> => JSON.parse(raw) as Record<string, string>;
const records = tableOf(["raw"], 50_000, (row) => JSON.stringify({ a: `a${row}`, b: "b", c: "c" }));
compare("3 fields of JSON with 3 keys", {
  "three UDFs": () =>
    records.select(["a", "b", "c"].map((key) => udf((raw: string) => parse(raw)[key])("raw"))),
  "one struct": () =>
    records
      .withColumn("s", udf(parse, "struct<a: string, b: string, c: string>")("raw"))
      .select("s.*"),
});
