"""One-hot arrays, as letters."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.errors import FormatError
from eulerray.shuffles.kernels import channels
from eulerray.shuffles.kernels.channels import Bits

MOST_CHANNELS = 255


def looks_one_hot(array: NDArray[Any]) -> bool:
    """Whether an array of whole numbers does, which would otherwise be shuffled channel by channel."""
    if array.ndim < 2 or not array.size or array.max() != 1 or array.sum() == 1:
        return False
    return any(size > 1 and array.sum(axis).max() == 1 for axis, size in enumerate(array.shape))


class OneHot:
    """An array of the shape (rows, channels, length), with any strides."""

    def __init__(self, rows: NDArray[Any], advice: str) -> None:
        if rows.shape[1] > MOST_CHANNELS:
            raise FormatError(f"there are {rows.shape[1]:,} channels, and the limit is {MOST_CHANNELS}: {advice}")
        self._values = _values(rows.dtype, rows.shape[1])
        self._bits = rows.view(self._values.dtype)

    def decode(self, letters: Bytes) -> int | None:
        """Fill in the letters, row after row. Return the place among them of a column that is not one-hot."""
        fault = channels.decode(self._bits, self._values, letters)
        return None if fault == channels.SOUND else fault

    def encode(self, copies: Bytes, letters: Bytes, encoded: NDArray[Any]) -> None:
        """Fill in `encoded`, of the shape (rows, copies, channels, length), from shuffles of the decoded letters."""
        channels.encode(copies, self._bits, letters, self._values, encoded.view(self._values.dtype))


def not_one_hot(fault: int, shape: tuple[int, ...], axes: list[int], advice: str) -> FormatError:
    """`axes` are those of the caller's array, in the order of the letters; the one left out is the alphabet's."""
    place = dict(zip(axes, np.unravel_index(fault, [shape[axis] for axis in axes]), strict=True))
    return FormatError(
        f"the column [{', '.join(str(place.get(axis, ':')) for axis in range(len(shape)))}] is not one-hot: it must "
        f"hold one 1 among zeros or, for an unknown letter, only zeros or equal shares. To mend it, {advice}."
    )


def narrowed(array: NDArray[Any]) -> NDArray[Any]:
    """In a type that has a whole number of its size."""
    return array.astype(np.float64) if array.dtype.kind == "f" and array.itemsize > 8 else array


@cache
def _values(dtype: np.dtype[Any], count: int) -> Bits:
    if dtype.kind not in "biuf":
        raise FormatError(f"a one-hot array holds real numbers, not {dtype}")
    even = 1 / count if dtype.kind == "f" and count else 0
    return np.array([1, even, -0.0], dtype).view(f"u{dtype.itemsize}")
