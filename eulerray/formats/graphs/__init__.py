"""Files, read as graphs."""

import os
from typing import TYPE_CHECKING

from eulerray.base.errors import OptionError
from eulerray.base.storage import Place

if TYPE_CHECKING:
    from eulerray.graph.multigraph import Graph


def read_graph(
    path: Place,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    multiplicity: str | int | None = None,
    both_ways: bool = False,
    header: bool | None = None,
    separator: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    gfa_path: str | None = None,
) -> "Graph":
    """Read an edge list, Parquet, GraphML or GFA, compressed or not, from a path, a URI or `-`.

    `source` and `target` name the columns of an arc's ends, or number them from 1, and `multiplicity` one that
    says how many arcs a row stands for. `both_ways` turns each edge into two opposite arcs. `gfa_path` takes
    the steps of one P or W line instead of the links. The other options settle what a file leaves in doubt.
    """
    # Readers of sequences use this package's streams, and need none of this.
    from eulerray.formats.graphs.options import Reading
    from eulerray.formats.graphs.reading import read_edges

    if not isinstance(path, str | os.PathLike):
        raise OptionError(
            f"expected a path or a URI, not {type(path).__name__}: see Graph.from_table, from_networkx and from_sparse"
        )
    reading = Reading(source, target, multiplicity, header, separator, comments, encoding, gfa_path)
    return read_edges(path, reading).arcs(both_ways)
