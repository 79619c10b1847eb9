"""Times UDFs that must stay, pickled and with Arrow. Linux only, since it reads /proc.

python3 tests/support/environments.py 3.5 bench/arrow_udfs.py
"""

from __future__ import annotations

import math
import os
import unicodedata
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

ROWS = 1_000_000
ROUNDS = 3
UDFS: dict[str, tuple[Callable[[str], Any], str]] = {
    "text to text": (lambda s: unicodedata.normalize("NFKD", s), "string"),
    "text to int": (lambda s: zlib.adler32(s.encode()) % 1000, "int"),
}


def processor_time(pid: int) -> float:
    """The seconds used by a process and all below it: the driver, the JVM and the workers."""
    try:
        ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]
        children = [
            c for f in Path(f"/proc/{pid}/task").glob("*/children") for c in f.read_text().split()
        ]
    except (FileNotFoundError, ProcessLookupError):
        return processor_time(pid) if Path(f"/proc/{pid}").exists() else 0.0
    own = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return own + sum(processor_time(int(child)) for child in children)


def main() -> None:
    spark = (
        SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    frame = spark.range(ROWS).select(
        F.concat(F.lit("café no. "), F.col("id").cast("string")).alias("s")
    )
    for title, (function, kind) in UDFS.items():
        best = {False: math.inf, True: math.inf}
        # The ways take turns, after a round that warms the JVM.
        for warmth in range(ROUNDS + 1):
            for arrow in best:
                job = frame.select(F.udf(function, kind, useArrow=arrow)("s"))
                start = processor_time(os.getpid())
                job.write.format("noop").mode("overwrite").save()
                if warmth:
                    best[arrow] = min(best[arrow], processor_time(os.getpid()) - start)
        ratio = best[False] / best[True]
        print(
            f"{title}: pickle {best[False]:.2f} s, Arrow {best[True]:.2f} s ({ratio:.1f}x)",
            flush=True,
        )


main()
