"""From the rows of an input to arcs: a row may count several times, or both ways."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from eulerray.base.arrays import Floats, Ints
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.base.machine import usable_memory
from eulerray.base.text import option, size
from eulerray.graph.arrow import is_text, to_numpy
from eulerray.graph.columns import (
    Choice,
    Where,
    amounts,
    column_number,
    distinct_names,
    listed,
    possible_ends,
    usual_names,
    usual_pairs,
)
from eulerray.graph.labels import Labels, number_vertices

MAX_ARCS = 200_000_000  # of a graph that we make larger than its input
MOST_COLUMNS = 10_000
_BYTES_AN_ARC = 100  # to make a graph and count its tours, we measured 74

VertexData: TypeAlias = Mapping[str, Mapping[str, str]]  # an attribute's values, by the ids of the vertices

_log = logging.getLogger(__name__)


class Rows(NamedTuple):
    """The fields of a `Graph` with one arc for each row."""

    tails: Ints
    heads: Ints
    labels: Labels
    columns: pa.Table | None
    name: str
    metadata: Mapping[str, str]
    keys: NDArray[np.object_] | None = None
    vertex_data: VertexData | None = None


class Edges(NamedTuple):
    rows: Rows
    where: Where
    counts: Floats | None = None
    undirected: NDArray[np.bool_] | None = None  # the rows that the input says have no direction

    def copies(self, both_ways: bool) -> tuple[NDArray[np.uint32], NDArray[np.bool_]] | None:
        """The row of each arc and whether it is turned around, or None if each row is one arc.

        A row's arcs are consecutive. `both_ways` doubles the undirected rows or, if there is none, all.
        """
        undirected = self.undirected if self.undirected is not None and self.undirected.any() else None
        if undirected is not None and not both_ways:
            raise FormatError(
                f"{self.where(int(undirected.argmax()))} is an undirected edge, and eulerray tours directed graphs.\n"
                f"{option('both_ways', True)} turns each edge into two opposite arcs, so that a tour passes it once in "
                "each direction. Tours that pass each edge only once are a different problem."
            )
        if self.counts is None and not both_ways:
            return None
        doubled = np.full(len(self.rows.tails), both_ways) if undirected is None else undirected
        counts = np.minimum(1 if self.counts is None else self.counts, MAX_ARCS + 1).astype(np.int64)
        if (excess := np.cumsum(counts * (1 + doubled)) > MAX_ARCS).any():
            raise TooLargeError(
                f"{self.where(int(excess.argmax()))} takes the graph past {MAX_ARCS:,} arcs, the most that "
                f"multiplicities and {option('both_ways', True)} may give; a tour lists every copy of an arc"
            )
        if not counts.any():
            raise FormatError(f"{self.rows.name} has no arcs: every multiplicity is 0")
        copies = np.column_stack([counts * np.ones_like(doubled), counts * doubled]).ravel()
        check_room(self.rows.name, counts * (1 + doubled), self.rows.columns)
        sides = np.repeat(np.arange(len(copies), dtype=np.uint32), copies)
        return sides // 2, sides % 2 == 1


def check_room(name: str, copies: ArrayLike, columns: pa.Table | None = None) -> None:
    """Refuse at once to make more copies of rows than the memory holds."""
    arcs = int(np.sum(copies))
    needed = arcs * _BYTES_AN_ARC
    for column in columns.columns if columns is not None else []:
        if is_text(column) and not column.null_count:
            needed += int(np.sum(to_numpy(pc.binary_length(column)) * np.asarray(copies, float))) + 8 * arcs
        else:
            needed += arcs * column.nbytes // len(column)
    if needed > (memory := usable_memory()):
        raise TooLargeError(
            f"{name} would have {arcs:,} arcs, which need about {size(needed)} of memory; "
            f"this machine allows {size(memory)}"
        )


def check_shape(name: str, columns: int, rows: int = 0, filled: int = 0) -> None:
    """A few rows with many cells and many with few would make a table far larger than its file."""
    if columns > MOST_COLUMNS:
        raise TooLargeError(f"{name} has {columns:,} columns; the limit is {MOST_COLUMNS:,}")
    if columns * rows > max(10**6, 100 * filled):
        raise TooLargeError(f"{name} has {columns:,} columns, and over 99% of their cells are absent; remove some")


def check_growth(name: str, what: str, made: int, given: int) -> None:
    """Text that a file has once may belong to every arc."""
    if made > 10**7 + 1_000 * given:
        raise TooLargeError(f"{name} repeats {what} for each of many arcs, which takes {size(made)}; shorten it")


def end_options() -> str:
    return f"{option('source')} and {option('target')}"


def end_columns(names: Sequence[str], source: Choice, target: Choice, table: str) -> tuple[int, int]:
    """The places of the tails and the heads: those chosen, or those with the usual names."""

    def mention(pair: Sequence[str]) -> None:
        _log.warning(f"{table}: arcs run between the columns {listed(pair)}; {end_options()} pick others")

    if source is None and target is None and (pairs := usual_pairs(names)):
        source, target = pairs[0]
        if len(pairs) > 1:
            mention(pairs[0])
    ends = {}
    for end, (keyword, choice) in enumerate([("source", source), ("target", target)]):
        usual = usual_names(names, end)
        if choice is not None or len(usual) == 1:
            ends[end] = column_number(names, usual[0] if choice is None else choice, keyword, table)
    if len(names) == 2 and len(ends) == 1 and (source, target) != (None, None):
        ((end, column),) = ends.items()
        ends[1 - end] = 1 - column
    if len(ends) < 2 and (source, target) == (None, None) and (possible := possible_ends(names)):
        if sum(map(bool, names)) > 2:
            mention([names[end] for end in possible])
        return possible
    if len(ends) < 2:
        raise FormatError(
            f"{table} has the columns {listed(names)}; say with {end_options()} which two hold an arc's ends"
        )
    if ends[0] == ends[1]:
        raise OptionError(f"{end_options()} are both column {ends[0] + 1} of {table}")
    return ends[0], ends[1]


def edges_in(
    names: Sequence[str], columns: Sequence[Any], ends: tuple[int, int], multiplicity: Choice, name: str, where: Where
) -> Edges:
    """The edges of a table, whose columns are Arrow arrays or lists."""
    if not len(columns[ends[0]]):
        raise FormatError(f"{name} has no arcs")
    others = {i: _as_column(column) for i, column in enumerate(columns) if i not in ends}
    counts = undirected = None
    if multiplicity is not None:
        column = column_number(names, multiplicity, "multiplicity", name)
        if column in ends:
            raise OptionError(f"{option('multiplicity', multiplicity)}: that column of {name} holds an end of each arc")
        counts = amounts(others.pop(column), "multiplicity", where, whole=True)
    for i in others:
        if (undirected := said_undirected(names[i], others[i])) is not None:
            del others[i]  # it would be untrue of the arcs
            break
    kept = pa.table(list(others.values()), distinct_names(names[i] or f"column{i + 1}" for i in others))
    numbered = number_vertices(*_comparable(columns[ends[0]], columns[ends[1]]), where)
    return Edges(Rows(*numbered, kept if others else None, name, {}), where, counts, undirected)


def said_undirected(name: str, kinds: pa.ChunkedArray) -> NDArray[np.bool_] | None:
    """Gephi's tables call each edge Directed or Undirected."""
    if name.lower() != "type" or not is_text(kinds) or kinds.null_count:
        return None
    undirected = to_numpy(pc.match_substring_regex(kinds, "(?i)^undirected$"))
    return undirected if undirected.any() else None


