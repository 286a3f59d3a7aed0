"""The chord diagram of a tour, in chunks.

A tour of a 2-in/2-out graph leaves each switch twice; those two arcs are the *ends* of its chord. An end is named
by its place in the *layout*, which is the tour as it stood some steps ago. A step moves no end. It cuts the layout
into *chunks*, and changes only their ranks in the tour:

    layout   | 0 1 2 | 3 4 | 5 6 7 8 | 9 10 | 11 |
    rank         0      3       2       1      4         the tour is 0 1 2 9 10 5 6 7 8 3 4 11

`ranks` sees to that. Before there are more than O(sqrt M), the tour becomes the new layout, in O(M). A new layout
is cut into *pages* of O(sqrt M) ends, so no chunk is longer than that.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Record, ints, record
from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.ranks import (
    Ranks,
    add_chunk,
    begin_run,
    index_slots,
    is_full,
    new_ranks,
    rank_at,
    reset_runs,
    settle,
    shift_ranks,
)
from eulerray.methods.flip_repair.vectors import HALF, LANES, Shorts, Words, copy, fill

MOST_CHUNKS = 2**16 - LANES  # over the square root of any M that 32 bits can index
_DRAWN_AHEAD = 8


class Diagram(NamedTuple):
    label: Ints  # by end: what the caller calls it,
    mate: Ints  # the other end of its chord,
    owner: Shorts  # and its chunk
    origin: Ints  # by chunk: its first end. After the pages, chunks 2i and 2i + 1 begin with the ends of one chord.
    stop: Ints
    ranks: Ranks
    flipped: Words  # bit 2i: whether that chord's switch is set otherwise than in the layout
    upcoming: Ints  # a queue of uniform ends; see `random_chord`
    spare: Ints  # working space
    state: Record  # a page holds 2^page_bits ends


class Chord(NamedTuple):
    """A switch, by the *keys* of its ends, which sort as the tour does: the chunk's rank, and below that the end."""

    first: int
    second: int


