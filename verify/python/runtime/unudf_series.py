"""Runs a pandas UDF's function on one row at a time, through Arrow as Spark does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from unudf_definitions import Unavailable
from unudf_wire import Type

ARROW_NAMES = {
    "boolean": "bool_",
    "tinyint": "int8",
    "smallint": "int16",
    "int": "int32",
    "bigint": "int64",
    "float": "float32",
    "double": "float64",
    "string": "string",
    "binary": "binary",
    "date": "date32",
}


def arrow_type(pa: Any, of: Type) -> Any:
    kind = of["kind"]
    if kind == "array":
        return pa.list_(arrow_type(pa, of["element"]))
    if kind == "decimal":
        return pa.decimal128(of["precision"], of["scale"])
    if kind == "timestamp":
        return pa.timestamp("us")
    if kind not in ARROW_NAMES:
        raise Unavailable(f"a pandas column of type {kind}")
    return getattr(pa, ARROW_NAMES[kind])()


def by_row(function: Callable[..., Any], types: list[Type], returns: Type) -> Callable[..., Any]:
    try:
        import pyarrow as pa
    except ImportError as error:
        raise Unavailable("pyarrow") from error

    def call(*values: Any) -> Any:
        columns = [pa.array([v], arrow_type(pa, of)) for v, of in zip(values, types, strict=True)]
        result = function(*(column.to_pandas(date_as_object=True) for column in columns))
        nulls = None if hasattr(result.array, "__arrow_array__") else result.isna()
        return pa.Array.from_pandas(result, nulls, arrow_type(pa, returns), False)[0].as_py()

    return call
