"""Runs printed PySpark beside the same expression in SQL, and lists those that differ."""

from __future__ import annotations

import json
import sys
from typing import Any

from local_spark import start_connect, start_spark
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

BATCH = 30
Case = dict[str, str]


def printed(case: Case) -> Column:
    scope: dict[str, Any] = {"F": F}
    try:
        exec(case["python"], scope)
    except Exception as error:
        return F.lit(f"PySpark raised {error!r}")
    column: Column = scope["result"]
    return column


def outcomes(df: DataFrame, columns: list[Column]) -> list[str]:
    """The type and value of each column, or its error."""
    try:
        result = df.select(*columns)
        values = result.collect()[0]
    except Exception as error:
        if len(columns) == 1:
            return [f"error {str(error)[:200]}"]
        middle = len(columns) // 2
        return outcomes(df, columns[:middle]) + outcomes(df, columns[middle:])
    return [f"{kind} {value!r}" for (_, kind), value in zip(result.dtypes, values, strict=True)]


def compare(df: DataFrame, cases: list[Case]) -> list[dict[str, str]]:
    wanted = outcomes(df, [F.expr(case["sql"]) for case in cases])
    valid = [
        (case, want)
        for case, want in zip(cases, wanted, strict=True)
        if not (case.get("mayBeInvalid") and want.startswith("error"))
    ]
    columns = [printed(case) for case, _ in valid]
    # Spark 3.5 names this one before it has resolved what is inside.
    named = outcomes(df, [F.btrim(F.typeof(column)) for column in columns])
    actual = [
        name if name.startswith("error") else got
        for name, got in zip(named, outcomes(df, columns), strict=True)
    ]
    return [
        {**case, "expected": want, "actual": got}
        for (case, want), got in zip(valid, actual, strict=True)
        if want != got or want.startswith("error")
    ]


def main() -> None:
    request = json.load(sys.stdin)
    spark = start_connect() if request["connect"] else start_spark()
    # Compiling code for one row would take most of the time.
    spark.conf.set("spark.sql.codegen.wholeStage", "false")
    spark.conf.set("spark.sql.codegen.factoryMode", "NO_CODEGEN")
    df = spark.range(1).selectExpr(*request["columns"])
    cases = request["cases"]
    batches = [cases[start : start + BATCH] for start in range(0, len(cases), BATCH)]
    print(json.dumps([difference for batch in batches for difference in compare(df, batch)]))


main()
