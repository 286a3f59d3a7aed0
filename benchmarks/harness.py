"""What the benchmarks share. Each is a module with a function `run(full)` that yields `Figure`s."""

import compileall
import importlib.util
import subprocess
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

SHARED = Path(__file__).parents[2] / "shared"
_FIRST_RELEASE = "c9708f0"


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None


class SkipError(Exception):
    """What a benchmark needs is absent."""


def shared(name: str) -> Path:
    if not (SHARED / name).exists():
        raise SkipError(f"../shared/{name} is absent")
    return SHARED / name


def first_release(folder: Path) -> Path:
    """Unpack release 0.1.0 from the history into a new folder, with its bytecode, as the checkout has."""
    command = ["git", "archive", _FIRST_RELEASE, "eulerray"]
    try:
        archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        raise SkipError(f"commit {_FIRST_RELEASE} is absent") from None
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    compileall.compile_dir(folder, quiet=1)
    return folder


@cache
def yardstick() -> ModuleType:
    """The fixed baseline: the textbook sampler, its tick, and the benchmark graphs."""
    spec = importlib.util.spec_from_file_location("yardstick", shared("tools/yardstick.py"))
    assert spec
    assert spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def seconds(action: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = time.process_time) -> float:
    """The least time that the action takes in so many runs."""
    times = []
    for _ in range(repeats):
        began = clock()
        action()
        times.append(clock() - began)
    return min(times)
