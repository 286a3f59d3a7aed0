"""The layout: the tour as it stood a few steps ago, with the other end of each end's chord.

Writing a new one out takes O(M), much of it in cache misses. So between such *flattenings* a layout is only
noted, as an order of *runs* of the arrays that were last written.
"""

from typing import NamedTuple

import numpy as np

from eulerray.arrays import Ints, ints
from eulerray.kernel import inline, routine, unsigned, wide
from eulerray.walk.pieces import Ids, Pieces, is_whole, make_whole, new_pieces, piece_of, position_of, split


class Layout(NamedTuple):
    label: Ints  # as last flattened: what the caller calls each end
    mate: Ints  # as last flattened: the other end of its chord
    runs: Pieces
    order: Ids  # the runs, in the order of the layout
    start: Ints  # where each of those begins, and after the last, the number of ends
    signpost: Ids  # the place in `order` of the run that holds every 2^runs.state.shift-th end
    spare: Ints  # three rows of working space


def new_layout(label: Ints, mate: Ints, capacity: int) -> Layout:
    runs = new_pieces(len(mate), capacity, capacity // 2)  # few signposts, since each layout posts them again
    order, signpost = np.zeros(capacity, np.uint32), np.zeros(len(runs.signpost) + 1, np.uint32)
    return Layout(label.copy(), mate.copy(), runs, order, ints(capacity), signpost, ints(3, len(mate)))


@inline
def mate_of(layout: Layout, end: int) -> int:
    if is_whole(layout.runs):
        return wide(layout.mate[unsigned(end)])
    place = _place_of(layout, end)
    stored = layout.runs.origin[layout.order[place]] + end - layout.start[place]
    return position_of(layout.runs, wide(layout.mate[unsigned(stored)]))


@inline
def stored_pair(layout: Layout, stored: int) -> tuple[int, int]:
    """The ends of the chord at an index of the stored arrays."""
    return position_of(layout.runs, stored), position_of(layout.runs, wide(layout.mate[unsigned(stored)]))


@inline
def _place_of(layout: Layout, end: int) -> int:
    place = wide(layout.signpost[unsigned(end >> layout.runs.state.shift)])
    while layout.start[unsigned(place + 1)] <= end:
        place += 1
    return wide(unsigned(place))


@routine
def rearrange(layout: Layout, chunks: Pieces, next_in_tour: Ids) -> None:
    """Take the order of these pieces of the layout as the new layout, in O(runs)."""
    runs, order, start = layout.runs, layout.order, layout.start
    new_order, new_start = layout.spare[0], layout.spare[1]
    if is_whole(runs):
        order[0], start[0], start[1] = 0, 0, len(layout.mate)
        _post_signs(layout, 1)
    chunk, count = unsigned(0), 0
    while chunks.position[chunk] < len(layout.mate) and (chunk or not count):
        first, stop = wide(chunks.origin[chunk]), chunks.origin[chunk] + chunks.length[chunk]
        place, shift = _place_of(layout, first), chunks.position[chunk] - first
        run = wide(order[place])
        if first > start[place]:
            stored = runs.origin[run] + first - start[place]
            run = split(runs, piece_of(runs, stored), stored)
        while first < stop:
            new_order[unsigned(count)], new_start[unsigned(count)] = run, first + shift
            count, place = count + 1, place + 1
            run, first = wide(order[unsigned(place)]), wide(start[unsigned(place)])
        chunk = next_in_tour[chunk]

    for place in range(count):
        order[place], start[place] = new_order[place], new_start[place]
    for place in range(count):
        runs.position[order[place]] = start[place]
    start[count] = len(layout.mate)
    _post_signs(layout, count)


@inline
def _post_signs(layout: Layout, count: int) -> None:
    """Each run marks the first signpost at or after its start, and the mark carries on from there."""
    signpost, shift = layout.signpost, layout.runs.state.shift
    for i in range(len(signpost)):
        signpost[i] = 0
    for place in range(count):
        signpost[unsigned(((layout.start[place] - 1) >> shift) + 1)] = place
    latest = signpost[0]
    for i in range(len(signpost)):
        signpost[i] = latest = max(latest, signpost[i])


@routine
def flatten(layout: Layout, pieces: Pieces) -> None:
    """Write the stored arrays out in the order of these pieces of them."""
    moved_to, mates, labels = layout.spare[0], layout.spare[1], layout.spare[2]
    for piece in range(pieces.state.count):
        destinations = moved_to[pieces.origin[piece] :][: pieces.length[piece]]
        position = pieces.position[piece]
        for i in range(len(destinations)):
            destinations[i] = position + i
    for end in range(len(mates)):  # it waits on memory, so copying the labels here is free
        mates[end], labels[end] = moved_to[unsigned(layout.mate[end])], layout.label[end]
    for piece in range(pieces.state.count):
        origin, length, position = pieces.origin[piece], pieces.length[piece], pieces.position[piece]
        _copy(mates[origin : origin + length], layout.mate[position:])
        _copy(labels[origin : origin + length], layout.label[position:])
    make_whole(layout.runs, len(mates))


@inline
def _copy(source: Ints, destination: Ints) -> None:
    for i in range(len(source)):
        destination[i] = source[i]
