"""Drawing the repair by rejection: quick wherever a fair share of the chords on one side of x cross it."""

import numpy as np

from eulerray.kernel import inline, wide
from eulerray.rng import Rng, below
from eulerray.walk.diagram import LINK_COST, Chord, Diagram, chunk_of, mate_of, position_of

GAVE_UP = -1

# Work is counted in links followed. A try also draws a number and looks up an end and its mate.
_TRY_COST = 8
_STRIDE = 256


@inline
def is_short(diagram: Diagram, x: Chord) -> bool:
    """Whether following links along a side of x is quicker than searching all chunks."""
    inside = x.second_position - x.first_position
    return min(inside, len(diagram.mate) - inside) * 2 * LINK_COST < len(diagram.mate)


@inline
def draw_by_rejection(diagram: Diagram, x: Chord, patience: int, rng: Rng) -> int:
    """An end of x or of a chord that crosses it, uniform over those chords; or GAVE_UP.

    The shorter side of x, with the end of x that closes it, holds exactly one end of each such chord.
    """
    ends = len(diagram.mate)
    opening, start, length = x.first, x.first_position + 1, x.second_position - x.first_position
    if 2 * length > ends:
        opening, start, length = x.second, x.second_position + 1, ends - length
    short = is_short(diagram, x)
    while patience > 0:
        offset = below(rng, length)
        if short:
            end, work = _end_after(diagram, opening, offset + 1)
        else:
            end, work = _end_at(diagram, start + offset - (ends if start + offset >= ends else 0))
        mate_offset = position_of(diagram, mate_of(diagram, end)) - start
        if mate_offset + (ends if mate_offset < 0 else 0) >= length:
            return end
        patience -= _TRY_COST + work
    return GAVE_UP


@inline
def _end_after(diagram: Diagram, end: int, distance: int) -> tuple[int, int]:
    chunk, links = chunk_of(diagram, end), 0
    offset = end - diagram.origin[chunk] + distance
    while offset >= diagram.length[chunk]:
        offset -= diagram.length[chunk]
        chunk = diagram.next_in_tour[chunk]
        links += 1
    return diagram.origin[chunk] + offset, links


@inline
def _end_at(diagram: Diagram, position: int) -> tuple[int, int]:
    chunks, passed, found = diagram.state.chunks, 0, np.int32(0)
    while not found:
        starts = diagram.position[passed : min(passed + _STRIDE, chunks)]
        lengths, origins = diagram.length[passed:], diagram.origin[passed:]
        for i in range(len(starts)):  # no early exit, so that it vectorises
            offset = np.int32(position - starts[i])
            beyond = np.int32(origins[i] + offset + 1)
            found = np.int32(found | (beyond if np.uint32(offset) < np.uint32(lengths[i]) else np.int32(0)))
        passed += len(starts)
    return wide(found) - 1, passed // (2 * LINK_COST)
