"""One-hot arrays, as letters: 0 for a column of zeros, and c + 1 for a one in channel c."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.errors import FormatError

MOST_CHANNELS = 255


def looks_one_hot(array: NDArray[Any]) -> bool:
    """Whether an array of whole numbers does, which would otherwise be shuffled channel by channel."""
    if array.ndim < 2 or not array.size or array.max() != 1 or array.sum() == 1:
        return False
    return any(size > 1 and array.sum(axis).max() == 1 for axis, size in enumerate(array.shape))


def decode(array: NDArray[Any], axis: int) -> Bytes:
    """The result keeps the axis, with length 1."""
    if array.dtype.kind not in "biuf":
        raise FormatError(f"a one-hot array holds real numbers, not {array.dtype}")
    if array.shape[axis] > MOST_CHANNELS:
        raise FormatError(
            f"axis {axis} has {array.shape[axis]:,} channels, and the limit is {MOST_CHANNELS}: "
            "check alphabet_axis and length_axis"
        )
    channels = np.moveaxis(array, axis, 0)
    letters, faulty = np.zeros(channels.shape[1:], np.uint8), np.zeros(channels.shape[1:], np.bool_)
    for letter, channel in enumerate(channels, 1):
        hot = channel != 0
        faulty |= hot & ((channel != 1) | (letters != 0))
        letters += hot * np.uint8(letter)
    if faulty.any():
        place = [str(index) for index in np.unravel_index(faulty.argmax(), faulty.shape)]
        place.insert(axis, ":")
        raise FormatError(
            f"the column [{', '.join(place)}] is not one-hot: it must hold zeros and at most one 1. "
            "Check alphabet_axis, and write an unknown letter as all zeros."
        )
    return np.expand_dims(letters, axis)


def encode(letters: Bytes, axis: int, channels: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """The inverse of `decode`."""
    array = np.empty((*letters.shape[:axis], channels, *letters.shape[axis + 1 :]), dtype)
    plain = np.ascontiguousarray(letters.squeeze(axis))
    for letter, channel in enumerate(np.moveaxis(array, axis, 0), 1):
        channel[...] = plain == letter
    return array
