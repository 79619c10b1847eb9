"""A stand-in for PySpark that only records the Column expression which a creator builds."""

from __future__ import annotations

import inspect
import itertools
import sys
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from types import ModuleType
from typing import Any

from unudf_wire import Row, encode

OPERATORS = "add sub mul truediv mod and or eq ne lt le gt ge neg invert getitem"
REFLECTED = "add sub mul truediv mod and or"
_variables = itertools.count()


class Column:
    def __init__(self, node: dict[str, Any]) -> None:
        self.node = node

    def __getattr__(self, name: str) -> Callable[..., Column]:
        if name.startswith("__"):
            raise AttributeError(name)
        return lambda *args: record("method", name, self, *args)

    def __bool__(self) -> bool:
        raise ValueError("a Column has no truth value")


def record(kind: str, name: str, *args: Any) -> Column:
    return Column({"kind": kind, "name": name, "args": [describe(arg) for arg in args]})


def describe(value: Any) -> dict[str, Any]:
    if isinstance(value, Column):
        return value.node
    if isinstance(value, (list, tuple, set, frozenset)):
        return {"kind": "list", "name": "", "args": [describe(item) for item in value]}
    if callable(value):
        names = [f"v{next(_variables)}" for _ in inspect.signature(value).parameters]
        body = value(*(record("variable", name) for name in names))
        return {"kind": "lambda", "name": ",".join(names), "args": [describe(body)]}
    of = type_of(value)
    return {"kind": "plain", "type": of, "value": encode(value, of)}


def type_of(value: Any) -> dict[str, Any]:
    if isinstance(value, Decimal):
        _, digits, exponent = value.as_tuple()
        scale = max(0, -int(exponent))
        precision = max(len(digits) + max(0, int(exponent)), scale)
        return {"kind": "decimal", "precision": precision, "scale": scale}
    if type(value) is int:
        return {"kind": "int" if -(2**31) <= value < 2**31 else "bigint"}
    kinds = {
        type(None): "void",
        bool: "boolean",
        float: "double",
        str: "string",
        bytes: "binary",
        bytearray: "binary",
        date: "date",
        datetime: "timestamp",
    }
    return {"kind": kinds[type(value)]}


def operator(name: str, reflected: bool) -> Callable[..., Column]:
    return lambda *args: record("operator", name, *(args[::-1] if reflected else args))


for _name in OPERATORS.split():
    setattr(Column, f"__{_name}__", operator(_name, False))
for _name in REFLECTED.split():
    setattr(Column, f"__r{_name}__", operator(_name, True))


class Functions(ModuleType):
    def __getattr__(self, name: str) -> Callable[..., Column]:
        if name.startswith("__"):
            raise AttributeError(name)
        return lambda *args: record("function", name, *args)


def install() -> None:
    modules = {name: ModuleType(name) for name in ("pyspark", "pyspark.sql", "pyspark.sql.types")}
    modules["pyspark.sql.column"] = ModuleType("pyspark.sql.column")
    modules["pyspark.sql.functions"] = Functions("pyspark.sql.functions")
    for name, module in modules.items():
        vars(module).update(Column=Column, Row=Row)
        parent, _, own = name.rpartition(".")
        if parent:
            setattr(modules[parent], own, module)
    sys.modules.update(modules)
