"""Values as a UDF sees and returns them, to and from the JSON of `wire.ts`."""

from __future__ import annotations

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
    """What a UDF sees of a struct, and a stand-in for `pyspark.sql.Row`."""

    __fields__: list[str]

    def __new__(cls, *values: Any, **named: Any) -> Row:
        row = super().__new__(cls, values or named.values())
        if named:
            row.__fields__ = list(named)
        return row

    def __call__(self, *values: Any) -> Row:
        return Row(**dict(zip(self, values, strict=False)))

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("__fields__", []):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self.__fields__.index(key) if isinstance(key, str) else key)

    def asDict(self) -> dict[str, Any]:
        return dict(zip(self.__fields__, self, strict=True))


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
    fields = zip(value, of["fields"], strict=True)
    return Row(**{field["name"]: decode(item, field["type"]) for item, field in fields})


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
