"""GraphML. Expat is used directly: NetworkX's reader reorders edges, merges some, and expands entities."""

import logging
import re
from contextlib import suppress
from typing import NamedTuple, NoReturn
from xml.parsers import expat

import numpy as np
import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.formats.graphs.lines import on_lines
from eulerray.formats.graphs.networks import by_attribute, labelled, with_undirected
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_numpy, from_texts
from eulerray.graph.edges import Edges, Rows, check_growth, check_shape, edges_in
from eulerray.graph.keys import edge_keys

_NUMBER_TYPES = {"int": pa.int64(), "long": pa.int64(), "float": pa.float64(), "double": pa.float64()}
_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}
_YED_LABELS = {"NodeLabel", "EdgeLabel", "Label.Text"}
_log = logging.getLogger(__name__)

_Values = dict[str, list[str]]  # the pieces of text under each key's id


def declared_encoding(head: bytes) -> str | None:
    """The code page that an XML file names. Unicode shows by itself, and programs often name the wrong kind."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
    return found[1].decode() if found and not found[1].lower().startswith((b"utf", b"unicode")) else None


def read_graphml(data: bytes, name: str, reading: Reading) -> Edges:
    """The edges in the file's order, between the ids of their nodes, with their data as columns."""
    document = _Document(data, name)
    names = ["", ""]
    columns = [from_texts(edge[end] for edge in document.edges) for end in ("source", "target")]
    if any("id" in edge for edge in document.edges):
        names.append("id")
        columns.append(from_texts(edge.get("id", "") for edge in document.edges))
    defaults = document.defaults["edge"]
    default_bytes = sum(len(piece) for pieces in defaults.values() for piece in pieces)
    check_growth(name, "a very long default", default_bytes * len(document.edges), len(data))
    for attribute, keys in _attributes(document, name):
        default = next((defaults[key] for key in keys if key in defaults), None)
        values = [next((data[key] for key in keys if key in data), default) for data in document.data]
        kinds = {document.keys["edge"].get(key, {}).get("attr.type", "") for key in keys}
        names.append(attribute)
        columns.append(_typed(values, min(kinds) if kinds <= _NUMBER_TYPES.keys() else ""))  # reals sort first
    edges = edges_in(names, columns, (0, 1), reading.multiplicity, name, on_lines(document.lines, name))
    if "key" not in names:
        edges = edges._replace(rows=_keyed(edges.rows, document.edges))
    if document.other_arrows:
        _log.warning(f"{name} draws arrowheads at the sources of some edges; each is one arc, from source to target")
    vertex_data = by_attribute(
        (node, {document.attribute("node", key): "".join(pieces) for key, pieces in data.items()})
        for node, data in document.nodes.items()
    )
    return labelled(with_undirected(edges, [not each for each in document.directed]), vertex_data, reading.label)


def _attributes(document: "_Document", name: str) -> list[tuple[str, list[str]]]:
    """Each column's name and keys. NetworkX declares an attribute once for each type that it has."""
    used = dict.fromkeys([*document.defaults["edge"], *(key for data in document.data for key in data)])
    check_shape(name, len(used), len(document.edges), sum(map(len, document.data)))
    keys: dict[str, list[str]] = {}
    for key in used:
        keys.setdefault(document.attribute("edge", key), []).append(key)
    attributes = []
    for attribute, own in keys.items():
        clash = len(own) > 1 and any(sum(key in data for key in own) > 1 for data in document.data)
        attributes += [(attribute, [key]) for key in own] if clash else [(attribute, own)]
    return attributes


def _keyed(rows: Rows, edges: list[dict[str, str]]) -> Rows:
    """NetworkX and OSMnx write a multigraph's keys as ids. Ids that only number a simple graph's edges are none."""
    ids = [edge["id"] for edge in edges if "id" in edge]
    if len(ids) < len(edges) or len(set(ids)) == len({(edge["source"], edge["target"]) for edge in edges}) == len(ids):
        return rows
    keys = np.array([int(id_) if re.fullmatch("-?[0-9]{1,18}", id_) else id_ for id_ in ids], object)
    if (
        rows.columns is not None
        and len(set(ids)) < len(ids)
        and (keys != edge_keys(rows.tails, rows.heads, None)).any()
    ):
        # Only a column carries them into a file or a corpus.
        column = from_numpy(keys.astype(np.int64)) if set(map(type, keys)) == {int} else from_texts(ids)
        rows = rows._replace(columns=rows.columns.append_column("key", column))
    return rows._replace(keys=keys)


