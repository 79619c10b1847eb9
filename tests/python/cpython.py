"""Runs functions in CPython on rows that arrive as JSON, and prints what each call came to."""

from __future__ import annotations

import json
import sys
import warnings
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[2] / "verify" / "python" / "runtime"))

from unudf_calls import Answer, answers  # noqa: E402
from unudf_definitions import Builder  # noqa: E402


def run(trial: dict[str, Any]) -> list[Answer]:
    builder = Builder([], watched=True)
    scope = builder.scope()
    builder.execute(trial["source"], scope)
    return answers(scope["f"], trial)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    output, sys.stdout = sys.stdout, sys.stderr
    json.dump([run(trial) for trial in json.load(sys.stdin)], output)
