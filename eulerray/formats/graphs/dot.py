"""Graphviz DOT, through Graphviz's own parser, which lists the edges by their tails."""

import logging
import re

from eulerray.base.errors import FormatError, InputError, TooLargeError
from eulerray.base.extras import extra
from eulerray.base.text import counted, quoted
from eulerray.formats.graphs.networks import by_attribute, network_edges
from eulerray.formats.graphs.options import Reading
from eulerray.graph.edges import Edges, check_growth

LIMITS = {
    "levels of braces": 100,
    "arrows in one statement": 2_000,
    "edges between groups": 10**6,
    "kinds of attribute": 300,
}

_TEXTS_AND_COMMENTS = re.compile(r'(?sm)"(?:[^"\\]++|\\.)*+"?|/\*.*?(?:\*/|\Z)|(?://|^#)[^\n]*')
_NO_VERTEX = re.compile(r"(?i)\[[^\[\]]*+\]|:\s*+\w+|\bsubgraph\b\s*+\w*")
_TOKEN = re.compile(r"->|--|[{},]|[\w.]+")
_log = logging.getLogger(__name__)


def read_dot(data: bytes, name: str, reading: Reading) -> Edges:
    graphviz = extra("pygraphviz", f"{name} is DOT, which")
    _check(text := data.decode(), name)
    try:
        graph = graphviz.AGraph(string=text)
        defaults = dict(graph.edge_attr)
        edges, made = [], 0
        for edge in graph.edges_iter():
            edges.append((str(edge[0]), str(edge[1]), attributes := _given({**defaults, **edge.attr})))
            made += sum(map(len, [*edges[-1][:2], *attributes.values()]))
            check_growth(name, "a very long text", made, len(data))
        vertex_data = by_attribute((str(vertex), _given(dict(vertex.attr))) for vertex in graph.nodes_iter())
    except InputError:
        raise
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
    """Graphviz would return a part of such files, or fill the memory."""
    bare = _TEXTS_AND_COMMENTS.sub(lambda found: " x " if found[0].startswith('"') else " ", text)
    if "\0" in text:
        raise FormatError(f"{name} cannot be read as DOT: it holds a NUL")
    if re.search(r"(?i)\}[\s;]*+(strict\s++)?(di)?graph\b\s*+[\w.]*+\s*+\{", bare):
        raise FormatError(f"{name} has a second graph; keep one graph a file")
    sizes = _sizes(bare) | {"kinds of attribute": len(set(re.findall(r"\b\w++(?=\s*+=)", bare)))}
    for what, most in LIMITS.items():
        if sizes[what] > most:
            raise TooLargeError(f"{name} has more than {most:,} {what}")


def _sizes(bare: str) -> dict[str, int]:
    """Roughly. An edge statement may join groups, as in `{a b} -> {c d}` and `a, b -> c, d`."""
    deepest = longest = from_groups = vertices = tails = group = chain = 0
    outer, previous = list[tuple[int, int, int]](), ""
    for token in _TOKEN.findall(_NO_VERTEX.sub(" ", bare)):
        added = 0
        if token not in ("->", "--", ",", "}") and previous not in ("->", "--", ","):  # a statement begins
            tails, group, chain = 0, 0, outer[-1][2] if outer else 0
        if token in ("->", "--"):
            tails, group, chain = group, 0, chain + 1
        elif token == "{":
            outer.append((vertices, tails, chain))
        elif token == "}" and outer:
            before, tails, chain = outer.pop()
            group = added = vertices - before
        elif token != ",":
            vertices, group, added = vertices + 1, group + 1, 1
        from_groups += tails * added if tails > 1 or added > 1 else 0
        deepest, longest, previous = max(deepest, len(outer)), max(longest, chain), token
    return {"levels of braces": deepest, "arrows in one statement": longest, "edges between groups": from_groups}


def _given(attributes: dict[str, str]) -> dict[str, str]:
    r"""Graphviz has an empty value for none, and `\N` for a vertex's own name."""
    return {attribute: value for attribute, value in attributes.items() if value not in ("", "\\N")}
