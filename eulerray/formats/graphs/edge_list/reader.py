"""Edge lists: CSV and its kin. The hard part is to tell a header from an arc, which takes the whole graph."""

import logging
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import option, quoted
from eulerray.formats.graphs.edge_list.body import Body
from eulerray.formats.graphs.edge_list.cells import Row, is_full
from eulerray.formats.graphs.edge_list.layout import Layout, header_names, layout_of, numbers_the_rows
from eulerray.formats.graphs.edge_list.second_row import continues_header, joined_names
from eulerray.formats.graphs.edge_list.slips import mention_slips
from eulerray.formats.graphs.options import Reading, either
from eulerray.graph.arrow import from_texts, to_numpy
from eulerray.graph.columns import is_name, is_number, listed, possible_ends, usual_names
from eulerray.graph.edges import Edges, check_shape, edges_in, end_columns, end_options
from eulerray.graph.multigraph import Graph

_SAYS_UNDIRECTED = re.compile(r"\s*[#%] *(Undirected graph\b|sym\b)")  # SNAP's and KONECT's first line
_log = logging.getLogger(__name__)


def read_edge_list(data: bytes, name: str, reading: Reading, layout: Layout | None = None) -> Edges:
    edges = _EdgeList(data, name, reading, layout or layout_of(data, reading)).read()
    mention_slips(edges)
    if _SAYS_UNDIRECTED.match(data[:100].decode(errors="ignore")):
        return edges._replace(undirected=np.ones(len(edges.rows.tails), bool))
    return edges


class _Table(NamedTuple):
    edges: Edges
    ends: tuple[int, int]
    first: Row

    @property
    def graph(self) -> Graph:
        return Graph(*self.edges.rows)

    def ends_of(self, row: Row) -> list[str]:
        return [row.cells[end] if end < len(row.cells) else "" for end in self.ends]


