"""A permutation that moves each of a few runs of indices as a whole, looked up without a branch.

    index    0  1  2  3  4  5  6  7  8
    marks    1  0  0  1  0  1  0  0  0      two marks after the first lie at or before 6,
    shift   +4       +4    -5               so it is in run 2, and goes to 1

At 1.5 bits an index it stays in the cache, where a table of the whole permutation would not.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints, ints
from eulerray.base.instructions import count_ones
from eulerray.base.kernel import inline, routine, unsigned, wide


class Shifts(NamedTuple):
    marks: NDArray[np.uint64]  # a bit for each index, set where a run begins
    run_before: Ints  # by word of `marks`: the run that holds the index just before it
    shift: Ints  # by run


def new_shifts(size: int, capacity: int) -> Shifts:
    words = (size >> 6) + 1
    return Shifts(np.zeros(words, np.uint64), ints(words), ints(capacity))


@inline
def run_of(shifts: Shifts, index: int) -> int:
    word = unsigned(index >> 6)
    return unsigned(shifts.run_before[word] + count_ones(shifts.marks[word] << np.uint64(~index & 63)))


@inline
def moved(shifts: Shifts, index: int) -> int:
    return wide(index + shifts.shift[run_of(shifts, index)])


@inline
def mark(shifts: Shifts, index: int) -> None:
    """Begin a run here. Look-ups are wrong until `renumber`."""
    shifts.marks[unsigned(index >> 6)] |= np.uint64(1) << np.uint64(index & 63)


@routine
def unmark_all(shifts: Shifts) -> None:
    for word in range(len(shifts.marks)):
        shifts.marks[word] = 0


@routine
def renumber(shifts: Shifts) -> None:
    run = -1
    for word in range(len(shifts.marks)):
        shifts.run_before[word] = run
        run += count_ones(shifts.marks[word])
