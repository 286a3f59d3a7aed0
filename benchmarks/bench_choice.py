"""Whether `auto` picks the faster method, and how near `plan` comes to a run."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pyarrow.parquet as pq

from benchmarks.bench_exact import tour_seconds
from benchmarks.families import graph, warm_chain
from benchmarks.harness import Figure, seconds
from eulerray.planning.options import Sampling
from eulerray.planning.plan import plan_run

# The thin ones lie on both sides of where the methods cross.
CHOICES = [("expander", 10**5), ("grid", 10**5), ("strip 32", 10**5), ("strip 4", 30_000), ("strip 4", 10**5)]
CHOICES += [("ring", n) for n in (4_000, 12_000, 30_000, 60_000)]
PLANS = [("OpenFlights", 0, "exact", 5_000), ("grid", 20_000, "flip-repair", 40), ("ring", 20_000, "exact", 24)]
PLANS += [("expander", 10**5, "flip-repair", 4), ("expander", 10**6, "exact", 24), ("ring", 20_000, "flip-repair", 24)]


def regret(family: str, n: int) -> float:
    """The chosen method's time over the better one's, at worst, for requests of 1 to 1,000 tours."""
    of = graph(family, n)
    plans = [plan_run(of, tours, 1, Sampling(method="auto")) for tours in (1, 10, 1000)]
    chain = warm_chain(plans[0].costs.method("flip-repair").design)
    step = seconds(lambda: chain.advance(100_000)) / 100_000
    exact = tour_seconds(of, at_least=min(15, max(1, 10e-9 * plans[0].costs.work["exact"].least)))
    worst = 1.0
    for plan in plans:
        (tours, chains), (_, burn_in, thin) = plan.costs.load("flip-repair"), plan.costs.method("flip-repair").steps
        times = {"flip-repair": step * (chains * burn_in + (tours - chains) * thin), "exact": exact * plan.costs.tours}
        if max(times.values()) > 1:
            worst = max(worst, times[plan.method] / min(times.values()))
    return worst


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
    for family, n in CHOICES if full else [("expander", 10**4), ("ring", 4_000)]:
        yield Figure(f"auto, {family}, n = {n:,}", regret(family, n), "of the better", at_most=1.5)
    for case in PLANS if full else PLANS[:1]:
        yield from misses(*case)
