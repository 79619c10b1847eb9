"""Calls a scalar pandas UDF on one row, through Arrow as a Spark worker does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pandas as pd
import pyarrow as pa

Type = dict[str, Any]
ARROW_NAMES = {
    "tinyint": "int8",
    "smallint": "int16",
    "int": "int32",
    "bigint": "int64",
    "boolean": "bool",
    "date": "date32",
    "timestamp": "timestamp[us]",
}


def arrow_type(of: Type) -> Any:
    if of["kind"] == "array":
        return pa.list_(arrow_type(of["element"]))
    if of["kind"] == "decimal":
        return pa.decimal128(of["precision"], of["scale"])
    return pa.type_for_alias(ARROW_NAMES.get(of["kind"], of["kind"]))


def results(
    function: Callable[..., Any], rows: list[list[Any]], types: list[Type], returns: Type
) -> list[Any]:
    columns = [
        pa.array([row[i] for row in rows], arrow_type(of)).to_pandas() for i, of in enumerate(types)
    ]
    result = function(*columns)
    if not isinstance(result, pd.Series):
        raise TypeError("the result is no Series")
    if returns["kind"] == "array":
        result = result.map(list, na_action="ignore").astype(object)
    safe = not pd.__version__.startswith("2.")
    mask = None if hasattr(result.array, "__arrow_array__") else result.isna()
    converted = pa.Array.from_pandas(result, mask, arrow_type(returns), safe=safe)
    return list(converted.to_pylist())


def in_every_batch(
    function: Callable[..., Any], types: list[Type], returns: Type, disagreement: type[Exception]
) -> Callable[..., Any]:
    """The function of one row, which must give the same alone and beside a NULL in any column."""

    def call(*row: Any) -> Any:
        answers, errors = [], []
        beside = [[None if i == j else cell for j, cell in enumerate(row)] for i in range(len(row))]
        for batch in [[list(row)], *([list(row), other] for other in beside)]:
            try:
                answers.append(results(function, batch, types, returns)[0])
            except Exception as error:
                errors.append(error)
        if not answers:
            raise errors[0]
        if any(answer != answers[0] for answer in answers):
            raise disagreement
        return answers[0]

    return call
