"""A k-mer graph packed into one array, and the exact sampler on it.

This is `exact/wilson.py` and `graph/dealing.py` for graphs whose parallel arcs need not be told apart. So a
graph takes four bytes an arc, and a step of a walk waits for one cache line. A vertex is the offset of its cells:

    | DEGREE | LETTER | CURSOR | NEXT | the vertex that each exit leads to ... |
"""

from typing import NamedTuple

import numpy as np

from eulerray.arrays import Bytes
from eulerray.kernel import inline, routine, wide
from eulerray.rng import Rng, below, random_word
from eulerray.sequences.words import Unsigned

DEGREE, LETTER, CURSOR, NEXT, EXITS = range(5)
MOST_CELLS = 2**32 - 2

_IN_TREE = 2**32 - 1  # as a cursor


class Packed(NamedTuple):
    cells: Unsigned
    size: int  # the cells in use
    root: int  # the vertex with the most arcs, which a random walk tends to find soonest
    newest: int  # the vertex that was last to appear


@routine
def pack(walk: Unsigned, letters: Bytes, first: Unsigned, cells: Unsigned) -> Packed:
    """The graph of a closed walk whose vertex v first stands at `first[v]`, in order of appearance.

    `walk` and `first` are rewritten as offsets. Exits are left in the order of the walk, and cursors at 0.
    """
    for number in range(len(first)):
        cells[number], first[number] = letters[first[number]], 0
    for i in range(len(walk)):
        first[walk[i]] += 1

    # From the back, so that the letters waiting in `cells` are read before they are overwritten.
    vertex = size = len(walk) + EXITS * len(first)
    root = most = 0
    for number in range(len(first) - 1, -1, -1):
        degree = wide(first[number])
        vertex -= EXITS + degree
        cells[vertex + LETTER] = cells[number]
        cells[vertex + DEGREE] = cells[vertex + CURSOR] = degree
        first[number] = vertex
        if degree >= most:
            root, most = vertex, degree

    target = 0
    for back in range(len(walk)):
        i = np.uint32(len(walk) - 1 - back)
        vertex = wide(first[walk[i]])
        unfilled = np.uint32(cells[vertex + CURSOR] - 1)
        cells[vertex + CURSOR], cells[vertex + EXITS + unfilled] = unfilled, target
        walk[i] = target = vertex
    return Packed(cells, size, root, wide(first[len(first) - 1]))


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
def deal_letters(graph: Packed, letters: Bytes, rng: Rng) -> int:
    """Shuffle the exits before the last, and spell that tour from the root. Return where it meets `newest`."""
    cells = graph.cells
    vertex = 0
    while vertex < graph.size:
        exits, degree = vertex + EXITS, wide(cells[vertex + DEGREE])
        permute(cells[exits:], degree if vertex == graph.root else degree - 1, rng)
        cells[vertex + CURSOR], cells[vertex + NEXT] = exits, cells[exits]
        vertex = exits + degree

    # NEXT is fetched a visit ahead, which halves the chain of loads that each letter waits for.
    here, met = np.uint32(graph.root), 0
    for i in range(len(letters)):
        letters[i] = cells[here + LETTER]
        met = i if here == graph.newest else met
        following, cursor = cells[here + NEXT], cells[here + CURSOR] + 1
        cells[here + CURSOR], cells[here + NEXT] = cursor, cells[cursor]
        here = following
    return met


@inline
def permute(items: Unsigned, count: int, rng: Rng) -> None:
    """Fisher and Yates's shuffle of the first `count` items, at two swaps a random word."""
    while count > 1:
        word = random_word(rng)
        _swap_into_last(items, count, word >> np.uint64(32), rng)
        _swap_into_last(items, count - 1, word & np.uint64(0xFFFFFFFF), rng)
        count -= 2


@inline
def _swap_into_last(items: Unsigned, count: int, half_word: np.uint64, rng: Rng) -> None:
    """The first try of `rng.below`, on bits that we already have."""
    span = np.uint64(count)
    scaled = half_word * span
    chosen, fraction, last = scaled >> np.uint64(32), scaled & np.uint64(0xFFFFFFFF), np.uint32(count - 1)
    if fraction < span and fraction < np.uint64(1 << 32) % span:
        chosen = np.uint64(below(rng, count))
    items[chosen], items[last] = items[last], items[chosen]
