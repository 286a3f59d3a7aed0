"""The chord diagram of a tour, in chunks.

A tour of a 2-in/2-out graph visits each switch twice; the two visits are the *ends* of its chord. Ends lie
in flat arrays, in the order that the tour had when it was last *laid out*, and an end is named by its index
there. A step moves no end. It cuts the layout into chunks, and changes only the order of the chunks:

    layout   | 0 1 2 | 3 4 | 5 6 7 8 | 9 10 | 11 |        end 9 is at position 3
    tour     | 0 1 2 | 9 10 | 5 6 7 8 | 3 4 | 11 |

That costs O(chunks). At O(sqrt M) chunks the tour is laid out afresh, in O(M), as one chunk.
"""

from typing import NamedTuple

import numpy as np

from eulerray.arrays import Bytes, Ints, Record, ints, record
from eulerray.kernel import inline, routine, wide

# Chunk 0 begins the layout and the tour. The others come in pairs 2i and 2i + 1, which begin just after
# the two ends of a chord. So chunk 1 is free to mean "none".
NONE = 1

# Following a link costs about as much as passing this many chunks in a vectorised loop.
LINK_COST = 16


class Diagram(NamedTuple):
    label: Ints  # by end: what the caller calls it
    mate: Ints  # by end: the other end of its chord
    origin: Ints  # by chunk: its first end
    length: Ints
    position: Ints  # by chunk: where in the tour it begins
    next_in_tour: Ints
    next_in_layout: Ints
    flipped: Bytes  # by pair of chunks: whether their switch is set otherwise than in the layout
    signpost: Ints  # for every 2^signpost_shift-th end, its chunk
    spare: Ints  # two rows of working space for `lay_out`
    state: Record


class Chord(NamedTuple):
    """A switch, by the ends of its first and second visits and their positions in the tour."""

    first: int
    second: int
    first_position: int
    second_position: int


