"""A step of the walk, in ticks of the yardstick. One set of sizes serves every family."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.families import THIN, WIDE, design, tick, warm_chain
from benchmarks.harness import Figure, seconds
from eulerray.methods.flip_repair.step import Tuning

TARGETS = {10**5: (250, 1000), 10**6: (900, 3000)}  # wide families, thin families
STEPS = 100_000


def step_seconds(family: str, n: int) -> float:
    chain = warm_chain(design(family, n))
    return seconds(lambda: chain.advance(STEPS), repeats=3) / STEPS


def tree_step_seconds(n: int) -> float:
    """No family needs the pair-count tree, so it is forced."""
    tuning = Tuning.for_ends(2 * n)._replace(patience=0, table_price=2**60, tree_price=0)
    chain = warm_chain(design("ring", n), tuning, steps_a_switch=0.001)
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
    chain = warm_chain(design("ring", 10**5), steps_a_switch=0)
    yield Figure("all arrays of a chain", allocated(tuple(vars(chain).values())) / 2e5, "bytes an arc", at_most=64)
    if not full:
        return

    yield Figure("OpenFlights, n = 326,483", step_seconds("OpenFlights", 0) / tick(), "ticks a step")
    growth = max(math.log(times[family, 10**6] / times[family, 10**4], 100) for family in WIDE + THIN)
    yield Figure("growth from 10^4 to 10^6, worst family", growth, "exponent", at_most=0.55)
    ours, theirs = design("ring", 10**6).thin_steps * times["ring", 10**6], (10**12 - 1) / 3 * tick()
    yield Figure(
        "a further tour of the ring at 10^6, against the yardstick", theirs / ours, "times faster", at_least=11
    )
    small, large = tree_step_seconds(10**4), tree_step_seconds(10**6)
    yield Figure("the pair-count tree alone, n = 1,000,000", large / tick(), "ticks a step")
    yield Figure("its growth from 10^4", math.log(large / small, 100), "exponent")
