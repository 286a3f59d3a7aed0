"""A directed multigraph: numbered arcs between labelled vertices."""

import hashlib
import json
import logging
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, SupportsInt

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arguments import checked_switch
from eulerray.base.arrays import Ints, Longs, read_only
from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import in_quotes, option, quoted
from eulerray.graph.arrow import from_numpy, is_text, taken, to_numpy
from eulerray.graph.columns import distinct_names, folded
from eulerray.graph.edges import Edges, VertexData
from eulerray.graph.foreign import networkx_edges, table_edges
from eulerray.graph.keys import edge_keys
from eulerray.graph.labels import Labels, as_arrow, number_vertices
from eulerray.graph.matrices import matrix_edges

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A directed multigraph, which need not have a tour. An arc's id is its position in the input.

    Build one with `from_arcs`, `from_table`, `from_networkx`, `from_sparse` or `eulerray.read_graph`.
    """

    tails: Ints  #: The number of the vertex that each arc leaves.
    heads: Ints  #: The number of the vertex that each arc enters.
    _labels: Labels
    columns: pa.Table | None = None  #: What else the input says of each arc.
    name: str = "the graph"  #: What messages call it.
    metadata: Mapping[str, str] = field(default_factory=dict)  #: Kept in a corpus, beside the arcs.
    _keys: NDArray[np.object_] | None = None  # NetworkX's, which a column may be unable to hold
    _vertex_data: VertexData | None = None  # other names that a file has for the vertices

    def __post_init__(self) -> None:
        if not all(isinstance(ends, np.ndarray) for ends in (self.tails, self.heads)):
            raise OptionError("build a graph with Graph.from_arcs, from_table, from_networkx or from_sparse")
        read_only(self.tails)
        read_only(self.heads)

    @classmethod
    def from_arcs(cls, tails: Iterable[Hashable], heads: Iterable[Hashable]) -> Self:
        """The graph whose arc i runs from `tails[i]` to `heads[i]`. Labels are any hashable values."""
        return cls(*number_vertices(tails, heads))

    @staticmethod
    def from_table(
        table: Any,
        *,
        source: str | int | None = None,
        target: str | int | None = None,
        multiplicity: str | int | None = None,
        both_ways: bool = False,
    ) -> "Graph":
        """One arc for each row of a pandas, Polars or Arrow table. The options are those of `read_graph`.

        A pandas frame may hold the ends in its index, as those of OSMnx do.
        """
        return Graph.from_edges(table_edges(table, source, target, multiplicity), both_ways)

    @staticmethod
    def from_networkx(graph: Any, *, multiplicity: str | None = None, both_ways: bool = False) -> "Graph":
        """The edges of a NetworkX graph, in its order, with their attributes as columns. See `edges`."""
        return Graph.from_edges(networkx_edges(graph, multiplicity), both_ways)

    @staticmethod
    def from_sparse(matrix: Any) -> "Graph":
        """The graph with `matrix[i, j]` arcs from i to j, row by row.

        A dense matrix serves too, and so does a frame, whose rows and columns are matched by their labels.
        """
        return Graph.from_edges(matrix_edges(matrix), both_ways=False)

    @classmethod
    def from_edges(cls, edges: Edges, both_ways: bool) -> Self:
        rows, copies = cls(*edges.rows), edges.copies(checked_switch("both_ways", both_ways))
        if rows.columns is not None and "reversecost" in map(folded, rows.columns.column_names):
            _log.warning(
                f"{rows.name}: the column reverse_cost goes unused. To read a file as pgRouting does, with an arc "
                f"each way unless its cost is negative, give {option('format', 'pgrouting')}."
            )
        return rows if copies is None else rows.take(*copies)

    @property
    def num_arcs(self) -> int:
        """Parallel arcs count one each."""
        return len(self.tails)

    @property
    def num_vertices(self) -> int:
        """Only vertices with arcs count."""
        return len(self._labels)

    @cached_property
    def out_degrees(self) -> Longs:
        """How many arcs leave each vertex number."""
        return read_only(np.bincount(self.tails, minlength=self.num_vertices))

    @cached_property
    def in_degrees(self) -> Longs:
        """How many arcs enter each vertex number."""
        return read_only(np.bincount(self.heads, minlength=self.num_vertices))

    @cached_property
    def labels(self) -> NDArray[np.object_]:
        """The label of each vertex number."""
        labels = self._labels if isinstance(self._labels, list) else self._labels.to_pylist()
        return read_only(np.fromiter(labels, object, len(labels)))

    @property
    def label_array(self) -> pa.Array:
        """The labels as a table holds them."""
        return as_arrow(self._labels)

    def label(self, vertex: SupportsInt) -> Hashable:
        """The label of a vertex number."""
        try:
            label = self._labels[int(vertex)]
        except (TypeError, ValueError, OverflowError, IndexError):
            raise OptionError(f"the vertex numbers of {self.name} run from 0 to {self.num_vertices - 1}") from None
        return label if isinstance(self._labels, list) else label.as_py()  # type: ignore[no-any-return]

    def shown(self, vertex: SupportsInt) -> str:
        """A vertex in a message. Among labels of other types, text is in quotes."""
        return self._shown(self.label(vertex))

    def _shown(self, label: Hashable) -> str:
        return in_quotes(label) if isinstance(label, str) and self._has_other_than_text else quoted(label)

    @cached_property
    def _has_other_than_text(self) -> bool:
        labels = self._labels
        return not (all(isinstance(label, str) for label in labels) if isinstance(labels, list) else is_text(labels))

    def vertex(self, label: Hashable) -> int:
        """The number of the vertex with this label or, failing that, of the one that prints like it."""
        try:
            hash(label)
            spellings = str(label), unicodedata.normalize("NFC", str(label))
        except (TypeError, ValueError):
            raise OptionError(f"this {type(label).__name__} cannot be the label of a vertex") from None
        for exactly in (True, False):
            for vertex, own in enumerate(self.labels):
                if _equal(own, label) if exactly else str(own) in spellings:
                    return vertex
        fault = f"{self.name} has no arc at a vertex {self._shown(label)}"
        for attribute, values in (self._vertex_data or {}).items():
            for own, value in values.items():
                if value in spellings:
                    raise OptionError(
                        f"{fault}, but that is the {quoted(attribute)} of the vertex {quoted(own)}; "
                        f"{option('label', attribute)} names the vertices by it"
                    )
        raise OptionError(fault)

    def vertex_numbers(self, tour: ArrayLike) -> Ints:
        """The vertices that a tour or trail visits, first and last included: one more than its arcs."""
        arcs = self._arc_ids(tour)
        if len(breaks := np.flatnonzero(self.heads[arcs[:-1]] != self.tails[arcs[1:]])):
            one, other = arcs[breaks[0] :][:2]
            raise OptionError(f"this is no walk in {self.name}: arc {other} does not begin where arc {one} ends")
        return np.append(self.tails[arcs], self.heads[arcs[-1]])

    def _arc_ids(self, row: ArrayLike) -> NDArray[np.integer]:
        try:
            arcs = np.asarray(row)
        except (TypeError, ValueError, MemoryError):
            arcs = np.empty(0)
        if arcs.ndim != 1 or not arcs.size or arcs.dtype.kind not in "iu":
            raise OptionError("a tour is one row of arc ids")
        if arcs.min() < 0 or arcs.max() >= self.num_arcs:
            raise OptionError(f"the arc ids of {self.name} run from 0 to {self.num_arcs - 1}")
        return arcs

    def vertices(self, tour: ArrayLike) -> list[Any]:
        """The labels along a tour or trail. A tour ends where it began."""
        return list(self.labels[self.vertex_numbers(tour)])

    def edges(self, tour: ArrayLike) -> list[tuple[Any, Any, Any]]:
        """The arcs of a tour or trail as NetworkX names them: (u, v, key)."""
        visited = self.vertex_numbers(tour)
        arcs = np.asarray(tour)
        return list(zip(self.labels[visited[:-1]], self.labels[self.heads[arcs]], self._edge_keys[arcs], strict=True))

    @cached_property
    def _edge_keys(self) -> NDArray[np.object_]:
        return edge_keys(self.tails, self.heads, self.columns) if self._keys is None else self._keys

    def take(self, arcs: NDArray[np.integer], turned: NDArray[np.bool_] | None = None) -> Self:
        """The graph of these arcs, which may repeat, reversed where `turned` says. Unused vertices go."""
        arcs = self._arc_ids(arcs)
        if turned is not None and not (
            isinstance(turned, np.ndarray) and turned.dtype == bool and turned.shape == arcs.shape
        ):
            raise OptionError("turned= takes an array with a truth value for each arc")
        tails, heads = self.tails[arcs], self.heads[arcs]
        if turned is not None:
            tails[turned], heads[turned] = heads[turned], tails[turned]
        tails, heads, used = number_vertices(tails, heads)
        own = self._labels
        return replace(
            self,
            tails=tails,
            heads=heads,
            _labels=[own[vertex] for vertex in to_numpy(used)] if isinstance(own, list) else own.take(used),
            columns=None if self.columns is None else taken(self.columns, arcs),
            metadata={},  # they speak of the whole graph
            _keys=None if self._keys is None else self._keys[arcs],
        )

    def to_table(self) -> pa.Table:
        """One row an arc: `arc`, `source`, `target`, then the other columns."""
        labels = pa.table({"label": self.label_array})
        names = ["arc", "source", "target"]
        columns = [from_numpy(np.arange(self.num_arcs, dtype=np.int32))]
        columns += [taken(labels, ends).column(0) for ends in (self.tails, self.heads)]
        if self.columns is not None:
            names, columns = names + self.columns.column_names, columns + self.columns.columns
        return pa.table(columns, distinct_names(names), metadata=dict(self.metadata))

    @classmethod
    def from_stored(cls, table: pa.Table) -> Self:
        """The inverse of `to_table`."""
        if not isinstance(table, pa.Table) or table.column_names[:3] != ["arc", "source", "target"]:
            raise FormatError("a stored graph begins with the columns arc, source and target")
        metadata = {key.decode(): value.decode() for key, value in (table.schema.metadata or {}).items()}
        others = table.select(range(3, table.num_columns)).replace_schema_metadata()
        numbered = number_vertices(table["source"], table["target"])
        return cls(*numbered, columns=others if others.num_columns else None, metadata=metadata)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the arcs in order, by the text of their labels, and of the metadata; not of other columns."""
        tails, heads, vertices = number_vertices(self.tails, self.heads)
        labels = self.label_array.take(as_arrow(vertices)).cast(pa.large_string())
        offsets = np.frombuffer(labels.buffers()[1], np.int64, len(labels) + 1)
        digest = hashlib.sha256(np.array([self.num_arcs, len(labels)], "<i8").data)
        for part in (tails.astype("<i4"), heads.astype("<i4"), offsets.astype("<i8")):
            digest.update(part.data)
        digest.update(memoryview(labels.buffers()[2] or b"")[: offsets[-1]])
        for entry in sorted(self.metadata.items()):
            digest.update(json.dumps(entry).encode())
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"Graph({self.num_vertices:,} vertices, {self.num_arcs:,} arcs)"


def checked_graph(graph: object) -> Graph:
    if not isinstance(graph, Graph):
        raise OptionError(f"expected a Graph, not {type(graph).__name__}: see read_graph and Graph.from_arcs")
    return graph


def _equal(one: object, other: object) -> bool:
    """A NumPy number compares with each part of a tuple, and pandas' NA gives no answer."""
    answer: object = one == other
    return isinstance(answer, bool | np.bool_) and bool(answer)
