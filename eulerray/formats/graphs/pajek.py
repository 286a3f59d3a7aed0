"""Pajek networks.

NetworkX's reader does not serve: it takes `*Edges` after `*Arcs`, as Pajek itself writes them, for arcs, reads one head
a line of `*Arcslist`, and merges vertices that share a label.
"""

import re
from dataclasses import replace

from eulerray.base.errors import FormatError
from eulerray.formats.graphs.lines import numbered_lines, on_lines
from eulerray.formats.graphs.networks import Attributes, network_edges, own_label
from eulerray.formats.graphs.options import Reading
from eulerray.graph.columns import is_number, listed
from eulerray.graph.edges import Edges

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = {"*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}
_OF_A_PROJECT = {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}


def read_pajek(data: bytes, name: str, reading: Reading) -> Edges:
    network, numbers = _Network(), list[int]()
    for number, line in numbered_lines(data, ("%",)):
        try:
            network.add([quoted or bare for quoted, bare in _WORD.findall(line)])
        except ValueError as fault:
            raise FormatError(f"line {number:,} of {name} {fault}: {listed([line])}") from None
        numbers += [number] * (len(network.edges) - len(numbers))
    vertex_data = {"label": network.labels} if network.labels else {}
    if reading.label is None:
        reading = replace(reading, label=own_label(vertex_data, network.size, name))
    return network_edges(network.edges, network.undirected, vertex_data, name, reading, on_lines(numbers, name))


class _Network:
    def __init__(self) -> None:
        self.edges: list[tuple[str, str, Attributes]] = []
        self.undirected: list[bool] = []
        self.labels: dict[str, str] = {}
        self.size = 0
        self._first_mode = 0  # how many vertices the first side of a bipartite network has
        self._section, self._rows = "", 0

    def add(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self._begin(words[0].lower(), words[1:])
        elif self._section == "*vertices":
            if words[1:] and words[1].strip():
                self.labels[self._vertex(words[0])] = words[1].strip()
        elif self._section in ("*arcs", "*edges"):
            if len(words) < 2:
                raise ValueError("has one vertex, and an arc needs two")
            weighted = len(words) > 2 and is_number(words[2])
            data: dict[str, object] = {"weight": float(words[2].replace(",", "."))} if weighted else {}
            pairs = zip(words[2 + weighted :: 2], words[3 + weighted :: 2], strict=False)
            self._link(words[0], words[1], data | {"label" if key == "l" else key: value for key, value in pairs})
        elif self._section in ("*arcslist", "*edgeslist"):
            for head in words[1:]:
                self._link(words[0], head, {})
        elif self._section == "*matrix":
            self._add_row(words)

    def _begin(self, section: str, words: list[str]) -> None:
        if self.size and (section == "*network" or (section == "*vertices" and self._section not in _OF_A_PROJECT)):
            raise ValueError("begins a second network; keep one a file")
        if section not in _SECTIONS | _OF_A_PROJECT:
            raise ValueError("begins a section that eulerray does not know")
        if section == "*vertices":
            if self._section in _OF_A_PROJECT:
                return
            if not words or not all(re.fullmatch("[0-9]{1,18}", word) for word in words[:2]):
                raise ValueError("does not give the number of vertices")
            self.size, self._first_mode = int(words[0]), int(words[1]) if words[1:] else 0
        self._section, self._rows = section, 0

    def _add_row(self, words: list[str]) -> None:
        if len(words) != self.size - self._first_mode or not all(map(is_number, words)):
            raise ValueError(f"is not a row of {self.size - self._first_mode:,} numbers")
        self._rows += 1
        for column, word in enumerate(words, self._first_mode + 1):
            if weight := float(word.replace(",", ".")):
                self._link(str(self._rows), str(column), {"weight": weight})

    def _link(self, tail: str, head: str, data: Attributes) -> None:
        self.edges.append((self._vertex(tail), self._vertex(head), data))
        self.undirected.append(
            self._section.startswith("*edges") or (self._section == "*matrix" and self._first_mode > 0)
        )

    def _vertex(self, word: str) -> str:
        if not re.fullmatch("[0-9]{1,18}", word) or int(word) > self.size:
            raise ValueError(f"names a vertex that is not among the {self.size:,}")
        return str(int(word))
