"""The chord diagram of a tour, in chunks.

A tour of a 2-in/2-out graph visits each switch twice; the two visits are the *ends* of its chord. An end is
named by its place in the *layout*, which is the tour as it stood a few steps ago. A step moves no end. It cuts
the layout into chunks, and changes only their order:

    layout   | 0 1 2 | 3 4 | 5 6 7 8 | 9 10 | 11 |        end 9 is at position 3
    tour     | 0 1 2 | 9 10 | 5 6 7 8 | 3 4 | 11 |

That costs O(chunks). Before there are more than O(sqrt M), the tour becomes the new layout, in one chunk.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Bytes, Ints
from eulerray.base.instructions import prefetch
from eulerray.base.kernel import inline, routine, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.layout import Layout, flatten, mate_of, new_layout, rearrange, stored_pair
from eulerray.methods.flip_repair.pieces import NONE, Ids, Pieces, make_whole, new_pieces, piece_of, position_of, split

# Following a link costs about as much as passing this many chunks in a vectorised loop.
LINK_COST = 16
_DRAWN_AHEAD = 3


class Diagram(NamedTuple):
    layout: Layout
    chunks: Pieces  # chunks 2i and 2i + 1 begin just after the two ends of one chord
    next_in_tour: Ids
    flipped: Bytes  # by pair of chunks: whether their switch is set otherwise than in the layout
    upcoming: Ints  # a queue of uniform indices of the stored arrays, or -1; see `random_chord`


class Chord(NamedTuple):
    """A switch, by the ends of its first and second visits and their positions in the tour."""

    first: int
    second: int
    first_position: int
    second_position: int


def new_diagram(label: Ints, mate: Ints, chunks: int, runs: int) -> Diagram:
    layout, flipped = new_layout(label, mate, runs + chunks), np.zeros(chunks // 2 + 1, np.uint8)
    upcoming = np.full(_DRAWN_AHEAD, -1, np.int32)
    return Diagram(layout, new_pieces(len(mate), chunks), np.zeros(chunks, np.uint32), flipped, upcoming)


@inline
def size(diagram: Diagram) -> int:
    return len(diagram.layout.mate)


@inline
def chord_at(diagram: Diagram, end: int) -> Chord:
    return chord_between(diagram, end, mate_of(diagram.layout, end))


@inline
def random_chord(diagram: Diagram, rng: Rng) -> Chord:
    """A uniform switch. It is drawn a few calls ahead, so that its chord has time to arrive from memory."""
    upcoming, stored = diagram.upcoming, -1
    while stored < 0:
        stored, fresh = wide(upcoming[0]), below(rng, size(diagram))
        for i in range(1, _DRAWN_AHEAD):
            upcoming[i - 1] = upcoming[i]
        upcoming[_DRAWN_AHEAD - 1] = fresh
        prefetch(diagram.layout.mate, fresh)
    end, mate = stored_pair(diagram.layout, stored)
    return chord_between(diagram, end, mate)


@inline
def chord_between(diagram: Diagram, end: int, mate: int) -> Chord:
    here, there = position_of(diagram.chunks, end), position_of(diagram.chunks, mate)
    return Chord(end, mate, here, there) if here < there else Chord(mate, end, there, here)


@inline
def is_cut(chunks: Pieces, chunk: int, end: int) -> bool:
    """Whether the switch at `end`, which lies in `chunk`, has been cut since the layout."""
    return bool(end + 1 == chunks.origin[chunk] + chunks.length[chunk] and chunks.next_in_array[chunk] != NONE)


@inline
def cut(diagram: Diagram, chord: Chord) -> None:
    """See that both ends of a chord close their chunks."""
    chunks, following = diagram.chunks, diagram.next_in_tour
    diagram.flipped[chunks.state.count >> 1] = 0
    for end in (chord.first, chord.second):
        chunk = piece_of(chunks, end)
        if is_cut(chunks, chunk, end):
            return
        new = split(chunks, chunk, end + 1)
        following[new], following[chunk] = following[chunk], new


@inline
def exchange(diagram: Diagram, x: Chord, y: Chord) -> None:
    """Flip two crossing switches, of which the tour visits x first. Both must be cut.

    ┌─────x─────┐
    a  P  c  Q  b  R  d  S    ->    a  R  d  Q  b  P  c  S
          └─────y─────┘
    """
    chunks = diagram.chunks
    a, b = piece_of(chunks, x.first), piece_of(chunks, x.second)
    _shift_positions(diagram, a, x, y)
    _flip(diagram, a, b)
    _flip(diagram, piece_of(chunks, y.first), piece_of(chunks, y.second))


@inline
def _flip(diagram: Diagram, one: int, other: int) -> None:
    following = diagram.next_in_tour
    following[one], following[other] = following[other], following[one]
    diagram.flipped[diagram.chunks.next_in_array[one] >> 1] ^= 1


@inline
def _shift_positions(diagram: Diagram, chunk_a: int, x: Chord, y: Chord) -> None:
    a, b = np.int32(x.first_position), np.int32(x.second_position)
    c, d = np.int32(y.first_position), np.int32(y.second_position)
    position = diagram.chunks.position
    if (y.second_position - x.first_position) * LINK_COST < size(diagram):
        chunk = diagram.next_in_tour[chunk_a]
        while a < position[chunk] <= d:
            position[chunk] = _exchanged(position[chunk], a, c, b, d)
            chunk = diagram.next_in_tour[chunk]
    else:
        for chunk in range(diagram.chunks.state.count):
            position[chunk] = _exchanged(position[chunk], a, c, b, d)


@inline
def _exchanged(position: np.int32, a: np.int32, c: np.int32, b: np.int32, d: np.int32) -> np.int32:
    """Where `exchange` takes a position. Plain selections of 32-bit values, so that it vectorises."""
    shift = np.int32(d - c) if position > a else np.int32(0)
    shift = np.int32((d - b) - (c - a)) if position > c else shift
    shift = np.int32(a - b) if position > b else shift
    shift = np.int32(0) if position > d else shift
    return np.int32(position + shift)


@routine
def lay_out(diagram: Diagram, flat: bool) -> None:
    """Make the tour the layout, so that each end is named by its position. A `flat` one is written out too."""
    layout, chunks = diagram.layout, diagram.chunks
    rearrange(layout, chunks, diagram.next_in_tour)
    if flat:
        flatten(layout)
    make_whole(chunks, size(diagram))
    diagram.next_in_tour[0] = 0
