"""pgRouting's tables, in which a row has a cost each way, and a negative cost means no arc."""

import numpy as np
import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.graph.arrow import from_numpy
from eulerray.graph.columns import folded, listed, numbers
from eulerray.graph.edges import Edges, Rows
from eulerray.graph.multigraph import Graph


def by_costs(edges: Edges) -> Edges:
    """A row's arcs are consecutive. The one that runs back takes each `reverse_X` for its `X`."""
    rows = Graph(*edges.rows)
    table = rows.columns if rows.columns is not None else pa.table({})
    places = {folded(name): place for place, name in enumerate(table.column_names)}
    if not places.keys() & {"cost", "reversecost"}:
        raise FormatError(f"{rows.name} has no column cost or reverse_cost; it has {listed(table.column_names)}")
    is_open = np.tile([True, False], (rows.num_arcs, 1))
    for way, name in enumerate(["cost", "reverse_cost"]):
        if folded(name) in places:
            costs = numbers(table.column(places[folded(name)]))
            if np.isnan(costs).any():
                where = edges.where(int(np.isnan(costs).argmax()))
                raise FormatError(f"{where} has no number for its {name}; write -1 where there is no arc")
            is_open[:, way] = costs >= 0
    if not is_open.any():
        raise FormatError(f"{rows.name} has no arcs: every cost is negative")
    row, side = np.nonzero(is_open)

    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if folded(name).startswith("reverse") and folded(name).removeprefix("reverse") in {"cost", *places}:
            continue
        back = table.column(places.get(f"reverse{folded(name)}", name))
        columns[name] = _joined(column, back).take(from_numpy(row + side * rows.num_arcs))
    arcs = Graph(rows.tails, rows.heads, edges.rows.labels).take(row, side == 1)
    kept = pa.table(columns) if columns else None
    return Edges(
        Rows(arcs.tails, arcs.heads, arcs.label_array, kept, rows.name, {}),
        lambda arc: edges.where(int(row[arc])),
        None if edges.counts is None else edges.counts[row],
    )


def _joined(one: pa.ChunkedArray, other: pa.ChunkedArray) -> pa.ChunkedArray:
    if one.type != other.type:
        one, other = (pa.chunked_array([from_numpy(numbers(column))]) for column in (one, other))
    return pa.chunked_array(one.chunks + other.chunks, one.type)
