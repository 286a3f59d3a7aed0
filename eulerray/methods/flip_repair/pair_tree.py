"""Steps by the paper's tree of pair counts: O(sqrt(M) log M) each, on every graph.

The chunks hang in a treap, in the order of the tour, and each node counts the chords from its subtree to every
*band* of a few pages. The paper counts them to every chunk. Bands never change, so a cut leaves all other nodes'
counts alone.

The price is that a band with a border in it lies on both sides of x. A few such bands are scanned, and more are tried
at random. Each border belongs to a repair, so that takes O(sqrt M) tries.
"""

import math
from typing import NamedTuple

from eulerray.base.arrays import Ints, ints
from eulerray.base.instructions import count_ones
from eulerray.base.kernel import inline, kernel, routine, unsigned, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.diagram import (
    Chord,
    Diagram,
    chord_at,
    end_of,
    exchange,
    is_cut,
    is_inside,
    lay_out,
    random_chord,
    rank_of,
)
from eulerray.methods.flip_repair.ranks import settle
from eulerray.methods.flip_repair.step import CHUNKS_A_STEP, Walk
from eulerray.methods.flip_repair.stretches import find_borders, in_stretches, sort_borders, stretch_of
from eulerray.methods.flip_repair.vectors import LANES, Shorts

_BAND = 1  # a band is 2^this pages
_CUTS = 2.3  # times sqrt M: the chunks that are cut before the tree is given up


class PairTree(NamedTuple):
    """Nodes are chunks, and one more, the last, which is empty and stands for none."""

    child: Ints  # left and right of each node. Those of the last are the root, and working space.
    priority: Ints
    own: Ints  # [chunk, band]: the ends of the chunk whose mates lie in the band
    total: Ints  # the same, summed over the chunk's subtree
    stale: Ints  # whether `total` is out of date
    queue: Ints
    tally: Ints  # by band
    borders: Ints


def new_pair_tree(walk: Walk) -> PairTree:
    pages = len(walk.sides.table)
    bands = (pages >> _BAND) + 1
    nodes = pages + CHUNKS_A_STEP + int(_CUTS * math.sqrt(len(walk.diagram.mate))) + 1
    counts = ints(nodes, bands), ints(nodes, bands)
    return PairTree(ints(2 * nodes), ints(nodes), *counts, ints(nodes), ints(nodes), ints(bands), ints(nodes + LANES))


