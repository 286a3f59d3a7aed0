"""Whether `auto` picks the fastest method, and how near `plan` comes to a run."""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from benchmarks.families import MAPS, graph
from benchmarks.harness import Figure
from eulerray import Graph
from eulerray.base.rng import stream
from eulerray.corpus.shards import rows_per_group
from eulerray.methods import NAMES
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run

CHOICES = [(name, 0) for name in (*MAPS, "OpenFlights")]
CHOICES += [("ring", 10**5), ("ring", 10**6), ("strip 4", 10**5), ("expander", 10**5), ("grid", 10**5)]
REQUESTS = [1, 10, 100, 1_000, 10_000]
PATIENCE = 0.5  # seconds of drawing, after which the rest of a run is scaled from the tours that it has drawn

PLANS = [("OpenFlights", 0, "exact", 5_000), ("grid", 20_000, "flip-repair", 40), ("ring", 20_000, "exact", 24)]
PLANS += [("expander", 10**6, "exact", 24), ("Andorra", 0, "exact", 40), ("Andorra", 0, "flip-repair", 8)]
PLANS += [(name, 0, "elimination", 2_000) for name in MAPS]


def run_seconds(of: Graph, tours: int, method: str, seed: int, hopeless: float = math.inf) -> tuple[float, str]:
    """From the graph to the last tour, pilots and preparing included. A run is given up once it is `hopeless`."""
    rows, began = np.ones((min(tours, rows_per_group(of.num_arcs)), of.num_arcs), np.int32), time.process_time()
    plan = plan_run(of, tours, seed, Sampling(method=method))
    chain, drawn, ready = plan.sampler().chain(stream(seed)), 0, time.process_time()
    while drawn < tours:
        drawn += chain.draw(rows[: tours - drawn])
        now = time.process_time()
        if drawn >= 10 and now - ready > PATIENCE:
            break
        if drawn < tours and now - began > min(hopeless, ready - began + hopeless / tours * (drawn + 3)):
            return math.inf, plan.method
    return ready - began + (now - ready) * tours / drawn, plan.method


def regret(of: Graph, tours: int) -> tuple[float, str]:
    """The time of `auto` over that of the fastest method. Short runs vary, so each time is a median."""
    seeds = range(5 if tours * of.num_arcs < 1e6 else 1)
    autos = [run_seconds(of, tours, "auto", seed) for seed in seeds]
    auto, chosen = statistics.median(time for time, _ in autos), autos[0][1]
    best = min(statistics.median(run_seconds(of, tours, name, seed, 2 * auto)[0] for seed in seeds) for name in NAMES)
    return auto / best, chosen


def misses(family: str, n: int, method: str, tours: int) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pq.write_table(graph(family, n).to_table().select(["source", "target"]), folder / "graph.parquet")
        request = [str(folder / "graph.parquet"), "-n", str(tours), "--method", method, "--workers", "1"]
        began = time.perf_counter()
        plan = json.loads(subprocess.check_output([sys.executable, "-m", "eulerray", "plan", *request, "--json"]))
        planning, began = time.perf_counter() - began, time.perf_counter()
        command = [sys.executable, "-m", "eulerray", "sample", *request, "-o", str(folder / "out")]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
            peak = 0
            while run.poll() is None:
                status = Path(f"/proc/{run.pid}/status").read_text()
                peak = max([peak, *(int(line.split()[1]) * 1024 for line in status.splitlines() if "VmHWM" in line)])
                time.sleep(0.1)
        real = {
            "seconds": time.perf_counter() - began,
            "memory_bytes": peak,
            "disk_bytes": sum(map(os.path.getsize, (folder / "out").rglob("*.parquet"))),
        }
    for key, value in real.items():
        title = f"plan ({planning:.1f} s), {family}{f' {n:,}' if n else ''}, {method}: {key.removesuffix('_bytes')}"
        yield Figure(title, plan["methods"][method][key] / value, "of the real", at_most=2, at_least=0.5)


def run(full: bool) -> Iterator[Figure]:
    for method in NAMES:  # load the kernels
        run_seconds(graph("ring", 2_000), 1, method, 0)
    run_seconds(graph("ring", 20_000), 10_000, "auto", 0)
    for family, n in CHOICES if full else CHOICES[:1]:
        of = graph(family, n)
        ratio, chosen, tours = max((*regret(of, tours), tours) for tours in REQUESTS)
        name = f"auto, {family}{f' {n:,}' * bool(n)}, at worst ({tours:,} by {chosen})"
        yield Figure(name, ratio, "of the best", at_most=1.5)
    for case in PLANS if full else PLANS[:1]:
        yield from misses(*case)
