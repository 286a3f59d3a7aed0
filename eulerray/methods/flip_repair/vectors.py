"""Operations on a fixed number of consecutive items, which LLVM fits to the vectors of any processor.

The walk's loops are short, and what a compiler adds for their last few items would cost more than the rest. So
these always touch all their items, and an array needs `LANES` spare ones at its end.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from eulerray.base.arrays import Ints
from eulerray.base.instructions import count_ones, instruction
from eulerray.base.kernel import inline

LANES = 64  # one for each bit of a word
HALF = LANES // 2
_FEW = 16

Shorts = NDArray[np.uint16]
Words = NDArray[np.uint64]
Four = tuple[int, int, int, int]


def _items(array: NDArray[Any], start: int, lanes: int) -> NDArray[Any]:
    return array[start : start + lanes].reshape(lanes)  # which fails where the instruction would overrun


def _load(builder: Any, array: Any, start: Any, lanes: int) -> Any:
    vector = ir.VectorType(array.type.pointee, lanes)
    return builder.load(builder.bitcast(builder.gep(array, [start]), vector.as_pointer()), align=1)


def _store(builder: Any, array: Any, start: Any, items: Any) -> None:
    builder.store(items, builder.bitcast(builder.gep(array, [start]), items.type.as_pointer()), align=1)


def _spread(builder: Any, number: Any, like: Any) -> Any:
    """A vector with this number in every lane."""
    vector, index = like.type, ir.IntType(32)
    one = builder.insert_element(vector(None), builder.trunc(number, vector.element), index(0))
    return builder.shuffle_vector(one, one, ir.VectorType(index, vector.count)(None))


def _signed(builder: Any, number: Any, like: Any) -> Any:
    """Less half the range of a lane, so that lanes compare as signed, which is all that x86 can before AVX-512."""
    return _spread(builder, builder.sub(number, number.type(1 << like.type.element.width - 1)), like)


def _within(builder: Any, array: Any, start: Any, low: Any, high: Any) -> Any:
    word = ir.IntType(LANES)
    found, lanes = word(0), 8 if array.type.pointee.width == 32 else HALF  # as many as need no shuffle
    for first in range(0, LANES, lanes):
        items = _load(builder, array, builder.add(start, word(first)), lanes)
        offsets = builder.sub(items, _signed(builder, low, items))
        bits = builder.icmp_signed("<", offsets, _signed(builder, builder.sub(high, low), items))
        bits = builder.zext(builder.bitcast(bits, ir.IntType(lanes)), word)
        found = builder.add(found, builder.shl(bits, word(first)))
    return found


@instruction(types.uint64, _within)
def within(array: NDArray[Any], start: int, low: int, high: int) -> np.uint64:
    """A bit for each of `LANES` items: whether low <= item < high."""
    items = _items(array, start, LANES)
    found: np.uint64 = np.packbits((low <= items) & (items < high), bitorder="little").view("<u8")[0]
    return found


@inline
def first_bits(count: int) -> np.uint64:
    """A word with so many of its lowest bits set, from 1 to all."""
    return ~np.uint64(0) >> np.uint64(max(0, LANES - count))


def _less(builder: Any, array: Any, start: Any, limit: Any) -> Any:
    items = _load(builder, array, start, _FEW)
    found = builder.icmp_signed("<", items, _spread(builder, limit, items))
    return builder.zext(builder.bitcast(found, ir.IntType(_FEW)), ir.IntType(LANES))


@instruction(types.uint64, _less)
def _few_less(array: Ints, start: int, limit: int) -> np.uint64:
    """A bit for each of `_FEW` items: whether it is below the limit."""
    return np.uint64(np.packbits(_items(array, start, _FEW) < limit, bitorder="little").view("<u2")[0])


@inline
def count_below(values: Ints, count: int, limit: int) -> int:
    """Among the first `count` values. It searches and sorts short lists without a branch to mispredict."""
    found = start = 0
    while start < count:
        found += count_ones(_few_less(values, start, limit) & first_bits(count - start))
        start += _FEW
    return found


def _set(builder: Any, array: Any, start: Any, count: Any, value: Any) -> None:
    items = _load(builder, array, start, HALF)
    chosen = builder.icmp_signed("<", items.type(list(range(HALF))), _spread(builder, count, items))
    _store(builder, array, start, builder.select(chosen, _spread(builder, value, items), items))


@instruction(types.none, _set)
def _set_first(array: Shorts, start: int, count: int, value: int) -> None:
    """Set the first `count` of `HALF` items."""
    _items(array, start, HALF)[:count] = value


@inline
def fill(array: Shorts, start: int, stop: int, value: int) -> None:
    while start < stop:
        _set_first(array, start, min(stop - start, HALF), value)
        start += HALF


def _copy(builder: Any, source: Any, start: Any, destination: Any, place: Any) -> None:
    _store(builder, destination, place, _load(builder, source, start, HALF))


@instruction(types.none, _copy)
def copy(source: NDArray[Any], start: int, destination: NDArray[Any], place: int) -> None:
    """Copy `HALF` items."""
    _items(destination, place, HALF)[:] = _items(source, start, HALF)


def _shift(builder: Any, array: Any, start: Any, thresholds: Any, shifts: Any) -> None:
    items = _load(builder, array, start, LANES)
    signed, previous = builder.sub(items, _signed(builder, start.type(0), items)), start.type(0)
    shifted = builder.add(items, _spread(builder, shifts[-1], items))
    for threshold, by in zip(thresholds, shifts, strict=True):
        short = builder.sext(builder.icmp_signed("<", signed, _signed(builder, threshold, items)), items.type)
        shifted = builder.sub(shifted, builder.and_(short, _spread(builder, builder.sub(by, previous), items)))
        previous = by
    _store(builder, array, start, shifted)


@instruction(types.none, _shift)
def shift(array: Shorts, start: int, thresholds: Four, shifts: Four) -> None:
    """Add to each of `LANES` items the shift of the last threshold that it reaches, if any."""
    items = _items(array, start, LANES)
    items[:] = items + np.array([0, *shifts])[np.searchsorted(thresholds, items, "right")]
