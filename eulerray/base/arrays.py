"""Array types, by the names that the kernels use."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Floats = NDArray[np.float64]
Record = Any  # named counters that a kernel changes in place; see `record`
Records = NDArray[Any]  # rows with named fields; see `layout`

INDEX_LIMIT = 2**31 - 1

_Array = TypeVar("_Array", bound=NDArray[Any])


def ints(*shape: int) -> Ints:
    """Zeros, which take no memory until they are written."""
    return np.zeros(shape, np.int32)


def record(**fields: int) -> Record:
    """Named 64-bit integers that Numba passes by reference."""
    return np.array([tuple(fields.values())], (np.record, [(name, np.int64) for name in fields]))[0]


def layout(**fields: str) -> np.dtype[Any]:
    """The type of rows whose fields are attributes, compiled or not."""
    return np.dtype((np.record, list(fields.items())))


def read_only(array: _Array) -> _Array:
    """Shared arrays reach workers read-only. Making them so everywhere spares a second compilation."""
    array.flags.writeable = False
    return array
