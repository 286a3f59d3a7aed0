"""Labels that look like slips of the hand. They stay as they are, but the user hears of them."""

import logging
import re
import unicodedata

import numpy as np

from eulerray.graph.arrow import from_numpy
from eulerray.graph.edges import Edges
from eulerray.text import quoted

_MOST_COMPARED = 20_000
_log = logging.getLogger(__name__)


def mention_slips(edges: Edges) -> None:
    graph = edges.rows
    exits, entries = (np.bincount(ends, minlength=graph.num_vertices) for ends in (graph.tails, graph.heads))

    # A label that is misspelt once unbalances both of its spellings.
    unbalanced = np.flatnonzero(exits != entries)[:_MOST_COMPARED]
    spellings: dict[str, str] = {}
    for label in graph.label_array.take(from_numpy(unbalanced)).to_pylist():
        other = spellings.setdefault(re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", label).casefold()), label)
        if other != label:
            _log.warning(f"{graph.name} has both {quoted(other)} and {quoted(label)}, which are different vertices")
            break

    first = graph.tails[0]
    if graph.num_arcs > 1 and graph.heads[0] == first and exits[first] + entries[first] == 2:
        _log.warning(f"{edges.where(0)} is a loop at {quoted(graph.label(first))}, a vertex that no other arc has")
