"""Answers the requests of `unudf verify`, one line of JSON each."""

from __future__ import annotations

import json
import os
import sys
import warnings
from typing import Any

import unudf_recorder
from unudf_calls import Answer, answers
from unudf_definitions import Unavailable, build

Request = dict[str, Any]


def run_original(request: Request) -> list[Answer]:
    return answers(build(request["original"], watched=True), request)


def handle(request: Request) -> Any:
    if request["task"] == "ping":
        return sys.version
    if request["task"] == "record":
        columns = [f"c{position}" for position in range(len(request["types"]))]
        creator = request["creator"]
        column = None if "sql" in creator else build(creator)(*columns)
        recorded = None if column is None else unudf_recorder.describe(column)
        return {"answers": run_original(request), "recorded": recorded}

    import unudf_on_spark

    if request["task"] == "start":
        return unudf_on_spark.session().version
    if request["task"] == "time":
        return unudf_on_spark.speed_up(request)
    return unudf_on_spark.compare(request, run_original(request) if "original" in request else None)


def main() -> None:
    # The wheel installs on older Pythons, where each UDF would fail with an error of ours.
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.exit(f"it is Python {sys.version.split()[0]}")
    warnings.simplefilter("ignore")
    if sys.argv[1] == "builtin":
        unudf_recorder.install()
    # What the user's code or the JVM prints must not mix with the answers.
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for line in sys.stdin:
        try:
            reply = {"result": handle(json.loads(line))}
        except Unavailable as error:
            reply = {"unavailable": str(error)}
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {str(error).strip()[:300]}"}
        print(json.dumps(reply), file=output, flush=True)


if __name__ == "__main__":
    main()
