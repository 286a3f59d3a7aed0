"""GraphML. Expat is used directly: NetworkX's reader reorders edges, merges some, and expands entities."""

import re
from contextlib import suppress
from typing import NoReturn
from xml.parsers import expat

import numpy as np
import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.graph.arrow import from_texts
from eulerray.graph.columns import Choice
from eulerray.graph.edges import Edges, edges_in

_NUMBER_TYPES = {"int": pa.int64(), "long": pa.int64(), "float": pa.float64(), "double": pa.float64()}
_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


def declared_encoding(head: bytes) -> str | None:
    """The code page that an XML file names. Unicode shows by itself, and programs often name the wrong kind."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
    return found[1].decode() if found and not found[1].lower().startswith((b"utf", b"unicode")) else None


def read_graphml(data: bytes, name: str, multiplicity: Choice) -> Edges:
    """The edges in the file's order, between the ids of their nodes, with their data as columns."""
    document = _Document(data, name)
    names = ["", ""]
    columns = [from_texts(edge[end] for edge in document.edges) for end in ("source", "target")]
    if any("id" in edge for edge in document.edges):
        names.append("id")
        columns.append(from_texts(edge.get("id", "") for edge in document.edges))
    for key in dict.fromkeys([*document.defaults, *(key for data in document.data for key in data)]):
        declaration = document.keys.get(key, {})
        if "yfiles.type" not in declaration:  # drawing instructions
            names.append(declaration.get("attr.name", key))
            values = [data.get(key, document.defaults.get(key)) for data in document.data]
            columns.append(_typed(values, declaration.get("attr.type", "")))
    edges = edges_in(names, columns, (0, 1), multiplicity, name, lambda row: f"line {document.lines[row]:,} of {name}")
    undirected = ~np.array(document.directed)
    return edges._replace(undirected=undirected) if undirected.any() else edges


def _typed(values: list[list[str] | None], kind: str) -> pa.Array:
    texts = [None if pieces is None else "".join(pieces).strip() for pieces in values]
    column = pa.array(texts, pa.string()) if None in texts else from_texts(map(str, texts))
    with suppress(pa.ArrowInvalid):
        column = column.cast(_NUMBER_TYPES.get(kind, column.type))
    return column


class _Document:
    def __init__(self, data: bytes, name: str) -> None:
        self.keys: dict[str, dict[str, str]] = {}
        self.defaults: dict[str, list[str]] = {}
        self.edges: list[dict[str, str]] = []
        self.data: list[dict[str, list[str]]] = []
        self.lines: list[int] = []
        self.directed: list[bool] = []

        self._name, self._graphs = name, 0
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] | None = None  # the pieces of the value that is being read
        self._blank_lines = data.count(b"\n", 0, data.find(b"<"))
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: None if self._text is None else self._text.append(text)
        parser.EntityDeclHandler = lambda *_: self._refuse("declares an XML entity; write its text out instead")
        try:
            parser.Parse(data.lstrip(), True)
        except expat.ExpatError as error:
            self._refuse(f"is not well-formed XML: {expat.ErrorString(error.code)}")

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _refuse(self, fault: str) -> NoReturn:
        raise FormatError(f"line {self._line:,} of {self._name} {fault}") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self._open and tag != "graphml":
            self._refuse(f"begins a <{tag[:60]}> document, not GraphML")
        parent, inherited = self._open[-1] if self._open else ("", {})
        if parent in ("data", "default"):
            tag = parent  # whatever a value holds is part of it
        elif tag == "graph" and parent == "graphml":
            self._graphs += 1
            if self._graphs > 1:
                self._refuse("begins a second graph; keep one graph a file")
        elif tag == "hyperedge":
            self._refuse("has a hyperedge, and an arc has just two ends")
        elif tag == "key":
            self.keys[attributes.get("id", "")] = attributes
        elif tag == "default" and parent == "key" and inherited.get("for", "all") in ("edge", "all"):
            self._text = self.defaults[inherited.get("id", "")] = []
        elif tag == "edge":
            self._add_edge(attributes)
        elif tag == "data" and parent == "edge":
            self._text = self.data[int(inherited["row"])][attributes.get("key", "data")] = []
        self._open.append((tag, attributes))

    def _end(self, _: str) -> None:
        self._open.pop()
        if self._open and self._open[-1][0] not in ("data", "default"):
            self._text = None

    def _add_edge(self, attributes: dict[str, str]) -> None:
        for end in ("source", "target"):
            attributes[end] = attributes.get(end, "").strip()
            if not attributes[end]:
                self._refuse(f"has an edge without a {end}")
        defaults = (graph["edgedefault"] for _, graph in reversed(self._open) if "edgedefault" in graph)
        direction = (attributes.get("directed") or next(defaults, "")).strip().lower()
        if direction not in _DIRECTED:
            self._refuse('has an edge that may or may not be directed; write <graph edgedefault="directed">')
        attributes["row"] = str(len(self.edges))
        self.edges.append(attributes)
        self.data.append({})
        self.lines.append(self._line)
        self.directed.append(_DIRECTED[direction])
