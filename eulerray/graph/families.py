"""Families of Eulerian graphs, for trials and benchmarks."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Longs
from eulerray.base.errors import OptionError, TooLargeError
from eulerray.graph.edges import MAX_ARCS, check_room
from eulerray.graph.multigraph import Graph


def de_bruijn(letters: int, length: int) -> Graph:
    """One arc for each word of this length, from its prefix to its suffix, each read as a number."""
    words = np.arange(letters**length)
    return Graph.from_arcs(words // letters, words % letters ** (length - 1))


def complete(vertices: int) -> Graph:
    """An arc from each vertex to each other one."""
    tails, heads = np.nonzero(~np.eye(vertices, dtype=bool))
    return Graph.from_arcs(tails, heads)


def torus(rows: int, columns: int) -> Graph:
    """A grid that wraps around, with arcs to the right and down."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    return _regular(row * columns + (column + 1) % columns, (row + 1) % rows * columns + column)


def ring(vertices: int) -> Graph:
    """A cycle with arcs both ways."""
    vertex = np.arange(vertices)
    return _regular((vertex + 1) % vertices, (vertex - 1) % vertices)


def random(vertices: int, degree: int, seed: int = 0) -> Graph:
    """A random cycle through all vertices, which keeps them connected, and random permutations."""
    rng = np.random.default_rng(seed)
    cycle = rng.permutation(vertices)
    successor = np.empty_like(cycle)
    successor[cycle] = np.roll(cycle, -1)
    successors = np.tile(np.arange(vertices), (degree, 1))
    successors[0] = successor
    if vertices > 1:
        rng.permuted(successors[1:], axis=1, out=successors[1:])
    return Graph.from_arcs(np.repeat(np.arange(vertices), degree), successors.T.ravel())


def _regular(*successors: Longs) -> Graph:
    tails = np.repeat(np.arange(len(successors[0])), len(successors))
    return Graph.from_arcs(tails, np.column_stack(successors).ravel())


class Family(NamedTuple):
    build: Callable[..., Graph]
    sizes: str
    arcs: Callable[..., int]


FAMILIES = {
    "de-bruijn": Family(de_bruijn, "Q K", lambda q, k: q ** min(k, 64)),
    "complete": Family(complete, "N", lambda n: n * (n - 1)),
    "torus": Family(torus, "A B", lambda a, b: 2 * a * b),
    "ring": Family(ring, "N", lambda n: 2 * n),
    "random": Family(random, "N D", lambda n, d: n * d),
}


def generate(name: str, sizes: list[int], seed: int = 0) -> Graph:
    if name not in FAMILIES:
        known = ", ".join(f"{name} {family.sizes}" for name, family in FAMILIES.items())
        raise OptionError(f"there is no family {name!r}; there are {known}")
    family = FAMILIES[name]
    if len(sizes) != len(family.sizes.split()) or min(sizes) < 1:
        raise OptionError(f"write `{name} {family.sizes}`, with whole numbers from 1 up")
    if family.arcs(*sizes) > MAX_ARCS:
        raise TooLargeError(f"that graph would have more than {MAX_ARCS:,} arcs; choose a smaller size")
    check_room("that graph", family.arcs(*sizes))
    return family.build(*sizes, seed) if family.build is random else family.build(*sizes)
