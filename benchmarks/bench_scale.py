"""Mapping, verifying and listing, and the costs that `docs/scale.md` works from."""

import multiprocessing
import os
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import pyarrow.parquet as pq

import eulerray
from benchmarks.families import graph
from benchmarks.harness import Figure, seconds, yardstick
from eulerray.api.verifying import verify_corpus
from eulerray.cli import app
from eulerray.corpus.audit.reference import Reference
from eulerray.corpus.audit.tally import Counts, Tally
from eulerray.corpus.audit.totals import Totals
from eulerray.graph import families
from eulerray.graph.euler import eulerian
from eulerray.planning.options import Placement

ALONE = {"seed": 1, "method": "exact", "workers": 1}


def cheap(tours: np.ndarray) -> np.ndarray:
    return tours[:, -1]


def in_turns(*actions: Callable[[], object], rounds: int = 3) -> np.ndarray:
    """The least processor time of each. In turns, so that a busy moment slows all alike."""
    return np.min([[seconds(action) for action in actions] for _ in range(rounds)], axis=0)


def mapping(name: str, of: eulerray.Graph, tours: int) -> Iterator[Figure]:
    drawing, mapped = in_turns(
        lambda: deque(eulerray.iter_tours(of, tours, **ALONE), maxlen=0),
        lambda: eulerray.map_tours(cheap, of, tours, **ALONE),
    )
    yield Figure(f"{name}: map_tours against drawing alone", mapped / drawing, "times the time", at_most=1.15)
    yield Figure(f"{name}: to draw and map", mapped / tours * 1e6, "µs a tour")


def read_with_pyarrow(shards: list[Path]) -> None:
    for shard in shards:
        pq.ParquetFile(shard).read(use_threads=False)


def reading(name: str, of: eulerray.Graph, tours: int) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        writing = seconds(lambda: eulerray.write_corpus(of, folder, tours, **ALONE))
        shards = sorted(Path(folder, "tours").iterdir())
        stored = sum(shard.stat().st_size for shard in shards)
        plain, verifying, mapped = in_turns(
            lambda: read_with_pyarrow(shards),
            lambda: verify_corpus(folder, Placement(workers=1), None),
            lambda: eulerray.Corpus(folder).map(cheap, workers=1),
            rounds=2,
        )
    yield Figure(f"{name}: verify against PyArrow's reading", verifying / plain, "times the time", at_most=3)
    for task, taken in [("draw and store", writing), ("verify", verifying), ("read and map", mapped)]:
        yield Figure(f"{name}: to {task}", taken / tours * 1e6, "µs a tour")
    yield Figure(f"{name}: stored", stored / tours, "bytes a tour")


def listing(tours: int) -> Iterator[Figure]:
    words, arcs = np.arange(64), families.de_bruijn(2, 6)
    floor = yardstick().floor((words // 2, words % 32))
    with tempfile.TemporaryDirectory() as folder, Path("/dev/null").open("w") as sink, redirect_stdout(sink):
        app(["generate", "de-bruijn", "2", "6", "-o", f"{folder}/g.csv"], standalone_mode=False)
        calling, printing = in_turns(
            lambda: deque(islice(eulerray.all_tours(arcs), tours), maxlen=0),
            lambda: app(["list", f"{folder}/g.csv", "--limit", str(tours)], standalone_mode=False),
        )
    yield Figure("de Bruijn (2, 6): all_tours", calling / tours / floor, "floors a tour", at_most=3)
    yield Figure("de Bruijn (2, 6): eulerray list, with printing", printing / tours / floor, "floors a tour", at_most=3)


def adding_up(tours: int = 2**18, tallies: int = 20) -> Iterator[Figure]:
    """The part of `verify` that no worker can take over. All tours differ, as in any large graph."""
    watch, rng = Reference(eulerian(families.torus(4, 4))).watch, np.random.default_rng(1)
    digests = rng.integers(2**64, size=(tallies, tours, 2), dtype=np.uint64)
    totals, edges = Totals(watch, tours * tallies), np.zeros((2, watch.counted), np.int32)
    taken = [seconds(lambda each=each: totals.add(Tally(Counts.zero(watch), edges, each))) for each in digests]
    yield Figure("verify: the driver's share", np.median(taken) / tours * 1e9, "ns a tour")


class Driven(NamedTuple):
    seconds: float
    workers_seconds: float  # of processor time
    bytes: int  # the driver's most, apart from the results


def drive(call: str, folder: Path, workers: int) -> Driven:
    corpus, driver, peak = eulerray.Corpus(folder), psutil.Process(), 0

    def note(*_: object) -> None:
        nonlocal peak
        peak = max(peak, driver.memory_info().rss)

    request = {"graph": corpus.graph, "n": len(corpus), **ALONE, "workers": workers, "progress": note}
    calls = {
        "verify": lambda: verify_corpus(folder, Placement(workers=workers), note),
        "Corpus.map": lambda: corpus.map(cheap, workers=workers, progress=note),
        "map_tours": lambda: eulerray.map_tours(cheap, **request),
        "iter_tours": lambda: deque(eulerray.iter_tours(**request), maxlen=0),
    }
    began = time.perf_counter()
    results = calls[call]()
    taken, used = time.perf_counter() - began, os.times()
    return Driven(taken, used.children_user + used.children_system, peak - getattr(results, "nbytes", 0))


def apart(call: str, folder: Path, workers: int) -> Driven:
    """In a fresh process, whose memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(drive, call, folder, workers).result()


def on_workers(of: eulerray.Graph, tours: int, rounds: int) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        tenth, whole = Path(folder, "tenth"), Path(folder, "whole")
        eulerray.write_corpus(of, tenth, tours // 10, seed=1, method="exact")
        eulerray.write_corpus(of, whole, tours, seed=1, method="exact")
        for call in ("verify", "Corpus.map", "map_tours", "iter_tours"):
            few, many = apart(call, tenth, 2), apart(call, whole, 2)
            yield Figure(f"{call}: driver's memory, for ten times the tours", many.bytes / few.bytes, "times", 1.1)
        for call in ("verify", "Corpus.map"):
            # Means, since one core has a quiet spell more often than both, and the best times would favour it.
            runs = [[apart(call, whole, workers) for workers in (1, 2)] for _ in range(rounds)]
            one, two = (Driven(*means) for means in np.mean(runs, axis=0))
            gain, busy = one.seconds / two.seconds, 100 * two.workers_seconds / (2 * two.seconds)
            yield Figure(f"{call}: two workers ({two.seconds:.0f} s) against one", gain, "times faster", at_least=1.8)
            yield Figure(f"{call}: the two are busy for", busy, "% of the run")


def run(full: bool) -> Iterator[Figure]:
    flights, arcs = graph("OpenFlights", 0), 10**8 if full else 4 * 10**7
    yield from listing(300_000 if full else 50_000)
    for name, of in [("torus, 32 arcs", families.torus(4, 4)), ("OpenFlights", flights)]:
        yield from mapping(name, of, arcs // 2 // of.num_arcs)
        yield from reading(name, of, arcs // of.num_arcs)
    yield from reading("expander, 10^4", graph("expander", 10**4), arcs // 20_000)
    yield from adding_up()
    # Workers take half a second to start, which tells in a short run.
    yield from on_workers(flights, 30_000 if full else 4_000, rounds=3 if full else 1)
