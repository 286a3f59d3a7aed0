"""Matrices that count the arcs from each row's vertex to each column's."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from eulerray.base.arrays import Floats, Longs
from eulerray.base.errors import FormatError, OptionError
from eulerray.base.text import quoted
from eulerray.graph.arrow import from_numpy, is_text
from eulerray.graph.columns import listed
from eulerray.graph.edges import Edges, edges_in
from eulerray.graph.foreign import arrow_columns, is_pandas

MARGINS = {"all", "total", "totals", "sum", "grand total"}

_log = logging.getLogger(__name__)


def matrix_edges(matrix: Any, name: str = "the matrix") -> Edges:
    from scipy import sparse

    if hasattr(matrix, "columns") and (labelled := _frame_edges(matrix, name)):
        return labelled
    try:
        entries = sparse.coo_array(matrix if sparse.issparse(matrix) else np.asarray(matrix))
    except (TypeError, ValueError, MemoryError) as error:
        raise OptionError(f"expected a matrix of multiplicities, not this {type(matrix).__name__}") from error
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1] or entries.dtype.kind not in "biuf":
        raise FormatError(f"multiplicities need a square, real matrix, not {entries.shape} of {entries.dtype}")
    entries = entries.astype(np.float64)  # a copy, in which sums do not wrap around
    entries.sum_duplicates()
    tails, heads = entries.coords

    def where(row: int) -> str:
        return f"entry [{tails[row]}, {heads[row]}]"

    columns = [from_numpy(tails.astype(np.int64)), from_numpy(heads.astype(np.int64)), from_numpy(entries.data)]
    return edges_in(["", "", ""], columns, (0, 1), 3, name, where)


def labelled_edges(counts: Floats, rows: Sequence[Any], columns: Sequence[Any], name: str) -> Edges:
    """Row by row. Rows and columns need not be in one order, or name all the same vertices."""
    below, beside = _ends_in_totals(counts, rows), _ends_in_totals(counts.T, columns)
    if (below and beside) or (below and rows[-1] not in columns) or (beside and columns[-1] not in rows):
        which = " and ".join(["row"] * below + ["column"] * beside)
        _log.warning(f"{name}: the last {which}, {quoted((rows if below else columns)[-1])}, was taken for totals")
        rows, columns = rows[: len(rows) - below], columns[: len(columns) - beside]
        counts = counts[: len(rows), : len(columns)]
    if not set(rows) & set(columns):
        raise FormatError(
            f"the rows and columns of {name} must name the same vertices, but the rows are "
            f"{listed(list(map(str, rows)))} and the columns {listed(list(map(str, columns)))}"
        )
    for kind, labels in (("row", rows), ("column", columns)):
        if len(set(labels)) < len(labels):
            places = {label: place for place, label in enumerate(labels)}
            twice = next(label for place, label in enumerate(labels) if places[label] != place)
            raise FormatError(f"{name} has more than one {kind} called {quoted(twice)}")
    tails, heads = np.nonzero(counts)

    def where(entry: int) -> str:
        return f"row {quoted(rows[tails[entry]])}, column {quoted(columns[heads[entry]])} of {name}"

    cells = [_at(rows, tails), _at(columns, heads), from_numpy(counts[tails, heads])]
    return edges_in(["", "", ""], cells, (0, 1), 3, name, where)


def _at(labels: Sequence[Any], places: Longs) -> list[Any]:
    return [labels[place] for place in places.tolist()]


def _ends_in_totals(counts: Floats, rows: Sequence[Any]) -> bool:
    if len(rows) < 2 or str(rows[-1]).lower() not in MARGINS:
        return False
    with np.errstate(all="ignore"):
        return np.array_equal(counts[:-1].sum(axis=0), counts[-1])


def _frame_edges(frame: Any, name: str) -> Edges | None:
    """None unless both rows and columns have labels. Those of the rows may stand, as text, in the first column."""
    if is_pandas(frame):
        if frame.shape[1] and _is_unlabelled(frame.index) and all(isinstance(x, str) for x in frame.iloc[:, 0]):
            frame = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0])
        rows, columns = frame.index.tolist(), frame.columns.tolist()
        unlabelled = _is_unlabelled(frame.index), _is_unlabelled(frame.columns)
        cells = frame.astype(object).where(frame.notna(), 0) if frame.isna().any(axis=None) else frame
    else:
        names, arrays = arrow_columns(frame)
        if len(arrays) < 2 or not (is_text(arrays[0]) or pa.types.is_string_view(arrays[0].type)):
            return None
        rows, columns, unlabelled = arrays[0].to_pylist(), names[1:], (False, False)
        cells = list(zip(*([cell or 0 for cell in array.to_pylist()] for array in arrays[1:]), strict=True))
    try:
        counts = np.asarray(cells, np.float64).reshape(len(rows), len(columns))
        spelt = {str(row): row for row in rows}
    except (TypeError, ValueError, OverflowError) as error:
        raise FormatError(f"a matrix of multiplicities holds only numbers: {error}") from None
    if not set(rows) & set(columns):  # `read_csv` leaves numbers as text in the header alone
        columns = [spelt.get(str(column), column) for column in columns]
    if len(rows) == len(columns) and any(unlabelled) and not set(rows) & set(columns):
        return None
    return labelled_edges(counts, rows, columns, name)


def _is_unlabelled(axis: Any) -> bool:
    return bool(axis.dtype.kind == "i" and axis.tolist() == list(range(len(axis))))
