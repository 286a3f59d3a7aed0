"""The layout: the tour as it stood a few steps ago, with the other end of each end's chord.

Writing a new one out takes O(M). So between such *flattenings* a layout is only noted, as an order of *runs* of
the arrays that were last written.
"""

from typing import NamedTuple

from eulerray.base.arrays import Ints, Record, ints, record
from eulerray.base.instructions import prefetch
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.methods.flip_repair.pieces import Ids, Pieces
from eulerray.methods.flip_repair.shifts import Shifts, mark, moved, new_shifts, renumber, run_of, unmark_all

_RUNS_AHEAD = 4


class Layout(NamedTuple):
    label: Ints  # as last flattened: what the caller calls each end
    mate: Ints  # as last flattened: the other end of its chord
    to_stored: Shifts  # from an end to its index in those arrays,
    to_end: Shifts  # and back
    start: Ints  # the end at which each run begins, and after the last, the number of ends
    spare: Ints  # two rows of working space
    state: Record  # with no `runs`, the layout is flat, and the three above mean nothing


def new_layout(label: Ints, mate: Ints, capacity: int) -> Layout:
    shifts = new_shifts(len(mate), capacity), new_shifts(len(mate), capacity)
    return Layout(label.copy(), mate.copy(), *shifts, ints(capacity + 1), ints(2, len(mate)), record(runs=0))


@inline
def is_flat(layout: Layout) -> bool:
    return bool(layout.state.runs == 0)


@inline
def mate_of(layout: Layout, end: int) -> int:
    if is_flat(layout):
        return wide(layout.mate[unsigned(end)])
    return moved(layout.to_end, wide(layout.mate[unsigned(moved(layout.to_stored, end))]))


@inline
def stored_pair(layout: Layout, stored: int) -> tuple[int, int]:
    """The ends of the chord at an index of the stored arrays."""
    mate = wide(layout.mate[unsigned(stored)])
    if is_flat(layout):
        return stored, mate
    return moved(layout.to_end, stored), moved(layout.to_end, mate)


@routine
def rearrange(layout: Layout, chunks: Pieces, next_in_tour: Ids) -> None:
    """Take the order of these pieces of the layout as the new layout, in O(runs + M/64)."""
    to_stored, to_end, start, ends = layout.to_stored, layout.to_end, layout.start, len(layout.mate)
    if is_flat(layout):
        _make_one_run(layout)
    new_start, new_shift = layout.spare[0], layout.spare[1]
    chunk, runs = unsigned(0), 0
    while chunks.position[chunk] < ends and (chunk or not runs):
        first, stop = wide(chunks.origin[chunk]), chunks.origin[chunk] + chunks.length[chunk]
        run, shift = wide(run_of(to_stored, first)), chunks.position[chunk] - first
        mark(to_end, moved(to_stored, first))
        while first < stop:
            new_start[unsigned(runs)], new_shift[unsigned(runs)] = first + shift, to_stored.shift[unsigned(run)] - shift
            runs, run = runs + 1, run + 1
            first = wide(start[unsigned(run)])
        chunk = next_in_tour[chunk]

    renumber(to_end)
    unmark_all(to_stored)
    for run in range(runs):
        first, shift = wide(new_start[run]), new_shift[run]
        start[run], to_stored.shift[run], to_end.shift[run_of(to_end, first + shift)] = first, shift, -shift
        mark(to_stored, first)
    renumber(to_stored)
    start[runs], layout.state.runs = ends, runs


@inline
def _make_one_run(layout: Layout) -> None:
    unmark_all(layout.to_end)
    unmark_all(layout.to_stored)
    mark(layout.to_stored, wide(0))
    renumber(layout.to_stored)
    layout.start[0], layout.start[1], layout.to_stored.shift[0] = 0, len(layout.mate), 0


@routine
def flatten(layout: Layout) -> None:
    """Write the stored arrays out in the order of the runs."""
    mates, labels, start, runs = layout.spare[0], layout.spare[1], layout.start, layout.state.runs
    for run in range(runs):
        later = unsigned(min(run + _RUNS_AHEAD, runs - 1))
        prefetch(layout.mate, wide(start[later] + layout.to_stored.shift[later]))
        prefetch(layout.label, wide(start[later] + layout.to_stored.shift[later]))
        shift = layout.to_stored.shift[run]
        for end in range(start[run], start[run + 1]):
            stored = unsigned(end + shift)
            mates[unsigned(end)], labels[unsigned(end)] = layout.mate[stored], layout.label[stored]
    for end in range(len(mates)):
        layout.mate[end], layout.label[end] = moved(layout.to_end, wide(mates[end])), labels[end]
    layout.state.runs = 0
