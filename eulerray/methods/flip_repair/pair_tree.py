"""Drawing the repair from the paper's tree of pair counts: O(sqrt(M) log M) a step on every graph.

The chunks hang in a treap, in the order of the tour. Each node counts the chords from its subtree to every
chunk. Cutting at x first removes the paper's class B, and a scan of one chunk replaces its pair lists.
"""

from typing import NamedTuple

from eulerray.base.arrays import Ints, Record, ints, record
from eulerray.base.kernel import inline, routine, wide
from eulerray.base.rng import Rng, below
from eulerray.methods.flip_repair.diagram import Chord, Diagram, chord_at, cut, size
from eulerray.methods.flip_repair.pieces import NONE, piece_of, position_of


class PairTree(NamedTuple):
    left: Ints
    right: Ints
    priority: Ints
    own: Ints  # [c, d]: the ends in chunk c whose mates lie in chunk d
    total: Ints  # [c, d]: the same, summed over the subtree of c
    path: Ints
    tally: Ints
    state: Record


def new_pair_tree(capacity: int) -> PairTree:
    left, right, priority, path, tally = (ints(capacity) for _ in range(5))
    own, total = ints(capacity, capacity), ints(capacity, capacity)
    return PairTree(left, right, priority, own, total, path, tally, record(root=NONE))


@routine
def plant(diagram: Diagram, tree: PairTree, chunk_length: int, rng: Rng) -> None:
    """Build the tree on a fresh, flat layout, with no chunk longer than `chunk_length`."""
    for end in range(chunk_length - 1, size(diagram) - 1, chunk_length):
        cut(diagram, chord_at(diagram, end))
    for c in range(len(tree.own)):
        for d in range(len(tree.own)):
            tree.own[c, d] = tree.total[c, d] = 0
    tree.state.root = NONE
    for chunk in range(diagram.chunks.state.count):
        if chunk != NONE:
            _insert(tree, diagram.chunks.position, chunk, rng)
    for chunk in range(diagram.chunks.state.count):
        _recount(diagram, tree, chunk)


@routine
def draw_by_tree(diagram: Diagram, tree: PairTree, x: Chord, rng: Rng) -> int:
    """An end of x or of a chord that crosses it, uniform over those chords."""
    _cut(diagram, tree, x, rng)
    position, a, b = diagram.chunks.position, x.first_position, x.second_position
    before, rest = _split(tree, position, tree.state.root, a)
    inside, after = _split(tree, position, rest, b)
    chords = 0
    for chunk in range(diagram.chunks.state.count):
        tree.tally[chunk] = 0 if a < position[chunk] <= b else tree.total[inside, chunk]
        chords += tree.tally[chunk]
    tree.state.root = _join(tree, before, _join(tree, inside, after))

    rank, chunk = below(rng, chords), 0
    while rank >= tree.tally[chunk]:
        rank -= tree.tally[chunk]
        chunk += 1
    end: int = diagram.chunks.origin[chunk] - 1
    while rank >= 0:
        end += 1
        rank -= a < position_of(diagram.chunks, wide(diagram.layout.mate[end])) <= b
    return end


@routine
def exchange_in_tree(diagram: Diagram, tree: PairTree, x: Chord, y: Chord, rng: Rng) -> None:
    """Do to the tree what `exchange` is about to do to the diagram."""
    _cut(diagram, tree, x, rng)
    _cut(diagram, tree, y, rng)
    start, rest = _split(tree, diagram.chunks.position, tree.state.root, x.first_position)
    p, rest = _split(tree, diagram.chunks.position, rest, y.first_position)
    q, rest = _split(tree, diagram.chunks.position, rest, x.second_position)
    r, s = _split(tree, diagram.chunks.position, rest, y.second_position)
    tree.state.root = _join(tree, _join(tree, start, r), _join(tree, q, _join(tree, p, s)))


@routine
def _cut(diagram: Diagram, tree: PairTree, chord: Chord, rng: Rng) -> None:
    chunks, new = diagram.chunks, diagram.chunks.state.count
    cut(diagram, chord)
    if chunks.state.count > new:
        for chunk in (new, new + 1):
            _insert(tree, chunks.position, chunk, rng)
        for chunk in (new, new + 1, piece_of(chunks, chord.first), piece_of(chunks, chord.second)):
            _recount(diagram, tree, chunk)


@routine
def _insert(tree: PairTree, position: Ints, chunk: int, rng: Rng) -> None:
    tree.left[chunk] = tree.right[chunk] = NONE
    tree.priority[chunk] = below(rng, 1 << 31)
    before, after = _split(tree, position, tree.state.root, wide(position[chunk]))
    tree.state.root = _join(tree, _join(tree, before, chunk), after)


@routine
def _recount(diagram: Diagram, tree: PairTree, chunk: int) -> None:
    """Bring a chunk's row and column up to date."""
    tally = tree.tally[: diagram.chunks.state.count]
    for other in range(len(tally)):
        tally[other] = -tree.own[chunk, other]
    for mate in diagram.layout.mate[diagram.chunks.origin[chunk] :][: diagram.chunks.length[chunk]]:
        tally[piece_of(diagram.chunks, wide(mate))] += 1
    for other in range(len(tally)):
        if tally[other]:
            _add(tree, diagram.chunks.position, chunk, other, tally[other])
            if other != chunk:
                _add(tree, diagram.chunks.position, other, chunk, tally[other])


@inline
def _add(tree: PairTree, position: Ints, chunk: int, other: int, change: int) -> None:
    tree.own[chunk, other] += change
    tree.total[chunk, other] += change
    node = tree.state.root
    while node != chunk:
        tree.total[node, other] += change
        node = tree.left[node] if position[chunk] < position[node] else tree.right[node]


@routine
def _split(tree: PairTree, position: Ints, root: int, last: int) -> tuple[int, int]:
    """The chunks that begin at or before `last`, and those after."""
    depth = 0
    while root != NONE:
        tree.path[depth] = root
        depth += 1
        root = tree.right[root] if position[root] <= last else tree.left[root]
    low = high = NONE
    for node in tree.path[:depth][::-1]:
        if position[node] <= last:
            tree.right[node], low = low, node
        else:
            tree.left[node], high = high, node
        _sum_up(tree, node)
    return low, high


@routine
def _join(tree: PairTree, low: int, high: int) -> int:
    depth = 0
    while low != NONE and high != NONE:
        if tree.priority[low] > tree.priority[high]:
            tree.path[depth], low = low, tree.right[low]
        else:
            tree.path[depth], high = ~high, tree.left[high]  # negative: it came from `high`
        depth += 1
    root = high if low == NONE else low
    for node in tree.path[:depth][::-1]:
        if node >= 0:
            tree.right[node], root = root, node
        else:
            tree.left[~node], root = root, ~node
        _sum_up(tree, root)
    return root


@inline
def _sum_up(tree: PairTree, node: int) -> None:
    total, own = tree.total[node], tree.own[node]
    left, right = tree.total[tree.left[node]], tree.total[tree.right[node]]
    for chunk in range(len(total)):
        total[chunk] = own[chunk] + left[chunk] + right[chunk]
