"""From a place to the reader of its format."""

import os
import re

from eulerray.base.errors import OptionError, TooLargeError
from eulerray.base.storage import Place
from eulerray.formats.decoding import read_text
from eulerray.formats.graphs.graphml import declared_encoding
from eulerray.formats.graphs.kinds import binary_format, format_name, text_format
from eulerray.formats.graphs.options import Reading
from eulerray.formats.streams import as_utf8, display_name, open_bytes
from eulerray.graph.edges import Edges
from eulerray.graph.multigraph import Graph

_SURELY_WHOLE = 60_000  # bytes; a longer beginning may end within a line


def read_graph(
    path: Place,
    *,
    format: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    multiplicity: str | int | None = None,
    both_ways: bool = False,
    header: bool | None = None,
    separator: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    gfa_path: str | None = None,
    label: str | None = None,
    sheet: str | int | None = None,
) -> Graph:
    """Read a graph from a file, compressed or not. A file that could be read in two ways is refused.

    Args:
        path: A path, a URI, or `-` for standard input.
        format: Needed only where the content does not show it: `edges`, `adjacency`, `matrix`, `kmers`, `pgrouting`,
            `tntp`, `konect`, `printed`, `spreadsheet`, `parquet`, `graphml`, `gexf`, `gml`, `dot`, `pajek`,
            `matrix-market` or `gfa`.
        source: The column in which arcs begin, by its name or its number from 1.
        target: The column in which arcs end.
        multiplicity: A column of whole numbers that say how many arcs a row stands for.
        both_ways: Turn each edge into two opposite arcs.
        header: Whether the first row names the columns.
        separator: One character, `tab`, or `space` for any run of spaces and tabs.
        comments: Whether every line that begins with `#` or `%` is a comment, or none.
        encoding: The code page of a file that is not Unicode.
        gfa_path: Take the steps of this P or W line of a GFA file instead of its links.
        label: Name the vertices of GraphML, GEXF, GML, DOT or Pajek by this attribute, or by their `id`.
        sheet: The sheet of a workbook, by its name or its number from 1.
    """
    if not isinstance(path, str | os.PathLike) or not isinstance(os.fspath(path), str):
        raise OptionError(
            f"expected a path or a URI, not {type(path).__name__}: see Graph.from_table, from_networkx and from_sparse"
        )
    if re.search("[\0\ud800-\udc7f\udd00-\udfff]", os.fspath(path)):
        raise OptionError("a path cannot hold a NUL or half of a surrogate pair")
    reading = Reading(
        format_name(format), source, target, multiplicity, header, separator, comments, encoding, gfa_path, label, sheet
    )
    try:
        return Graph.from_edges(read_edges(path, reading), both_ways)
    except MemoryError:
        raise TooLargeError(f"{display_name(path)} does not fit in the memory") from None


def read_edges(place: Place, reading: Reading) -> Edges:
    name = display_name(place)
    with open_bytes(place) as raw:
        if form := binary_format(raw.peek(), name, reading):
            reading.allow_only(form.takes, name, form.title)
            return form.read(raw.read(), name, reading)

        stream = as_utf8(raw, name)
        head = _whole_lines(stream.peek())
        form = text_format(_unfenced(head), name, reading)
        reading.allow_only({*form.takes, "encoding"}, name, form.title)
        encoding = (reading.encoding or declared_encoding(head)) if stream is raw else None  # a mark outranks both
        assert form.longest_line
        return form.read(_unfenced(read_text(stream, name, encoding, form.longest_line)), name, reading)


def _whole_lines(head: bytes) -> bytes:
    lines = re.sub(rb"\r\n?", b"\n", head).removesuffix(b"\x1a")
    return lines[: lines.rfind(b"\n") + 1 or None] if len(head) > _SURELY_WHOLE else lines


def _unfenced(text: bytes) -> bytes:
    """Text that was copied from a Markdown page may have its fence."""
    return re.sub(rb"\A```\w* *(?=\n)|(?<=\n)```\s*\Z", b"", text) if text.startswith(b"```") else text
