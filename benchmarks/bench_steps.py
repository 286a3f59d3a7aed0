"""A step of the walk, in ticks of the yardstick. One set of sizes serves every family."""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.families import MAPS, THIN, WIDE, arcs, design, tick, warm_chain
from benchmarks.harness import Figure, first_release, seconds
from eulerray.base.arrays import ints
from eulerray.methods.flip_repair.sampler import WalkChain
from eulerray.methods.flip_repair.step import Tuning

TARGETS = {10**5: (250, 1000), 10**6: (300, 800)}  # wide families, thin families
STEPS = 100_000
# Where the slowest family is looked for: the worst sizes of each kind, and their neighbours.
SUSPECTS = {
    "beads": (10, 300, 3_000),
    "strip": (16, 64),
    "nested rings": (8, 300),
    "tree of grids": (100, 2_500),
    "hubs and paths": (30, 300, 1_000, 3_000),
}

_FURTHER_TOUR_AS_RELEASED = """
import sys, time
import numpy as np
from eulerray import Graph
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.rng import stream
from eulerray.walk.design import WalkDesign

graph = Graph.from_arcs(*np.load(sys.argv[1]))
chain = WalkDesign(skeleton_of(eulerian(graph)), "butterfly", 1e-3).sampler(1).chain(stream(1))
times, tour = [], np.empty((1, graph.num_arcs), np.int32)
for _ in range(3):
    began = time.process_time()
    while not chain.draw(tour):
        pass
    times.append(time.process_time() - began)
print(min(times[1:]))
"""


def step_seconds(family: str, n: int) -> float:
    chain = warm_chain(design(family, n), steps_a_switch=2)
    return seconds(lambda: chain.advance(STEPS), repeats=3 if n >= 10**6 else 1) / STEPS


def tour_seconds(chain: WalkChain, arcs: int) -> float:
    tour, began = ints(1, arcs), time.process_time()
    while not chain.draw(tour):
        pass
    return time.process_time() - began


def first_tour(family: str, n: int) -> tuple[Figure, WalkChain]:
    walk = design(family, n)
    chain = warm_chain(walk, steps_a_switch=0)
    ticks = tour_seconds(chain, walk.skeleton.arcs) / chain.steps / tick()
    return Figure(f"{family}, over a first tour", ticks, "ticks a step", at_most=250 if family in MAPS else 400), chain


def against_the_release() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        released = os.environ | {"PYTHONPATH": str(first_release(Path(folder) / "released"))}
        for name in [*MAPS, *WIDE]:
            first, chain = first_tour(name, 10**5)
            if name in MAPS:
                yield first
            np.save(Path(folder) / "arcs.npy", ends := arcs(name, 10**5))
            now = min(tour_seconds(chain, len(ends[0])) for _ in range(2))
            command = [sys.executable, "-c", _FURTHER_TOUR_AS_RELEASED, "arcs.npy"]
            then = float(subprocess.check_output(command, cwd=folder, env=released))
            target = 0.5 if name in MAPS else 1
            yield Figure(f"{name}, a further tour against release 0.1.0", now / then, "of its time", target)


def tree_chain(n: int) -> WalkChain:
    """No family needs the pair-count tree, so it is forced."""
    return warm_chain(design("ring", n), Tuning(credit=0), steps_a_switch=0.001)


def tree_step_seconds(n: int) -> float:
    chain = tree_chain(n)
    return seconds(lambda: chain.advance(5_000)) / 5_000


def allocated(value: object) -> int:
    return (
        value.nbytes if isinstance(value, np.ndarray) else sum(map(allocated, value)) if isinstance(value, tuple) else 0
    )


def run(full: bool) -> Iterator[Figure]:
    yield Figure("a tick", tick() * 1e9, "ns")
    sizes, times = [10**4, 10**5, 10**6] if full else [10**5], {}
    for family in WIDE + THIN:
        for n in sizes:
            times[family, n] = step_seconds(family, n)
            target = TARGETS[n][family in THIN] if n in TARGETS else None
            yield Figure(f"{family}, n = {n:,}", times[family, n] / tick(), "ticks a step", at_most=target)
    chains = {"a chain": warm_chain(design("ring", 10**5), steps_a_switch=0), "one with the tree": tree_chain(10**5)}
    for name, chain in chains.items():
        size = allocated(tuple(vars(chain).values())) / 2e5
        yield Figure(f"all arrays of {name}", size, "bytes an arc", at_most=64)
    if not full:
        return

    yield Figure("OpenFlights", step_seconds("OpenFlights", 0) / tick(), "ticks a step")
    growth = max(math.log(times[family, 10**6] / times[family, 10**4], 100) for family in WIDE + THIN)
    yield Figure("growth from 10^4 to 10^6, worst family", growth, "exponent", at_most=0.55)
    ours, theirs = design("ring", 10**6).thin_steps * times["ring", 10**6], (10**12 - 1) / 3 * tick()
    yield Figure(
        "a further tour of the ring at 10^6, against the yardstick", theirs / ours, "times faster", at_least=11
    )
    small, large = tree_step_seconds(10**4), tree_step_seconds(10**6)
    yield Figure("the pair-count tree alone, n = 1,000,000", large / tick(), "ticks a step", at_most=10_000)
    yield Figure("its growth from 10^4", math.log(large / small, 100), "exponent")

    for family in (f"{kind} {size}" for kind, sizes_of_kind in SUSPECTS.items() for size in sizes_of_kind):
        times[family, 10**5] = step_seconds(family, 10**5)
        yield Figure(f"{family}, n = 100,000", times[family, 10**5] / tick(), "ticks a step")
    slowest, family = max((step, family) for (family, n), step in times.items() if n == 10**5)
    yield Figure(f"the slowest at 100,000: {family}", slowest / tick(), "ticks a step", at_most=1000)
    for family in ("beads 100", "beads 1000"):
        yield first_tour(family, 10**5)[0]
    yield from against_the_release()
