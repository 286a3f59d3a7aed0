"""What a corpus costs beyond its tours."""

import itertools
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

import eulerray
from benchmarks.families import graph
from benchmarks.harness import Figure, seconds
from eulerray.corpus.shards import ENCODING, as_table, rows_per_group
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run

# Prints its peak memory, and its processor time for the run alone. `getrusage` would begin at our own peak.
DRIVER = """
import re, sys, time
import eulerray
from eulerray.graph.families import torus
side, tours, per_chain, workers = map(int, sys.argv[2:])
options = {"seed": 1, "method": "exact", "tours_per_chain": per_chain}
eulerray.write_corpus(torus(side, side), sys.argv[1] + "/warm", 1, **options)
began = time.process_time()
eulerray.write_corpus(torus(side, side), sys.argv[1] + "/run", tours, workers=workers, **options)
print(int(re.search(r"VmHWM:(.*)kB", open("/proc/self/status").read())[1]) * 1024, time.process_time() - began)
"""


def driver(side: int, tours: int, per_chain: int, workers: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = [folder, *map(str, (side, tours, per_chain, workers))]
        return [float(word) for word in subprocess.check_output([sys.executable, "-c", DRIVER, *arguments]).split()]


def overhead(family: str, n: int, tours: int, driver_seconds: float) -> Iterator[Figure]:
    """`driver_seconds` is the driver's time a shard."""
    of, options = graph(family, n), {"seed": 1, "method": "exact", "workers": 1}
    drawn, rows = eulerray.sample(of, tours, **options), rows_per_group(of.num_arcs)
    with tempfile.TemporaryDirectory() as folder:
        table, places = as_table(0, 0, drawn), (Path(folder) / str(i) for i in itertools.count())
        eulerray.write_corpus(of, Path(folder) / "whole", tours, **options)
        actions = [
            lambda: eulerray.sample(of, tours, **options),
            lambda: pq.write_table(table, next(places), row_group_size=rows, compression="zstd", **ENCODING),
            lambda: eulerray.write_corpus(of, next(places), tours, **options),
            lambda: eulerray.write_corpus(of, Path(folder) / "whole", tours, **options),
        ]
        # In turns, so that a busy moment slows all alike.
        rounds = [[seconds(action, clock=time.perf_counter) for action in actions] for _ in range(5)]
        sampling, writing, corpus, rerun = np.min(rounds, axis=0)
    yield Figure(f"{family}: a corpus, against sampling plus writing", corpus / (sampling + writing), "times", 1.2)
    yield Figure(f"{family}: into a corpus, on one core", drawn.size / corpus / 1e6, "million arcs/s")
    yield Figure(f"{family}: a rerun that finds every shard, against the first run", rerun / corpus, "times")
    planned = plan_run(of, 10**9, 1, Sampling(method="exact")).manifest.chains
    yield Figure(f"{family}: shards of 10^9 tours", planned, "files", at_least=10**3, at_most=10**5)
    load = planned * driver_seconds / (corpus / tours * 10**9 / 1000)
    yield Figure(f"{family}: the driver's load, for 10^9 tours on 1,000 cores", 100 * load, "%", at_most=25)


def run(full: bool) -> Iterator[Figure]:
    few, many = (1_000, 10_000) if full else (200, 2_000)
    (small, quick), (large, slow) = (driver(3, shards, per_chain=1, workers=2) for shards in (few, many))
    yield Figure(f"driver's memory, {many:,} shards against {few:,}", large / small, "times", at_most=1.1)
    yield Figure(f"driver's time a shard, {many:,} against {few:,}", slow / many / (quick / few), "times", at_most=1.2)
    yield Figure("driver's time a shard, with local workers", slow / many * 1e3, "ms")
    tours = 20_000 if full else 4_000
    idle, busy = (driver(70, n, per_chain=tours, workers=1)[0] for n in (1, tours))
    yield Figure(f"memory to stream a shard of {tours * 9800 * 4 / 1e6:.0f} MB", (busy - idle) / 1e6, "MB", at_most=256)

    yield from overhead("expander", 10**4, 3000 if full else 800, slow / many)
    yield from overhead("OpenFlights", 0, 1000 if full else 250, slow / many)
