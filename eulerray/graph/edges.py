"""From the rows of an input to arcs: a row may count several times, or both ways."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from eulerray.base.arrays import Floats, Ints
from eulerray.base.errors import FormatError, OptionError, TooLargeError
from eulerray.graph.arrow import is_text, to_numpy
from eulerray.graph.columns import Choice, Where, amounts, column_number, listed, unused_name, usual_names, usual_pairs
from eulerray.graph.labels import Labels, number_vertices

MAX_ARCS = 200_000_000  # of a graph that we make larger than its input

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
                "--both-ways (both_ways=True) turns each edge into two opposite arcs, so that a tour passes it once in "
                "each direction. Tours that pass each edge only once are a different problem."
            )
        if self.counts is None and not both_ways:
            return None
        doubled = np.full(len(self.rows.tails), both_ways) if undirected is None else undirected
        counts = np.minimum(1 if self.counts is None else self.counts, MAX_ARCS + 1).astype(np.int64)
        if (excess := np.cumsum(counts * (1 + doubled)) > MAX_ARCS).any():
            raise TooLargeError(
                f"{self.where(int(excess.argmax()))} takes the graph past {MAX_ARCS:,} arcs, the most that "
                "multiplicities and --both-ways may give; a tour lists every copy of an arc"
            )
        if not counts.any():
            raise FormatError(f"{self.rows.name} has no arcs: every multiplicity is 0")
        copies = np.column_stack([counts * np.ones_like(doubled), counts * doubled]).ravel()
        sides = np.repeat(np.arange(len(copies), dtype=np.uint32), copies)
        return sides // 2, sides % 2 == 1


def end_columns(names: Sequence[str], source: Choice, target: Choice, table: str) -> tuple[int, int]:
    """The places of the tails and the heads: those chosen, or those with the usual names."""
    if source is None and target is None and (pairs := usual_pairs(names)):
        source, target = pairs[0]
        if len(pairs) > 1:
            _log.warning(f"{table}: arcs run between the columns {listed(pairs[0])}; --source and --target pick others")
    ends = {}
    for end, (option, choice) in enumerate([("--source", source), ("--target", target)]):
        usual = usual_names(names, end)
        if choice is not None or len(usual) == 1:
            ends[end] = column_number(names, usual[0] if choice is None else choice, option, table)
    if len(names) == 2 and len(ends) == 1 and (source, target) != (None, None):
        ((end, column),) = ends.items()
        ends[1 - end] = 1 - column
    if len(ends) < 2:
        raise FormatError(
            f"{table} has the columns {listed(names)}; say with --source and --target which two hold an arc's ends"
        )
    if ends[0] == ends[1]:
        raise OptionError(f"--source and --target are both column {ends[0] + 1} of {table}")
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
        column = column_number(names, multiplicity, "--multiplicity", name)
        if column in ends:
            raise OptionError(f"--multiplicity: column {column + 1} of {name} holds an end of each arc")
        counts = amounts(others.pop(column), "multiplicity", where, whole=True)
    for i in [i for i in others if names[i].lower() == "type"]:
        if (undirected := _said_undirected(others[i])) is not None:
            del others[i]  # it would be untrue of the arcs
            break
    kept: dict[str, pa.ChunkedArray] = {}
    for i, column in others.items():
        kept[unused_name(names[i] or f"column{i + 1}", list(kept))] = column
    numbered = number_vertices(*_comparable(columns[ends[0]], columns[ends[1]]), where)
    return Edges(Rows(*numbered, pa.table(kept) if kept else None, name, {}), where, counts, undirected)


def _said_undirected(kinds: pa.ChunkedArray) -> NDArray[np.bool_] | None:
    """Gephi's tables call each edge Directed or Undirected."""
    if not is_text(kinds) or kinds.null_count:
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
