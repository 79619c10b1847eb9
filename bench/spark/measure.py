"""Times everyday UDFs on real Spark: pickled, with Arrow, and as `unudf fix` rewrites them."""

from __future__ import annotations

import argparse
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

ROOT = Path(__file__).resolve().parents[2]
JOBS = ROOT / "fixtures" / "bench" / "spark_udfs.py"
ARROW = "spark.sql.execution.pythonUDF.arrow.enabled"
RUNS = 3
COLUMNS = [
    "id",
    "cast(id % 90 as int) as age",
    "id % 10000 / 7 as price",
    "concat('  ada ', id % 1000, ' lovelace-king ') as name",
    "concat('User.', id % 5000, '@mail', id % 7, '.example.org') as email",
    "concat(1990 + id % 30, '-0', 1 + id % 9, '-1', id % 9) as day",
    "timestamp_seconds(id * 997) as at",
    "array(concat('Tag', id % 5), 'news', concat('x', id % 3), 'news') as tags",
    "array(id % 5 / 2, id % 7 / 3, 1.5D, id % 11 / 4) as scores",
]


def fixed_copy(folder: Path) -> Path:
    path = Path(shutil.copy(JOBS, folder))
    command = ["node", str(ROOT / "dist" / "cli" / "main.js"), "fix", "--summary", path.name]
    subprocess.run(command, cwd=folder, check=False, stdout=sys.stderr)
    return path


def columns_of(path: Path) -> dict[str, Column]:
    columns: dict[str, Column] = runpy.run_path(str(path))["jobs"]()
    return columns


def seconds(job: DataFrame) -> float:
    start = time.perf_counter()
    job.write.format("noop").mode("overwrite").save()
    return time.perf_counter() - start


def check_is_rewritten(name: str, before: DataFrame, after: DataFrame) -> None:
    if "EvalPython" in str(after._jdf.queryExecution().executedPlan().toString()):
        sys.exit(f"{name} was not rewritten")
    if before.collect() != after.collect():
        sys.exit(f"{name} gives other results")


def measure(spark: SparkSession, rows: int, folder: Path) -> None:
    table = str(folder / "table")
    spark.range(rows).selectExpr(*COLUMNS).write.parquet(table)
    df = spark.read.parquet(table)
    sample = df.where(F.col("id") < 1000)

    # A UDF reads the setting when it is made.
    versions = {}
    for version in ("pickled", "arrow"):
        spark.conf.set(ARROW, str(version == "arrow").lower())
        versions[version] = columns_of(JOBS)
    versions["fixed"] = columns_of(fixed_copy(folder))

    print(f"Spark {spark.version}, {rows:,} rows\n")
    print("| job | pickled s | Arrow s | fixed s | speed-up over the faster UDF |")
    print("| --- | --: | --: | --: | --: |")
    gains = []
    for name, fixed in versions["fixed"].items():
        check_is_rewritten(name, sample.select(versions["pickled"][name]), sample.select(fixed))
        jobs = [df.select(columns[name]) for columns in versions.values()]
        # They take turns, so that a warmer JVM favours none.
        rounds = [[seconds(job) for job in jobs] for _ in range(RUNS)]
        pickled, arrow, built_in = (min(times) for times in zip(*rounds, strict=True))
        gains.append(min(pickled, arrow) / built_in)
        times = f"{pickled:.2f} | {arrow:.2f} | {built_in:.2f}"
        print(f"| `{name}` | {times} | {gains[-1]:.1f}× |", flush=True)
    print(f"| geometric mean | | | | {geometric_mean(gains):.1f}× |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    rows = parser.parse_args().rows
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    with tempfile.TemporaryDirectory() as folder:
        measure(spark, rows, Path(folder))


if __name__ == "__main__":
    main()
