"""Run programs down many paths, and print the values that each `ask(place, x)` was given."""

import contextlib
import json
import random
import sys
from typing import Any

RUNS = 40


def observe(program: str) -> list[tuple[int, int]]:
    seen: set[tuple[int, int]] = set()
    chance = random.Random(1)

    def risk() -> None:
        if chance.random() < 0.4:
            raise ValueError

    code = compile(program, "program", "exec")
    for _ in range(RUNS):
        closures: list[Any] = []
        names = {
            "ask": lambda place, value: seen.add((place, value)),
            "maybe": lambda: chance.random() < 0.5,
            "some": lambda value: [value] * chance.randrange(3),
            "risk": risk,
            "keep": closures.append,
            "replay": lambda kept=closures: [closure() for closure in kept],
            "suppress": contextlib.suppress,
        }
        with contextlib.suppress(ValueError, NameError):
            exec(code, names)
    return sorted(seen)


if __name__ == "__main__":
    print(json.dumps([observe(program) for program in json.load(sys.stdin)]))
