"""A quiet local Spark that starts fast. Scripts run by `runOnSpark` can import it."""

from __future__ import annotations

import atexit
import importlib
import json
import logging
import os
import shutil
import socket
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m"


def start_spark(time_zone: str = "UTC", settings: dict[str, Any] | None = None) -> SparkSession:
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
        .config(map=settings or {})
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    return spark


def start_connect(time_zone: str = "UTC") -> Any:
    """A client of a Spark Connect server, which listens on this machine alone."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = {
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
        "spark.jars": ",".join(map(str, Path(sys.prefix).glob("jars/*.jar"))),
    }
    start_spark(time_zone, settings)
    os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
    client: Any = importlib.import_module("pyspark.sql.connect.session").SparkSession
    session = client(f"sc://127.0.0.1:{port}")
    client._set_default_and_active_session(session)
    return session


def serve(answer: Callable[[Any], Any]) -> None:
    """Answers the requests of a `SparkServer`, until it stops."""
    for line in sys.stdin:
        print(f"\nanswer: {json.dumps(answer(json.loads(line)))}", flush=True)