def _as_column(values: Any) -> pa.ChunkedArray:
    """In a type that Arrow can reorder and Parquet can hold, or else as text."""
    if isinstance(values, list):
        try:
            array = pa.array(values)
            if "struct" in str(array.type):  # Arrow gives all dictionaries the same keys
                raise TypeError
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            array = pa.array([None if value is None else str(value) for value in values], pa.string())
        values = array
    if isinstance(values, pa.Array):
        values = pa.chunked_array([values])
    return _plain(values)


def _plain(values: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(values.type):
        kind = _without_views(values.type.value_type)
        return pa.chunked_array([chunk.dictionary.cast(kind).take(chunk.indices) for chunk in values.chunks], kind)
    return values.cast(_without_views(values.type))


def _without_views(kind: pa.DataType) -> pa.DataType:
    """Polars holds text as views, whose rows Arrow cannot take."""
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_without_views(field.type)) for field in kind])
    if pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.large_list(_without_views(kind.value_type))
    if pa.types.is_string_view(kind):
        return pa.large_string()
    return pa.large_binary() if pa.types.is_binary_view(kind) else kind


def _comparable(*ends: Any) -> tuple[Any, Any]:
    """If one end's column holds the number 7 and the other's the text 7, they mean one vertex."""
    tails, heads = (end if isinstance(end, list) else _as_column(end) for end in ends)
    if isinstance(tails, list) or isinstance(heads, list) or tails.type == heads.type:
        return tails, heads
    if all(is_text(end) or pa.types.is_integer(end.type) for end in (tails, heads)) and (
        is_text(tails) or is_text(heads)
    ):
        return tails.cast(pa.large_string()), heads.cast(pa.large_string())
    return tails, heads
