"""Calls a UDF's function on each row, and says what each call came to."""

from __future__ import annotations

import ast
import dis
from collections.abc import Callable
from typing import Any

from unudf_wire import Misfit, Outside, Type, decode, encode

FILE_NAME = "<udf>"
WATCH = "__watch__"
Answer = dict[str, Any]

_too_wide: list[int] = []


def watch(value: Any) -> Any:
    """Ends a call that computes an integer beyond 64 bits, which the promise leaves out."""
    if type(value) is int and not -(2**63) <= value < 2**63:
        _too_wide.append(value)
        raise Outside
    return value


class Watch(ast.NodeTransformer):
    """Passes each computed value through `watch`."""

    def wrap(self, node: ast.expr) -> ast.expr:
        self.generic_visit(node)
        return ast.Call(ast.Name(WATCH, ast.Load()), [node], [])

    visit_BinOp = visit_UnaryOp = visit_Call = wrap

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        self.generic_visit(node)
        return [node, *ast.parse(f"{WATCH}({ast.unparse(node.target)})").body]

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.MatchValue:
        return node


def raised_on_purpose(error: Exception) -> bool:
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not last or last.tb_frame.f_code.co_filename != FILE_NAME:
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"


def answer(
    function: Callable[..., Any], row: list[Any], types: list[Type], returns: Type
) -> Answer:
    _too_wide.clear()
    args = [decode(value, of) for value, of in zip(row, types, strict=True)]
    try:
        outcome = {"kind": "value", "value": encode(function(*args), returns)}
    except (Outside, MemoryError):
        outcome = {"kind": "outside"}
    except Misfit:
        outcome = {"kind": "misfit"}
    except Exception as error:
        kind = "raised" if raised_on_purpose(error) else "accident"
        outcome = {"kind": kind, "value": type(error).__name__}
    return {"kind": "outside"} if _too_wide else outcome


def answers(function: Callable[..., Any], request: dict[str, Any]) -> list[Answer]:
    types, returns = request["types"], request["returns"]
    if request.get("isPandas"):
        from unudf_series import in_every_batch

        function = in_every_batch(function, types, returns, Misfit)
    return [answer(function, row, types, returns) for row in request["rows"]]
