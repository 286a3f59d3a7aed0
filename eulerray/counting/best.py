"""Counting tours by the BEST theorem: the trees of last exits, times (degree - 1)! at each vertex."""

import math
from collections.abc import Hashable

import numpy as np
from flint import fmpz
from numpy.typing import ArrayLike

from eulerray.base.errors import TooLargeError
from eulerray.base.text import in_a_command
from eulerray.counting import factorisation
from eulerray.counting.determinant import exact_determinant, product
from eulerray.counting.laplacian import adjacency
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.graph.skeleton import skeleton_of

MAX_DIGITS = 20_000_000


def count(graph: Graph, *, start: Hashable | None = None, trail: bool = False) -> int:
    """The exact number of tours or trails that `sample` draws from. Parallel arcs are told apart.

    Raises `InputError` rather than work for more than some seconds; see `count_log10`.
    """
    skeleton = skeleton_of(eulerian(graph, start, trail))
    if (digits := log10_factorial_product(skeleton.degrees - 1)) > MAX_DIGITS:
        raise TooLargeError(
            f"the count for {graph.name} has at least {int(digits):,} digits, and the limit is {MAX_DIGITS:,}. "
            + _try_log10()
        )
    trees = exact_determinant(adjacency(skeleton))
    if trees is None:
        raise TooLargeError(
            f"the exact count for {graph.name} is out of reach: it needs a determinant of "
            f"{skeleton.vertices - 1:,} rows that does not reduce far enough. {_try_log10()}"
        )
    return int(trees * factorial_product(skeleton.degrees - 1))


def count_log10(graph: Graph, *, start: Hashable | None = None, trail: bool = False) -> float:
    """The logarithm of `count` to base 10, in floating point, which reaches much larger graphs."""
    skeleton = skeleton_of(eulerian(graph, start, trail))
    factors = factorisation.factorise(adjacency(skeleton))
    if factors is None:
        raise TooLargeError(
            f"{graph.name} is too large to count: elimination does not bring its {skeleton.vertices:,} branching "
            f"vertices down to the limit of {factorisation.MAX_CORE:,}. Sampling needs no count."
        )
    # Rounding must not make a graph with one tour seem to have fewer.
    return max(0.0, factors.log10_determinant) + log10_factorial_product(skeleton.degrees - 1)


def _try_log10() -> str:
    return f"{'--log10' if in_a_command() else 'count_log10'} gives its logarithm, and reaches further."


def factorial_product(numbers: ArrayLike) -> fmpz:
    return product([fmpz(1), *(fmpz(1).rising(number) ** times for number, times in _tallied(numbers))])


def log10_factorial_product(numbers: ArrayLike) -> float:
    return math.fsum(math.lgamma(number + 1) * times for number, times in _tallied(numbers)) / math.log(10)


def decimal(number: int) -> str:
    """Every digit. `str` refuses more than 4,300 of them."""
    return str(fmpz(number))


def _tallied(numbers: ArrayLike) -> list[tuple[int, int]]:
    distinct, times = np.unique(numbers, return_counts=True)
    return list(zip(distinct.tolist(), times.tolist(), strict=True))
