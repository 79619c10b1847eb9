/** A long PySpark module. */

import type { Job } from "./job.js";

const HEAD = `"""Cleans the day's orders, and builds the tables of the sales report."""

# unudf: columns amount double, quantity int, email string, country string, ordered_on date
import re
from datetime import date

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, DoubleType, IntegerType, StringType

from geocoding import look_up
`;

const UDFS = `

LARGE_ORDER_$N = 50$N
REGIONS_$N = {"DE": "emea", "FR": "emea", "US": "amer", "BR": "amer", "JP": "apac$N"}


@F.udf(StringType())
def order_size_$N(amount):
    """The band of an order, as the report groups them."""
    if amount is None:
        return "unknown"
    if amount < 2$N:
        return "small"
    elif amount < LARGE_ORDER_$N:
        return "medium"
    return "large"


def domain_of_$N(email):
    if not email or "@" not in email:
        return "none$N"
    # Some shops send the address with spaces around it.
    domain = email.strip().split("@")[-1]
    return domain.lower()


domain_udf_$N = F.udf(domain_of_$N, StringType())
region_$N = F.udf(lambda country: REGIONS_$N.get(country, "other"), StringType())


@F.udf(returnType=DoubleType())
def net_price_$N(amount, quantity):
    if amount is None or not quantity:
        return None
    price = amount / quantity
    if quantity >= 1$N:
        price = price * 0.9
    return price


@F.udf(StringType())
def clean_phone_$N(phone):
    if phone is None:
        return None
    digits = re.sub(r"[^0-9]", "", phone)
    if len(digits) == 11 and digits.startswith("$N"):
        digits = digits[1:]
    return f"({digits[:3]}) {digits[3:6]}-{digits[6:]}" if len(digits) == 10 else None


@F.udf(BooleanType())
def is_weekend_$N(day: date) -> bool:
    return day is not None and day.weekday() >= 5 and day.year > 200$N


@F.udf(IntegerType())
def count_tags_$N(tags):
    total = 0
    for tag in tags or []:
        if tag.startswith("promo$N"):
            total += 1
    return total


@F.udf(StringType())
def city_$N(address):
    try:
        return look_up(address, retries=$N).city
    except TimeoutError:
        return None


def enrich_$N(orders: DataFrame) -> DataFrame:
    """Adds the columns that the report groups by."""
    return (
        orders.withColumn("size", order_size_$N(F.col("amount")))
        .withColumn("domain", domain_udf_$N("email"))
        .withColumn("region", region_$N(F.col("country")))
        .withColumn("net_price", net_price_$N("amount", "quantity"))
        .withColumn("phone", clean_phone_$N("phone"))
        .withColumn("is_weekend", is_weekend_$N("ordered_on"))
        .withColumn("promotions", count_tags_$N("tags"))
        .withColumn("city", city_$N("address"))
    )
`;

const PLAIN = `

def summarize_$N(orders: DataFrame, customers: DataFrame, since: str) -> DataFrame:
    """One row for each customer and month, with the change from the month before."""
    recent = orders.filter((F.col("ordered_on") >= since) & (F.col("quantity") > $N))
    joined = recent.join(F.broadcast(customers), on="customer_id", how="left")
    monthly = joined.groupBy("customer_id", F.trunc("ordered_on", "month").alias("month")).agg(
        F.sum("amount").alias("revenue"),
        F.countDistinct("order_id").alias("orders"),
        F.max("ordered_on").alias("last_order"),
    )
    by_month = Window.partitionBy("customer_id").orderBy("month")
    return monthly.select(
        "*",
        (F.col("revenue") - F.lag("revenue").over(by_month)).alias("change"),
        F.when(F.col("orders") > 1$N, "frequent").otherwise("occasional").alias("segment"),
    )


def publish_$N(table: DataFrame, root: str, options: dict) -> None:
    missing = [name for name in options.get("required", []) if name not in table.columns]
    if missing:
        raise ValueError(f"table $N lacks {', '.join(missing)}")
    writer = table.repartition(options.get("files", 8)).write.mode("overwrite")
    for key, value in options.get("writer", {}).items():
        writer = writer.option(key, value)
    writer.partitionBy("month").parquet(f"{root}/summary_$N")
`;

export const PYTHON_JOB: Job = {
  name: "job.py",
  languageId: "python",
  head: HEAD,
  udfs: UDFS,
  plain: PLAIN,
  spots: {
    "in a comment at the top": "of the sales report",
    "in a function with no UDF": "table 7 lacks",
    "in a function that calls UDFs": 'withColumn("net_price',
    "in a constant that a UDF reads": '"JP": "apac2',
    "in a UDF whose types are known": 'return "none2',
    "in a UDF whose types are guessed": 'tag.startswith("promo2',
  },
};
