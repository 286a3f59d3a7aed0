"""Matrix Market files, through SciPy. Vertices are numbered from 1, as in the file."""

import io
import logging
import re

import numpy as np
import pyarrow as pa

from eulerray.base.errors import FormatError
from eulerray.base.text import quoted
from eulerray.formats.graphs.options import Reading
from eulerray.graph.arrow import from_numpy
from eulerray.graph.edges import Edges, edges_in

_TOP = re.compile(
    rb"(?i)\s*+%%?MatrixMarket[ \t]++matrix[ \t]++(coordinate|array)[ \t]++(pattern|\S*integer|real|double)[ \t]++"
    rb"(general|symmetric)(?:\s++|%.*+)++([0-9]{1,18})[ \t]++([0-9]{1,18})(?:[ \t]++([0-9]{1,18}))?[ \t]*+\n"
)
_log = logging.getLogger(__name__)


def read_market(data: bytes, name: str, _: Reading) -> Edges:
    """Whole entries count arcs, as in any matrix. If some are not whole, each is the weight of one arc."""
    from scipy import sparse
    from scipy.io import mmread

    if not (top := _TOP.match(data)):
        raise FormatError(
            f"{name} must begin as a general or symmetric Matrix Market matrix, not complex, with its size"
        )
    layout, field, symmetry = (word.lower() for word in top.groups()[:3])
    rows, columns, listed = int(top[4]), int(top[5]), layout == b"coordinate"
    if rows != columns:
        raise FormatError(f"{name} has {rows:,} rows and {columns:,} columns, and a graph's matrix is square")
    body = re.sub(rb"(?m)^[ \t]*+(%.*)?\n", b"", data[top.end() :] + b"\n")
    entries = int(top[6] or 0) if listed else rows * (rows + 1) // 2 if symmetry == b"symmetric" else rows * rows
    width = 2 * listed + (field != b"pattern")
    # SciPy passes over what follows a number, and trusts the size that is stated.
    if (
        not entries
        or body.count(b"\n") != entries
        or len(body.split()) != width * entries
        or re.search(rb"[^-+.eE0-9\s]", body)
    ):
        raise FormatError(f"{name} must have {entries:,} lines of {width} numbers below its size, and at least one")
    # Called general, a symmetric file gives each edge once, in its own order.
    banner = b"%%%%MatrixMarket matrix %s %s %s\n" % (
        layout,
        field if field == b"pattern" else b"real",
        b"general" if listed else symmetry,
    )
    try:
        matrix = mmread(io.BytesIO(banner + b" ".join(filter(None, top.groups()[3:])) + b"\n" + body))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise FormatError(
            f"{name} cannot be read as Matrix Market: {quoted(re.sub(r'Line .*?: ', '', str(error)))}"
        ) from None
    if not listed:
        matrix = sparse.coo_array(np.tril(matrix) if symmetry == b"symmetric" else matrix)
    ends = [from_numpy(end.astype(np.int64) + 1).cast(pa.string()) for end in (matrix.row, matrix.col)]
    counting = bool((matrix.data == np.floor(matrix.data)).all() and (matrix.data >= 0).all())
    if not counting:
        _log.warning(f"{name}: the entries are not all counts, so each is the weight of one arc")
    elif (matrix.data > 1).any():
        _log.warning(f"{name}: the entries are whole numbers, so each counts arcs")

    def where(entry: int) -> str:
        return f"entry [{matrix.row[entry] + 1}, {matrix.col[entry] + 1}] of {name}"

    edges = edges_in(["", "", "weight"], [*ends, from_numpy(matrix.data)], (0, 1), 3 if counting else None, name, where)
    return edges._replace(undirected=np.ones(len(matrix.data), bool)) if symmetry == b"symmetric" else edges
