"""Runs a UDF and its creator on real Spark."""

from __future__ import annotations

import functools
import logging
import os
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from unudf_calls import Answer
from unudf_definitions import build
from unudf_wire import Misfit, Outside, decode, encode

Request = dict[str, Any]
MOST_FAILURES = 4
RUNS = 3


@functools.cache
def session() -> SparkSession:
    os.environ["PYSPARK_PYTHON"] = sys.executable
    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    logging.disable(logging.CRITICAL)
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "1")
        .config("spark.sql.warehouse.dir", tempfile.mkdtemp())
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    # A worker needs these only to unpickle a stand-in for a name that the UDF never reaches.
    for name in ("wire", "calls", "definitions"):
        spark.sparkContext.addPyFile(os.path.join(os.path.dirname(__file__), f"unudf_{name}.py"))
    return spark


def frame(request: Request, rows: list[list[Any]]) -> DataFrame:
    types = request["types"]
    values = [tuple(decode(v, of) for v, of in zip(row, types, strict=True)) for row in rows]
    return session().createDataFrame(session().sparkContext.parallelize(values, 1), request["ddl"])


def creator_column(request: Request, columns: list[str]) -> Column:
    creator = request["creator"]
    if "sql" not in creator:
        column: Column = build(creator)(*columns)
        return column
    if creator["statement"]:
        session().sql(creator["statement"])
    return F.expr(creator["sql"])


def udf_column(request: Request, columns: list[str]) -> Column:
    make: Callable[..., Any] = F.pandas_udf if request["isPandas"] else F.udf  # type: ignore[attr-defined]
    column: Column = make(build(request["original"]), request["returnsDdl"])(*columns)
    return column


def results(request: Request, column: Column, rows: list[list[Any]]) -> list[Answer]:
    """One job for all rows. If it fails, halves of them are tried, down to a few that do."""
    answers: list[Answer] = []
    pending = [rows] if rows else []
    failures = 0
    while pending:
        some = pending.pop()
        if failures >= MOST_FAILURES:
            answers += [{"kind": "outside"}] * len(some)
            continue
        try:
            found = frame(request, some).select(column).collect()
            answers += [as_answer(row[0], request) for row in found]
        except Exception as error:
            if len(some) > 1:
                pending += [some[len(some) // 2 :], some[: len(some) // 2]]
                continue
            failures += 1
            answers.append({"kind": "accident", "value": str(error).strip().split("\n")[0][:200]})
    return answers


def as_answer(value: Any, request: Request) -> Answer:
    try:
        return {"kind": "value", "value": encode(value, request["returns"])}
    except (Misfit, Outside):
        return {"kind": "misfit"}


def compare(request: Request, answers: list[Answer] | None) -> dict[str, Any]:
    """`answers` are CPython's, which say on which rows the real UDF can be run."""
    session().conf.set("spark.sql.session.timeZone", request["timeZone"])
    if "ansi" in request:
        session().conf.set("spark.sql.ansi.enabled", str(request["ansi"]).lower())
    rows = request["rows"]
    kinds = [answer["kind"] for answer in answers] if answers else request["kinds"]
    empty = frame(request, [])
    creator = creator_column(request, empty.columns)
    fixed: list[Answer] = [{"kind": "outside"}] * len(rows)
    for group in (("value", "misfit"), ("accident",), ("raised",)):
        numbers = [i for i, kind in enumerate(kinds) if kind in group]
        some = [rows[i] for i in numbers]
        for number, answer in zip(numbers, results(request, creator, some), strict=True):
            fixed[number] = answer
        if answers and "value" in group:
            real = results(request, udf_column(request, empty.columns), some)
            for number, answer in zip(numbers, real, strict=True):
                answers[number] = answer
    return {"answers": answers, "fixed": fixed, "type": empty.select(creator).dtypes[0][1]}


def speed_up(request: Request) -> float:
    rows = request["rows"]
    copies = session().range(max(1, request["size"] // len(rows)), numPartitions=2)
    df = copies.crossJoin(frame(request, rows).hint("broadcast")).drop(copies.id).cache()
    df.count()
    jobs = [df.select(make(request, df.columns)) for make in (udf_column, creator_column)]
    best = [float("inf")] * len(jobs)
    for _ in range(RUNS):
        for position, job in enumerate(jobs):
            begin = time.perf_counter()
            job.write.format("noop").mode("overwrite").save()
            best[position] = min(best[position], time.perf_counter() - begin)
    df.unpersist()
    return best[0] / best[1]
