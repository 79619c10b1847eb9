"""Builds a function from the definitions that it needs, each with globals of its own."""

from __future__ import annotations
import __future__

import ast
import builtins
import functools
import importlib
from types import SimpleNamespace
from typing import Any
from unittest import mock

from unudf_calls import FILE_NAME, WATCH, Watch, watch

Definition = dict[str, Any]


class Unavailable(BaseException):
    """The code reached a name whose value only the job knows. No handler of the UDF may keep it."""


class Missing:
    """Stands for such a name, and raises on any use."""

    def __init__(self, name: str) -> None:
        self.__dict__["name"] = name

    def fail(self, *_: Any) -> Any:
        raise Unavailable(self.__dict__["name"])

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        return self.fail()


USES = "call bool iter len getitem contains eq ne lt le gt ge str format int float index neg abs"
ARITHMETIC = "add sub mul truediv floordiv mod pow"
for _use in [*USES.split(), *(side + name for side in ("", "r") for name in ARITHMETIC.split())]:
    setattr(Missing, f"__{_use}__", Missing.fail)


class Builder:
    def __init__(self, definitions: list[Definition], watched: bool) -> None:
        self.definitions = definitions
        self.watched = watched
        self.values: dict[int, Any] = {}

    def value(self, number: int) -> Any:
        if number not in self.values:
            definition = self.definitions[number]
            self.values[number] = Missing(definition["name"])
            try:
                self.values[number] = getattr(self, f"build_{definition['kind']}")(
                    definition, number
                )
            except Unavailable as error:
                self.values[number] = Missing(str(error))
        return self.values[number]

    def build_missing(self, definition: Definition, _: int) -> Any:
        return Missing(definition["name"])

    def build_logger(self, *_: Any) -> Any:
        return mock.NonCallableMock()

    def build_import(self, definition: Definition, _: int) -> Any:
        first, *rest = definition["name"].split(".")
        try:
            value = importlib.import_module(first)
            for position, part in enumerate(rest):
                if not hasattr(value, part):
                    importlib.import_module(".".join([first, *rest[: position + 1]]))
                value = getattr(value, part)
        except ImportError as error:
            raise Unavailable(definition["name"]) from error
        return value

    def build_namespace(self, definition: Definition, number: int) -> Any:
        self.values[number] = namespace = SimpleNamespace()
        vars(namespace).update(self.named(definition["names"]))
        return namespace

    def build_expression(self, definition: Definition, _: int) -> Any:
        scope = self.scope() | self.named(definition["names"])
        self.execute(f"__value__ = (\n{definition['code']}\n)", scope)
        return scope["__value__"]

    def build_statement(self, definition: Definition, number: int) -> Any:
        """A def or a class. What its body reads is built last, since that may read it in turn."""
        scope = self.scope() | self.named(definition["early"])
        self.execute(definition["code"], scope)
        value = scope.pop(definition["name"])
        self.values[number] = value
        scope.update(self.named(definition["names"]))
        for decorator in reversed(definition["decorators"]):
            value = self.value(decorator)(value)
        receiver = definition["receiver"]
        return value if receiver is None else functools.partial(value, self.value(receiver))

    def named(self, names: dict[str, int]) -> dict[str, Any]:
        return {name: self.value(number) for name, number in names.items()}

    def scope(self) -> dict[str, Any]:
        return {"__builtins__": builtins, "__name__": "__main__", WATCH: watch}

    def execute(self, code: str, scope: dict[str, Any]) -> None:
        tree = ast.parse(code)
        if self.watched:
            tree = ast.fix_missing_locations(Watch().visit(tree))
        # Annotations stay unevaluated, so the names in them needn't exist.
        exec(compile(tree, FILE_NAME, "exec", __future__.annotations.compiler_flag), scope)


def build(program: dict[str, Any], watched: bool = False) -> Any:
    return Builder(program["definitions"], watched).value(program["root"])
