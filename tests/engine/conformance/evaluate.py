"""Evaluates SQL expressions on real Spark, row by row. The request and the answer are JSON."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from local_spark import start_spark

# These would fold the empty table of columns away, and the expressions with it.
FOLDING_RULES = ("ConvertToLocalRelation", "PropagateEmptyRelation")


def optimized(session: Any, sql: str) -> Any:
    return session.sql(sql).queryExecution().optimizedPlan()


def load_evaluator(spark: Any, pools: list[str]) -> Any:
    compiler = spark._jvm.org.codehaus.janino.SimpleCompiler()
    compiler.cook(Path(__file__).with_name("Evaluator.java").read_text())
    arguments = spark.sparkContext._gateway.new_array(spark._jvm.Object, 1)
    arguments[0] = optimized(spark._jsparkSession, f"SELECT {', '.join(pools)}")
    constructor = compiler.getClassLoader().loadClass("Evaluator").getConstructors()[0]
    return constructor.newInstance(arguments)


def evaluate(session: Any, evaluator: Any, case: dict[str, str]) -> dict[str, Any]:
    try:
        frame = session.sql(f"SELECT {case['sql']} AS result FROM edges")
    except Exception as error:
        return {"refusal": str(error)[:300]}
    answer: dict[str, Any] = {"type": frame.schema().head().dataType().catalogString()}
    try:
        plan = frame.queryExecution().optimizedPlan()
        answer["rows"] = json.loads(evaluator.run(plan, case["rows"]))
    except Exception as error:
        answer["rows"] = [{"failure": str(error)[:300]} for _ in case["rows"].split(";")]
    return answer


def main() -> None:
    request = json.load(sys.stdin)
    spark: Any = start_spark(request["timeZone"])
    session = spark._jsparkSession
    rules = (f"org.apache.spark.sql.catalyst.optimizer.{rule}" for rule in FOLDING_RULES)
    spark.conf.set("spark.sql.optimizer.excludedRules", ",".join(rules))
    schema = spark._jvm.org.apache.spark.sql.types.StructType.fromDDL(request["schema"])
    session.createDataFrame(spark._jvm.java.util.ArrayList(), schema).createTempView("edges")
    evaluator = load_evaluator(spark, request["pools"])
    answers = []
    for case in request["cases"]:
        spark.conf.set("spark.sql.ansi.enabled", case["ansi"])
        answers.append(evaluate(session, evaluator, case))
    print(f"\n{json.dumps(answers)}")


if __name__ == "__main__":
    main()
