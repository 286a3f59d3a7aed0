"""`eulerray.all_tours`."""

import math
from collections.abc import Hashable, Iterator
from itertools import chain

import numpy as np

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Ints, Longs
from eulerray.counting.listing import listed
from eulerray.graph.euler import eulerian
from eulerray.graph.multigraph import Graph
from eulerray.planning.options import check_start
from eulerray.shuffles.graphs import is_circular, is_sequence_graph, kmer_codes, start_and_trail


def all_tours(
    graph: Graph, start: Hashable | None = None, trail: bool = False, distinct: bool = False
) -> Iterator[Ints]:
    """Yield each tour or trail that `sample` draws from, once, as an int32 array of arc ids, in lexicographic order.

    They are found as they are asked for, with a polynomial wait for each. `count` says how many there are.

    Args:
        graph: It must have a tour, or with `trail`, a trail.
        start: The label of the vertex to write each tour from. By default, the tail of arc 0.
        trail: List trails: open ones, or on a balanced graph, closed ones from `start`.
        distinct: Of those that are written with the same vertices, yield only the one whose parallel arcs go in
            the order of their ids. For a `sequence_graph`, that is one for each of its `count_shuffles` strings.
    """
    return chain.from_iterable(Listing(graph, start, trail, distinct).batches())


class Listing:
    def __init__(self, graph: Graph, start: Hashable | None, trail: bool, distinct: bool) -> None:
        check_start(start)
        trail, distinct = checked_switch("trail", trail), checked_switch("distinct", distinct)
        self._graph, (self._start, self._trail) = graph, start_and_trail(graph, start, trail)
        self._closed = eulerian(graph, self._start, self._trail)
        self._rotates = distinct and is_circular(graph)  # a circle's shuffles are strings, and begin anywhere
        self._alike = _alike(graph) if distinct else np.arange(graph.num_arcs)

    def batches(self) -> Iterator[Ints]:
        if not self._rotates:
            return listed(self._closed, self._alike)
        tails, heads, vertices = self._closed[:3]
        closed_trails = (
            self._closed._replace(
                tails=np.append(tails, v), heads=np.append(heads, v), first_arc=len(tails), trail=True
            )
            for v in np.arange(vertices, dtype=np.int32)
        )
        return chain.from_iterable(listed(each, self._alike) for each in closed_trails)

    def count(self) -> int:
        from eulerray.counting import best

        orders = best.count(self._graph, start=self._start, trail=self._trail) * self._beginnings()
        return int(orders // best.factorial_product(self._copies()))

    def count_log10(self) -> float:
        from eulerray.counting import best

        orders = best.count_log10(self._graph, start=self._start, trail=self._trail) + math.log10(self._beginnings())
        return orders - best.log10_factorial_product(self._copies())

    def _copies(self) -> Longs:
        return np.unique(self._alike, return_counts=True)[1]

    def _beginnings(self) -> int:
        """The arcs that may stand first in a tour, where `count` fixes one."""
        if self._closed.trail:
            return 1
        return len(self._alike) if self._rotates else int((self._alike == self._alike[self._closed.first_arc]).sum())


def _alike(graph: Graph) -> Longs:
    if is_sequence_graph(graph):
        return kmer_codes(graph)  # for k = 1, all arcs are parallel
    return graph.tails.astype(np.int64) * graph.num_vertices + graph.heads
