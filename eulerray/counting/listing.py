"""Every Eulerian trail between two vertices, in lexicographic order.

Arcs that are not to be told apart form a *kind*. As with permutations, the next trail comes from the last place at
which a later kind can be taken, and goes on with the least trail through the arcs that are left, which Hierholzer's
algorithm finds. By Fleury's rule an exit can be taken unless it is a bridge of what is left, so no choice is a dead
end, and the work between two trails is at most the arcs times the largest degree.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Ints, Longs, Record, ints, record
from eulerray.base.kernel import inline, kernel
from eulerray.graph.euler import Eulerian

_ARCS_A_BATCH = 2**16


class _Kinds(NamedTuple):
    """Numbered vertex by vertex, and within a vertex by their lowest arcs."""

    first_kind: Ints  # vertex v has the kinds first_kind[v] up to first_kind[v + 1]
    tail: Ints
    head: Ints
    arcs: Ints  # kind by kind


class _Trail(NamedTuple):
    kinds: Ints
    arcs: Ints
    next_arc: Ints  # where in `_Kinds.arcs` each kind's lowest unused arc stands
    left: Ints  # the unused arcs of each kind
    least: Ints  # a vertex has no unused arc of a kind below this
    last_visit: Ints  # in the part that is being given back, or -1
    bridges: Ints  # a stack of places in that part


def listed(graph: Eulerian, alike: Longs) -> Iterator[Ints]:
    """Batches of all tours or trails. Arcs that leave one vertex with the same number in `alike` go in their order."""
    tails, heads, length = graph.tails[: graph.arcs], graph.heads[: graph.arcs], graph.arcs
    by_kind = np.lexsort((alike, tails))
    starts = np.flatnonzero(np.diff(alike[by_kind], prepend=-1) | np.diff(tails[by_kind], prepend=-1))
    order = np.lexsort((by_kind[starts], tails[by_kind[starts]]))
    lowest, sizes = by_kind[starts[order]], np.diff(starts, append=length)[order]
    first_kind = np.searchsorted(tails[lowest], np.arange(graph.vertices + 1)).astype(np.int32)
    kinds = _Kinds(first_kind, tails[lowest], heads[lowest], by_kind.astype(np.int32))
    unused = starts[order].astype(np.int32), sizes.astype(np.int32), first_kind.copy()
    trail = _Trail(ints(length), ints(length), *unused, np.full(graph.vertices, -1, np.int32), ints(length))
    # A tour is a closed trail that keeps its first arc, which is the lowest to leave its start.
    start = (graph.heads if graph.trail else graph.tails)[graph.first_arc]
    state = record(start=int(start), fixed=not graph.trail, begun=False)
    while True:
        batch = np.empty((max(1, _ARCS_A_BATCH // length), length), np.int32)
        if rows := _fill(kinds, trail, state, batch):
            yield batch[:rows]
        if rows < len(batch):
            return


@kernel
def _fill(kinds: _Kinds, trail: _Trail, state: Record, batch: Ints) -> int:
    for row in range(len(batch)):
        place, vertex = 0, state.start
        if state.begun:
            place, kind = _back_up(kinds, trail, state.fixed)
            if kind < 0:
                return row
            trail.left[kind] -= 1
            trail.kinds[place] = kind
            _name_arc(kinds, trail, place)
            place, vertex = place + 1, kinds.head[kind]
        state.begun = 1
        _complete(kinds, trail, place, vertex)
        for place in range(len(trail.arcs)):
            batch[row, place] = trail.arcs[place]
    return len(batch)


@inline
def _back_up(kinds: _Kinds, trail: _Trail, fixed: int) -> tuple[int, int]:
    """Give arcs back from the end, as far as a place at which a later kind can be taken. Return both, or -1."""
    end, bridges = len(trail.kinds), 0
    trail.last_visit[kinds.head[trail.kinds[end - 1]]] = end
    for place in range(end - 1, fixed - 1, -1):
        taken = trail.kinds[place]
        vertex = kinds.tail[taken]
        trail.left[taken] += 1
        trail.next_arc[taken] -= 1
        trail.least[vertex] = min(trail.least[vertex], taken)
        if trail.last_visit[vertex] < 0:
            trail.last_visit[vertex] = place
        # An arc is a bridge until the trail is seen to pass some vertex both before and after it.
        last, trail.bridges[bridges] = trail.last_visit[vertex], place
        bridges += 1
        while bridges and trail.bridges[bridges - 1] < last:
            bridges -= 1
        barred = trail.kinds[last] if bridges and trail.bridges[bridges - 1] == last else -1
        for kind in range(taken + 1, kinds.first_kind[vertex + 1]):
            if trail.left[kind] and kind != barred:
                for later in range(place, end):
                    trail.last_visit[kinds.head[trail.kinds[later]]] = -1
                trail.last_visit[vertex] = -1
                return place, kind
    return -1, -1


@inline
def _complete(kinds: _Kinds, trail: _Trail, place: int, vertex: int) -> None:
    """The open path grows from `place`, and the finished part from the back."""
    depth, finished = place, len(trail.kinds)
    while depth < finished:
        kind = trail.least[vertex]
        while kind < kinds.first_kind[vertex + 1] and not trail.left[kind]:
            kind += 1
        trail.least[vertex] = kind
        if kind < kinds.first_kind[vertex + 1]:
            trail.left[kind] -= 1
            trail.kinds[depth], depth, vertex = kind, depth + 1, kinds.head[kind]
        else:
            depth, finished = depth - 1, finished - 1
            trail.kinds[finished], vertex = trail.kinds[depth], kinds.tail[trail.kinds[depth]]
    for later in range(place, len(trail.kinds)):
        _name_arc(kinds, trail, later)


@inline
def _name_arc(kinds: _Kinds, trail: _Trail, place: int) -> None:
    kind = trail.kinds[place]
    trail.arcs[place] = kinds.arcs[trail.next_arc[kind]]
    trail.next_arc[kind] += 1
