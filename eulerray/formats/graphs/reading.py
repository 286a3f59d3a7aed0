"""From a place to the reader of its format."""

import os

from eulerray.base.errors import OptionError
from eulerray.base.storage import Place
from eulerray.formats.decoding import read_text
from eulerray.formats.graphs.edge_list.cells import LONGEST_LINE
from eulerray.formats.graphs.edge_list.reader import read_edge_list
from eulerray.formats.graphs.gfa import read_gfa
from eulerray.formats.graphs.graphml import declared_encoding, read_graphml
from eulerray.formats.graphs.kinds import is_parquet, text_kind
from eulerray.formats.graphs.options import Reading
from eulerray.formats.streams import as_utf8, display_name, open_bytes
from eulerray.graph.edges import Edges
from eulerray.graph.multigraph import Graph

LONGEST_RECORD = 500_000_000  # a line of GFA may walk a chromosome, and one of XML may be the whole document

_COLUMNS = {"source", "target", "multiplicity"}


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
) -> Graph:
    """Read an edge list, Parquet, GraphML or GFA, compressed or not, from a path, a URI or `-`.

    `source` and `target` name the columns of an arc's ends, or number them from 1, and `multiplicity` one that
    says how many arcs a row stands for. `both_ways` turns each edge into two opposite arcs. `gfa_path` takes
    the steps of one P or W line instead of the links. The other options settle what a file leaves in doubt.
    """
    if not isinstance(path, str | os.PathLike):
        raise OptionError(
            f"expected a path or a URI, not {type(path).__name__}: see Graph.from_table, from_networkx and from_sparse"
        )
    reading = Reading(source, target, multiplicity, header, separator, comments, encoding, gfa_path)
    return Graph.from_edges(read_edges(path, reading), both_ways)


def read_edges(place: Place, reading: Reading) -> Edges:
    name = display_name(place)
    with open_bytes(place) as raw:
        if is_parquet(raw.peek()):
            from eulerray.formats.graphs.parquet import read_parquet

            reading.allow_only(_COLUMNS, name, "Parquet")
            return read_parquet(raw.read(), name, reading)

        stream = as_utf8(raw, name)
        head = stream.peek()
        kind = text_kind(head, name)
        encoding = (reading.encoding or declared_encoding(head)) if stream is raw else None  # a mark outranks both
        if kind == "GraphML":
            reading.allow_only({"multiplicity", "encoding"}, name, kind)
            return read_graphml(read_text(stream, name, encoding, LONGEST_RECORD), name, reading.multiplicity)
        if kind == "GFA":
            reading.allow_only({"gfa_path", "encoding"}, name, kind)
            return read_gfa(read_text(stream, name, encoding, LONGEST_RECORD), name, reading.gfa_path)
        reading.allow_only({*_COLUMNS, "header", "separator", "comments", "encoding"}, name, kind)
        return read_edge_list(read_text(stream, name, encoding, LONGEST_LINE), name, reading)