def _typed(values: list[list[str] | None], kind: str) -> pa.Array:
    texts = [None if pieces is None else "".join(pieces).strip() for pieces in values]
    column = pa.array(texts, pa.string()) if None in texts else from_texts(map(str, texts))
    with suppress(pa.ArrowInvalid):
        column = column.cast(_NUMBER_TYPES.get(kind, column.type))
    return column


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    direction: str  # of the edges within it
    values: _Values  # of the node or edge that it is, or lies in
    text: list[str] | None  # where its text goes
    drawing: str | None = None  # the key of yEd's drawing instructions, within those


class _Document:
    def __init__(self, data: bytes, name: str) -> None:
        self.keys: dict[str, dict[str, dict[str, str]]] = {"node": {}, "edge": {}}
        self.defaults: dict[str, _Values] = {"node": {}, "edge": {}}
        self.nodes: dict[str, _Values] = {}
        self.other_arrows = False
        self.edges: list[dict[str, str]] = []
        self.data: list[_Values] = []
        self.lines: list[int] = []
        self.directed: list[bool] = []

        self._name, self._graphs = name, 0
        self._open = [_Element("", {}, "", {}, None)]
        self._blank_lines = data.count(b"\n", 0, data.find(b"<"))
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, lambda _: self._open.pop()
        parser.CharacterDataHandler = self._add_text
        parser.EntityDeclHandler = lambda *_: self._refuse("declares an XML entity; write its text out instead")
        try:
            parser.Parse(data.lstrip(), True)
        except expat.ExpatError as error:
            self._refuse(f"is not well-formed XML: {expat.ErrorString(error.code)}")

    def attribute(self, owner: str, key: str) -> str:
        declaration = self.keys[owner].get(key, {})
        return "label" if "yfiles.type" in declaration else declaration.get("attr.name", key)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _refuse(self, fault: str) -> NoReturn:
        raise FormatError(f"line {self._line:,} of {self._name} {fault}") from None

    def _add_text(self, text: str) -> None:
        if (pieces := self._open[-1].text) is not None:
            pieces.append(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._open[-1]
        if not parent.tag and tag != "graphml":
            self._refuse(f"begins a <{tag[:60]}> document, not GraphML")
        if parent.tag in ("data", "default"):  # whatever a value holds is part of it
            self._open.append(parent if parent.drawing is None else self._in_drawing(tag, attributes, parent))
            return
        direction, values, drawing = attributes.get("edgedefault", parent.direction), parent.values, None
        text: list[str] | None = None
        if tag == "graph" and parent.tag == "graphml":
            self._graphs += 1
            if self._graphs > 1:
                self._refuse("begins a second graph; keep one graph a file")
        elif tag == "hyperedge":
            self._refuse("has a hyperedge, and an arc has just two ends")
        elif tag == "key":
            for owner in self._owners(attributes):
                self.keys[owner][attributes.get("id", "")] = attributes
            for keys in self.keys.values():  # some programs declare a key for the wrong owner
                keys.setdefault(attributes.get("id", ""), attributes)
        elif tag == "default" and parent.tag == "key" and "yfiles.type" not in parent.attributes:
            text = []
            for owner in self._owners(parent.attributes):
                self.defaults[owner][parent.attributes.get("id", "")] = text
        elif tag == "node":
            values = self.nodes.setdefault(attributes.get("id", "").strip(), {})
        elif tag == "edge":
            values = self._add_edge(attributes, parent.direction)
        elif tag == "data" and parent.tag in self.keys:
            key = attributes.get("key", "data")
            if "yfiles.type" in self.keys[parent.tag].get(key, {}):
                drawing = key
            else:
                text = values[key] = []
        self._open.append(_Element(tag, attributes, direction, values, text, drawing))

    def _owners(self, key: dict[str, str]) -> list[str]:
        return [owner for owner in self.keys if key.get("for", "all") in (owner, "all")]

    def _in_drawing(self, tag: str, attributes: dict[str, str], parent: _Element) -> _Element:
        """Of a drawing, only the first label that has any text is kept."""
        self.other_arrows |= tag == "Arrows" and attributes.get("source", "none") != "none"
        text: list[str] | None = None
        key = str(parent.drawing)
        if tag in _YED_LABELS and not any(map(str.strip, parent.values.get(key, []))):
            text = parent.values[key] = []
        return parent._replace(text=text)

    def _add_edge(self, attributes: dict[str, str], default: str) -> _Values:
        for end in ("source", "target"):
            attributes[end] = attributes.get(end, "").strip()
            if not attributes[end]:
                self._refuse(f"has an edge without a {end}")
        direction = (attributes.get("directed") or default).strip().lower()
        if direction not in _DIRECTED:
            self._refuse('has an edge that may or may not be directed; write <graph edgedefault="directed">')
        self.edges.append(attributes)
        self.data.append({})
        self.lines.append(self._line)
        self.directed.append(_DIRECTED[direction])
        return self.data[-1]
