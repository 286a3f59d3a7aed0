"""A k-mer graph packed into one array, and the exact sampler on it.

This is `methods/exact/wilson.py` and `graph/dealing.py` for graphs whose parallel arcs need not be told apart. So a
graph takes four bytes an arc, and a step of a walk waits for one cache line. A vertex is the offset of its cells:

    | DEGREE | LETTER | CURSOR | NEXT | the vertex that each exit leads to ... |
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.arrays import Bytes
from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, wide
from eulerray.base.permuting import permute
from eulerray.base.rng import Rng, below
from eulerray.shuffles.kernels.words import Unsigned

DEGREE, LETTER, CURSOR, NEXT, EXITS = range(5)
MOST_CELLS = 2**32 - 2
TALLY_SIZE = 32**2

_IN_TREE = 2**32 - 1  # as a cursor
_SPILL = 32


class Packed(NamedTuple):
    cells: Unsigned
    size: int  # the cells in use
    root: int  # the vertex with the most arcs, which a random walk tends to find soonest
    newest: int  # the vertex that was last to appear


@inline
def cells_needed(arcs: int, vertices: int) -> int:
    return arcs + EXITS * vertices + _SPILL


@routine
def pack(
    walk: Unsigned, letters: Bytes, first: Unsigned, offsets: Unsigned, tally: Unsigned, cells: Unsigned
) -> Packed:
    """The graph of a closed walk through numbers, with every cursor at 0.

    Number v has the letter `letters[first[v]]`, and becomes the vertex `offsets[v]`.
    """
    count = len(offsets)
    # With few vertices it is quicker to tally the parallel arcs, and lay them out in runs.
    tallied = count * count <= min(len(walk), len(tally))
    if tallied:
        _tally_arcs(walk, offsets, tally)
    else:
        _count_degrees(walk, offsets)
    size = root = most = 0
    for number in range(count):
        degree, offsets[number] = wide(offsets[number]), size
        if degree > most:
            root, most = size, degree
        size += EXITS + degree
    if tallied:
        _lay_runs(offsets, tally, cells)
    for number in range(count):
        vertex = offsets[number]
        degree = (wide(offsets[number + 1]) if number + 1 < count else size) - EXITS - vertex
        cells[vertex + DEGREE], cells[vertex + LETTER] = degree, letters[first[number]]
        cells[vertex + CURSOR] = 0 if tallied else degree
    if not tallied:
        _lay_arcs(walk, offsets, cells)
    return Packed(cells, size, root, wide(offsets[count - 1]))


@inline
def _tally_arcs(walk: Unsigned, degrees: Unsigned, tally: Unsigned) -> None:
    count, tail = len(degrees), walk[len(walk) - 1]
    for pair in range(count * count):
        tally[pair] = 0
    for i in range(len(walk)):
        head = walk[i]
        tally[np.uint32(tail * count + head)] += 1
        tail = head
    for number in range(count):
        degree = 0
        for other in range(count):
            degree += tally[np.uint32(number * count + other)]
        degrees[number] = degree


@inline
def _lay_runs(offsets: Unsigned, tally: Unsigned, cells: Unsigned) -> None:
    """A run is written in whole vectors, which saves mispredicted branches. It spills onto what is written later."""
    count = len(offsets)
    for number in range(count):
        start = wide(offsets[number]) + EXITS
        for other in range(count):
            run, target = wide(tally[np.uint32(number * count + other)]), offsets[other]
            for i in range((run + _SPILL - 1) // _SPILL * _SPILL):
                cells[np.uint64(start + i)] = target
            start += run


@inline
def _count_degrees(walk: Unsigned, degrees: Unsigned) -> None:
    for number in range(len(degrees)):
        degrees[number] = 0
    for i in range(len(walk)):
        degrees[walk[i]] += 1


@inline
def _lay_arcs(walk: Unsigned, offsets: Unsigned, cells: Unsigned) -> None:
    vertex = offsets[walk[len(walk) - 1]]
    for i in range(len(walk)):
        if i + LOOKAHEAD < len(walk):
            prefetch(cells, wide(offsets[walk[i + LOOKAHEAD]]) + CURSOR)
        unfilled, target = np.uint32(cells[vertex + CURSOR] - 1), offsets[walk[i]]
        cells[vertex + CURSOR], cells[vertex + EXITS + unfilled] = unfilled, target
        vertex = target


@routine
def choose_last_exits(graph: Packed, step_limit: int, rng: Rng) -> bool:
    """Wilson's algorithm: move a uniform tree's exits to the back of their vertices, or give up at the limit.

    Giving up is harmless, for the tree is independent of the number of steps (`docs/shuffle.md`).
    """
    cells = graph.cells
    cells[graph.root + CURSOR] = _IN_TREE
    source = steps = 0
    while source < graph.size:
        vertex = source
        while cells[vertex + CURSOR] != _IN_TREE:
            if steps >= step_limit:
                return False
            steps += 1
            exit_ = np.uint32(below(rng, wide(cells[vertex + DEGREE])))
            cells[vertex + CURSOR] = exit_
            vertex = wide(cells[vertex + EXITS + exit_])
        vertex = source
        while cells[vertex + CURSOR] != _IN_TREE:
            chosen, last = vertex + EXITS + cells[vertex + CURSOR], vertex + (EXITS - 1) + cells[vertex + DEGREE]
            cells[vertex + CURSOR] = _IN_TREE
            vertex = wide(cells[chosen])
            cells[chosen], cells[last] = cells[last], vertex
        source += EXITS + cells[source + DEGREE]
    return True


@routine
def deal_exits(graph: Packed, rng: Rng) -> None:
    """Shuffle the exits before the last, and set each cursor to the first."""
    cells = graph.cells
    vertex = 0
    while vertex < graph.size:
        exits, degree = vertex + EXITS, wide(cells[vertex + DEGREE])
        permute(cells[exits:], degree if vertex == graph.root else degree - 1, rng)
        cells[vertex + CURSOR], cells[vertex + NEXT] = exits, cells[exits]
        vertex = exits + degree
