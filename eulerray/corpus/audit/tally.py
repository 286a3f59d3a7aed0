"""A worker's part of verifying: one pass over each row, which checks that it is a tour and counts what it shows.

All counts are whole numbers, so their sums do not depend on how the tours were shared out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints, Longs, ints
from eulerray.base.kernel import inline, kernel, unsigned, wide

Words = NDArray[np.uint64]
Times = NDArray[np.uint32]


class Watch(NamedTuple):
    """What to look at. An exit of the skeleton goes by its first arc."""

    ends: Ints  # each arc's tail and head, with a trail's closing arc last
    first_arc: int
    root_arc: int  # tours are read from here
    watched: int  # the vertices below this number have their last exits noted,
    counted: int  # and those below this one have them counted
    exits: Ints  # all those of the counted vertices
    pairs: Ints  # rows of exits of one watched vertex
    triples: Ints
    keys: Words  # random; one more than the length of a tour


class Counts(NamedTuple):
    last_exits: Longs  # how often each of `Watch.exits` was the last
    agreements: Longs  # by the parity of a tour's number: how often a vertex had the last exit of the tour before
    happened: Longs  # for the pairs, then the triples: how often the first came first, or the second in the middle
    void: Longs  # and how often one of them was a last exit, which counts as nothing else

    @classmethod
    def zero(cls, watch: Watch) -> "Counts":
        runs = len(watch.pairs) + len(watch.triples)
        return cls(*(np.zeros(shape, np.int64) for shape in (len(watch.exits), (2, watch.counted), runs, runs)))


class Tally(NamedTuple):
    """Of some consecutive tours."""

    counts: Counts
    edges: Ints  # the counted vertices' last exits in the first of them, and in the last
    digests: Words  # two words a tour


class _Scratch(NamedTuple):
    cycle: Ints  # a tour from the root's arc on
    times: Times  # when each arc was last taken, on a clock that runs through the batch
    last: Ints  # each watched vertex's last exit, and a place for those of all others
    column: Ints  # where an arc stands in `Watch.exits`


class Tallier:
    def __init__(self, watch: Watch) -> None:
        self._watch, arcs = watch, len(watch.ends)
        self._scratch = _Scratch(ints(arcs), np.empty(arcs, np.uint32), ints(watch.watched + 1), ints(arcs))
        self._scratch.column[watch.exits] = np.arange(len(watch.exits))
        self._begin()

    def add(self, first: int, tours: Ints) -> int | None:
        """Count the tours from number `first` on. If a row is no tour, return its number."""
        self._scratch.times.fill(0)
        self._digests.append(np.empty((len(tours), 2), np.uint64))
        valid = _count(self._watch, self._scratch, self._counts, self._edges, self._digests[-1], first, tours)
        return first + valid if valid < len(tours) else None

    def take(self) -> Tally:
        """All that was added since the last call."""
        tally = Tally(self._counts, self._edges, np.concatenate(self._digests))
        self._begin()
        return tally

    def _begin(self) -> None:
        self._counts, self._edges = Counts.zero(self._watch), np.full((2, self._watch.counted), -1, np.int32)
        self._digests: list[Words] = []


@kernel
def _count(
    watch: Watch, scratch: _Scratch, counts: Counts, edges: Ints, digests: Words, first: int, tours: Ints
) -> int:
    """Returns how many leading rows are tours."""
    for row in range(len(tours)):
        if not (_turn_to_root(watch, tours[row], scratch.cycle) and _follow(watch, scratch, row)):
            return row
        _count_last_exits(watch, scratch, counts, edges, (first + row) & 1)
        _count_orders(watch, scratch, counts)
        _digest(watch.keys, tours[row], digests[row])
    return len(tours)


@inline
def _turn_to_root(watch: Watch, tour: Ints, cycle: Ints) -> bool:
    root = 0
    while root < len(tour) and tour[root] != watch.root_arc:
        root += 1
    _copy(tour[root:], cycle)
    _copy(tour[:root], cycle[len(cycle) - root :])
    if len(cycle) > len(tour):
        cycle[len(tour) - root] = watch.first_arc
    return len(cycle) > len(tour) or bool(tour[0] == watch.first_arc)


@inline
def _copy(source: Ints, target: Ints) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@inline
def _follow(watch: Watch, scratch: _Scratch, row: int) -> bool:
    """A walk that uses every arc once can only end where it began, so the end needs no check."""
    ends, cycle, times, last = watch.ends, scratch.cycle, scratch.times, scratch.last
    began, vertex = 1 + row * len(cycle), ends[watch.root_arc, 0]
    for step in range(len(cycle)):
        arc = unsigned(cycle[step])
        if wide(arc) >= len(cycle) or wide(times[arc]) >= began or ends[arc, 0] != vertex:
            return False
        times[arc], last[unsigned(min(vertex, watch.watched))] = began + step, arc
        vertex = ends[arc, 1]
    last[min(vertex, watch.watched)] = -1  # this is the root, whose exits are all dealt
    return True


@inline
def _count_last_exits(watch: Watch, scratch: _Scratch, counts: Counts, edges: Ints, parity: int) -> None:
    for vertex in range(watch.counted):
        arc = scratch.last[vertex]
        counts.last_exits[unsigned(scratch.column[unsigned(arc)])] += 1
        counts.agreements[parity, vertex] += arc == edges[1, vertex]
        edges[1, vertex] = arc
        if edges[0, vertex] < 0:
            edges[0, vertex] = arc


@inline
def _count_orders(watch: Watch, scratch: _Scratch, counts: Counts) -> None:
    times, pairs, triples = scratch.times, watch.pairs, watch.triples
    for i in range(len(pairs)):
        one, other = unsigned(pairs[i, 0]), unsigned(pairs[i, 1])
        last = unsigned(scratch.last[unsigned(watch.ends[one, 0])])
        void = (last == one) | (last == other)
        counts.void[i] += void
        counts.happened[i] += (times[one] < times[other]) > void
    for i in range(len(triples)):
        left, middle, right = unsigned(triples[i, 0]), unsigned(triples[i, 1]), unsigned(triples[i, 2])
        last = unsigned(scratch.last[unsigned(watch.ends[left, 0])])
        void = (last == left) | (last == middle) | (last == right)
        counts.void[unsigned(len(pairs) + i)] += void
        between = (times[left] < times[middle]) == (times[middle] < times[right])
        counts.happened[unsigned(len(pairs) + i)] += between > void


@inline
def _digest(keys: Words, tour: Ints, digest: Words) -> None:
    """Two sums of products modulo 2^64, with the keys shifted by one for the second.

    Over the choice of keys, two different tours of m arcs have the same digest with a chance below (m / 2^64)^2.
    """
    one = other = np.uint64(0)
    for i in range(len(tour)):
        one += keys[i] * np.uint64(tour[i])
        other += keys[i + 1] * np.uint64(tour[i])
    digest[0], digest[1] = one, other
