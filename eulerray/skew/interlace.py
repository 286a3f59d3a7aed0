"""The tours of a 2-in/2-out graph as a skew-determinantal measure. An element is a vertex number."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arrays import Floats, Ints
from eulerray.base.errors import NoTourError, OptionError
from eulerray.base.text import quoted
from eulerray.graph.multigraph import Graph
from eulerray.skew.inputs import Subset, mask_of


def interlace_matrix(graph: Graph, tour: ArrayLike) -> Floats:
    """The matrix whose minor on S is 1 if flipping the vertices S of this tour gives a tour, and 0 if not.

    A[u, v] is 1 if the tour enters the two vertices in the order u v u v, -1 for v u v u, and otherwise 0.
    """
    first, second = _visits(graph, _checked(graph, tour)).T[:, :, np.newaxis]
    other_first, other_second = first.T, second.T
    leads = (first < other_first) & (other_first < second) & (second < other_second)
    matrix: Floats = np.subtract(leads, leads.T, dtype=np.float64)
    return matrix


def flipped_tour(graph: Graph, tour: ArrayLike, flips: Subset) -> Ints:
    """The tour, from the same first arc, after each of the vertices `flips` has exchanged its two exits.

    Raises `NoTourError` if that gives several circuits.
    """
    parts = circuits(graph, tour, flips)
    if len(parts) > 1:
        raise NoTourError(f"these flips split the tour into {len(parts):,} circuits; their minor is 0")
    return parts[0]


def circuits(graph: Graph, tour: ArrayLike, flips: Subset) -> list[Ints]:
    """The closed walks into which the flips divide the arcs."""
    arcs = _checked(graph, tour)
    exchanged = _visits(graph, arcs)[mask_of(flips, graph.num_vertices)]
    following = np.roll(np.arange(len(arcs)), -1)
    following[exchanged] = following[exchanged[:, ::-1]]
    unwalked, parts = dict(enumerate(following.tolist())), []
    for start in range(len(arcs)):
        here, places = start, []
        while here in unwalked:
            places.append(here)
            here = unwalked.pop(here)
        if places:
            parts.append(arcs[places])
    return parts


def _visits(graph: Graph, arcs: Ints) -> NDArray[np.intp]:
    """For each vertex, the two places in the tour of the arcs that enter it."""
    return np.argsort(graph.heads[arcs], kind="stable").reshape(-1, 2)


def _checked(graph: Graph, tour: ArrayLike) -> Ints:
    if not isinstance(graph, Graph):
        raise OptionError(f"the graph must be an eulerray.Graph, not {type(graph).__name__}")
    ins, outs = graph.in_degrees, graph.out_degrees
    for vertex in np.flatnonzero((ins != 2) | (outs != 2))[:1]:
        raise OptionError(
            f"every vertex needs 2 arcs in and 2 out, but {quoted(graph.label(vertex))} has "
            f"{ins[vertex]:,} in and {outs[vertex]:,} out"
        )
    graph.vertex_numbers(tour)  # refuses anything but a walk
    arcs = np.asarray(tour, np.int32)
    uses = np.bincount(arcs, minlength=graph.num_arcs)
    for arc in np.flatnonzero(uses != 1)[:1]:
        raise OptionError(f"a tour has each arc once, but this has arc {arc} {uses[arc]:,} times")
    return arcs
