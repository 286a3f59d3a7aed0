"""Other libraries' tables, graphs and matrices."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from eulerray.base.errors import FormatError, OptionError
from eulerray.graph.arrow import from_numpy, is_text, to_numpy
from eulerray.graph.columns import Choice, is_name, listed
from eulerray.graph.edges import Edges, edges_in, end_columns
from eulerray.graph.labels import as_arrow


def table_edges(table: Any, source: Choice, target: Choice, multiplicity: Choice, name: str = "the table") -> Edges:
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        names, columns = list(map(str, table.columns)), [_from_series(series) for _, series in table.items()]
    else:
        try:
            table = pa.table(table)
        except (TypeError, ValueError) as error:
            raise OptionError(f"expected a pandas, Polars or Arrow table, not this {type(table).__name__}") from error
        names, columns = table.column_names, table.columns
    source, target, multiplicity = (_names_first(names, choice) for choice in (source, target, multiplicity))
    ends = end_columns(names, source, target, name)
    edges = edges_in(names, columns, ends, multiplicity, name, lambda row: f"row {row} (counted from 0) of {name}")
    graph = edges.rows
    # Some readers of CSV turn a missing cell into empty text.
    if is_text(labels := as_arrow(graph.labels)) and not (lengths := to_numpy(pc.binary_length(labels))).all():
        row = int(np.argmin(np.minimum(lengths[graph.tails], lengths[graph.heads])))
        raise FormatError(f"{edges.where(row)} has no {'head' if lengths[graph.tails[row]] else 'tail'}")
    return edges


def _names_first(names: list[str], choice: Choice) -> Choice:
    """pandas calls the columns of a file without a header 0, 1, 2, ... There, 1 means the one called so."""
    is_a_name_too = choice is not None and not is_name(choice) and str(choice) in names
    return names.index(str(choice)) + 1 if is_a_name_too else choice


def _from_series(series: Any) -> Any:
    if series.dtype != object:
        try:
            return pa.array(series, from_pandas=True)
        except (pa.ArrowException, TypeError):
            pass
    # Arrow would turn tuples into lists, which are no labels.
    return [None if missing else value for value, missing in zip(series.tolist(), series.isna(), strict=True)]


def networkx_edges(graph: Any, multiplicity: str | None) -> Edges:
    if not hasattr(graph, "is_multigraph"):
        raise OptionError(f"expected a NetworkX graph, not {type(graph).__name__}")
    keyed = graph.is_multigraph()
    edges = list(graph.edges(keys=True, data=True) if keyed else graph.edges(data=True))
    attributes = list(dict.fromkeys(attribute for edge in edges for attribute in edge[-1]))
    if edges and multiplicity is not None and not (is_name(multiplicity) and multiplicity in attributes):
        known = listed(list(map(str, attributes)))
        raise OptionError(f"multiplicity: no edge has the attribute {multiplicity!r}; they have {known}")
    columns = [[edge[place] for edge in edges] for place in range(2 + keyed)]
    columns += [[edge[-1].get(attribute) for edge in edges] for attribute in attributes]
    names = ["", "", *["key"] * keyed, *map(str, attributes)]
    found = edges_in(names, columns, (0, 1), multiplicity, "the graph", lambda row: f"the edge {edges[row][:-1]!r}")
    keys = np.fromiter(columns[2] if keyed else [0] * len(edges), object, len(edges))
    undirected = found.undirected if graph.is_directed() else np.ones(len(edges), bool)
    return found._replace(rows=found.rows._replace(keys=keys), undirected=undirected)


def matrix_edges(matrix: Any) -> Edges:
    from scipy import sparse

    try:
        entries = sparse.coo_array(matrix if sparse.issparse(matrix) else np.asarray(matrix))
    except (TypeError, ValueError) as error:
        raise OptionError(f"expected a matrix of multiplicities, not this {type(matrix).__name__}") from error
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1] or entries.dtype.kind not in "biuf":
        raise FormatError(f"multiplicities need a square, real matrix, not {entries.shape} of {entries.dtype}")
    entries = entries.astype(np.float64)  # a copy, in which sums do not wrap around
    entries.sum_duplicates()
    tails, heads = entries.coords

    def where(row: int) -> str:
        return f"entry [{tails[row]}, {heads[row]}]"

    columns = [from_numpy(tails.astype(np.int64)), from_numpy(heads.astype(np.int64)), from_numpy(entries.data)]
    return edges_in(["", "", ""], columns, (0, 1), 3, "the matrix", where)
