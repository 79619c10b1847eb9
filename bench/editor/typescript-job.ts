/** The same job for the engine. */

import type { Job } from "./job.js";

const HEAD = `/** Cleans the day's orders, and builds the tables of the sales report. */

// unudf: columns amount double, quantity int, email string, country string
import { col, count, type DataFrame, lit, max, sum, udf, when } from "unudf/engine";
import { lookUp } from "geocoding";
`;

const UDFS = `
const LARGE_ORDER_$N = 50$N;
const REGIONS_$N = new Map([
  ["DE", "emea"],
  ["US", "amer"],
  ["JP", "apac$N"],
]);

/** The band of an order, as the report groups them. */
const orderSize$N = udf((amount: number | null) => {
  if (amount === null) return "unknown";
  if (amount < 2$N) return "small";
  return amount < LARGE_ORDER_$N ? "medium" : "large";
}, "string");

function domainOf$N(email: string | null): string {
  if (!email || !email.includes("@")) return "none$N";
  // Some shops send the address with spaces around it.
  const parts = email.trim().split("@");
  return parts[parts.length - 1].toLowerCase();
}

const domain$N = udf(domainOf$N, "string");
const region$N = udf((country: string) => REGIONS_$N.get(country) ?? "other", "string");

const netPrice$N = udf((amount: number | null, quantity: number | null) => {
  if (amount === null || !quantity) return null;
  let price = amount / quantity;
  if (quantity >= 1$N) price *= 0.9;
  return price;
}, "double");

const cleanPhone$N = udf((phone: string | null) => {
  if (phone === null) return null;
  let digits = phone.replace(/[^0-9]/g, "");
  if (digits.length === 11 && digits.startsWith("$N")) digits = digits.slice(1);
  return digits.length === 10 ? "(" + digits.slice(0, 3) + ") " + digits.slice(3) : null;
}, "string");

const isWeekend$N = udf((day: Date | null) => {
  return day !== null && [0, 6].includes(day.getUTCDay()) && day.getUTCFullYear() > 200$N;
}, "boolean");

const countTags$N = udf((tags) => {
  let total = 0;
  for (const tag of tags ?? []) {
    if (tag.startsWith("promo$N")) total++;
  }
  return total;
}, "int");

const city$N = udf((address: string) => {
  try {
    return lookUp(address, { retries: $N }).city;
  } catch {
    return null;
  }
}, "string");

/** Adds the columns that the report groups by. */
export function enrich$N(orders: DataFrame): DataFrame {
  return orders
    .withColumn("size", orderSize$N(col("amount")))
    .withColumn("domain", domain$N("email"))
    .withColumn("region", region$N(col("country")))
    .withColumn("net_price", netPrice$N("amount", "quantity"))
    .withColumn("phone", cleanPhone$N("phone"))
    .withColumn("is_weekend", isWeekend$N("ordered_on"))
    .withColumn("promotions", countTags$N("tags"))
    .withColumn("city", city$N("address"));
}
`;

const PLAIN = `
/** One row for each customer and month. */
export function summarize$N(orders: DataFrame, customers: DataFrame, since: Date): DataFrame {
  const recent = orders.filter(col("ordered_on").geq(lit(since)).and(col("quantity").gt($N)));
  const monthly = recent
    .join(customers, "customer_id", "left")
    .groupBy("customer_id", "month")
    .agg(
      sum("amount").alias("revenue"),
      count("order_id").alias("orders"),
      max("ordered_on").alias("last_order"),
    );
  const segment = when(col("orders").gt(1$N), "frequent").otherwise("occasional");
  return monthly.withColumn("segment", segment);
}

export function publish$N(table: DataFrame, required: readonly string[]): string[] {
  const missing = required.filter((name) => !table.columns.includes(name));
  if (missing.length > 0) {
    throw new Error("table $N lacks " + missing.join(", "));
  }
  return table.collect().map((row) => JSON.stringify({ ...row, table: $N }));
}
`;

export const TYPESCRIPT_JOB: Job = {
  name: "job.ts",
  languageId: "typescript",
  head: HEAD,
  udfs: UDFS,
  plain: PLAIN,
  spots: {
    "in a comment at the top": "of the sales report",
    "in a function with no UDF": "table 7 lacks",
    "in a function that calls UDFs": 'withColumn("net_price',
    "in a constant that a UDF reads": '"JP", "apac2',
    "in a UDF whose types are known": 'return "none2',
    "in a UDF whose types are guessed": 'tag.startsWith("promo2',
  },
};
