/** `npm run bench [-- NAME [ROWS]]`: each seed job as a UDF, as its creator, and as a plain loop. */

import { read, type Table, type Vector } from "../engine/execution/vector.js";
import { createDataFrame, type DataFrame } from "../engine/index.js";
import { type Case, CASES, type Output } from "./cases.js";
import { loadJob } from "./jobs.js";
import { bestTimes, geometricMean, retainedBytes } from "./measure.js";

const [filter = "", rowsText = "1000000"] = process.argv.slice(2);
const ROWS = Number(rowsText);
const HEADINGS = [
  "UDF ms",
  "creator ms",
  "loop ms",
  "speed-up",
  "÷ loop",
  "10× time",
  "10× memory",
];

function frameOf({ row, schema }: Case, length: number): DataFrame {
  return createDataFrame(
    Array.from({ length }, (_, i) => row(i)),
    schema,
  );
}

/** A time means nothing unless the results agree. */
function requireSame(name: string, table: Table, outputs: readonly Output[]): void {
  outputs.forEach((output, position) => {
    const vector = table.vectors.at(position - outputs.length) as Vector;
    const other = { ...output, type: vector.type };
    for (let row = 0; row < Math.max(table.length, output.values.length); row++) {
      if (read(vector, row) !== read(other, row)) throw new Error(`${name} differs in row ${row}`);
    }
  });
}

function measure(job: Case): { times: number[]; ratios: number[] } {
  const [before, after] = [loadJob(job.name, "before"), loadJob(job.name, "after")];
  const [frame, tenth] = [frameOf(job, ROWS), frameOf(job, ROWS / 10)];
  const { vectors } = frame.toTable();
  const withUdf = (): Table => before(frame).toTable();
  const withCreator = (): Table => after(frame).toTable();
  const byHand = (): Output[] => job.byHand(vectors, ROWS);
  const onTenth = (): Table => after(tenth).toTable();

  const expected = byHand();
  requireSame(job.name, withUdf(), expected);
  requireSame(job.name, withCreator(), expected);
  const [udf = 0, creator = 0, loop = 0, small = 0] = bestTimes([
    withUdf,
    withCreator,
    byHand,
    onTenth,
  ]);
  const memory = retainedBytes(withCreator) / retainedBytes(onTenth);
  return {
    times: [udf, creator, loop],
    ratios: [udf / creator, creator / loop, creator / small, memory],
  };
}

function printRow(name: string, cells: readonly string[]): void {
  console.log(name.padEnd(26) + cells.map((cell) => cell.padStart(12)).join(""));
}

function asRatio(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

const cases = CASES.filter(({ name }) => name.includes(filter));
if (cases.length === 0 || !(Number.isInteger(ROWS / 10) && ROWS > 0)) {
  console.error("Usage: npm run bench -- [part of a job's name] [rows, a multiple of 10]");
  process.exit(2);
}
console.log(
  `${ROWS.toLocaleString("en")} rows, best processor time. 10× compares with a tenth of the rows.\n`,
);
printRow("job", HEADINGS);
const all = cases.map((job) => {
  const { times, ratios } = measure(job);
  printRow(job.name, [...times.map((time) => time.toFixed(1)), ...ratios.map(asRatio)]);
  return ratios;
});
const means = all[0]?.map((_, i) => geometricMean(all.map((ratios) => ratios[i] ?? NaN))) ?? [];
printRow("geometric mean", ["", "", "", ...means.map(asRatio)]);
