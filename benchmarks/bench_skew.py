"""A step of `skew.sample` takes time in proportion to the matrix's entries."""

from collections.abc import Iterator

from benchmarks.harness import Figure, seconds
from benchmarks.paper_measures import random_matrix
from eulerray import skew
from eulerray.skew.sampling import burn_in_steps


def run(full: bool) -> Iterator[Figure]:
    small, large = 100, 400 if full else 200
    growth = _seconds_a_step(large) / _seconds_a_step(small) / (large / small) ** 2
    yield Figure(f"skew.sample, a step's time an entry, n = {large} over n = {small}", growth, "ratio", at_most=1.5)


def _seconds_a_step(size: int) -> float:
    matrix = random_matrix(size, seed=1)
    return seconds(lambda: skew.sample(matrix, seed=1), repeats=3) / burn_in_steps(matrix, 1e-3)
