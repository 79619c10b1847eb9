/** A long run: `npx tsx tests/typescript/fuzz/main.ts [programs] [first seed]`. */

import { compareSeed } from "./compare.js";

const BATCH = 100;
const [count = 20_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const total = { programs: 0, safe: 0, unsafe: 0, refused: 0, faults: 0 };

for (let seed = firstSeed; total.programs < count; seed++) {
  const { safe, unsafe, refused, faults } = compareSeed(seed, BATCH);
  faults.forEach((fault) => console.log(fault));
  total.programs += BATCH;
  total.safe += safe;
  total.unsafe += unsafe;
  total.refused += refused;
  total.faults += faults.length;
  if (total.programs % 500 === 0 || total.programs >= count) console.log(JSON.stringify(total));
}
process.exitCode = total.faults > 0 ? 1 : 0;
