"""Two workers against one, and Ray against local processes."""

import tempfile
import time
from collections.abc import Iterator
from typing import Any

import eulerray
from benchmarks.families import graph
from benchmarks.harness import Figure


def timed(tours: int, tours_per_chain: int, n: int = 3_000, **options: Any) -> tuple[float, float, float]:
    """The seconds of the whole call, then those of the clock and of the driver once all workers are under way."""
    news: list[tuple[float, float, float]] = []
    of, began = graph("expander", n), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        eulerray.write_corpus(
            of,
            folder,
            tours,
            seed=1,
            tours_per_chain=tours_per_chain,
            progress=lambda share, _: news.append((share, time.perf_counter(), time.process_time())),
            **options,
        )
        whole = time.perf_counter() - began
    (share, clock, driver), (_, last_clock, last_driver) = next(item for item in news if item[0] >= 0.1), news[-1]
    left = max(1 - share, 0.1)  # scaled up to all of the work
    return whole, (last_clock - clock) / left, (last_driver - driver) / left


def run(full: bool) -> Iterator[Figure]:
    timed(1, 1)
    per_chain = round(20 / timed(20, 20, workers=1)[0] * (2 if full else 0.5))  # chains of 2 seconds, or of half a one
    placements = [{"workers": 1}, {"workers": 2}, {"workers": 2, "backend": "ray"}]
    one, two, ray = (timed(40 * per_chain, per_chain, **options) for options in placements)
    yield Figure(f"two workers ({two[0]:.0f} s) against one", one[0] / two[0], "times faster", at_least=1.8)
    yield Figure("Ray against local workers, start-up aside", ray[1] / two[1], "times the time", at_most=1.1)
    yield Figure("Ray's start-up and shutdown", ray[0] - ray[1], "s")
    shards = 1000 if full else 200
    yield Figure("driver's time a shard, with Ray", timed(shards, 1, 4, backend="ray")[2] / shards * 1e3, "ms")
