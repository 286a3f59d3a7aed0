"""Commands on a tiny input, against importing what they cannot do without."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Figure, seconds


def run(full: bool) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "graph.csv").write_text("source,target\na,b\nb,a\na,b\nb,a\n")
        (Path(folder) / "dna.fa").write_text(">one\nACCCACGATGATA\n")
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder} if full else os.environ

        def wall(*arguments: str, repeats: int = 5) -> float:
            command = [sys.executable, *arguments]
            options = {"cwd": folder, "env": environment, "capture_output": True}
            return seconds(lambda: subprocess.run(command, check=True, **options), repeats, time.perf_counter)

        imports = wall("-c", "import numba, pyarrow.parquet")
        yield Figure("importing Numba and PyArrow", imports, "s")
        yield Figure("--help", wall("-m", "eulerray", "--help"), "s")
        for command in ("shuffle dna.fa", "sample graph.csv --method exact", "sample graph.csv"):
            first = wall("-m", "eulerray", *command.split(), repeats=1)
            if full:
                yield Figure(f"{command}: the first time", first, "s")
            yield Figure(f"{command}: again", wall("-m", "eulerray", *command.split()) / imports, "times that", 3)