@kernel
def take_steps_by_tree(walk: Walk, tree: PairTree, steps: int, rng: Rng) -> int:
    """Return how many were taken, which is fewer only if the walk no longer `needs_tree`."""
    diagram, state = walk.diagram, walk.state
    if not state.tree_steps:
        lay_out(diagram)
        _plant(diagram, tree, rng)
        state.tried = state.tabulated = 0
        state.tree_steps = max(1, min(state.most_cuts, int(_CUTS * math.sqrt(diagram.state.ends))) // CHUNKS_A_STEP)
    for taken in range(steps):
        settle(diagram.ranks, diagram.state.chunks)  # so that slots are ranks, and any number of borders is found
        x = random_chord(diagram, rng)
        y = _draw_repair(diagram, tree, x, walk.sides.borders, walk.tuning.borders, rng)
        if y.first != x.first:
            x, y = (x, y) if x.first < y.first else (y, x)
            _exchange(diagram, tree, x, y, rng)
        state.tree_steps -= 1
        if not state.tree_steps:
            state.debt = 0
            return taken + 1
    return steps


@inline
def _band_bits(diagram: Diagram) -> int:
    return wide(diagram.state.page_bits + _BAND)


@inline
def _bands(diagram: Diagram) -> int:
    return wide((diagram.state.pages >> _BAND) + 1)


@routine
def _plant(diagram: Diagram, tree: PairTree, rng: Rng) -> None:
    root = len(tree.stale) - 1
    for chunk in range(diagram.state.chunks):
        _recount(diagram, tree, chunk)
        root = _join(tree, root, _sprout(tree, chunk, rng))
    _sum_up(tree, root, _bands(diagram))


@routine
def _draw_repair(diagram: Diagram, tree: PairTree, x: Chord, borders: Ints, few: int, rng: Rng) -> Chord:
    """Each repair has one end outside x. Draw a band by how many of those it holds, or where unknown, might hold."""
    bits, ends, tally = _band_bits(diagram), diagram.state.ends, tree.tally[: _bands(diagram)]
    mate, owner, ranks = diagram.mate, diagram.owner, diagram.ranks.slot
    for band in range(len(tally)):
        tally[band] = 0
    _add_before(diagram, tree, x.second, wide(1))
    _add_before(diagram, tree, x.first, wide(-1))
    for band in range(len(tally)):
        if tally[band] and _is_inside(owner, ranks, x, band << bits):
            tally[band] = 0

    mixed, unknown = tree.borders, 0  # the borders, and then in their place the bands that hold them
    found = find_borders(diagram, x, len(mixed), mixed)
    if found <= few:
        sort_borders(mixed, found, ends, borders)
    for i in range(found):
        band = wide(mixed[i] >> bits)
        if tally[band] >= 0:
            tally[band], mixed[unknown] = -1, band
            unknown += 1
    while found <= few and unknown:
        unknown -= 1
        band, inside = wide(mixed[unknown]), stretch_of(borders, found, end_of(x.first)) & 1
        tally[band] = _count_entering(mate, band << bits, min((band + 1) << bits, ends), borders, found, inside)
    counted = unknown
    for band in range(len(tally)):
        counted += tally[band]

    while True:
        rank = below(rng, counted + (unknown << bits))
        if rank < counted:
            break
        end = (wide(mixed[(rank - counted) >> bits]) << bits) + ((rank - counted) & ((1 << bits) - 1))
        if end < ends and _enters(mate, owner, ranks, x, end):
            return chord_at(diagram, end)
    band = 0
    while rank >= tally[band]:
        rank -= max(0, tally[band])
        band += 1
    end = (band << bits) - 1
    while rank >= 0:
        end += 1
        rank -= _enters(mate, owner, ranks, x, end)
    return chord_at(diagram, end)


@inline
def _count_entering(mate: Ints, start: int, stop: int, borders: Ints, found: int, inside: int) -> int:
    count = 0
    while start < stop:
        stretch = stretch_of(borders, found, start)
        until = min(min(stop, start + LANES), wide(borders[stretch + 1]))
        if stretch & 1 != inside:
            count += count_ones(in_stretches(mate, start, until, borders, found, inside))
        start = until
    return count


@inline
def _is_inside(owner: Shorts, ranks: Shorts, x: Chord, end: int) -> bool:
    return is_inside(x, wide(ranks[owner[unsigned(end)]]) << 32 | end)


@inline
def _enters(mate: Ints, owner: Shorts, ranks: Shorts, x: Chord, end: int) -> bool:
    """Whether the end is outside x, and its mate inside."""
    return _is_inside(owner, ranks, x, wide(mate[unsigned(end)])) > _is_inside(owner, ranks, x, end)


@routine
def _add_before(diagram: Diagram, tree: PairTree, key: int, sign: int) -> None:
    """Tally the mates of the ends that come before this one in the tour."""
    node, none, tally = wide(tree.child[-2]), len(tree.stale) - 1, tree.tally
    while node != none:
        passed = diagram.ranks.slot[node] < rank_of(key)
        if passed:
            own, left = tree.own[node], tree.total[tree.child[2 * node]]
            for band in range(_bands(diagram)):
                tally[band] += sign * (own[band] + left[band])
        node = wide(tree.child[2 * node + passed])
    _add_mates(diagram, tally, wide(diagram.origin[diagram.owner[end_of(key)]]), end_of(key), sign)


@inline
def _add_mates(diagram: Diagram, tally: Ints, start: int, stop: int, sign: int) -> None:
    bits = _band_bits(diagram)
    for mate in diagram.mate[start:stop]:
        tally[unsigned(mate >> bits)] += sign


@routine
def _recount(diagram: Diagram, tree: PairTree, chunk: int) -> None:
    own = tree.own[chunk]
    for band in range(_bands(diagram)):
        own[band] = 0
    _add_mates(diagram, own, wide(diagram.origin[chunk]), wide(diagram.stop[chunk]), wide(1))


@routine
def _exchange(diagram: Diagram, tree: PairTree, x: Chord, y: Chord, rng: Rng) -> None:
    """a P c Q b R d S -> b R c Q a P d S, in the diagram and the tree."""
    keys, parts, old_chunks = (x.first, y.first, x.second, y.second), tree.queue, diagram.state.chunks
    rest = wide(tree.child[-2])
    for i in range(4):
        parts[i], rest = _split(tree, diagram, rest, rank_of(keys[i]) + 1 - is_cut(diagram, end_of(keys[i])))
        parts[5 + i] = diagram.owner[end_of(keys[i])]
    parts[4], root = rest, wide(parts[0])
    exchange(diagram, x, y)
    for i in (2, 1, 0, 3):
        chunk = wide(diagram.owner[end_of(keys[i])])
        if chunk >= old_chunks:
            _recount(diagram, tree, chunk)
            own, taken = tree.own[parts[5 + i]], tree.own[chunk]  # the old chunk lay on the path of the split
            for band in range(_bands(diagram)):
                own[band] -= taken[band]
            root = _join(tree, root, _sprout(tree, chunk, rng))
        root = _join(tree, root, wide(parts[i + 1]))
    _sum_up(tree, root, _bands(diagram))


@inline
def _sprout(tree: PairTree, chunk: int, rng: Rng) -> int:
    tree.child[2 * chunk] = tree.child[2 * chunk + 1] = len(tree.stale) - 1
    tree.priority[chunk], tree.stale[chunk] = below(rng, wide(1 << 31)), True
    return chunk


@routine
def _split(tree: PairTree, diagram: Diagram, node: int, rank: int) -> tuple[int, int]:
    """The chunks below this rank, and the rest."""
    none = len(tree.stale) - 1
    low, high = 2 * none, 2 * none + 1  # the places in `child` where each part grows
    while node != none:
        tree.stale[node] = True
        if diagram.ranks.slot[node] < rank:
            tree.child[low], low = node, 2 * node + 1
            node = wide(tree.child[low])
        else:
            tree.child[high], high = node, 2 * node
            node = wide(tree.child[high])
    tree.child[low] = tree.child[high] = none
    return wide(tree.child[-2]), wide(tree.child[-1])


@routine
def _join(tree: PairTree, low: int, high: int) -> int:
    none = len(tree.stale) - 1
    place = 2 * none
    while low != none and high != none:
        if tree.priority[low] > tree.priority[high]:
            tree.child[place], place = low, 2 * low + 1
            low = wide(tree.child[place])
        else:
            tree.child[place], place = high, 2 * high
            high = wide(tree.child[place])
        tree.stale[place >> 1] = True
    tree.child[place] = high if low == none else low
    return wide(tree.child[-2])


@routine
def _sum_up(tree: PairTree, root: int, bands: int) -> None:
    """Bring the stale totals up to date, children first. They hang together from the root."""
    tree.queue[0], seen, found = root, 0, 1
    while seen < found:
        for side in range(2):
            child = tree.child[2 * tree.queue[seen] + side]
            if tree.stale[child]:
                tree.queue[found] = child
                found += 1
        seen += 1
    while found:
        found -= 1
        node = tree.queue[found]
        total, own = tree.total[node], tree.own[node]
        left, right = tree.total[tree.child[2 * node]], tree.total[tree.child[2 * node + 1]]
        for band in range(bands):
            total[band] = own[band] + left[band] + right[band]
        tree.stale[node] = False
