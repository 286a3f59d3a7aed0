"""Drawing the repair by rejection: quick wherever a fair share of the chords on one side of x cross it."""

import numpy as np

from eulerray.base.kernel import inline, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.diagram import LINK_COST, Chord, Diagram, chord_at, random_chord, size
from eulerray.methods.flip_repair.pieces import Pieces, piece_of

GAVE_UP = -1

# Work is counted in links followed. A try also draws a number and looks up a chord.
_TRY_COST = 16
_BLIND_TRY_COST = 8  # at a chord from anywhere, which needs no search and is in the cache already
_LONG = 8  # blind tries are quicker where the shorter side is this part of the tour, or more
_STRIDE = 128


@inline
def shorter_side(diagram: Diagram, x: Chord) -> int:
    inside = x.second_position - x.first_position
    return min(inside, size(diagram) - inside)


@inline
def is_short(diagram: Diagram, x: Chord) -> bool:
    """Whether following links along a side of x is quicker than searching all chunks."""
    return shorter_side(diagram, x) * 2 * LINK_COST < size(diagram)


@inline
def is_long(diagram: Diagram, x: Chord) -> bool:
    return shorter_side(diagram, x) * _LONG >= size(diagram)


@inline
def rejection_cost(diagram: Diagram, x: Chord, choices: int) -> int:
    """About the work to expect, if there are so many repairs."""
    return _BLIND_TRY_COST * min(_LONG * shorter_side(diagram, x), size(diagram)) // (2 * choices)


@inline
def draw_by_rejection(diagram: Diagram, x: Chord, patience: int, rng: Rng) -> Chord:
    """Uniform over x and the chords that cross it. If patience runs out, the chord's `first` is GAVE_UP.

    The shorter side of x, with the end of x that closes it, holds exactly one end of each of those chords. If that
    side is long, any chord at all is nearly as good a guess.
    """
    a, b, length = x.first_position, x.second_position, shorter_side(diagram, x)
    opening, start = (x.first, a) if length == b - a else (x.second, b)
    while patience > 0:
        if is_long(diagram, x):
            y, work = random_chord(diagram, rng), _BLIND_TRY_COST
        else:
            distance = 1 + below(rng, length)
            if is_short(diagram, x):
                end, links = _end_after(diagram, opening, distance)
            else:
                wraps = start + distance >= size(diagram)
                end, links = _end_at(diagram.chunks, start + distance - wraps * size(diagram))
            y, work = chord_at(diagram, end), _TRY_COST + links
        if (a < y.first_position <= b) != (a < y.second_position <= b):
            return y
        patience -= work
    return Chord(GAVE_UP, GAVE_UP, GAVE_UP, GAVE_UP)


@inline
def _end_after(diagram: Diagram, end: int, distance: int) -> tuple[int, int]:
    chunks, chunk, links = diagram.chunks, piece_of(diagram.chunks, end), 0
    offset = end - chunks.origin[chunk] + distance
    while offset >= chunks.length[chunk]:
        offset -= chunks.length[chunk]
        chunk = diagram.next_in_tour[chunk]
        links += 1
    return chunks.origin[chunk] + offset, links


@inline
def _end_at(chunks: Pieces, position: int) -> tuple[int, int]:
    passed, found = 0, np.int32(0)
    while not found:
        starts = chunks.position[passed : min(passed + _STRIDE, chunks.state.count)]
        lengths, origins = chunks.length[passed:], chunks.origin[passed:]
        for i in range(len(starts)):  # no early exit, so that it vectorises
            offset = np.int32(position - starts[i])
            beyond = np.int32(origins[i] + offset + 1)
            found = np.int32(found | (beyond if np.uint32(offset) < np.uint32(lengths[i]) else np.int32(0)))
        passed += len(starts)
    return wide(found) - 1, passed // LINK_COST
