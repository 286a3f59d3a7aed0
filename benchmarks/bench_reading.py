"""Reading and checking an edge list with text labels, against what Arrow alone needs for the same file.

And awkward inputs at two sizes, whose time must grow no faster than they do.
"""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import csv

from benchmarks.harness import Figure, seconds
from eulerray import read_graph
from eulerray.graph import families
from eulerray.graph.euler import eulerian

DEGREE = 10


def run(full: bool) -> Iterator[Figure]:
    large = 10**7 if full else 2 * 10**6
    small = large // 10
    with tempfile.TemporaryDirectory() as folder:
        tiny, few, many = (_write(Path(folder) / f"{arcs}.csv", arcs) for arcs in (100, small, large))
        cases = [(_read_and_check, few), (_read_and_check, many), (_parse_and_encode, many)]
        # In turns, so that a busy moment slows all alike.
        rounds = [[_apart(action, path, tiny) for action, path in cases] for _ in range(3)]
    (small_time, small_memory), (large_time, large_memory), (arrow_time, _) = np.median(rounds, axis=0)
    yield Figure(f"reading and checking {large:,} arcs", large_time, "s")
    yield Figure("  against read_csv and dictionary encoding", large_time / arrow_time, "times", at_most=5)
    yield Figure(f"  time, against {small:,} arcs", large_time / small_time, "times", at_most=13)
    yield Figure(f"  added memory, against {small:,} arcs", large_memory / small_memory, "times", at_most=13)
    yield Figure("  added memory", large_memory / large, "bytes an arc")
    yield from _awkward()
    yield from _refusals()


def _awkward() -> Iterator[Figure]:
    def nested(depth: int) -> str:
        edges = '<edge source="a" target="a"/>' * depth
        nest = "<node><graph>" * depth + edges + "</graph></node>" * depth
        return f'<graphml><graph edgedefault="directed">{nest}</graph></graphml>'

    with tempfile.TemporaryDirectory() as folder:

        def reading(text: str, multiplicity: int | None = None) -> float:
            (path := Path(folder) / "graph").write_text(text)
            return seconds(lambda: read_graph(path, multiplicity=multiplicity).to_table(), repeats=3)

        cases: list[tuple[str, int, Callable[[int], float]]] = [
            ("{:,} columns of one name", 3_000, lambda n: reading(f"u,v{',x' * n}\na,a{',1' * n}\n")),
            ("GraphML nested {:,} deep", 20_000, lambda n: reading(nested(n))),
            ("generate random 1 {:,}", 10**7, lambda n: seconds(lambda: families.random(1, n), repeats=3)),
            ("multiplicities of {:,} arcs", 10**7, lambda n: reading(f"a,b,{n // 2}\nb,a,{n // 2}\n", 3)),
        ]
        for name, size, time_at in cases:
            small, large = time_at(size // 4), time_at(size)
            yield Figure(name.format(size), large, "s")
            yield Figure("  against a quarter of that size", large / small, "times", at_most=7)


def _refusals() -> Iterator[Figure]:
    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (6 * 10**9, 6 * 10**9))

    for name, arguments in [
        ("generate random 1 100000000", "generate random 1 100000000"),
        ("multiplicities of 200,000,000 arcs", "count - --multiplicity 3"),
    ]:
        command, began = [sys.executable, "-m", "eulerray", *arguments.split()], time.monotonic()
        text = b"a,b,100000000\nb,a,100000000\n"
        ended = subprocess.run(command, input=text, capture_output=True, preexec_fn=cap_memory, check=False)
        assert b"this machine allows" in ended.stderr, ended.stderr
        yield Figure(f"refusing {name} in 6 GB", time.monotonic() - began, "s", at_most=5)


def _write(path: Path, arcs: int) -> Path:
    """The steps of a random closed walk, in random order. Lines are as long at every size."""
    rng = np.random.default_rng(1)
    labels = pa.array([f"vertex-{number:06}" for number in range(arcs // DEGREE)])
    walk, order = rng.integers(len(labels), size=arcs), rng.permutation(arcs)
    table = pa.table({"source": labels.take(walk[order]), "target": labels.take(np.roll(walk, -1)[order])})
    csv.write_csv(table, path, csv.WriteOptions(quoting_style="none", quoting_header="none"))
    return path


def _read_and_check(path: Path) -> None:
    eulerian(read_graph(path))


def _parse_and_encode(path: Path) -> None:
    table = csv.read_csv(path)
    for column in table.columns:
        column.dictionary_encode()


def _apart(action: Callable[[Path], None], path: Path, tiny: Path) -> tuple[float, int]:
    """Processor seconds and added bytes, in a fresh process: a second read would reuse the first one's pages."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, action, path, tiny).result()


def _measure(action: Callable[[Path], None], path: Path, tiny: Path) -> tuple[float, int]:
    action(tiny)  # imports and kernels
    process, done = psutil.Process(), threading.Event()
    resident = [process.memory_info().rss]

    def watch() -> None:
        # The system's own record of the peak begins at the parent's.
        while not done.wait(0.005):
            resident.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    spent = seconds(lambda: action(path))
    done.set()
    return spent, max(resident) - resident[0]
