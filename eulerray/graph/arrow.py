"""To and from Arrow by its buffers. Its own conversions import pandas, which takes longer than a small job."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eulerray.base.arrays import INDEX_LIMIT


def to_numpy(values: "pa.Array | pa.ChunkedArray") -> NDArray[Any]:
    """Numbers or truth values, of which none is null."""
    if pa.types.is_boolean(values.type):
        return to_numpy(values.cast(pa.uint8())).view(bool)
    kind = "f" if pa.types.is_floating(values.type) else "i" if pa.types.is_signed_integer(values.type) else "u"
    dtype = np.dtype(f"{kind}{values.type.byte_width}")
    chunks = values.chunks if isinstance(values, pa.ChunkedArray) else [values]
    parts = [np.frombuffer(c.buffers()[1], dtype, len(c), c.offset * dtype.itemsize) for c in chunks if len(c)]
    return np.concatenate([np.empty(0, dtype), *parts])


def from_numpy(values: NDArray[Any]) -> pa.Array:
    """Numbers or truth values."""
    if values.dtype == bool:
        return from_numpy(values.view(np.uint8)).cast(pa.bool_())
    values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)])


def from_texts(texts: Iterable[str]) -> pa.Array:
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    array = pa.Array.from_buffers(pa.large_string(), len(encoded), buffers)
    return array.cast(pa.string()) if offsets[-1] < INDEX_LIMIT else array


def taken(table: pa.Table, rows: NDArray[Any]) -> pa.Table:
    """These rows, which may repeat until a column's text outgrows the offsets of its type."""
    try:
        return table.take(from_numpy(rows))
    except (pa.ArrowInvalid, pa.ArrowCapacityError):
        wide = [column.cast(pa.large_string()) if is_text(column) else column for column in table.columns]
        return pa.table(wide, table.column_names).take(from_numpy(rows))


def is_text(values: "pa.Array | pa.ChunkedArray") -> bool:
    return values.type in (pa.string(), pa.large_string())
