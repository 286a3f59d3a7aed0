"""What the formats share whose vertices and edges carry attributes."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import counted, option, quoted
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import Where, listed
from eulerray.graph.edges import Edges, VertexData, check_shape, edges_in

Attributes = Mapping[str, Any]

_log = logging.getLogger(__name__)


def network_edges(
    edges: Sequence[tuple[str, str, Attributes]],
    undirected: Sequence[bool],
    vertex_data: VertexData,
    name: str,
    reading: Reading,
    where: Where | None = None,
) -> Edges:
    """Edges between ids, with their attributes as columns."""
    attributes = list(dict.fromkeys(attribute for _, _, data in edges for attribute in data))
    check_shape(name, len(attributes), len(edges), sum(len(data) for _, _, data in edges))
    columns = [from_texts(edge[0] for edge in edges), from_texts(edge[1] for edge in edges)]
    columns += [[data.get(attribute) for _, _, data in edges] for attribute in attributes]
    where = where or (lambda row: f"the edge from {quoted(edges[row][0])} to {quoted(edges[row][1])} of {name}")
    found = edges_in(["", "", *attributes], columns, (0, 1), reading.multiplicity, name, where)
    return labelled(with_undirected(found, undirected), vertex_data, reading.label)


def with_undirected(edges: Edges, undirected: Sequence[bool]) -> Edges:
    return edges._replace(undirected=np.array(undirected)) if any(undirected) else edges


def by_attribute(vertices: Iterable[tuple[str, Attributes]]) -> VertexData:
    data: dict[str, dict[str, str]] = {}
    for vertex, attributes in vertices:
        for attribute, value in attributes.items():
            if text := str(value).strip():
                data.setdefault(attribute, {})[vertex] = text
    return data


def own_label(vertex_data: VertexData, vertices: int, name: str) -> str | None:
    """In some formats an id is a mere serial number. Labels name the vertices there, if they tell all apart."""
    if len(set(vertex_data.get("label", {}).values())) == vertices > 0:
        return "label"
    if "label" in vertex_data:
        _log.warning(f"{name}: some vertices share a label or have none, so all go by their numbers")
    return None


def labelled(edges: Edges, vertex_data: VertexData, label: str | None) -> Edges:
    """The vertices renamed by an attribute. One that lacks it keeps its id, and no two may become one."""
    rows = edges.rows
    if not all(ids := rows.labels.to_pylist()):  # type: ignore[union-attr]
        raise FormatError(f"{rows.name} has a vertex whose id is empty")
    found = [each for each in vertex_data if each == label]
    found = found or [each for each in vertex_data if label and each.casefold() == label.casefold()]
    if label is None or (label == "id" and not found):
        return edges._replace(rows=rows._replace(vertex_data=vertex_data))
    if not found:
        raise OptionError(
            f"{option('label', label)}: no vertex of {rows.name} has that attribute; "
            f"they have {listed(list(vertex_data))}"
        )
    values, owners = vertex_data[found[0]], dict[str, str]()
    for vertex in ids:
        if (other := owners.setdefault(value := values.get(vertex, vertex), vertex)) != vertex:
            raise FormatError(
                f"{option('label', label)} would merge the vertices {quoted(other)} and {quoted(vertex)} of "
                f"{rows.name}, which are both called {quoted(value)}"
            )
    if lacking := [vertex for vertex in ids if vertex not in values]:
        _log.warning(
            f"{rows.name}: the id stands in for the {quoted(label)} of {counted(len(lacking), 'vertex', 'vertices')}: "
            f"{listed(lacking)}"
        )
    others = {"id": dict(zip(owners, ids, strict=True))}
    return edges._replace(rows=rows._replace(labels=from_texts(owners), vertex_data=others))
