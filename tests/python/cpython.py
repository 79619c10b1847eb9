"""Runs functions in CPython on rows that arrive as JSON, and prints what each call came to."""

from __future__ import annotations

import ast
import dis
import json
import sys
import warnings
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

EPOCH = date(1970, 1, 1)
BITS = {"tinyint": 8, "smallint": 16, "int": 32, "bigint": 64}
Type = dict[str, Any]


class Outside(BaseException):
    """The row needs an integer too wide for the promise. No handler of the UDF may keep it."""


class Misfit(Exception):
    """The result is of another type than declared."""


class Row(tuple[Any, ...]):
    """What a UDF sees of a struct."""

    names: list[str]

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("names", []):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self.names.index(key) if isinstance(key, str) else key)

    def asDict(self) -> dict[str, Any]:  # noqa: N802
        return dict(zip(self.names, self, strict=True))


def decode(value: Any, of: Type) -> Any:
    kind = of["kind"]
    if value is None or kind in ("string", "boolean"):
        return value
    if kind in BITS:
        return int(value)
    if kind in ("float", "double"):
        return float(value)
    if kind == "decimal":
        return Decimal(f"{value}E-{of['scale']}")
    if kind == "date":
        return EPOCH + timedelta(int(value))
    if kind == "timestamp":
        seconds, micros = divmod(int(value), 10**6)
        return datetime.fromtimestamp(seconds).replace(microsecond=micros)
    if kind == "binary":
        return bytes.fromhex(value)
    if kind == "array":
        return [decode(item, of["element"]) for item in value]
    if kind == "map":
        return {decode(key, of["key"]): decode(item, of["value"]) for key, item in value}
    row = Row(decode(item, field["type"]) for item, field in zip(value, of["fields"], strict=True))
    row.names = [field["name"] for field in of["fields"]]
    return row


def encode(value: Any, of: Type) -> Any:
    kind = of["kind"]
    if value is None:
        return None
    if kind == "string" and isinstance(value, (str, int)):
        return str(value).lower() if isinstance(value, bool) else str(value)
    if kind == "boolean" and isinstance(value, bool):
        return value
    if kind in BITS and type(value) is int:
        if not -(2 ** (BITS[kind] - 1)) <= value < 2 ** (BITS[kind] - 1):
            raise Outside
        return str(value)
    if kind in ("float", "double") and type(value) is float:
        return repr(value).replace("inf", "Infinity").replace("nan", "NaN")
    if kind == "decimal" and isinstance(value, Decimal) and value.is_finite():
        with localcontext(prec=200):
            unscaled = int(value.scaleb(of["scale"]).quantize(Decimal(1), ROUND_HALF_UP))
        if abs(unscaled) >= 10 ** of["precision"]:
            raise Outside
        return str(unscaled)
    if kind == "date" and isinstance(value, date):
        return str(value.toordinal() - EPOCH.toordinal())
    if kind == "timestamp" and isinstance(value, datetime):
        return str(int(value.replace(microsecond=0).timestamp()) * 10**6 + value.microsecond)
    if kind == "binary" and isinstance(value, (bytes, bytearray)):
        return value.hex()
    return encode_nested(value, of)


def encode_nested(value: Any, of: Type) -> Any:
    kind = of["kind"]
    if kind == "array" and isinstance(value, (list, tuple)):
        return [encode(item, of["element"]) for item in value]
    if kind == "map" and isinstance(value, dict):
        return [[encode(key, of["key"]), encode(item, of["value"])] for key, item in value.items()]
    if kind == "struct" and isinstance(value, dict):
        return [encode(value.get(field["name"]), field["type"]) for field in of["fields"]]
    if kind == "struct" and isinstance(value, tuple):
        return [encode(item, f["type"]) for item, f in zip(value, of["fields"], strict=True)]
    raise Misfit


class Watch(ast.NodeTransformer):
    """Passes each computed value through `__watch__`."""

    def wrap(self, node: ast.expr) -> ast.expr:
        self.generic_visit(node)
        return ast.Call(ast.Name("__watch__", ast.Load()), [node], [])

    visit_BinOp = visit_UnaryOp = visit_Call = wrap  # noqa: N815

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        self.generic_visit(node)
        return [node, *ast.parse(f"__watch__({ast.unparse(node.target)})").body]

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.MatchValue:
        return node


def raised_on_purpose(error: Exception) -> bool:
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not last or last.tb_frame.f_code.co_filename != "<udf>":
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"


def run(trial: dict[str, Any]) -> list[dict[str, Any]]:
    too_wide: list[int] = []

    def watch(value: Any) -> Any:
        if type(value) is int and not -(2**63) <= value < 2**63:
            too_wide.append(value)
            raise Outside
        return value

    scope: dict[str, Any] = {"__watch__": watch}
    tree = ast.fix_missing_locations(Watch().visit(ast.parse(trial["source"])))
    exec(compile(tree, "<udf>", "exec"), scope)
    if trial.get("pandas"):
        from pandas_batches import in_every_batch

        scope["f"] = in_every_batch(scope["f"], trial["types"], trial["returns"], Misfit)
    outcomes: list[dict[str, Any]] = []
    for row in trial["rows"]:
        too_wide.clear()
        args = [decode(value, of) for value, of in zip(row, trial["types"], strict=True)]
        try:
            outcome = {"kind": "value", "value": encode(scope["f"](*args), trial["returns"])}
        except (Outside, MemoryError):
            outcome = {"kind": "outside"}
        except Misfit:
            outcome = {"kind": "misfit"}
        except Exception as error:
            kind = "raised" if raised_on_purpose(error) else "accident"
            outcome = {"kind": kind, "value": type(error).__name__}
        outcomes.append({"kind": "outside"} if too_wide else outcome)
    return outcomes


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    answers, sys.stdout = sys.stdout, sys.stderr
    json.dump([run(trial) for trial in json.load(sys.stdin)], answers)
