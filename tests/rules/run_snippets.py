"""Runs pieces of Python with a Spark session, and gives the value or the error of each."""

from __future__ import annotations

import ast
from typing import Any

from local_spark import serve, start_spark

PRELUDE = """
import base64, datetime, decimal, gzip, hashlib, json, math, os, random, re, statistics, time
import unicodedata, urllib.parse
import numpy as np
from pyspark.sql import Row, functions as F, types as T
"""

spark = start_spark()


def outcome_of(code: str) -> dict[str, Any]:
    """The code's last statement is an expression, whose value is JSON."""
    names: dict[str, Any] = {"spark": spark}
    *statements, last = ast.parse(PRELUDE + code).body
    assert isinstance(last, ast.Expr)
    try:
        exec(compile(ast.Module(statements, []), "<snippet>", "exec"), names)
        return {"value": eval(compile(ast.Expression(last.value), "<snippet>", "eval"), names)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


serve(outcome_of)
