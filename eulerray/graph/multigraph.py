"""A directed multigraph: numbered arcs between labelled vertices."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from eulerray.arrays import Ints, read_only
from eulerray.errors import FormatError, OptionError
from eulerray.graph.labels import Labels, as_arrow, number_vertices
from eulerray.text import quoted


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A directed multigraph, which need not have a tour. An arc's id is its position in the input.

    Build one with `from_arcs` or `eulerray.read_graph`.
    """

    tails: Ints  # the number of the vertex that each arc leaves
    heads: Ints
    _labels: Labels
    columns: pa.Table | None = None  # what else the input says of each arc
    name: str = "the graph"  # what messages call it
    metadata: Mapping[str, str] = field(default_factory=dict)  # kept in a corpus, beside the arcs

    def __post_init__(self) -> None:
        read_only(self.tails)
        read_only(self.heads)

    @classmethod
    def from_arcs(cls, tails: Iterable[Hashable], heads: Iterable[Hashable]) -> Self:
        """The graph whose arc i runs from `tails[i]` to `heads[i]`. Labels are any hashable values."""
        return cls(*number_vertices(tails, heads))

    @property
    def num_arcs(self) -> int:
        return len(self.tails)

    @property
    def num_vertices(self) -> int:
        return len(self._labels)

    @cached_property
    def labels(self) -> NDArray[np.object_]:
        """The label of each vertex number."""
        labels = self._labels if isinstance(self._labels, list) else self._labels.to_pylist()
        return read_only(np.fromiter(labels, object, len(labels)))

    def label(self, vertex: int) -> Hashable:
        label = self._labels[int(vertex)]
        return label if isinstance(self._labels, list) else label.as_py()  # type: ignore[no-any-return]

    def vertex(self, label: Hashable) -> int:
        """The number of the vertex with this label or, failing that, of the one that prints like it."""
        for matches in (lambda own: own == label, lambda own: str(own) == str(label)):
            for vertex, own in enumerate(self.labels):
                if matches(own):
                    return vertex
        raise OptionError(f"{self.name} has no arc at a vertex {quoted(label)}")

    def vertex_numbers(self, tour: ArrayLike) -> Ints:
        """The vertices that a tour or trail visits, first and last included: one more than its arcs."""
        arcs = np.asarray(tour)
        if arcs.ndim != 1 or not arcs.size or arcs.dtype.kind not in "iu":
            raise OptionError("a tour is one row of arc ids")
        if arcs.min() < 0 or arcs.max() >= self.num_arcs:
            raise OptionError(f"the arc ids of {self.name} run from 0 to {self.num_arcs - 1}")
        return np.append(self.tails[arcs], self.heads[arcs[-1]])

    def vertices(self, tour: ArrayLike) -> list[Any]:
        """The labels along a tour or trail. A tour ends where it began."""
        return list(self.labels[self.vertex_numbers(tour)])

    def to_table(self) -> pa.Table:
        """One row an arc: `arc`, `source`, `target`, then the other columns."""
        labels = as_arrow(self._labels)
        table = pa.table(
            {
                "arc": np.arange(self.num_arcs, dtype=np.int32),
                "source": labels.take(self.tails),
                "target": labels.take(self.heads),
            }
        )
        if self.columns is not None:
            for name, column in zip(self.columns.column_names, self.columns.columns, strict=True):
                # DuckDB and others ignore the case of a column's name.
                while name.lower() in map(str.lower, table.column_names):
                    name += "_"
                table = table.append_column(name, column)
        return table.replace_schema_metadata(dict(self.metadata))

    @classmethod
    def from_stored(cls, table: pa.Table) -> Self:
        """The inverse of `to_table`."""
        if table.column_names[:3] != ["arc", "source", "target"]:
            raise FormatError("a stored graph begins with the columns arc, source and target")
        metadata = {key.decode(): value.decode() for key, value in (table.schema.metadata or {}).items()}
        others = table.select(range(3, table.num_columns)).replace_schema_metadata()
        numbered = number_vertices(table["source"], table["target"])
        return cls(*numbered, columns=others if others.num_columns else None, metadata=metadata)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the arcs in order, by the text of their labels. Other columns do not count."""
        tails, heads, vertices = number_vertices(self.tails, self.heads)
        labels = as_arrow(self._labels).take(as_arrow(vertices)).cast(pa.large_string())
        offsets = np.frombuffer(labels.buffers()[1], np.int64, len(labels) + 1)
        digest = hashlib.sha256(np.array([self.num_arcs, len(labels)], "<i8"))
        for part in (tails.astype("<i4"), heads.astype("<i4"), offsets.astype("<i8")):
            digest.update(part)
        digest.update(memoryview(labels.buffers()[2] or b"")[: offsets[-1]])
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"Graph({self.num_vertices:,} vertices, {self.num_arcs:,} arcs)"
