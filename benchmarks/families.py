"""The yardstick's graphs, and ours made of them. A name may end in a size, as in "strip 4"."""

import math
from functools import cache

import numpy as np

from benchmarks.harness import shared, yardstick
from eulerray import Graph, read_graph
from eulerray.base.rng import stream
from eulerray.graph.euler import eulerian
from eulerray.graph.skeleton import skeleton_of
from eulerray.methods.flip_repair.design import WalkDesign
from eulerray.methods.flip_repair.sampler import WalkChain
from eulerray.methods.flip_repair.step import Tuning

WIDE = ["expander", "grid"]
THIN = ["strip 32", "strip 4", "ring"]
MAPS = ["Andorra", "Baltimore", "Liechtenstein"]

Arcs = tuple[np.ndarray, np.ndarray]


def arcs(family: str, n: int) -> Arcs:
    if family in ("OpenFlights", *MAPS):
        name = f"roads-{family.lower()}.csv.gz" if family in MAPS else "openflights-eulerian.csv"
        real = read_graph(shared(f"data/graphs/{name}"))
        return real.tails.astype(np.int64), real.heads.astype(np.int64)
    name, _, size = family.rpartition(" ")
    if name:
        ours = {"hubs and paths": _hubs_and_paths, "nested rings": _nested_rings, "tree of grids": _tree_of_grids}
        return (ours.get(name) or getattr(yardstick(), name))(n, int(size))
    return getattr(yardstick(), "cycle" if family == "ring" else family)(n)


def _hubs_and_paths(n: int, length: int) -> Arcs:
    """An expander in which each arc has become a two-way path through so many vertices."""
    hubs = max(2, n // (2 * length + 4))
    tails, heads = yardstick().expander(hubs)
    paths = np.column_stack([tails, hubs + np.arange(2 * hubs * length).reshape(-1, length), heads])
    return _both_ways(paths[:, :-1], paths[:, 1:])


def _nested_rings(n: int, size: int) -> Arcs:
    """Two-way rings of this size, each joined to the next by two spokes."""
    rings = np.arange(n // size * size).reshape(-1, size)
    around = _both_ways(rings, np.roll(rings, 1, axis=1))
    return _together(around, _both_ways(rings[:-1, [0, size // 2]], rings[1:, [size // 4, 3 * size // 4]]))


def _tree_of_grids(n: int, size: int) -> Arcs:
    """Grids of about this size in a binary tree. Each has two links to its parent, so that no vertex cuts it off."""
    tails, heads = yardstick().grid(size)
    size = len(tails) // 2
    first, places = size * np.arange(n // size)[:, None], np.array([0, size // 2 + math.isqrt(size) // 2])
    child = np.arange(1, n // size)[:, None]
    links = _both_ways(size * child + places, size * ((child - 1) // 2) + places + 1 + child % 2)
    return _together(((first + tails).ravel(), (first + heads).ravel()), links)


def _both_ways(tails: np.ndarray, heads: np.ndarray) -> Arcs:
    return np.append(tails, heads), np.append(heads, tails)


def _together(one: Arcs, other: Arcs) -> Arcs:
    return np.append(one[0], other[0]), np.append(one[1], other[1])


def graph(family: str, n: int) -> Graph:
    return Graph.from_arcs(*arcs(family, n))


def design(family: str, n: int) -> WalkDesign:
    return WalkDesign(skeleton_of(eulerian(graph(family, n))), "butterfly", 1e-3)


def warm_chain(walk: WalkDesign, tuning: Tuning | None = None, steps_a_switch: float = 3) -> WalkChain:
    """The cost of a step settles long before burn-in ends."""
    chain = WalkChain(walk.sampler(seed=1), stream(1), tuning)
    chain.advance(int(steps_a_switch * walk.switches))
    return chain


@cache
def tick() -> float:
    return yardstick().tick()
