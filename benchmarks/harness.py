"""What the benchmarks share. Each is a module with a function `run(full)` that yields `Figure`s."""

import importlib.util
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

SHARED = Path(__file__).parents[2] / "shared"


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
