"""Labels that look like slips of the hand. They stay as they are, but the user hears of them."""

import logging
import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from eulerray.base.text import quoted
from eulerray.graph.arrow import from_numpy
from eulerray.graph.edges import Edges
from eulerray.graph.multigraph import Graph

_MOST_COMPARED = 20_000
_log = logging.getLogger(__name__)


def mention_slips(edges: Edges) -> None:
    graph = Graph(*edges.rows)
    exits, entries = graph.out_degrees, graph.in_degrees

    if pair := _near_namesakes(graph, exits != entries):
        _log.warning(f"{graph.name} has both {quoted(pair[0])} and {quoted(pair[1])}, which are different vertices")

    first = graph.tails[0]
    if graph.num_arcs > 1 and graph.heads[0] == first and exits[first] + entries[first] == 2:
        _log.warning(f"{edges.where(0)} is a loop at {quoted(graph.label(first))}, a vertex that no other arc has")


def _near_namesakes(graph: Graph, unbalanced: NDArray[np.bool_]) -> tuple[str, str] | None:
    """A label that is misspelt once is unbalanced. Balanced pairs, such as a and A in a text, are meant."""
    if not unbalanced.any():
        return None
    vertices = np.argsort(~unbalanced, kind="stable")[:_MOST_COMPARED]
    suspects: dict[str, str] = {}
    for vertex, label in zip(vertices, graph.label_array.take(from_numpy(vertices)).to_pylist(), strict=True):
        plain = re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", label).casefold())
        if plain in suspects:
            return suspects[plain], label
        if unbalanced[vertex]:
            suspects[plain] = label
    return None
