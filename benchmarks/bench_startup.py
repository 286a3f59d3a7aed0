"""Commands on a tiny input against importing what they cannot do without, and the first run against release 0.1.0."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Figure, first_release, seconds, shared

ROOT = Path(__file__).parents[1]


def run(full: bool) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "graph.csv").write_text("source,target\na,b\nb,a\na,b\nb,a\n")
        (folder / "dna.fa").write_text(">one\nACCCACGATGATA\n")

        def wall(*arguments: str, repeats: int = 5, **variables: str) -> float:
            command = [sys.executable, *arguments]
            options = {"cwd": folder, "env": os.environ | variables, "capture_output": True}
            return seconds(lambda: subprocess.run(command, check=True, **options), repeats, time.perf_counter)

        def first_time(*arguments: str, package: Path = ROOT) -> float:
            empty = tempfile.mkdtemp(dir=folder)
            return wall("-m", "eulerray", *arguments, repeats=1, NUMBA_CACHE_DIR=empty, PYTHONPATH=str(package))

        imports = wall("-c", "import numba, pyarrow.parquet")
        yield Figure("importing Numba and PyArrow", imports, "s")
        yield Figure("--help", wall("-m", "eulerray", "--help"), "s")
        for command in ("shuffle dna.fa", "sample graph.csv --method exact", "sample graph.csv"):
            again = wall("-m", "eulerray", *command.split(), repeats=3)  # the least, so not one that compiles
            yield Figure(f"{command}: again", again / imports, "times that", 3)
        if not full:
            return
        for command in ("shuffle dna.fa", "sample graph.csv --method exact"):
            yield Figure(f"{command}: the first time", first_time(*command.split()), "s")

        on_ray = ["sample", str(shared("data/graphs/roads-west-oakland.csv")), "-n", "200", "--backend", "ray"]
        released = first_release(folder / "released")
        now, then = (first_time(*on_ray, package=package) for package in (ROOT, released))
        yield Figure("200 tours of West Oakland on Ray: the first time", now, "s")
        yield Figure("the same, against release 0.1.0", now / then, "of its time", 0.6)
