"""A k-mer graph packed into one array, and the exact sampler on it.

This is `methods/exact/wilson.py` and `graph/dealing.py` for graphs whose parallel arcs need not be told apart. So a
graph takes four bytes an arc, and a step of a walk waits for one cache line. A vertex is the offset of its cells:

    | DEGREE | LETTER | CURSOR | NEXT | the vertex that each exit leads to ... |

The first vertex is the gap, through which a linear walk is closed. In a circle it has no arcs.
"""

from typing import NamedTuple

import numpy as np

from eulerray.base.instructions import LOOKAHEAD, prefetch
from eulerray.base.kernel import inline, routine, unsigned, wide
from eulerray.base.permuting import permute
from eulerray.base.rng import Rng, below
from eulerray.shuffles.kernels.words import Letters, Unsigned

DEGREE, LETTER, CURSOR, NEXT, EXITS = range(5)
GAP = 0  # as a number, and so as a vertex
MOST_CELLS = 2**32 - 2

_FEW = 32  # vertices
TALLY_SIZE = _FEW**2 + 2 * _FEW

_IN_TREE = 2**32 - 1  # as a cursor
_SPILL = 32


class Packed(NamedTuple):
    cells: Unsigned
    size: int  # the cells in use
    root: int  # the vertex with the most arcs, which a random walk tends to find soonest
    root_position: int  # one at which it stands in the walk


@inline
def cells_needed(arcs: int, vertices: int) -> int:
    return arcs + EXITS * vertices + _SPILL


@routine
def pack(walk: Unsigned, letters: Letters, first: Unsigned, tally: Unsigned, cells: Unsigned) -> Packed:
    """The graph of a closed walk through numbers, with every cursor at 0.

    Number v first stands at `first[v]`, and `letters[i]` is the letter of `walk[i]`. To save memory the walk is used
    up, and `first` may lie within the cells.
    """
    if len(first) <= _FEW and len(first) ** 2 <= len(walk):
        return _pack_by_tally(walk, letters, first, tally, cells)
    size = len(walk) + EXITS * len(first)
    offsets = cells[size - len(first) : size]  # each is read before its place is needed
    for number in range(len(offsets)):
        offsets[number] = 0
    for i in range(len(walk)):
        offsets[walk[i]] += 1
    root, root_position = _space_out(offsets, first)
    for i in range(len(walk)):
        walk[i] = offsets[walk[i]]
    for number in range(len(offsets)):
        vertex, degree = wide(offsets[number]), _degree(offsets, number, size)
        cells[vertex + DEGREE] = cells[vertex + CURSOR] = degree
    _lay_arcs(walk, letters, cells)
    return Packed(cells, size, root, root_position)


@inline
def _space_out(degrees: Unsigned, first: Unsigned) -> tuple[int, int]:
    """Turn the degrees into offsets. Return the root, and where it first stands."""
    size = root = most = 0
    for number in range(len(degrees)):
        degree, degrees[number] = wide(degrees[number]), size
        if degree > most:
            root, most = number, degree
        size += EXITS + degree
    return wide(degrees[root]), wide(first[root])


@inline
def _degree(offsets: Unsigned, number: int, size: int) -> int:
    return (wide(offsets[number + 1]) if number + 1 < len(offsets) else size) - EXITS - wide(offsets[number])


@inline
def _lay_arcs(walk: Unsigned, letters: Letters, cells: Unsigned) -> None:
    last = len(walk) - 1
    vertex, letter = walk[last], letters[last]
    for i in range(len(walk)):
        if i + LOOKAHEAD < len(walk):
            prefetch(cells, wide(walk[i + LOOKAHEAD]) + CURSOR)
        unfilled = np.uint32(cells[vertex + CURSOR] - 1)
        cells[vertex + LETTER], cells[vertex + CURSOR], cells[vertex + EXITS + unfilled] = letter, unfilled, walk[i]
        vertex, letter = walk[i], letters[i]


@inline
def _pack_by_tally(walk: Unsigned, letters: Letters, first: Unsigned, tally: Unsigned, cells: Unsigned) -> Packed:
    """With few vertices it is quicker to tally the parallel arcs, and lay them out in runs."""
    count, size = len(first), len(walk) + EXITS * len(first)
    offsets, own_letters = tally[_FEW**2 : _FEW**2 + count], tally[_FEW**2 + _FEW :]
    for number in range(count):
        own_letters[number] = letters[first[number]]
    _tally_arcs(walk, offsets, tally)
    root, root_position = _space_out(offsets, first)
    for number in range(count):
        vertex = wide(offsets[number])
        cells[vertex + DEGREE] = _degree(offsets, number, size)
        cells[vertex + LETTER], cells[vertex + CURSOR] = own_letters[number], 0
        start = vertex + EXITS
        for other in range(count):
            run, target = wide(tally[np.uint32(number * count + other)]), offsets[other]
            # Whole vectors save mispredicted branches. They spill onto what is written later.
            for i in range((run + _SPILL - 1) & -_SPILL):
                cells[np.uint64(start + i)] = target
            start += run
    return Packed(cells, size, root, root_position)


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


@routine
def choose_last_exits(graph: Packed, step_limit: int, rng: Rng) -> bool:
    """Wilson's algorithm: move a uniform tree's exits to the back of their vertices, or give up at the limit.

    Giving up is harmless, for the tree is independent of the number of steps (`docs/shuffle.md`).
    """
    cells = graph.cells
    cells[graph.root + CURSOR] = _IN_TREE
    source, steps = unsigned(GAP if cells[GAP + DEGREE] else EXITS), 0
    while source < graph.size:
        vertex = source
        while cells[vertex + CURSOR] != _IN_TREE:
            if steps >= step_limit:
                return False
            steps += 1
            exit_ = unsigned(below(rng, wide(cells[vertex + DEGREE])))
            cells[vertex + CURSOR] = exit_
            vertex = cells[vertex + EXITS + exit_]
        vertex = source
        while cells[vertex + CURSOR] != _IN_TREE:
            chosen, last = vertex + EXITS + cells[vertex + CURSOR], vertex + (EXITS - 1) + cells[vertex + DEGREE]
            cells[vertex + CURSOR] = _IN_TREE
            vertex = cells[chosen]
            cells[chosen], cells[last] = cells[last], vertex
        source = unsigned(source + EXITS + cells[source + DEGREE])
    return True


@routine
def deal_exits(graph: Packed, rng: Rng) -> None:
    """Shuffle the exits before the last, and set each cursor to the first."""
    cells = graph.cells
    vertex = unsigned(GAP)
    while vertex < graph.size:
        exits, degree = vertex + EXITS, wide(cells[vertex + DEGREE])
        permute(cells[exits:], degree if vertex == graph.root else degree - 1, rng)
        cells[vertex + CURSOR], cells[vertex + NEXT] = exits, cells[exits]
        vertex = unsigned(exits + degree)
