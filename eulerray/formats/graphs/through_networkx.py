"""GML and GEXF, through NetworkX, which lists the edges by their tails."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from eulerray.base.errors import FormatError
from eulerray.base.extras import extra
from eulerray.formats.graphs.networks import Attributes, by_attribute, network_edges, own_label
from eulerray.formats.graphs.options import Reading
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges


def read_gml(data: bytes, name: str, reading: Reading) -> Edges:
    networkx = extra("networkx", f"{name} is GML, which")
    # Only NetworkX itself says `multigraph`, and without that word it refuses parallel edges.
    text = re.sub(r"(?m)^([ \t]*+graph\s*+\[)", r"\1 multigraph 1 ", data.decode(), count=1)
    graph = _parsed(lambda: networkx.parse_gml(text.split("\n"), label=None), name, "GML")
    return _edges(graph, name, reading, ids_are_serial=True)


def read_gexf(data: bytes, name: str, reading: Reading) -> Edges:
    networkx = extra("networkx", f"{name} is GEXF, which")
    if b"<!ENTITY" in data:
        raise FormatError(f"{name} declares an XML entity; write its text out instead")
    data = re.sub(rb"\A\s*+(<\?xml[^>]*>)?", b"", data)  # it is UTF-8 by now, whatever it declares
    # NetworkX knows few of the namespaces that programs write, and edges are alike in all.
    data = re.sub(rb"http://(www\.)?gexf\.net/1\.\d(draft)?", b"http://www.gexf.net/1.2draft", data)
    # Without a default, NetworkX refuses every edge that says that it is directed.
    if b"defaultedgetype" not in data and len(re.findall(rb"""\stype=["']directed""", data)) == _count_edges(data):
        data = re.sub(rb"<graph(?=[\s>])", b'<graph defaultedgetype="directed"', data, count=1)
    graph = _parsed(lambda: networkx.read_gexf(io.BytesIO(data)), name, "GEXF")
    if graph.number_of_edges() < _count_edges(data):
        raise FormatError(f"{name} has parallel edges that share an id, or edges outside its graph")
    return _edges(graph, name, reading, ids_are_serial=False)


def _count_edges(gexf: bytes) -> int:
    return sum(not found for found in re.findall(rb"(?s)(<!--.*?(?:-->|\Z))|<edge\s", gexf))


def _parsed(parse: Callable[[], Any], name: str, kind: str) -> Any:
    try:
        return parse()
    except Exception as error:  # on a faulty file NetworkX raises errors of every kind
        raise FormatError(f"{name} cannot be read as {kind}: {listed([str(error)], 200)}") from None


def _edges(graph: Any, name: str, reading: Reading, ids_are_serial: bool) -> Edges:
    if len(set(map(str, graph))) < len(graph):
        raise FormatError(f"{name} has a number and a text that are spelt alike for the ids of two vertices")
    vertex_data = by_attribute((str(vertex), _plain(data)) for vertex, data in graph.nodes(data=True))
    if ids_are_serial and reading.label is None:
        reading = replace(reading, label=own_label(vertex_data, len(graph), name))
    edges = [(str(tail), str(head), _plain(data)) for tail, head, data in graph.edges(data=True)]
    found = network_edges(edges, [not graph.is_directed()] * len(edges), vertex_data, name, reading)
    if not graph.is_multigraph():
        return found
    keys = np.fromiter((key for _, _, key in graph.edges(keys=True)), object, len(edges))
    return found._replace(rows=found.rows._replace(keys=keys))


def _plain(data: Attributes) -> Attributes:
    """Nested values are drawing instructions."""
    return {str(attribute): value for attribute, value in data.items() if not isinstance(value, dict)}
