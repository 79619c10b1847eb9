"""A quiet local Spark that starts fast. Scripts run by `runOnSpark` can import it."""

from __future__ import annotations

import atexit
import json
import logging
import os
import shutil
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from typing import Any

from pyspark.sql import SparkSession

QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m"


def start_spark(time_zone: str = "UTC") -> SparkSession:
    """The session, the JVM and the Python workers all get `time_zone`."""
    os.environ.update(TZ=time_zone, PYTHONWARNINGS="ignore")
    time.tzset()
    logging.disable(logging.CRITICAL)
    warnings.simplefilter("ignore")
    warehouse = tempfile.mkdtemp(prefix="unudf-warehouse-")
    atexit.register(shutil.rmtree, warehouse, ignore_errors=True)
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.memory", "2g")
        .config("spark.driver.extraJavaOptions", QUICK_JVM)
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "1")
        .config("spark.sql.session.timeZone", time_zone)
        .config("spark.sql.warehouse.dir", warehouse)
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    return spark


def serve(answer: Callable[[Any], Any]) -> None:
    """Answers the requests of a `SparkServer`, until it stops."""
    for line in sys.stdin:
        print(f"\nanswer: {json.dumps(answer(json.loads(line)))}", flush=True)
