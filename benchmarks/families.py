"""The yardstick's graphs, and ours made of them."""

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


def arcs(family: str, n: int) -> tuple[np.ndarray, np.ndarray]:
    if family in ("OpenFlights", *MAPS):
        name = f"roads-{family.lower()}.csv.gz" if family in MAPS else "openflights-eulerian.csv"
        real = read_graph(shared(f"data/graphs/{name}"))
        return real.tails.astype(np.int64), real.heads.astype(np.int64)
    if family.startswith("beads"):
        return yardstick().beads(n, int(family.split()[1]))
    if family.startswith("strip"):
        return yardstick().strip(n, int(family.split()[1]))
    return getattr(yardstick(), "cycle" if family == "ring" else family)(n)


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
