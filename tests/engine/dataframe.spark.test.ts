import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { afterAll, beforeAll, expect, test } from "@jest/globals";
import * as F from "unudf/engine";

import { createHashdiffCol, createTrimmedCol } from "../../examples/creators.js";
import { askSpark } from "../support/spark.js";

const { col } = F;

/** The same table on both sides: each row is a list of SQL expressions. */
function table(names: string[], rows: string[][]) {
  const selects = rows.map((row) => row.map((cell, i) => `${cell} AS ${names[i]}`));
  const one = F.createDataFrame([[]], { kind: "struct", fields: [] });
  return {
    frame: selects.map((cells) => one.selectExpr(...cells)).reduce((a, b) => a.union(b)),
    sql: `SELECT * FROM VALUES ${rows.map((row) => `(${row.join()})`).join()} t(${names.join()})`,
  };
}

const SALES = table(
  ["id", "city", "price", "weight", "tags"],
  [
    ["1", "' Oslo '", "1.50", "0.5D", "array('a', 'b')"],
    ["2", "'東京\\n'", "20.25", "1e7D", "array()"],
    ["2", "' Oslo '", "NULL", "CAST('NaN' AS double)", "array(NULL)"],
    ["NULL", "NULL", "3.00", "NULL", "NULL"],
  ],
);
const SHOPS = table(
  ["id", "size"],
  [
    ["2L", "10"],
    ["2L", "30"],
    ["5L", "20"],
    ["NULL", "1"],
  ],
);
const [sales, shops] = [SALES.frame, SHOPS.frame];

const STORED = table(
  ["t", "n", "small", "wide", "day", "at", "bytes", "ok", "f", "nested", "dict", "pairs"],
  [
    [
      ...["-1Y", "9007199254740993L", "-1.25", "-12345678901234567890.123456789"],
      ...["DATE '2024-02-29'", "TIMESTAMP '1969-12-31 23:59:59.999999'", "X'ff00'", "true", "0.1F"],
      "array(array('é', NULL), NULL, array())",
      "map(2, array(1.5D), 1, NULL)",
      "array(named_struct('a', 1, 'b', map('k', 'v')), NULL)",
    ],
    [...Array<string>(9).fill("NULL"), "array()", "map()", "array()"],
    Array<string>(12).fill("NULL"),
  ],
);

const creators = [
  createTrimmedCol("city", "CITY"),
  createHashdiffCol(["id", "city", "price", "weight"]),
];
const JOINS = ["inner", "left", "right", "full", "semi", "anti"] as const;

const QUERIES: Record<string, [F.DataFrame, string]> = {
  "hand-written creators": [
    sales.select(creators),
    `SELECT ${creators.map((c) => c.toSql()).join()} FROM sales`,
  ],
  "generated names": [
    sales.select(F.upper("city"), col("id").plus(1), col("id").isNull(), col("ID").cast("string")),
    "SELECT upper(city), id + 1, id IS NULL, CAST(ID AS string) FROM sales",
  ],
  "withColumns, drop and a struct's star": [
    sales
      .withColumns({ id: col("id").multiply(2), s: F.struct("id", "price") })
      .drop("tags")
      .select("id", "s.*"),
    "SELECT id * 2 AS id, id, price FROM sales",
  ],
  explode: [
    sales.select("id", F.explode("tags").alias("tag")),
    "SELECT id, explode(tags) AS tag FROM sales",
  ],
  explodeOuter: [
    sales.select(F.explodeOuter("tags"), "id"),
    "SELECT explode_outer(tags), id FROM sales",
  ],
  posexplode: [
    shops.select(F.posexplode(F.map("size", "id"))),
    "SELECT posexplode(map(size, id)) FROM shops",
  ],
  inline: [
    shops.select(F.inline(F.array(F.struct("id", "size")))),
    "SELECT inline(array(struct(id, size))) FROM shops",
  ],
  unionByName: [
    sales.select("price", "id").unionByName(shops, { allowMissingColumns: true }),
    "SELECT price, id, NULL AS size FROM sales UNION ALL SELECT NULL, id, size FROM shops",
  ],
  distinct: [sales.select("city").distinct(), "SELECT DISTINCT city FROM sales"],
  groupBy: [
    sales
      .groupBy("city")
      .agg(
        F.count("*"),
        F.countDistinct("id"),
        F.sum("id").plus(1),
        F.sum("price"),
        F.avg("price"),
        F.avg("id"),
        F.min("weight"),
        F.max("weight"),
      ),
    `SELECT city, count(*), count(DISTINCT id), sum(id) + 1, sum(price), avg(price), avg(id),
      min(weight), max(weight) FROM sales GROUP BY city`,
  ],
  "agg of lists": [
    shops.agg(
      F.collectList("id"),
      F.sortArray(F.collectSet("id")).alias("set"),
      F.first("size"),
      F.last("id"),
    ),
    "SELECT collect_list(id), sort_array(collect_set(id)) AS `set`, first(size), last(id) FROM shops",
  ],
  "agg of no rows": [
    shops.filter("size < 0").agg(F.count("id"), F.sum("id")),
    "SELECT count(id), sum(id) FROM shops WHERE size < 0",
  ],
  "ordered and limited": [
    sales.orderBy(F.desc("id"), "weight").limit(3),
    "SELECT * FROM sales ORDER BY id DESC, weight LIMIT 3",
  ],
  ...Object.fromEntries(
    JOINS.map((how) => [
      `${how} join`,
      [sales.join(shops, "id", how), `SELECT * FROM sales ${how} JOIN shops USING (id)`],
    ]),
  ),
  "join on a condition": [
    sales.join(shops.toDF("shop", "size"), F.expr("shop = id AND size > price"), "full"),
    "SELECT * FROM sales FULL JOIN (SELECT id AS shop, size FROM shops) ON shop = id AND size > price",
  ],
};

const folder = mkdtempSync(join(tmpdir(), "unudf-parquet-"));
let answers: Record<string, { dtypes: string[][]; shown: string }>;

beforeAll(async () => {
  const queries = Object.entries(QUERIES).map(([name, [, sql]]) => [name, sql]);
  answers = (await askSpark("4.3", fileURLToPath(new URL("queries.py", import.meta.url)), {
    views: { sales: SALES.sql, shops: SHOPS.sql },
    parquet: { query: STORED.sql, path: join(folder, "stored") },
    queries: Object.fromEntries([...queries, ["parquet", STORED.sql]]),
  })) as typeof answers;
});
afterAll(() => rmSync(folder, { recursive: true }));

function expectAsOnSpark(name: string, frame: F.DataFrame) {
  const linesOf = (shown = "") => {
    const lines = shown.trim().split("\n");
    return name.startsWith("ordered") ? lines : lines.sort();
  };
  expect(frame.dtypes).toEqual(answers[name]?.dtypes);
  expect(linesOf(frame.showString(100, 70))).toEqual(linesOf(answers[name]?.shown));
}

test.each(Object.entries(QUERIES))(
  "%s: the same names, types and rows as Spark",
  (name, [frame]) => {
    expectAsOnSpark(name, frame);
  },
);

test("Parquet that Spark wrote is read exactly", async () => {
  expectAsOnSpark("parquet", await F.readParquet(join(folder, "stored")));
});