def new_diagram(ends: int, chunks: int) -> Diagram:
    """With room for any tour of up to so many ends."""
    ends, chunks = ends + LANES, chunks + LANES
    owner = np.zeros(ends, np.uint16)
    flipped, state = np.zeros(chunks // LANES, np.uint64), record(ends=0, page_bits=0, pages=0, chunks=0, drawn=0)
    by_chunk = ints(chunks), ints(chunks), new_ranks(chunks), flipped
    return Diagram(ints(ends), ints(ends), owner, *by_chunk, ints(_DRAWN_AHEAD), ints(ends + LANES), state)


@inline
def key_of(diagram: Diagram, end: int) -> int:
    return rank_at(diagram.ranks, diagram.owner[unsigned(end)]) << 32 | end


@inline
def end_of(key: int) -> int:
    return key & 0xFFFFFFFF


@inline
def rank_of(key: int) -> int:
    return key >> 32


@inline
def chord_at(diagram: Diagram, end: int) -> Chord:
    here, there = key_of(diagram, end), key_of(diagram, wide(diagram.mate[unsigned(end)]))
    return Chord(min(here, there), max(here, there))


@inline
def is_inside(x: Chord, key: int) -> bool:
    return (x.first <= key) & (key < x.second)


@inline
def repairs(x: Chord, y: Chord) -> bool:
    """Whether y is x or crosses it."""
    return is_inside(x, y.first) != is_inside(x, y.second)


@inline
def random_chord(diagram: Diagram, rng: Rng) -> Chord:
    """A uniform switch. It is drawn some calls ahead, so that its chord has time to arrive from memory."""
    upcoming, state = diagram.upcoming, diagram.state
    turn = state.drawn & (_DRAWN_AHEAD - 1)
    end, fresh = wide(upcoming[turn]), below(rng, state.ends)
    upcoming[turn] = fresh
    state.drawn += 1
    prefetch(diagram.mate, fresh)
    prefetch(diagram.owner, fresh)
    prefetch(diagram.owner, diagram.mate[unsigned(upcoming[turn ^ (_DRAWN_AHEAD // 2)])])
    return chord_at(diagram, end)


@inline
def exchange(diagram: Diagram, x: Chord, y: Chord) -> None:
    """Flip two crossing switches, of which the tour visits x first.

    ┌─────x─────┐
    a  P  c  Q  b  R  d  S    ->    b  R  c  Q  a  P  d  S
          └─────y─────┘
    """
    ranks = diagram.ranks
    if is_full(ranks):
        settle(ranks, diagram.state.chunks)
    new_x, new_y = 1 - is_cut(diagram, end_of(x.first)), 1 - is_cut(diagram, end_of(y.first))
    for key, new in ((x.first, new_x), (x.second, new_x), (y.first, new_y), (y.second, new_y)):
        begin_run(ranks, wide(ranks.slot[diagram.owner[unsigned(end_of(key))]]) + new)
    # From these ranks on, the old chunks lie in P, Q, R and S. The new ones are still to be counted in.
    p, q, r, s = (
        rank_of(x.first) + new_x,
        rank_of(y.first) + new_y,
        rank_of(x.second) + new_x,
        rank_of(y.second) + new_y,
    )
    a, c, b, d = p, q + new_x, r + new_x + new_y, s + 2 * new_x + new_y
    shifts = new_x + d - c, new_x + new_y + (a - c) + (d - b), 2 * new_x + new_y + a - b, 2 * (new_x + new_y)
    shift_ranks(ranks, (p, q, r, s), shifts)
    _flip(diagram, x, new_x, a + d - c, a)
    _flip(diagram, y, new_y, a + d - b, d)


@inline
def is_cut(diagram: Diagram, end: int) -> int:
    """1 if the end's chord has chunks of its own, or 0."""
    chunk = diagram.owner[unsigned(end)]
    return wide((chunk >= diagram.state.pages) & (diagram.origin[chunk] == end))


@inline
def _flip(diagram: Diagram, chord: Chord, new: int, first_rank: int, second_rank: int) -> None:
    """Note the flip. If the chord is new, begin a chunk at each end, with these ranks."""
    if new:
        _cut(diagram, end_of(chord.first), first_rank)
        _cut(diagram, end_of(chord.second), second_rank)
    chunk = wide(diagram.owner[unsigned(end_of(chord.first))])
    diagram.flipped[unsigned(chunk >> 6)] ^= np.uint64(1) << np.uint64(chunk & 62)


@inline
def _cut(diagram: Diagram, end: int, rank: int) -> None:
    old, new = diagram.owner[unsigned(end)], diagram.state.chunks
    stop = wide(diagram.stop[old])
    diagram.state.chunks += 1
    diagram.stop[old], diagram.origin[unsigned(new)], diagram.stop[unsigned(new)] = end, end, stop
    fill(diagram.owner, end, stop, new)
    add_chunk(diagram.ranks, new, rank)


@inline
def lay_out(diagram: Diagram) -> None:
    """Make the tour the layout, so that each end is named by its position."""
    label, mate, owner, spare = diagram.label, diagram.mate, diagram.owner, diagram.spare
    settle(diagram.ranks, diagram.state.chunks)
    index_slots(diagram.ranks, diagram.state.pages)
    _gather(diagram, label)
    for end in range(diagram.state.ends):
        label[end] = spare[end]
    _gather(diagram, mate)

    moved, position = diagram.origin, 0  # by chunk, in place of what is needed no more
    for rank in range(diagram.state.chunks):
        chunk = diagram.ranks.chunk[rank]
        moved[chunk] = position - moved[chunk]
        position = diagram.stop[chunk] + moved[chunk]
    for end in range(diagram.state.ends):
        prefetch(owner, spare[end + 2 * LOOKAHEAD])
        mate[end] = spare[end] + moved[owner[unsigned(spare[end])]]
    cut_into_pages(diagram)


@routine
def _gather(diagram: Diagram, values: Ints) -> None:
    """Write the values of the ends to `spare`, in the order of the tour."""
    position = 0
    for rank in range(diagram.state.chunks):
        prefetch(values, diagram.origin[diagram.ranks.chunk[rank + LOOKAHEAD]])
        chunk = diagram.ranks.chunk[rank]
        start, stop = wide(diagram.origin[chunk]), wide(diagram.stop[chunk])
        moved = position - start
        while start < stop:
            copy(values, start, diagram.spare, start + moved)
            start += HALF
        position = stop + moved


@routine
def cut_into_pages(diagram: Diagram) -> None:
    state = diagram.state
    for word in range((state.chunks >> 6) + 1):
        diagram.flipped[word] = 0
    state.chunks = state.pages = ((state.ends >> state.page_bits) + 2) & ~1  # even, so the last may be empty
    for page in range(state.pages):
        start, stop = min(page << state.page_bits, state.ends), min((page + 1) << state.page_bits, state.ends)
        diagram.origin[page], diagram.stop[page], diagram.ranks.slot[page] = start, stop, page
        fill(diagram.owner, start, stop, page)
    reset_runs(diagram.ranks, state.pages)
