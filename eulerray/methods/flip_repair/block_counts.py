"""Drawing the repair from counts taken once for each flat layout: quick where few chords cross.

Read along the layout, the tour passes from one side of x to the other only at x and at the flipped switches
that cross x. Where few chords cross, each side is therefore a few *stretches* of the layout, however many
chunks there are. The chords between two stretches are counted from a table that no step has to update.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Bytes, Ints, ints
from eulerray.base.kernel import inline, routine, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.diagram import Chord, Diagram, is_cut, size
from eulerray.methods.flip_repair.pieces import piece_of
from eulerray.methods.flip_repair.rejection import GAVE_UP

_STRIDE = 64


class BlockCounts(NamedTuple):
    shift: int  # a block is 2^shift consecutive ends of the layout
    table: Ints  # [i, j]: the ends before block i whose mates lie before block j
    borders: Ints  # where the stretches begin and end: even ones lie outside x, odd ones inside
    corners: Ints  # like `table`, for the borders
    crosses: Bytes  # by pair of chunks


def new_block_counts(ends: int, capacity: int, shift: int, most_stretches: int) -> BlockCounts:
    lines, borders = (ends >> shift) + 2, most_stretches + 1
    crosses = np.zeros(capacity // 2, np.uint8)
    return BlockCounts(shift, ints(lines, lines), ints(borders), ints(borders, borders), crosses)


@routine
def tabulate(counts: BlockCounts, mate: Ints) -> None:
    table, shift = counts.table, counts.shift
    for block in range(1, len(table)):
        row, previous = table[block], table[block - 1]
        for j in range(len(row)):
            row[j] = 0
        tally = row[1:]
        for other in mate[(block - 1) << shift : block << shift]:
            tally[np.uint32(other >> shift)] += 1
        total = 0
        for j in range(len(row)):
            total += row[j]
            row[j] = previous[j] + total


@routine
def draw_by_blocks(diagram: Diagram, counts: BlockCounts, x: Chord, rng: Rng) -> tuple[int, int]:
    """An end of x or of a chord that crosses it, uniform over those chords, or GAVE_UP; and their number.

    Those are the chords from an inside stretch to an outside one, if x's second end counts as inside.
    """
    stretches = _find_borders(diagram, counts, x)
    if stretches == GAVE_UP:
        return GAVE_UP, size(diagram)
    mate, borders, corners = diagram.layout.mate, counts.borders, counts.corners
    for i in range(1, stretches + 1):
        corners[i, stretches] = corners[stretches, i] = borders[i]
        for j in range(i, stretches):
            corners[i, j] = corners[j, i] = _corner(counts, mate, wide(borders[i]), wide(borders[j]))

    chords = 0
    for inside in range(1, stretches, 2):
        for outside in range(0, stretches, 2):
            chords += _between(corners, inside, outside)
    rank = below(rng, chords)
    inside, outside = 1, 0
    while rank >= _between(corners, inside, outside):
        rank -= _between(corners, inside, outside)
        inside, outside = (inside, outside + 2) if outside + 2 < stretches else (inside + 2, 0)
    # Scan the shorter stretch; either holds an end of the chord.
    if borders[inside + 1] - borders[inside] > borders[outside + 1] - borders[outside]:
        inside, outside = outside, inside
    return _select(counts, mate, inside, outside, rank), chords


@inline
def _between(corners: Ints, i: int, j: int) -> int:
    chords: int = corners[i + 1, j + 1] - corners[i, j + 1] - corners[i + 1, j] + corners[i, j]
    return chords


@inline
def _find_borders(diagram: Diagram, counts: BlockCounts, x: Chord) -> int:
    """Return the number of stretches, or GAVE_UP if they are too many."""
    chunks, crosses = diagram.chunks, counts.crosses
    pairs, position = chunks.state.count >> 1, chunks.position
    start, length = np.int32(x.first_position + 1), np.uint32(x.second_position - x.first_position)
    for pair in range(pairs):
        one = np.uint32(np.int32(position[2 * pair] - start)) < length
        other = np.uint32(np.int32(position[2 * pair + 1] - start)) < length
        crosses[pair] = diagram.flipped[pair] & np.uint8(one != other)

    borders, found = counts.borders, 1
    chunk = piece_of(chunks, x.first)
    if is_cut(chunks, chunk, x.first):
        crosses[chunks.next_in_array[chunk] >> 1] ^= 1  # x is a border unless it is flipped
    else:
        found = _insert(borders, _insert(borders, found, x.first + 1), x.second + 1)
    for first in range(0, pairs, _STRIDE):
        flags, any_flag = crosses[first : min(first + _STRIDE, pairs)], np.uint8(0)
        for i in range(len(flags)):
            any_flag = np.uint8(any_flag | flags[i])
        for i in range(len(flags) if any_flag else 0):
            if flags[i]:
                if found + 2 >= len(borders):
                    return GAVE_UP
                found = _insert(borders, found, chunks.origin[2 * (first + i)])
                found = _insert(borders, found, chunks.origin[2 * (first + i) + 1])
    borders[found] = size(diagram)
    return found


@inline
def _insert(borders: Ints, found: int, border: int) -> int:
    i = found
    while borders[i - 1] > border:
        borders[i] = borders[i - 1]
        i -= 1
    borders[i] = border
    return found + 1


@routine
def _corner(counts: BlockCounts, mate: Ints, s: int, t: int) -> int:
    """The ends before s whose mates lie before t: the nearest entry of the table, and two ragged edges."""
    half = (1 << counts.shift) >> 1
    i, j = (s + half) >> counts.shift, (t + half) >> counts.shift
    near_s, near_t = i << counts.shift, j << counts.shift
    ends: int = counts.table[j, i] + _edge(mate, near_s, s, t) + _edge(mate, near_t, t, min(near_s, len(mate)))
    return ends


@inline
def _edge(mate: Ints, start: int, stop: int, limit: int) -> int:
    """The mates below `limit` of the ends from `start` to `stop`, counted negative if that is backwards."""
    ends = _count_below(mate[min(start, stop) : max(start, stop)], np.int32(limit))
    return ends if start < stop else -ends


@inline
def _count_below(values: Ints, limit: np.int32) -> int:
    count = np.int32(0)
    for i in range(len(values)):
        count = np.int32(count + (values[i] < limit))
    return wide(count)


@inline
def _count_within(values: Ints, low: int, high: int) -> int:
    count, width = np.int32(0), np.uint32(high - low)
    for i in range(len(values)):
        count = np.int32(count + (np.uint32(np.int32(values[i] - low)) < width))
    return wide(count)


@inline
def _select(counts: BlockCounts, mate: Ints, source: int, destination: int, rank: int) -> int:
    """Of the ends in one stretch whose mates lie in another, the one with this rank."""
    borders, shift = counts.borders, counts.shift
    end, low, high = wide(borders[source]), wide(borders[destination]), wide(borders[destination + 1])
    passed = counts.corners[source, destination + 1] - counts.corners[source, destination]
    wanted = passed + rank
    first, last = end >> shift, (borders[source + 1] - 1) >> shift
    while first < last:
        middle = (first + last + 1) >> 1
        before = _corner(counts, mate, middle << shift, high) - _corner(counts, mate, middle << shift, low)
        if before <= wanted:
            first, end, passed = middle, middle << shift, before
        else:
            last = middle - 1
    return _scan(mate, end, low, high, wanted - passed)


@inline
def _scan(mate: Ints, end: int, low: int, high: int, rank: int) -> int:
    while True:
        ahead = _count_within(mate[end : end + _STRIDE], low, high)
        if ahead > rank:
            break
        end, rank = end + _STRIDE, rank - ahead
    while rank >= 0:
        rank -= low <= mate[end] < high
        end += 1
    return end - 1
