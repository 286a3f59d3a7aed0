"""The two sides of a chord x, as stretches of the layout.

Read along the layout, the tour passes from one side of x to the other only at x and at the flipped switches that
cross x. Where few chords cross, each side is therefore a few *stretches*, however many chunks there are:

    borders   0         s          t     u      v         M
    layout    |-outside-|--inside--|-out-|--in--|-outside-|

Each side holds exactly one end of x and of every chord that crosses it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints
from eulerray.base.instructions import lowest_one
from eulerray.base.kernel import inline, unsigned, wide
from eulerray.methods.flip_repair.diagram import Chord, Diagram, end_of, is_cut, rank_of
from eulerray.methods.flip_repair.ranks import continues_run, index_slots
from eulerray.methods.flip_repair.vectors import LANES, Words, count_below, first_bits, within

TOO_MANY = -1
FEW_BORDERS = 6

_MOST_LIMITS = LANES - 2
_PAIRS = np.uint64(0x5555555555555555)


@inline
def find_borders(diagram: Diagram, x: Chord, most: int, borders: Ints) -> int:
    """List those within the layout, in no order. Return their number, or TOO_MANY.

    The same reasoning holds one level up, so each side is also a few stretches of slots, between *limits*.
    """
    ranks, flipped, origin, settled = diagram.ranks, diagram.flipped, diagram.origin, diagram.ranks.state.settled
    one, other = wide(diagram.owner[unsigned(end_of(x.first))]), wide(diagram.owner[unsigned(end_of(x.second))])
    cut = is_cut(diagram, end_of(x.first))
    borders[0], borders[1], found = end_of(x.first), end_of(x.second), 2 - 2 * (cut & _is_flipped(flipped, one))
    low, high = rank_of(x.first) + 1, rank_of(x.second) + 1 - cut
    if low >= high:
        return found

    # 1. Find the limits, and the borders at new chunks.
    unsorted, limits, count, first = diagram.spare, diagram.spare[LANES:], 0, 0
    for slot in (wide(ranks.slot[unsigned(one)]) + 1, wide(ranks.slot[unsigned(other)]) + 1 - cut):
        unsorted[unsigned(count)] = slot
        count += continues_run(ranks, slot)
    while first < ranks.state.runs:
        inside = within(ranks.rank, first, low, high)
        parted = (inside ^ (inside >> np.uint64(1))) & _PAIRS & first_bits(ranks.state.runs - first)
        while parted:
            if found >= most or count >= _MOST_LIMITS:
                return TOO_MANY
            slot = wide(ranks.start[unsigned(first + lowest_one(parted))])
            if slot < settled:
                unsorted[unsigned(count)] = slot
                count += 1
            else:
                found = _add_if_flipped(flipped, origin, slot, borders, found)
            parted &= parted - np.uint64(1)
        first += LANES

    # 2. Find the settled chunks on the shorter side whose partners are not.
    if not ranks.state.indexed:
        index_slots(ranks, diagram.state.pages)
    near = stretch = sort_borders(unsorted, count, settled, limits)
    while stretch <= count:
        first, stop = wide(limits[unsigned(stretch)]), wide(limits[unsigned(stretch + 1)])
        while first < stop:
            leaving = in_stretches(ranks.partner, first, stop, limits, count, 1 - near)
            while leaving:
                if found >= most:
                    return TOO_MANY
                chunk = wide(ranks.chunk[unsigned(first + lowest_one(leaving))])
                found = _add_if_flipped(flipped, origin, chunk, borders, found)
                leaving &= leaving - np.uint64(1)
            first += LANES
        stretch += 2
    return found


@inline
def sort_borders(unsorted: Ints, count: int, length: int, borders: Ints) -> int:
    """Write them in order, between 0 and the length. Return which stretches are shorter: 0 the even, 1 the odd."""
    odd = length if count & 1 else 0
    for i in range(count):
        border = wide(unsorted[i])
        place = count_below(unsorted, count, border)
        borders[unsigned(place + 1)] = border
        odd += border if place & 1 else -border
    borders[0], borders[unsigned(count + 1)] = 0, length
    return wide(2 * odd <= length)


@inline
def stretch_of(borders: Ints, count: int, place: int) -> int:
    return count_below(borders, count + 1, place + 1) - 1


@inline
def in_stretches(values: NDArray[Any], start: int, stop: int, borders: Ints, count: int, side: int) -> np.uint64:
    """A bit for each of up to `LANES` values: whether it lies in a stretch of this side, 0 the even and 1 the odd."""
    asked, odd = first_bits(stop - start), np.uint64(0)
    unplaced, stretch = asked, -1
    # Try every odd stretch, or if there are many, those that the values lie in. Neighbours tend to share one.
    while unplaced and (count > FEW_BORDERS or stretch + 2 <= count):
        if count > FEW_BORDERS:
            stretch = stretch_of(borders, count, wide(values[unsigned(start + lowest_one(unplaced))]))
        else:
            stretch += 2
        placed = within(values, start, borders[unsigned(stretch)], borders[unsigned(stretch + 1)])
        odd, unplaced = odd | (placed & _all_if(stretch & 1)), unplaced & ~placed
    return asked & (odd ^ _all_if(1 - side))


@inline
def _all_if(bit: int) -> np.uint64:
    return ~np.uint64(0) * np.uint64(bit)


@inline
def _is_flipped(flipped: Words, chunk: int) -> int:
    return wide(flipped[unsigned(chunk >> 6)] >> np.uint64(chunk & 62) & np.uint64(1))


@inline
def _add_if_flipped(flipped: Words, origin: Ints, chunk: int, borders: Ints, found: int) -> int:
    borders[unsigned(found)], borders[unsigned(found + 1)] = origin[unsigned(chunk)], origin[unsigned(chunk ^ 1)]
    return found + 2 * _is_flipped(flipped, chunk)
