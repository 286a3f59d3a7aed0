"""Between one-hot rows and letters: 0 for an unknown letter, and c + 1 for a one in channel c.

Numbers are handled by their bits, so that one kernel serves every type of a size.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Bytes
from eulerray.base.kernel import inline, kernel

Bits = NDArray[np.unsignedinteger[Any]]

ONE, EVEN, MINUS_ZERO = range(3)  # the bits of 1, of 1 over the number of channels, and of -0.0
SOUND = -1


@kernel
def decode(rows: Bits, values: Bits, letters: Bytes) -> int:
    """For rows of the shape (rows, channels, length). Return the flat index of a faulty column, or `SOUND`."""
    count, channels, length = rows.shape
    one = values[ONE]
    for row in range(count):
        own = letters[row * length : (row + 1) * length]
        for i in range(length):
            own[i] = 0
        unusual = np.uint8(0)
        for channel in range(channels):
            column, letter = rows[row, channel], np.uint8(channel + 1)
            for i in range(length):
                hot = column[i] != 0
                unusual |= np.uint8(hot & ((column[i] != one) | (own[i] != 0)))
                own[i] = letter if hot else own[i]
        for i in range(length if unusual else 0):
            letter = _letter(rows[row, :, i], values)
            if letter > channels:
                return int(row * length + i)
            own[i] = letter
    return SOUND


@inline
def _letter(column: Bits, values: Bits) -> Any:
    """More than the number of channels, if the column is none."""
    letter = ones = zeros = evens = 0
    for channel in range(len(column)):
        letter = channel + 1 if column[channel] == values[ONE] else letter
        ones += column[channel] == values[ONE]
        zeros += column[channel] == 0 or column[channel] == values[MINUS_ZERO]
        evens += column[channel] == values[EVEN]
    return letter if (ones <= 1 and ones + zeros == len(column)) or evens == len(column) else len(column) + 1


@kernel
def encode(copies: Bytes, rows: Bits, letters: Bytes, values: Bits, encoded: Bits) -> None:
    """Fill `encoded`, of the shape (rows, copies, channels, length). Unknown letters keep their forms, in order."""
    count, channels, length = rows.shape
    one, zero = values[ONE], values[ONE] ^ values[ONE]
    for row in range(count):
        original = letters[row * length : (row + 1) * length]
        lowest = np.uint8(1)
        for i in range(length):
            lowest = min(lowest, original[i])
        for copy in range(len(copies)):
            own = copies[copy, row * length : (row + 1) * length]
            for channel in range(channels):
                column, letter = encoded[row, copy, channel], np.uint8(channel + 1)
                for i in range(length):
                    column[i] = one if own[i] == letter else zero
            source = 0
            for i in range(0 if lowest else length):
                if not own[i]:
                    while original[source]:
                        source += 1
                    for channel in range(channels):
                        encoded[row, copy, channel, i] = rows[row, channel, source]
                    source += 1