def new_diagram(label: Ints, mate: Ints, capacity: int) -> Diagram:
    ends = len(mate)
    shift = (ends // (2 * capacity)).bit_length()
    diagram = Diagram(
        label.copy(),
        mate.copy(),
        *(ints(capacity) for _ in range(5)),
        np.zeros(capacity // 2, np.uint8),
        ints((ends >> shift) + 1),
        ints(2, ends),
        record(chunks=2, signpost_shift=shift),
    )
    diagram.length[0], diagram.next_in_layout[0] = ends, NONE
    return diagram


@inline
def mate_of(diagram: Diagram, end: int) -> int:
    return wide(diagram.mate[end])


@inline
def chunk_of(diagram: Diagram, end: int) -> int:
    chunk = wide(diagram.signpost[end >> diagram.state.signpost_shift])
    while end >= diagram.origin[chunk] + diagram.length[chunk]:
        chunk = diagram.next_in_layout[chunk]
    return chunk


@inline
def position_of(diagram: Diagram, end: int) -> int:
    chunk = chunk_of(diagram, end)
    position: int = diagram.position[chunk] + end - diagram.origin[chunk]
    return position


@inline
def chord_at(diagram: Diagram, end: int) -> Chord:
    mate = mate_of(diagram, end)
    here, there = position_of(diagram, end), position_of(diagram, mate)
    return Chord(end, mate, here, there) if here < there else Chord(mate, end, there, here)


@inline
def is_cut(diagram: Diagram, chunk: int, end: int) -> bool:
    """Whether the switch at `end`, which lies in `chunk`, has been cut since the layout."""
    closes_chunk = end + 1 == diagram.origin[chunk] + diagram.length[chunk]
    return bool(closes_chunk and diagram.next_in_layout[chunk] != NONE)


@inline
def cut(diagram: Diagram, end: int) -> tuple[int, int]:
    """See that both ends of a chord close their chunks, and return those."""
    mate = mate_of(diagram, end)
    low, high = min(end, mate), max(end, mate)
    chunk = chunk_of(diagram, low)
    if is_cut(diagram, chunk, low):
        other = chunk_of(diagram, high)
    else:
        diagram.flipped[diagram.state.chunks >> 1] = 0
        _split(diagram, chunk, low)
        other = chunk_of(diagram, high)
        _split(diagram, other, high)
    return (chunk, other) if low == end else (other, chunk)


@inline
def _split(diagram: Diagram, chunk: int, end: int) -> None:
    new = diagram.state.chunks
    diagram.state.chunks = new + 1
    kept = end + 1 - diagram.origin[chunk]
    diagram.origin[new] = end + 1
    diagram.position[new] = diagram.position[chunk] + kept
    diagram.length[new], diagram.length[chunk] = diagram.length[chunk] - kept, kept
    diagram.next_in_tour[new], diagram.next_in_tour[chunk] = diagram.next_in_tour[chunk], new
    diagram.next_in_layout[new], diagram.next_in_layout[chunk] = diagram.next_in_layout[chunk], new
    shift = diagram.state.signpost_shift
    signposts = diagram.signpost[(end >> shift) + 1 : ((end + diagram.length[new]) >> shift) + 1]
    for i in range(len(signposts)):
        signposts[i] = new


@inline
def exchange(diagram: Diagram, x: Chord, y: Chord) -> None:
    """Flip two crossing switches, of which the tour visits x first.

    ┌─────x─────┐
    a  P  c  Q  b  R  d  S    ->    a  R  d  Q  b  P  c  S
          └─────y─────┘
    """
    a, b = cut(diagram, x.first)
    c, d = cut(diagram, y.first)
    a, b = chunk_of(diagram, x.first), chunk_of(diagram, x.second)  # cutting y may have split these
    _shift_positions(diagram, a, x, y)
    _flip(diagram, a, b)
    _flip(diagram, c, d)


@inline
def _flip(diagram: Diagram, one: int, other: int) -> None:
    following = diagram.next_in_tour
    following[one], following[other] = following[other], following[one]
    diagram.flipped[diagram.next_in_layout[one] >> 1] ^= 1


@inline
def _shift_positions(diagram: Diagram, chunk_a: int, x: Chord, y: Chord) -> None:
    a, b = np.int32(x.first_position), np.int32(x.second_position)
    c, d = np.int32(y.first_position), np.int32(y.second_position)
    position = diagram.position
    if (y.second_position - x.first_position) * LINK_COST < len(diagram.mate):
        chunk = diagram.next_in_tour[chunk_a]
        while a < position[chunk] <= d:
            position[chunk] = _exchanged(position[chunk], a, c, b, d)
            chunk = diagram.next_in_tour[chunk]
    else:
        for chunk in range(diagram.state.chunks):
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
def lay_out(diagram: Diagram) -> None:
    """Put the ends in the order of the tour, as one chunk. Each end is then named by its position."""
    moved_to, moved = diagram.spare[0], diagram.spare[1]
    chunks = diagram.state.chunks
    for chunk in range(chunks):
        destinations = moved_to[diagram.origin[chunk] :][: diagram.length[chunk]]
        position = diagram.position[chunk]
        for i in range(len(destinations)):
            destinations[i] = position + i
    for chunk in range(chunks):
        mates = diagram.mate[diagram.origin[chunk] :][: diagram.length[chunk]]
        destinations = moved[diagram.position[chunk] :]
        for i in range(len(mates)):
            destinations[i] = moved_to[np.uint32(mates[i])]
    _copy(moved, diagram.mate)
    for chunk in range(chunks):
        _copy(diagram.label[diagram.origin[chunk] :][: diagram.length[chunk]], moved[diagram.position[chunk] :])
    _copy(moved, diagram.label)

    diagram.state.chunks = 2
    diagram.length[0], diagram.next_in_tour[0], diagram.next_in_layout[0] = len(diagram.mate), 0, NONE
    for i in range(len(diagram.signpost)):
        diagram.signpost[i] = 0


@inline
def _copy(source: Ints, destination: Ints) -> None:
    for i in range(len(source)):
        destination[i] = source[i]
