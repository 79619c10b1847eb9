"""Runs printed PySpark beside the same expression in SQL, and lists those that differ."""

from __future__ import annotations

import json
import sys
from typing import Any

from local_spark import start_spark
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

BATCH = 50
Case = dict[str, str]


def printed(case: Case) -> Column:
    scope: dict[str, Any] = {"F": F}
    exec(case["python"], scope)
    column: Column = scope["result"]
    return column


def outcomes(df: DataFrame, columns: list[Column]) -> list[str]:
    result = df.select(*[column.alias(f"r{i}") for i, column in enumerate(columns)])
    values = result.collect()[0]
    return [f"{kind} {value!r}" for (_, kind), value in zip(result.dtypes, values, strict=True)]


def compare(df: DataFrame, cases: list[Case]) -> list[dict[str, str]]:
    try:
        expected = outcomes(df, [F.expr(case["sql"]) for case in cases])
        actual = outcomes(df, [printed(case) for case in cases])
    except Exception as error:
        if len(cases) > 1:
            return compare(df, cases[: len(cases) // 2]) + compare(df, cases[len(cases) // 2 :])
        if cases[0].get("mayBeInvalid") and not is_valid(df, cases[0]):
            return []
        return [{**cases[0], "error": str(error)[:300]}]
    return [
        {**case, "expected": want, "actual": got}
        for case, want, got in zip(cases, expected, actual, strict=True)
        if want != got
    ]


def is_valid(df: DataFrame, case: Case) -> bool:
    try:
        outcomes(df, [F.expr(case["sql"])])
    except Exception:
        return False
    return True


def main() -> None:
    request = json.load(sys.stdin)
    df = start_spark().range(1).selectExpr(*request["columns"])
    cases = request["cases"]
    batches = [cases[start : start + BATCH] for start in range(0, len(cases), BATCH)]
    print(json.dumps([difference for batch in batches for difference in compare(df, batch)]))


main()
