"""Other libraries' tables and graphs."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eulerray.base.errors import FormatError, InputError, OptionError
from eulerray.graph.arrow import is_text, to_numpy
from eulerray.graph.columns import Choice, checked_choice, is_name, listed
from eulerray.graph.edges import Edges, edges_in, end_columns
from eulerray.graph.labels import as_arrow


def table_edges(table: Any, source: Choice, target: Choice, multiplicity: Choice, name: str = "the table") -> Edges:
    source, target = checked_choice("source", source), checked_choice("target", target)
    if is_pandas(table):
        names, columns, ends = _frame_columns(table if table.ndim == 2 else table.to_frame(), source, target, name)
        for end in ends:
            if isinstance(columns[end], pa.TimestampArray):  # Arrow would give Python's own times
                columns[end] = columns[end].to_pandas().tolist()
    else:
        names, columns = arrow_columns(table)
        ends = _ends(names, source, target, name)
    multiplicity = _names_first(names, checked_choice("multiplicity", multiplicity))
    edges = edges_in(names, columns, ends, multiplicity, name, lambda row: f"row {row} (counted from 0) of {name}")
    graph = edges.rows
    # Some readers of CSV turn a missing cell into empty text.
    if is_text(labels := as_arrow(graph.labels)) and not (lengths := to_numpy(pc.binary_length(labels))).all():
        row = int(np.argmin(np.minimum(lengths[graph.tails], lengths[graph.heads])))
        raise FormatError(f"{edges.where(row)} has no {'head' if lengths[graph.tails[row]] else 'tail'}")
    return edges


def is_pandas(table: Any) -> bool:
    return hasattr(table, "iloc") and not isinstance(table, type)


def arrow_columns(table: Any) -> tuple[list[str], list[Any]]:
    """The names and columns of anything that Arrow takes for a table. A dictionary may hold any labels."""
    try:
        if not isinstance(table, Mapping):
            table = pa.table(table)
            return table.column_names, table.columns
        if len(set(map(len, table.values()))) > 1:
            raise FormatError("the columns of the table differ in length")
        return list(map(str, table)), list(map(_from_values, table.values()))
    except InputError:
        raise
    except (pa.ArrowException, AttributeError, TypeError, ValueError, OverflowError, MemoryError) as error:
        raise OptionError(f"expected a pandas, Polars or Arrow table, not this {type(table).__name__}") from error


def _from_values(values: Any) -> Any:
    if is_pandas(values):
        return _from_series(values)
    if hasattr(values, "isna") or (isinstance(values, np.ndarray) and values.dtype.kind in "mMO"):
        values = list(values)
    if not isinstance(values, list | tuple):
        return values if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values)
    with suppress(pa.ArrowException, TypeError, ValueError, OverflowError):
        if is_text(array := pa.array(values)) or pa.types.is_integer(array.type):
            return array
    return list(values)


def _frame_columns(
    frame: Any, source: Choice, target: Choice, name: str
) -> tuple[list[str], list[Any], tuple[int, int]]:
    """The index is left out unless the ends are in it. Then it comes last, so that columns keep their numbers."""
    names = [" ".join(map(str, own)).strip() if isinstance(own, tuple) else str(own) for own in frame.columns]
    columns = [_from_series(series) for _, series in frame.items()]
    try:
        return names, columns, _ends(names, source, target, name)
    except InputError:
        levels = ["source", "target"] if list(frame.index.names) == [None, None] else frame.index.names
        if all(level is None for level in levels):
            raise
    names += ["" if level is None else str(level) for level in levels]
    columns += [_from_series(frame.index.get_level_values(level)) for level in range(len(levels))]
    return names, columns, _ends(names, source, target, name)


def _ends(names: list[str], source: Choice, target: Choice, name: str) -> tuple[int, int]:
    return end_columns(names, _names_first(names, source), _names_first(names, target), name)


def _names_first(names: list[str], choice: Choice) -> Choice:
    """pandas calls the columns of a file without a header 0, 1, 2, ... There, 1 means the one called so."""
    is_a_name_too = choice is not None and not is_name(choice) and str(choice) in names
    return names.index(str(choice)) + 1 if is_a_name_too else choice


def _from_series(series: Any) -> Any:
    """Arrow would turn tuples into lists, periods into integers and intervals into dictionaries."""
    values = getattr(series.dtype, "categories", series)
    if values.dtype != object and not str(values.dtype).startswith(("period", "interval")):
        with suppress(pa.ArrowException, TypeError):
            return pa.array(series, from_pandas=True)
    return [None if missing else value for value, missing in zip(series.tolist(), series.isna(), strict=True)]


def networkx_edges(graph: Any, multiplicity: str | None) -> Edges:
    if not hasattr(graph, "is_multigraph") or isinstance(graph, type):
        raise OptionError(f"expected a NetworkX graph, not {type(graph).__name__}")
    attribute = checked_choice("multiplicity", multiplicity)
    keyed = graph.is_multigraph()
    edges = list(graph.edges(keys=True, data=True) if keyed else graph.edges(data=True))
    attributes = list(dict.fromkeys(each for edge in edges for each in edge[-1]))
    if edges and attribute is not None and not (is_name(attribute) and attribute in attributes):
        known = listed(list(map(str, attributes)))
        raise OptionError(f"multiplicity: no edge has the attribute {attribute!r}; they have {known}")
    columns = [[edge[place] for edge in edges] for place in range(2 + keyed)]
    columns += [[edge[-1].get(each) for edge in edges] for each in attributes]
    names = ["", "", *["key"] * keyed, *map(str, attributes)]
    found = edges_in(names, columns, (0, 1), attribute, "the graph", lambda row: f"the edge {edges[row][:-1]!r}")
    keys = np.fromiter(columns[2] if keyed else [0] * len(edges), object, len(edges))
    undirected = found.undirected if graph.is_directed() else np.ones(len(edges), bool)
    return found._replace(rows=found.rows._replace(keys=keys), undirected=undirected)
