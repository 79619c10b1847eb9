"""Evaluate DataFrame expressions, and print the name and type of the last column of each."""

import json
import sys
from typing import Any

from local_spark import start_spark


def main() -> None:
    request = json.load(sys.stdin)
    spark = start_spark()
    names: dict[str, Any] = {"spark": spark}
    exec(request["setup"], names)
    answers = []
    for expression in request["frames"]:
        try:
            field = eval(expression, names).schema[-1]
            answers.append({"name": field.name, "type": field.dataType.simpleString()})
        except Exception as error:
            answers.append({"name": "", "type": f"error: {str(error)[:120]}"})
    print(json.dumps(answers))


if __name__ == "__main__":
    main()
