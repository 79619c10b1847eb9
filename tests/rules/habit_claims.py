"""What the pages of the rules about DataFrame habits say of Spark, as small facts."""

from __future__ import annotations

import json
import os
import uuid
from collections.abc import Callable
from typing import Any

from local_spark import serve, start_spark
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

spark = start_spark()
CLAIMS: dict[str, Callable[[], Any]] = {}


def claim(function: Callable[[], Any]) -> None:
    CLAIMS[function.__name__] = function


def cells(frame: DataFrame) -> list[Any]:
    return [value for row in frame.collect() for value in row]


def on_one_row(function: Callable[[int], Any]) -> list[Any]:
    return cells(spark.range(1).select(F.udf(function)("id")))


@claim
def column_function_in_udf() -> Any:
    return on_one_row(lambda n: str(F.lit(n)))


@claim
def frame_in_udf() -> Any:
    other = spark.range(1)
    return on_one_row(lambda n: other.count())


@claim
def session_in_udf() -> Any:
    return on_one_row(lambda n: spark.version)


@claim
def new_session_in_udf() -> Any:
    return on_one_row(lambda n: SparkSession.builder.getOrCreate().version)


@claim
def rdd_in_udf() -> Any:
    numbers = spark.sparkContext.parallelize([1])
    return on_one_row(lambda n: numbers.count())


@claim
def owner_of_session_in_udf() -> Any:
    class Job:
        def __init__(self) -> None:
            self.spark, self.rate = spark, 2

    job = Job()
    return on_one_row(lambda n: n * job.rate)


def runs_under_filter(is_marked: bool) -> int:
    runs = spark.sparkContext.accumulator(0)

    def new_id(n: int) -> str:
        runs.add(1)
        return uuid.uuid4().hex

    udf = F.udf(new_id).asNondeterministic() if is_marked else F.udf(new_id)
    spark.range(1).withColumn("key", udf("id")).where(F.length("key") > 0).collect()
    return runs.value


@claim
def runs_for_one_row() -> Any:
    return {"plain": runs_under_filter(False), "marked": runs_under_filter(True)}


@claim
def marked_udf_in_two_actions() -> Any:
    frame = spark.range(1).select(F.udf(lambda: uuid.uuid4().hex).asNondeterministic()())
    return cells(frame.alias("a")) == cells(frame.alias("b"))


@claim
def marked_udf_in_join() -> Any:
    marked = F.udf(lambda n: n, "long").asNondeterministic()
    return cells(spark.range(1).join(spark.range(1).toDF("key"), marked("id") == F.col("key")))


@claim
def is_unpickled_once_by() -> Any:
    class Lookup:
        """Gets a new identity each time that it is unpickled."""

        def __reduce__(self) -> Any:
            return uuid.uuid4, ()

    lookup = Lookup()
    shared = spark.sparkContext.broadcast(lookup)
    table = spark.range(0, 6, numPartitions=6)

    def unit(read: Callable[[], Any]) -> str:
        seen = cells(table.select(F.udf(lambda n: f"{os.getpid()} {read()}")("id")))
        copies, workers = len(set(seen)), len({each.split()[0] for each in seen})
        return "task" if copies == len(seen) else "worker" if copies == workers else "neither"

    return {"captured": unit(lambda: lookup), "broadcast": unit(lambda: shared.value)}


@claim
def parses_for_one_row() -> Any:
    runs = spark.sparkContext.accumulator(0)

    def parse(text: str) -> Any:
        runs.add(1)
        return json.loads(text)

    table = spark.range(1).select(F.lit('{"a": 1, "b": 2}').alias("raw"))
    first, second = F.udf(lambda s: parse(s)["a"]), F.udf(lambda s: parse(s)["b"])
    table.withColumn("a", first("raw")).withColumn("b", second("raw")).collect()
    apart, runs.value = runs.value, 0
    parts = F.udf(parse, "struct<a: int, b: int>")
    spread = table.withColumn("s", parts("raw")).select("*", "s.*")
    spread.collect()
    together, runs.value = runs.value, 0
    spread.where("a > 0").collect()
    return {"apart": apart, "struct": together, "filtered": runs.value}


@claim
def union_types_by_order() -> Any:
    spark.conf.set("spark.sql.ansi.enabled", "false")
    try:
        whole, fraction, text = (spark.range(1).select(F.lit(value)) for value in (1, 2.5, "x"))
        return {
            "loop": cells(whole.union(fraction).union(text)),
            "halves": cells(whole.union(fraction.union(text))),
        }
    finally:
        spark.conf.unset("spark.sql.ansi.enabled")


def in_loop_and_at_once(steps: list[tuple[str, Any]]) -> dict[str, Any]:
    start = spark.range(1).select(F.lit(1).alias("a"), F.lit(1).alias("b"))
    looped = start
    for name, column in steps:
        looped = looped.withColumn(name, column)
    at_once = answer(lambda: cells(start.withColumns(dict(steps))))
    return {"loop": cells(looped), "at once": at_once}


@claim
def step_reads_earlier_column() -> Any:
    return in_loop_and_at_once([("a", F.col("a") + 1), ("b", F.col("a") * 10)])


@claim
def name_comes_twice() -> Any:
    return in_loop_and_at_once([("a", F.col("a") + 1), ("a", F.col("a") + 1)])


@claim
def names_differ_in_case() -> Any:
    return in_loop_and_at_once([("a", F.lit(2)), ("A", F.lit(3))])


def answer(compute: Callable[[], Any]) -> Any:
    try:
        return compute()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    serve(lambda name: answer(CLAIMS[name]))
