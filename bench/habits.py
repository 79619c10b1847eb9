"""Times what the rules about DataFrame habits advise, against the code that they report.

python3 tests/support/environments.py 4.3 bench/habits.py [union|columns|broadcast|struct]...
"""

from __future__ import annotations

import json
import math
import sys
import tempfile
import time
from collections.abc import Callable
from functools import reduce
from typing import Any

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

ROUNDS = 3
Way = Callable[[], DataFrame]


def planning_clock() -> float:
    """The processor time of this process and of its thread in the JVM, which plans."""
    jvm: Any = SparkSession.active()._jvm
    threads = jvm.java.lang.management.ManagementFactory.getThreadMXBean()
    return time.process_time() + float(threads.getCurrentThreadCpuTime()) / 1e9


def compare(title: str, ways: dict[str, Way], finish: Callable[[DataFrame], Any]) -> None:
    """Prints the best time of each way. They take turns, so that drift hits all alike."""
    clock = planning_clock if finish is plan else time.perf_counter
    best = dict.fromkeys(ways, math.inf)
    for _ in range(ROUNDS):
        for name, way in ways.items():
            start = clock()
            finish(way())
            best[name] = min(best[name], clock() - start)
    first = next(iter(best.values()))
    cells = [f"{name} {took:.2f} s ({first / took:.1f}x)" for name, took in best.items()]
    print(f"{title}: {', '.join(cells)}", flush=True)


def plan(frame: DataFrame) -> None:
    frame._jdf.queryExecution().executedPlan()


def run(frame: DataFrame) -> None:
    frame.write.format("noop").mode("overwrite").save()


def union_by_halves(frames: list[DataFrame]) -> DataFrame:
    if len(frames) == 1:
        return frames[0]
    half = len(frames) // 2
    return union_by_halves(frames[:half]).union(union_by_halves(frames[half:]))


def time_unions(spark: SparkSession, count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        spark.range(10).select([F.col("id").alias(f"c{i}") for i in range(10)]).write.parquet(
            folder, mode="overwrite"
        )
        table = spark.read.parquet(folder)
        frames = [table.where(F.col("c0") == i).withColumn("n", F.lit(i)) for i in range(count)]

        def loop() -> DataFrame:
            result = frames[0]
            for frame in frames[1:]:
                result = result.union(frame)
            return result

        ways: dict[str, Way] = {
            "loop": loop,
            "reduce": lambda: reduce(lambda a, b: a.union(b), frames),
            "halves": lambda: union_by_halves(frames),
        }
        compare(f"plan a union of {count}", ways, plan)


def time_columns(spark: SparkSession, count: int) -> None:
    names = [f"c{i}" for i in range(count)]
    table = spark.range(10).select([F.col("id").cast("string").alias(name) for name in names])

    def loop() -> DataFrame:
        frame = table
        for name in names:
            frame = frame.withColumn(name, F.trim(name))
        return frame

    def loop_on_one() -> DataFrame:
        frame = table
        for name in names:
            frame = frame.withColumn("c0", F.regexp_replace("c0", name, ""))
        return frame

    def one_column() -> DataFrame:
        column = F.col("c0")
        for name in names:
            column = F.regexp_replace(column, name, "")
        return table.withColumn("c0", column)

    def at_once() -> DataFrame:
        return table.withColumns({name: F.trim(name) for name in names})

    compare(f"plan {count} columns", {"loop": loop, "withColumns": at_once}, plan)
    if count == 10:
        compare(f"plan {count} steps on one", {"loop": loop_on_one, "one Column": one_column}, plan)


def time_broadcast(spark: SparkSession, size: int) -> None:
    lookup = {key: str(key) for key in range(size)}
    table = spark.range(0, 3200, numPartitions=16)

    def captured() -> DataFrame:
        return table.select(F.udf(lambda key: lookup.get(key))("id"))

    def broadcast() -> DataFrame:
        shared = spark.sparkContext.broadcast(lookup)
        return table.select(F.udf(lambda key: shared.value.get(key))("id"))

    compare(f"16 tasks, {size:,} entries", {"captured": captured, "broadcast": broadcast}, run)


def time_struct(spark: SparkSession, keys: int) -> None:
    text = json.dumps({f"k{i}": f"value {i}" for i in range(keys)})
    table = spark.range(0, 20_000, numPartitions=1).select(
        F.concat(F.lit(text), F.substring(F.col("id").cast("string"), 0, 0)).alias("raw")
    )

    def field(key: str) -> Any:
        return F.udf(lambda raw: json.loads(raw)[key])

    def parts(raw: str) -> tuple[str, str, str]:
        result = json.loads(raw)
        return result["k0"], result["k1"], result["k2"]

    def three() -> DataFrame:
        return table.select([field(key)("raw").alias(key) for key in ("k0", "k1", "k2")])

    def one() -> DataFrame:
        struct = F.udf(parts, "struct<k0: string, k1: string, k2: string>")
        return table.withColumn("s", struct("raw")).select("s.*")

    compare(f"3 fields of JSON with {keys} keys", {"three UDFs": three, "one struct": one}, run)


BENCHMARKS: dict[str, tuple[Callable[[SparkSession, int], None], list[int]]] = {
    "union": (time_unions, [50, 10]),
    "columns": (time_columns, [40, 10]),
    "broadcast": (time_broadcast, [500_000]),
    "struct": (time_struct, [100]),
}

if __name__ == "__main__":
    session = (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.memory", "2g")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    session.sparkContext.setLogLevel("OFF")
    print(f"Spark {session.version}")
    for chosen in sys.argv[1:] or BENCHMARKS:
        benchmark, sizes = BENCHMARKS[chosen]
        for each in sizes:
            benchmark(session, each)
