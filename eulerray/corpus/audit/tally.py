"""A worker's part of verifying: checking that each row is a tour, and counting what it shows.

All counts are whole numbers, so their sums do not depend on how the tours were shared out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eulerray.base.arrays import Ints, Longs
from eulerray.base.kernel import inline, kernel, unsigned

Words = NDArray[np.uint64]
Times = NDArray[np.uint32]


class Watch(NamedTuple):
    """What to look at. An exit of the skeleton goes by its first arc."""

    ends: Ints  # each arc's tail and head, with a trail's closing arc last
    first_arc: int
    root_arc: int  # tours are read from here
    exits: Ints  # all those of the watched vertices, whose last exits are noted
    first_exit: Ints  # watched vertex v has exits[first_exit[v]] up to exits[first_exit[v + 1]]
    counted: int  # the watched vertices below this number have their last exits counted too
    pairs: Ints  # rows of exits of one watched vertex, or of the root
    triples: Ints
    keys: Words  # random; one more than the length of a tour


class Counts(NamedTuple):
    last_exits: Longs  # how often each exit of the counted vertices was the last
    agreements: Longs  # by the parity of a tour's number: how often a vertex had the last exit of the tour before
    happened: Longs  # for the pairs, then the triples: how often the first came first, or the second in the middle
    void: Longs  # and how often one of them was a last exit, which counts as nothing else

    @classmethod
    def zero(cls, watch: Watch) -> "Counts":
        exits, runs = watch.first_exit[watch.counted], len(watch.pairs) + len(watch.triples)
        return cls(*(np.zeros(shape, np.int64) for shape in (exits, (2, watch.counted), runs, runs)))


class Tally(NamedTuple):
    """Of some consecutive tours."""

    counts: Counts
    edges: Ints  # the counted vertices' last exits in the first of them and in the last, as places in `Watch.exits`
    digests: Words  # two words a tour


class Tallier:
    def __init__(self, watch: Watch) -> None:
        self._watch, self._times = watch, np.empty(len(watch.ends), np.uint32)
        self._begin()

    def add(self, first: int, tours: Ints) -> int | None:
        """Count the tours from number `first` on. If a row is no tour, return its number."""
        self._digests.append(np.empty((len(tours), 2), np.uint64))
        valid = _count(self._watch, self._times, self._counts, self._edges, self._digests[-1], first, tours)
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
def _count(watch: Watch, times: Times, counts: Counts, edges: Ints, digests: Words, first: int, tours: Ints) -> int:
    """Returns how many leading rows are tours.

    Scattered loads and scattered stores keep to separate loops, since in one they wait for each other.
    """
    for row in range(len(tours)):
        if not (_is_walk(watch, tours[row]) and _time_each_arc(watch, tours[row], times)):
            return row
        _take_last_exits(watch, times, counts, edges, (first + row) & 1)
        _count_orders(watch, times, counts)
        _digest(watch.keys, tours[row], digests[row])
    return len(tours)


@inline
def _is_walk(watch: Watch, tour: Ints) -> bool:
    """One that uses every arc once can only end where it should, so the end needs no check."""
    ends, is_trail = watch.ends, len(tour) < len(watch.ends)
    vertex = ends[watch.first_arc, int(is_trail)]
    for step in range(len(tour)):
        arc = unsigned(tour[step])
        if arc >= unsigned(len(tour)) or ends[arc, 0] != vertex:
            return False
        vertex = ends[arc, 1]
    return is_trail or bool(tour[0] == watch.first_arc)


@inline
def _time_each_arc(watch: Watch, tour: Ints, times: Times) -> bool:
    """False if one is never taken. The root's arc gets the time 0, and those before it wrap round to be the latest."""
    for arc in range(len(times)):
        times[arc] = 0
    for step in range(len(tour)):
        times[unsigned(tour[step])] = step + 1
    if len(times) > len(tour):
        times[len(tour)] = len(times)
    began, lacks_one = times[watch.root_arc], False
    for arc in range(len(times)):
        lacks_one |= times[arc] == 0
        times[arc] -= began
    return not lacks_one


@inline
def _take_last_exits(watch: Watch, times: Times, counts: Counts, edges: Ints, parity: int) -> None:
    """Each one's time becomes 0."""
    for vertex in range(len(watch.first_exit) - 1):
        latest = np.uint64(0)  # a time in the high half, and a place in the low one
        for place in range(watch.first_exit[vertex], watch.first_exit[vertex + 1]):
            time = np.uint64(times[unsigned(watch.exits[unsigned(place)])])
            latest = max(latest, time << np.uint64(32) | np.uint64(place))
        last = unsigned(latest)
        times[unsigned(watch.exits[last])] = 0
        if vertex < watch.counted:
            counts.last_exits[last] += 1
            counts.agreements[parity, vertex] += last == edges[1, vertex]
            edges[1, vertex] = last
            if edges[0, vertex] < 0:
                edges[0, vertex] = last


@inline
def _count_orders(watch: Watch, times: Times, counts: Counts) -> None:
    pairs, triples = watch.pairs, watch.triples
    for i in range(len(pairs)):
        one, other = times[unsigned(pairs[i, 0])], times[unsigned(pairs[i, 1])]
        void = min(one, other) == 0
        counts.void[i] += void
        counts.happened[i] += (one < other) > void
    for i in range(len(triples)):
        left, middle = times[unsigned(triples[i, 0])], times[unsigned(triples[i, 1])]
        right = times[unsigned(triples[i, 2])]
        void = min(left, middle, right) == 0
        counts.void[unsigned(len(pairs) + i)] += void
        counts.happened[unsigned(len(pairs) + i)] += ((left < middle) == (middle < right)) > void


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