class _EdgeList:
    def __init__(self, data: bytes, name: str, reading: Reading, layout: Layout) -> None:
        self.name, self.reading, self.layout = name, reading, layout
        self.body = Body(data, name, self.layout, reading.comments)
        self.named = any(map(is_name, (reading.source, reading.target, reading.multiplicity)))
        if self.named and reading.header is False:
            raise OptionError(f"with {option('header', False)}, columns have no names; give their numbers, from 1")

    def read(self) -> Edges:
        if self.layout.header and (edges := self._under_known_header(self.layout.header)):
            return edges
        titles, first = self._top()
        if self.reading.header or self.named:
            table = self._table(header=first)
        elif self.reading.header is False:
            table = self._table(first=first)
        else:
            table = self._without_known_header(first)
        for title in titles:
            if table.first is first and _vertices(table.graph, title.cells):
                return self._table(first=title).edges  # it is an arc, and probably a faulty one
            _log.warning(f"{self.body.place(title)} was taken for a title: {listed(list(filter(None, title.cells)))}")
        return table.edges

    def _top(self) -> tuple[list[Row], Row]:
        """Any titles, and the first row that has the table's shape."""
        titles: list[Row] = []
        for row in self.layout.sample:
            if not self.body.is_comment(row):
                if len(row.cells) == self.layout.width and any(row.cells[1:]):
                    return titles, row
                titles.append(row)
        if not titles:
            raise FormatError(f"{self.name} has no arcs")
        raise FormatError(
            f"{self.body.place(titles[0])} has one cell, and an arc needs two: {listed(titles[0].cells[:1])}\n"
            "If something other than a comma, semicolon, bar, tab or space parts them, "
            f"name the {option('separator')}. "
            f"For k-mers or lists of neighbours, give {option('format', 'kmers')} or {option('format', 'adjacency')}."
        )

    def _under_known_header(self, header: Row) -> Edges | None:
        """None if the row is an arc after all, between vertices such as u and v."""
        if self.reading.header or header.marked:
            return self._table(header=header).edges
        above = [
            cell
            for row in self.layout.plain
            if row.line < header.line and len(row.cells) == len(header.cells) and sum(map(bool, row.cells)) > 1
            for cell in row.cells
        ]
        named_above = not self.named and bool(set(above) & set(header.cells))
        if named_above and header == self.layout.plain[-1]:
            return None
        table = self._table(header=header)
        graph, ends = table.graph, table.ends_of(header)
        vertices = _vertices(graph, ends)
        if above and not self.named and (vertices or (named_above and _vertices(graph, above))):
            return None
        if above:
            _log.warning(f"{self.body.place(header)} was taken for the header, and all above it for a title")
        return table.edges if not vertices or self._is_header(header, table, vertices) else None

    def _is_header(self, row: Row, table: _Table, vertices: dict[str, int]) -> bool:
        """For a first row whose names are vertices too. The reading that balances them is the one meant."""
        graph, place = table.graph, self.body.place(row)
        tail, head = (vertices.get(end) for end in table.ends_of(row))
        spare = _spare_exits(graph, tail), _spare_exits(graph, head)
        if spare == (-1, 1) and not self.named:
            _log.warning(f"{place} was taken for an arc; {option('header', True)} makes it the header")
            return False
        if spare != (0, 0):
            if (copies := (graph.tails == tail) & (graph.heads == head)).any():
                raise self._doubt(row, f"{table.edges.where(int(copies.argmax()))} repeats it (remove a second header)")
            if not self.named and all(len(label) == 1 for label in vertices):
                raise self._doubt(row, f"{quoted(min(vertices))} is also a vertex")
        _log.warning(
            f"{place} was taken for the header, though it names a vertex; {option('header', False)} makes it an arc"
        )
        return True

    def _without_known_header(self, first: Row) -> _Table:
        later = [row for row in self.layout.plain if row.line > first.line and len(row.cells) == len(first.cells)]
        if later and not first.cells[0] and all(first.cells[1:]) and numbers_the_rows([row.cells[0] for row in later]):
            return self._table(header=first)
        if (
            later
            and possible_ends(first.cells)
            and not {cell for row in later for cell in row.cells[1:]} & {*first.cells} - {""}
        ):
            table = self._table(header=first)
            if not _vertices(table.graph, first.cells):
                return table
        table = self._table(first=first)
        graph, ends = table.graph, table.ends_of(first)
        numeric = [bool(later) and all(is_number(row.cells[i]) for row in later) for i in range(len(first.cells))]
        named_numbers = [cell for cell, below in zip(first.cells, numeric, strict=True) if below and _is_word(cell)]
        own = [graph.tails[0], graph.heads[0]]
        apart = graph.num_arcs > 1 and not any(
            (rest[1:] == v).any() for rest in (graph.tails, graph.heads) for v in own
        )

        if apart and all(end in named_numbers for end in ends):
            table = self._table(header=first)
            _log.warning(f"{self.body.place(first)} was taken for the header, with arcs between {listed(ends)}")
            return table
        if apart and not (all(map(is_number, ends)) and all(numeric[end] for end in table.ends)):
            raise self._doubt(first, "neither end comes again")
        if names := [cell for cell in named_numbers if cell not in ends]:
            raise self._doubt(first, f"{quoted(names[0])} stands above numbers")
        if _counts_the_rest(graph, ends):
            raise self._doubt(first, "it may count the vertices and arcs below")
        if (self.reading.source, self.reading.target) == (None, None):
            self._vouch_for_first_columns(graph, first)
        return table

    def _vouch_for_first_columns(self, graph: Graph, first: Row) -> None:
        counts = [] if self.reading.multiplicity is None else [int(self.reading.multiplicity) - 1]
        if not any(
            cell and not cell.startswith("{") for i, cell in enumerate(first.cells) if i > 1 and i not in counts
        ):
            return
        tails, heads = np.count_nonzero(graph.out_degrees), np.count_nonzero(graph.in_degrees)
        if graph.num_arcs > 1 and 2 * (tails + heads - graph.num_vertices) < min(tails, heads):
            raise FormatError(
                f"{self.name} has no header, and its first two columns share few labels: {listed(first.cells)}\n"
                f"Give the numbers of the columns that hold an arc's ends with {end_options()}, "
                f"or name another {option('format')}."
            )
        _log.warning(f"{self.name} has no header, so arcs run from column 1 to 2; {end_options()} pick others")

    def _doubt(self, row: Row, cause: str) -> FormatError:
        return FormatError(
            f"{self.body.place(row)} may be a header or an arc, since {cause}: {listed(row.cells)}\n{either('header')}"
        )

    def _table(self, *, header: Row | None = None, first: Row | None = None) -> _Table:
        """The table under this header, or from this first arc on."""
        names = header_names(header) if header else [""] * self.layout.width
        check_shape(self.name, len(names))
        ends = self._ends(names, headed=header is not None)
        below = [row for row in self.layout.sample if header and row.line > header.line]
        if second := self._second_header_row(header, ends):
            _log.warning(f"{self.body.place(second)} was taken for a second row of the header")
            names, below = joined_names(names, second.cells), [row for row in below if row.line > second.line]
        start = first or next(iter(below), None)
        if start is None:
            raise FormatError(f"{self.name} has a header but no arcs")
        columns = self.body.columns(start, header)

        def where(index: int) -> str:
            return self.body.place(self.body.row(start, index))

        if not all(is_full(columns[end]) for end in ends):
            lengths = np.column_stack([to_numpy(pc.binary_length(columns[end])) for end in ends])
            index, end = divmod(int(lengths.argmin()), 2)
            row = self.body.row(start, index)
            raise FormatError(
                f"{self.body.place(row)} has no {'target' if end else 'source'} in column {ends[end] + 1}: "
                f"{listed(row.cells)}\nFill it in, or remove the line."
            )
        while len(names) > 2 and not names[-1] and not pc.max(pc.binary_length(columns[-1])).as_py():
            names, columns = names[:-1], columns[:-1]  # a separator at the end of each line
        return _Table(edges_in(names, columns, ends, self.reading.multiplicity, self.name, where), ends, start)

    def _second_header_row(self, header: Row | None, ends: tuple[int, int]) -> Row | None:
        below = [row for row in self.layout.plain if header and row.line > header.line]
        if not continues_header([row.cells for row in below], ends):
            return None
        labels = from_texts(cell for end, cell in enumerate(below[0].cells) if cell and end in ends)
        columns = self.body.columns(below[1], header)
        return None if any(pc.any(pc.is_in(columns[end], labels)).as_py() for end in ends) else below[0]

    def _ends(self, names: list[str], headed: bool) -> tuple[int, int]:
        source, target = self.reading.source, self.reading.target
        telling = usual_names(names, 0) or usual_names(names, 1) or sum(map(bool, names)) > 2 or not all(names[:2])
        if (source, target) == (None, None) and not (headed and telling):
            return 0, 1
        return end_columns(names, source, target, self.name)


def _vertices(graph: Graph, labels: Iterable[str]) -> dict[str, int]:
    """Those of the labels that are vertices, with their numbers."""
    found = np.flatnonzero(to_numpy(pc.is_in(graph.label_array, from_texts(labels))))
    return {str(graph.label(vertex)): int(vertex) for vertex in found}


def _spare_exits(graph: Graph, vertex: int | None) -> int:
    return (
        0 if vertex is None else int(np.count_nonzero(graph.tails == vertex) - np.count_nonzero(graph.heads == vertex))
    )


def _counts_the_rest(graph: Graph, ends: list[str]) -> bool:
    """Some programs write `N M` above M arcs on N vertices."""
    if ends[1] != str(graph.num_arcs - 1) or ends[0] != str(len(np.union1d(graph.tails[1:], graph.heads[1:]))):
        return False
    return ends[0] == ends[1] or _spare_exits(graph, graph.tails[0]) != 0


def _is_word(cell: str) -> bool:
    """Other than the words for a missing number."""
    return cell[:1].isalpha() and cell.lower() not in ("na", "n/a", "nan", "null", "none", "inf")
