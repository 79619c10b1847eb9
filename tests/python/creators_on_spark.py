"""Runs the creators of many fixed jobs on one table, on the rows where their UDFs return."""

from __future__ import annotations

import json
import sys
from typing import Any

import cpython
from local_spark import start_spark
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from unudf_wire import decode, encode

BATCH = 10


def column_of(trial: dict[str, Any], answers: list[dict[str, Any]]) -> Column:
    scope: dict[str, Any] = {}
    exec(trial["fixed"], scope)
    returning = [i for i, answer in enumerate(answers) if answer["kind"] == "value"]
    return F.when(F.col("id").isin([-1, *returning]), scope["f_udf"](*trial["columns"]))


def results(table: DataFrame, trials: list[dict[str, Any]]) -> list[dict[str, Any]]:
    expected = [cpython.run(trial) for trial in trials]
    try:
        pairs = zip(trials, expected, strict=True)
        columns = [column_of(*pair).alias(f"r{i}") for i, pair in enumerate(pairs)]
        frame = table.select(*columns)
        rows = frame.collect()
    except Exception as error:
        if len(trials) == 1:
            return [{"error": str(error)[:400]}]
        return [result for trial in trials for result in results(table, [trial])]
    return [
        {
            "type": frame.dtypes[i][1],
            "original": expected[i],
            "fixed": [encode(row[i], trial["returns"]) for row in rows],
        }
        for i, trial in enumerate(trials)
    ]


def main() -> None:
    request = json.load(sys.stdin)
    spark = start_spark()
    types, trials = request["types"], request["trials"]
    cells = [zip(row, types, strict=True) for row in request["rows"]]
    rows = [(i, *(decode(*pair) for pair in row)) for i, row in enumerate(cells)]
    source = spark.sparkContext.parallelize(rows, 1)
    table = spark.createDataFrame(source, request["ddl"]).localCheckpoint()
    batches = [trials[start : start + BATCH] for start in range(0, len(trials), BATCH)]
    print(json.dumps([result for batch in batches for result in results(table, batch)]))


if __name__ == "__main__":
    main()
