"""Rows of letters as Arrow arrays, without a copy. Arrow makes Python's strings of them faster than slicing does."""

import numpy as np
import pyarrow as pa

from eulerray.base.arrays import Bytes


def as_bytes(rows: Bytes) -> pa.Array:
    offsets = np.arange(len(rows) + 1, dtype=np.int64) * rows.shape[1]
    return pa.Array.from_buffers(pa.large_binary(), len(rows), [None, *map(pa.py_buffer, (offsets, rows.ravel()))])


def as_strings(rows: Bytes) -> pa.Array:
    """For rows of ASCII."""
    return as_bytes(rows).view(pa.large_string())
