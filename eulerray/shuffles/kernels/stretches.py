"""The stretches of records that are shuffled apart: those within a window and between the letters held in place."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Longs
from eulerray.shuffles.kernels.words import GOLDEN, Letters

_FEW_KEPT = 16  # which are quicker to look for one by one


class Records(NamedTuple):
    """Sequences laid end to end."""

    letters: Letters
    bounds: Longs  # record i is letters[bounds[i] : bounds[i + 1]]
    salt: NDArray[np.uint64]  # what, beside its letters, sets each one's random stream apart


class Stretches(NamedTuple):
    start: Longs
    length: Longs
    closed: NDArray[np.bool_]  # whether it is a whole circle
    salt: NDArray[np.uint64]
    record: Longs


def stretches_of(records: Records, k: int, keep: Sequence[int], circular: bool, window: int | None = None) -> Stretches:
    """Those of at least k letters. A circle in one window that holds a kept letter must begin with one."""
    letters, bounds, salt = records
    start, stop, record = bounds[:-1], bounds[1:], np.arange(len(salt))
    if keep or window:
        cuts = bounds if window is None else _window_bounds(bounds, window)
        held = _held(letters, keep)
        if keep:
            cuts = np.union1d(cuts, np.flatnonzero(held[1:] != held[:-1]) + 1)
        free = ~held[cuts[:-1]]
        start, stop = cuts[:-1][free], cuts[1:][free]
        record = np.searchsorted(bounds, start, "right") - 1
    long_enough = stop - start >= k
    start, length, record = start[long_enough], (stop - start)[long_enough], record[long_enough]
    offset = start - bounds[record]
    closed = (length == bounds[record + 1] - bounds[record]) & circular
    return Stretches(start, length, closed, salt[record] + offset.astype(np.uint64) * GOLDEN, record)


def turned_to_kept_letters(records: Records, keep: Sequence[int], window: int | None) -> Longs:
    """The order of the letters in which each circle begins with a kept one, so that no stretch spans its origin.

    A circle of several windows is cut at its origin already.
    """
    letters, bounds, _ = records
    start, length = bounds[:-1], np.diff(bounds)
    held = np.append(np.flatnonzero(_held(letters, keep)), len(letters))
    turn = held[np.searchsorted(held, start)] - start
    order: Longs = np.arange(len(letters)) + np.repeat(
        np.where((turn < length) & (length <= (window or length)), turn, 0), length
    )
    order -= np.repeat(length, length) * (order >= np.repeat(bounds[1:], length))
    return order


def _window_bounds(bounds: Longs, window: int) -> Longs:
    """Each record's windows count from its own first letter."""
    counts = -(-np.diff(bounds) // window)
    numbers = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    return np.append(np.repeat(bounds[:-1], counts) + numbers * window, bounds[-1])


def _held(letters: Letters, keep: Sequence[int]) -> NDArray[np.bool_]:
    if len(keep) > _FEW_KEPT:
        return np.isin(letters, list(keep))
    held = np.zeros(len(letters), np.bool_)
    for letter in set(keep):
        held |= letters == letter
    return held
