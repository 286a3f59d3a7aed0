"""Graphviz DOT, through Graphviz's own parser, which lists the edges by their tails."""

import logging
import re
from itertools import accumulate

from eulerray.base.errors import FormatError, TooLargeError
from eulerray.base.extras import extra
from eulerray.base.text import counted, quoted
from eulerray.formats.graphs.networks import by_attribute, network_edges
from eulerray.formats.graphs.options import Reading
from eulerray.graph.edges import Edges

DEEPEST = 100

_TEXTS_AND_COMMENTS = re.compile(r'(?sm)"(?:[^"\\]++|\\.)*+"?|/\*.*?(?:\*/|\Z)|(?://|^#)[^\n]*')
_log = logging.getLogger(__name__)


def read_dot(data: bytes, name: str, reading: Reading) -> Edges:
    graphviz = extra("pygraphviz", f"{name} is DOT, which")
    _check(text := data.decode(), name)
    try:
        graph = graphviz.AGraph(string=text)
        defaults = dict(graph.edge_attr)
        edges = [(str(edge[0]), str(edge[1]), _given({**defaults, **edge.attr})) for edge in graph.edges_iter()]
        vertex_data = by_attribute((str(vertex), _given(dict(vertex.attr))) for vertex in graph.nodes_iter())
    except Exception as error:  # Graphviz has printed the line and the cause
        raise FormatError(f"{name} cannot be read as DOT: {quoted(error)}") from None
    drawn = [
        data for _, _, data in edges if data.get("dir", "forward") != "forward" or "invis" in data.get("style", "")
    ]
    if drawn and graph.is_directed():
        _log.warning(
            f"{name} draws {counted(len(drawn), 'edge')} with other arrowheads, or unseen; "
            "each is one arc, in the direction of its ->"
        )
    return network_edges(edges, [not graph.is_directed()] * len(edges), vertex_data, name, reading)


def _check(text: str, name: str) -> None:
    """Graphviz would return a part of such files."""
    bare = _TEXTS_AND_COMMENTS.sub(" ", text)
    if "\0" in text:
        raise FormatError(f"{name} cannot be read as DOT: it holds a NUL")
    if max(accumulate(1 if brace == "{" else -1 for brace in re.findall("[{}]", bare)), default=0) > DEEPEST:
        raise TooLargeError(f"{name} nests its braces more than {DEEPEST} deep")
    if re.search(r"(?i)\}[\s;]*+(strict\s++)?(di)?graph\b\s*+[\w.]*+\s*+\{", bare):
        raise FormatError(f"{name} has a second graph; keep one graph a file")


def _given(attributes: dict[str, str]) -> dict[str, str]:
    r"""Graphviz has an empty value for none, and `\N` for a vertex's own name."""
    return {attribute: value for attribute, value in attributes.items() if value not in ("", "\\N")}
