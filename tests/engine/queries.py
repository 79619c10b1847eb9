"""Runs SQL queries on real Spark, and writes one of them as Parquet. Reads and prints JSON."""

from __future__ import annotations

import json
import sys
from typing import Any

from local_spark import start_spark


def main() -> None:
    request = json.load(sys.stdin)
    spark: Any = start_spark()
    for name, query in request["views"].items():
        spark.sql(query).createTempView(name)
    spark.sql(request["parquet"]["query"]).write.parquet(request["parquet"]["path"])
    answers = {}
    for name, query in request["queries"].items():
        frame = spark.sql(query)
        answers[name] = {"dtypes": frame.dtypes, "shown": frame._jdf.showString(100, 70, False)}
    print(f"\n{json.dumps(answers)}")


if __name__ == "__main__":
    main()
